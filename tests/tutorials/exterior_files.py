"""The parameters of the tutorial exterior, and short messages for wrong ones."""

import unittest

from common import TUTORIALS, ProgramTest

CURVE = "Boundary/Curve"
ELLIPSE = "0.35*cos(2*pi*t); 0.25*sin(2*pi*t)"
DIPOLE = "2 + 0.01*(x + 0.05)/((x + 0.05)^2 + (y + 0.05)^2)"
DATA = {"Problem/Dirichlet values": DIPOLE, "Problem/Exact solution": DIPOLE}
ALONE = {CURVE: ELLIPSE, "Boundary/Level": 8, **DATA}
MESHED = {CURVE: ELLIPSE, "Finite element subdomains/Meshes": TUTORIALS / "exterior/obstacle.msh",
          "Finite element subdomains/Refinements": 4, **DATA}


class ExteriorFiles(ProgramTest):
    program = "exterior/exterior"

    def last_cycle(self, case):
        return self.summary(self.run_case(case))[-1]

    def test_curves(self):
        for curve in (
            "cos(2*pi*t); -sin(2*pi*t)",
            "50*cos(6.2831853*t); 50*sin(6.2831853*t)",
            "cos(2*pi*t)/(abs(cos(2*pi*t)) + abs(sin(2*pi*t))); sin(2*pi*t)/(abs(cos(2*pi*t)) + abs(sin(2*pi*t)))",
            "if(t < 1/3, 6*t - 1, 2 - 3*t); if(t < 1/3, -1, if(t < 2/3, 6*t - 3, 5 - 6*t))",
            ELLIPSE + " | 3 + cos(2*pi*t); sin(2*pi*t)",
        ):
            with self.subTest(curve):
                cycle = self.last_cycle({**ALONE, CURVE: curve, "Output/Probe points": "-60, 0"})
                self.assertAlmostEqual(cycle["value_at_infinity"], 2, delta=1e-6)
                self.assertAlmostEqual(cycle["probes"][0][0], 2 - 0.01 * 59.95 / (59.95**2 + 0.05**2), delta=1e-6)

    def test_compressions(self):
        cycles = [self.last_cycle({**ALONE, "Boundary/Compression": kind}) for kind in ("None", "first", "second", "A Posteriori")]
        counts = [cycle["entries_per_row"]["V"] for cycle in cycles]
        self.assertEqual(counts[0], 256)
        self.assertEqual(counts, sorted(counts, reverse=True))
        for cycle in cycles:
            self.assertAlmostEqual(cycle["errors"]["flux"] / cycles[0]["errors"]["flux"], 1, delta=0.01)

    def test_solvers_and_cells(self):
        # The first probe lies between a straight cell and the curve.
        case = {**MESHED, "Output/Probe points": "0.34989, 0.0061; 0.35, 0"}
        for changes in ({}, {"Solver/Method": "minres", "Solver/Mesh preconditioner": "bpx"}, {"Solver/Method": "gmres"},
                        {"Boundary/Curved cells": "true", "Finite element subdomains/Degree": 2}, {"Boundary/Level": 5}):
            with self.subTest(changes):
                cycle = self.last_cycle({**case, **changes})
                self.assertLess(cycle["errors"]["l2"], 2e-4)
                for [value] in cycle["probes"]:
                    self.assertAlmostEqual(value, 2 + 0.01 * 0.4 / (0.4**2 + 0.05**2), delta=3e-4)

    def test_wrong_input(self):
        self.last_cycle(ALONE)
        for case, *parts in [
            ({**ALONE, CURVE: "cos(6*t); sin(6*t)"}, "Boundary/Curve", "open"),
            ({**ALONE, CURVE: "cos(2*pi*t); sin(4*pi*t)"}, "Boundary/Curve", "crosses"),
            ({**ALONE, CURVE: "cos(2*pi*t); 0"}, "Boundary/Curve", "degenerate"),
            ({**ALONE, CURVE: "cos(2*pi*t), sin(2*pi*t)"}, "Boundary/Curve", "';'"),
            ({**ALONE, CURVE: "cos(2*pi*x); sin(2*pi*x)"}, "Boundary/Curve", "parsed"),
            ({**ALONE, CURVE: ""}, "neither"),
            ({**ALONE, "Boundary/Level": 0}, "Level"),
            ({**ALONE, "Boundary/Level": 30}, "Boundary/Level", "memory"),
            ({**ALONE, "Boundary/Level": 20, "Boundary/Compression": "none"}, "without compression"),
            ({**ALONE, "Boundary/Compression": "third"}, "Boundary/Compression", "third"),
            ({**ALONE, "Problem/Right hand side": 1}, "Without a mesh"),
            ({**ALONE, "Output/Probe points": "0, 0"}, "obstacle"),
            ({**ALONE, "Solver/Maximum iterations": 2}, "did not converge"),
            ({**MESHED, "Output/Probe points": "-0.05, 0"}, "obstacle"),
            ({**MESHED, CURVE: "0.36*cos(2*pi*t); 0.25*sin(2*pi*t)"}, "does not match the mesh"),
            ({"Wavelet subdomains/Boxes": "0, 0 : 1, 1", "Problem/Right hand side": 1}, "no bounded solution"),
        ]:
            with self.subTest(case):
                self.assert_refused(case, *parts)


unittest.main()
