"""The cases and parameters of the tutorial stokes."""

import math
import unittest
import xml.etree.ElementTree

from common import TUTORIALS, ProgramTest

BOX = {"Wavelet subdomains/Boxes": "0, 0 : 2, 1", "Wavelet subdomains/Levels": "4 x 3"}
CHANNEL = {**BOX, "Wavelet subdomains/Order": 3, "Problem/Coefficient": 2, "Problem/Dirichlet values": "y*(1 - y); 0",
           "Problem/Exact solution": "y*(1 - y); 0; 7 - 4*x", "Output/Probe points": "0.5, 0.5"}


class StokesFiles(ProgramTest):
    program = "stokes/stokes"

    def shipped(self, name):
        cycles = self.summary(self.run_case(TUTORIALS / "stokes" / name))
        for path in self.folder.glob("output/*"):
            if path.suffix != ".json":
                xml.etree.ElementTree.parse(path)
        self.assertLess(cycles[-1]["max_divergence"], 1e-10)
        return cycles

    def test_cavity_and_start_up(self):
        cycles = self.shipped("stokes.prm")
        self.assertAlmostEqual(cycles[1]["stream_function_minimum"], -0.1000799, delta=5e-8)
        # The slowest mode decays like exp(-52 t).
        [start_up] = self.shipped("start-up.prm")
        self.assertAlmostEqual(start_up["probes"][0][0], cycles[1]["probes"][0][0], delta=1e-4)
        series = xml.etree.ElementTree.parse(self.folder / "output/flow.pvd").findall(".//DataSet")
        self.assertEqual(len(series), 50)
        self.assertTrue(all((self.folder / "output" / entry.get("file")).exists() for entry in series))

    def test_cube(self):
        probes = [cycle["probes"][0] for cycle in self.shipped("cavity-3d.prm")]
        self.assertLess(abs(probes[2][0] - probes[1][0]), abs(probes[1][0] - probes[0][0]) / 3)
        # By symmetry.
        self.assertLess(max(map(abs, probes[2][1:])), 1e-8)

    def test_channel(self):
        for method in "Bramble-Pasciak", "uzawa":
            [cycle] = self.summary(self.run_case({**CHANNEL, "Solver/Method": method}))
            self.assertLess(max(cycle["errors"].values()), 1e-8)
            for value, expected in zip(cycle["probes"][0], (0.25, 0, 2), strict=True):
                self.assertAlmostEqual(value, expected, delta=1e-8)

    def test_time(self):
        flow = "exp(-pi^2*t)*sin(pi*y); 0"
        for scheme, rate in ("implicit euler", 1), ("bdf2", 2):
            coarse, fine = self.summary(self.run_case({
                **BOX, "Cycles": 2, "Wavelet subdomains/Order": 4, "Wavelet subdomains/Levels": 4, "Time/Final time": 0.2, "Time/Scheme": scheme,
                "Problem/Dirichlet values": flow, "Problem/Initial values": flow, "Problem/Exact solution": flow, "Output/Write fields": "no"}))
            self.assertAlmostEqual(math.log2(coarse["errors"]["l2"] / fine["errors"]["l2"]), rate, delta=0.25)

    def test_wrong_input(self):
        self.summary(self.run_case({**CHANNEL, "Time/Final time": 1, "Time/Steps": 4}))
        for changes, *parts in [
            ({"Problem/Dirichlet values": "x; 0"}, "Dirichlet values", "net flux of 2"),
            ({"Problem/Dirichlet values": "if(t > 0.6, x, 1); 0", "Time/Final time": 1, "Time/Steps": 4}, "net flux"),
            ({"Problem/Dirichlet values": "1, 0"}, "Dirichlet values", "';'"),
            ({"Problem/Right hand side": "0; 0; 1"}, "Right hand side", "components"),
            ({"Problem/Coefficient": 0}, "Coefficient", "positive"),
            ({"Dimension": 3}, "Levels", "directions"),
            ({"Dimension": 1}, "Dimension"),
            ({"Wavelet subdomains/Levels": 16}, "memory"),
            ({"Wavelet subdomains/Boxes": ""}, "exactly one"),
            ({"Time/Final time": -1}, "Final time"),
            ({"Output/Probe points": "3, 0"}, "outside"),
            ({"Solver/Maximum iterations": 2}, "did not converge"),
        ]:
            with self.subTest(changes):
                self.assert_refused({**CHANNEL, **changes}, *parts)


unittest.main()
