"""mortar with Adaptivity: boxes and meshes, time, eigenvalues, Newton's method, and tolerances out of reach."""

import math
import unittest
import xml.etree.ElementTree

from common import TUTORIALS, ProgramTest

ADAPTIVE = {"Adaptivity/Enabled": "true"}
L_SHAPE = {**ADAPTIVE, "Wavelet subdomains/Boxes": "-1, -1 : 0, 0;  -1, 0 : 0, 1;  0, 0 : 1, 1", "Wavelet subdomains/Levels": 3,
           "Wavelet subdomains/Order": 3, "Problem/Right hand side": 1}
SQUARE = {**ADAPTIVE, "Wavelet subdomains/Boxes": "0, 0 : 1, 1", "Wavelet subdomains/Levels": 3, "Wavelet subdomains/Order": 3,
          "Output/Probe points": "0.5, 0.5"}


def peak(x):
    square = f"((x - {x})^2 + (y - 0.6)^2)"
    solution = f"exp(-400*{square})"
    return {"Problem/Right hand side": f"1600*(1 - 400*{square})*{solution}", "Problem/Dirichlet values": solution,
            "Problem/Exact solution": solution}


class AdaptiveFiles(ProgramTest):
    def cycles(self, case):
        return self.summary(self.run_case(case))

    def test_shipped_case(self):
        cycles = self.cycles(TUTORIALS / "mortar/adaptive.prm")
        self.assertLessEqual(cycles[-1]["estimate"], 1e-4)
        self.assertGreater(cycles[-2]["estimate"], 1e-4)
        xml.etree.ElementTree.parse(self.folder / "output/wavelets.svg")
        for box in 1, 2, 3:
            self.assertTrue((self.folder / f"output/box-{box}.dat").read_bytes().startswith(b"dealii-wavelets 2 "))

    def test_beside_a_mesh(self):
        case = {**ADAPTIVE, **peak(0.5), "Finite element subdomains/Meshes": TUTORIALS / "mortar/hole.msh",
                "Finite element subdomains/Degree": 2, "Wavelet subdomains/Boxes": "0.5, 0 : 1, 1", "Wavelet subdomains/Order": 3,
                "Wavelet subdomains/Levels": 3, "Adaptivity/Tolerance": 3e-3}
        last = self.cycles(case)[-1]
        self.assertAlmostEqual(math.log(last["estimate"] / last["errors"]["h1"]), 0, delta=0.5)
        self.n_processes = 2
        self.assert_refused(case, "fully distributed")

    def test_eigenvalues_on_two_processes(self):
        self.n_processes = 2
        values = self.cycles({**L_SHAPE, "Problem/Right hand side": 0, "Problem/Eigenvalues": 3})[-1]["eigenvalues"]
        for value, exact in zip(values, [9.6397238, 15.1972519, 2 * math.pi**2]):
            self.assertAlmostEqual(value / exact, 1, delta=3e-6)

    def test_nonlinear(self):
        # Bratu's problem has max u = 0.797109 at lambda = 6.
        last = self.cycles({**SQUARE, "Problem/Right hand side": "6*exp(u)", "Adaptivity/Tolerance": 1e-4})[-1]
        self.assertAlmostEqual(last["probes"][0][0], 0.797109, delta=2e-5)

    def test_narrow_initial_values(self):
        heat = "exp(-((x - 0.47)^2 + (y - 0.52)^2)/(4*(t + 1e-5)))*1e-5/(t + 1e-5)"
        last = self.cycles({**SQUARE, "Problem/Initial values": heat, "Problem/Exact solution": heat, "Time/Final time": 2e-5,
                            "Time/Steps": 20, "Adaptivity/Tolerance": 1e-2})[-1]
        self.assertLess(last["errors"]["h1"], 2e-2)

    def test_solid(self):
        case = {**ADAPTIVE, "Dimension": 3, "Wavelet subdomains/Boxes": "0, 0, 0 : 1, 1, 1", "Wavelet subdomains/Levels": 2,
                "Problem/Right hand side": "-0.75*(x^2 + y^2 + z^2)^(-0.75)", "Adaptivity/Tolerance": 3e-2,
                **dict.fromkeys(["Problem/Dirichlet values", "Problem/Exact solution"], "(x^2 + y^2 + z^2)^0.25")}
        self.assertLess(self.cycles(case)[-1]["errors"]["h1"], 3e-2)

    def test_notes(self):
        notes = " ".join(self.cycles({**SQUARE, **peak(0.5), "Wavelet subdomains/Family": "daubechies", "Wavelet subdomains/Order": 4,
                                      "Wavelet subdomains/Levels": 4, "Cycles": 2, "Adaptivity/Tolerance": 0.05})[-1]["notes"])
        self.assertIn("refined as a whole", notes)
        self.assertIn("'Cycles' is ignored", notes)
        self.assertIn("'Adaptivity/Tolerance' is ignored",
                      self.cycles({**L_SHAPE, "Adaptivity/Enabled": "false", "Adaptivity/Tolerance": 0.1})[-1]["notes"][0])

    def test_refusals(self):
        for case, *parts in [({"Adaptivity/Tolerance": 0}, "Adaptivity/Tolerance"),
                             ({"Adaptivity/Tolerance": 1e-16}, "rounding", "best estimate"),
                             ({"Problem/Eigenvalues": 1, "Time/Final time": 1}, "stationary"),
                             ({"Adaptivity/Smallest feature": -1}, "Adaptivity/Smallest feature"),
                             ({"Adaptivity/Max unknowns": 1000, "Adaptivity/Tolerance": 1e-5}, "at most 1000", "best estimate"),
                             ({"Problem/Dirichlet values": "if(y > 0.3, 1, 0)"}, "no finite energy")]:
            with self.subTest(parts):
                self.assert_refused({**L_SHAPE, **case}, *parts)


unittest.main()
