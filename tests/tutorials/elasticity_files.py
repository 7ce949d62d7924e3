"""The cases and parameters of the tutorial elasticity."""

import math
import unittest
import xml.etree.ElementTree

from common import TUTORIALS, ProgramTest, prm

PLATE = (TUTORIALS / "elasticity/elasticity.prm").read_text()
BAR = {"Wavelet subdomains/Boxes": "0, 0 : 2, 1", "Wavelet subdomains/Levels": 5, "Wavelet subdomains/Coarsest level": 2,
       "Domain/Polygon": "0.1, 0.2; 1.9, 0.2; 1.9, 0.7; 0.1, 0.7", "Domain/Boundary ids": "1, 2, 3, 4", "Material/Young modulus": 10,
       "Supports/Boundary ids": "4, 1", "Supports/Components": "x, Y", "Supports/Values": "1; 0 | 0",
       "Loads/Traction boundary ids": 2, "Loads/Tractions": "5; 0", "Output/Probe points": "1.1, 0.7"}


def plate(entries):
    return (PLATE + prm(entries)).encode()


class ElasticityFiles(ProgramTest):
    program = "elasticity/elasticity"

    def assert_pictures(self):
        names = {"solution.vtu", "solution.svg", "wavelets.svg", "line.svg", "convergence.svg"}
        self.assertEqual({path.name for path in self.folder.glob("output/*")}, {"summary.json", *names})
        for name in names:
            xml.etree.ElementTree.parse(self.folder / "output" / name)

    def curves(self, colour):
        lines = xml.etree.ElementTree.parse(self.folder / "output/line.svg").findall("{*}polyline")
        return [[tuple(map(float, point.split(","))) for point in line.get("points").split()] for line in lines if line.get("stroke") == colour]

    def test_plate(self):
        [cycle] = self.summary(self.run_case(TUTORIALS / "elasticity/elasticity.prm"))
        self.assert_pictures()
        self.assertLess(cycle["unknowns"], 0.05 * 2 * 1025**2)
        for probe, exact in zip(cycle["probes"], ((-0.1, 0, 0, 3, 0), (0, 0.3, -1, 0, 0)), strict=True):
            for value, expected, delta in zip(probe, exact, (1e-4, 1e-4, 0.02, 0.02, 0.02), strict=True):
                self.assertAlmostEqual(value, expected, delta=delta)
        # In pixels, of which the stress 3 has 340.
        [computed], exact = self.curves("darkorange"), self.curves("black")[1]
        self.assertLess(max(math.dist(a, b) for a, b in zip(computed, exact, strict=True)), 2)

    def test_uniform_grids(self):
        coarse, fine = self.summary(self.run_case(plate({"Cycles": 2, "Wavelet subdomains/Levels": 7, "Adaptivity/Enabled": "false", "Output/Write fields": "no"})))
        self.assertEqual(fine["unknowns"], 2 * 257**2)
        for norm, rate in ("l2", 2), ("energy", 1):
            self.assertAlmostEqual(math.log2(coarse["errors"][norm] / fine["errors"][norm]), rate, delta=0.15)

    def test_bracket(self):
        cycles = self.summary(self.run_case(TUTORIALS / "elasticity/bracket.prm"))
        self.assert_pictures()
        self.assertEqual(len(self.curves("steelblue")), 2, "the line crosses a hole")
        tips = [cycle["probes"][1][1] for cycle in cycles]
        self.assertLess(abs(tips[2] - tips[1]), abs(tips[1] - tips[0]))
        # The section through the hole carries the force and its moment.
        heights = [low + (high - low) * (i + 0.5) / 100 for low, high in ((2.88, 6.5), (16.5, 20)) for i in range(100)]
        case = (TUTORIALS / "elasticity/bracket.prm").read_text() + prm({"Output/Probe points": "; ".join(f"16, {y}" for y in heights)})
        probes = self.summary(self.run_case(case.encode()))[-1]["probes"]
        widths = [0.0362] * 100 + [0.035] * 100
        self.assertAlmostEqual(sum(w * p[4] for w, p in zip(widths, probes)), -1000, delta=20)
        self.assertAlmostEqual(sum(w * p[2] * (y - 11.5) for w, p, y in zip(widths, probes, heights)), 38000, delta=380)

    def test_bar(self):
        pressure = {"Loads/Traction boundary ids": "", "Loads/Tractions": "", "Loads/Pressure boundary ids": 2, "Loads/Pressures": -5}
        for changes, expected in [
            ({}, (1.5, -0.075, 5, 0, 0)),
            (pressure, (1.5, -0.075, 5, 0, 0)),
            ({"Material/Model": "Plane Strain", "Problem/Coefficient": 2}, (1.2275, -0.04875, 5, 0, 0)),
        ]:
            [cycle] = self.summary(self.run_case({**BAR, **changes}))
            for value, exact in zip(cycle["probes"][0], expected, strict=True):
                self.assertAlmostEqual(value, exact, delta=1e-7)
        self.assert_exact({"Wavelet subdomains/Boxes": "0, 0 : 1, 1", "Problem/Dirichlet values": "x*y; y", "Problem/Exact solution": "x*y; y",
                           "Material/Poisson ratio": 0, "Problem/Right hand side": "0; -0.5"})

    def test_processes(self):
        # Of the four cells of level 1, one process has all.
        for level, coarsest, self.n_processes in (7, 4, 2), (7, 1, 3), (1, 0, 4):
            case = plate({"Wavelet subdomains/Levels": level, "Wavelet subdomains/Coarsest level": coarsest})
            [several] = self.summary(self.run_case(case))
            pieces = [piece.get("Source") for piece in self.pieces("solution.pvtu")]
            self.assertEqual(len(pieces), self.n_processes if level > 1 else 1)
            n_written, picture = sum(map(self.n_cells, pieces)), (self.folder / "output/wavelets.svg").read_text()
            self.n_processes = 1
            [one] = self.summary(self.run_case(case))
            self.assertEqual((several["unknowns"], several["iterations"], n_written), (one["unknowns"], one["iterations"], self.n_cells("solution.vtu")))
            self.assertEqual(picture, (self.folder / "output/wavelets.svg").read_text())
            for first, second in zip(*([*cycle["errors"].values(), *sum(cycle["probes"], [])] for cycle in (one, several)), strict=True):
                self.assertAlmostEqual(first, second, delta=1e-9)

        self.n_processes = 3
        self.assert_refused({**BAR, "Loads/Tractions": "sqrt(0.6 - y); 0"}, "Traction", "finite")
        self.assert_refused({**BAR, "Supports/Components": "x"}, "free to move")

    def test_wrong_input(self):
        self.summary(self.run_case(BAR))
        for changes, *parts in [
            ({"Supports/Components": "x"}, "free to move along y", "support"),
            ({"Supports/Components": "y, x"}, "free to rotate"),
            ({"Supports/Components": "z"}, "Components", "xy"),
            ({"Supports/Boundary ids": "4, 4"}, "twice"),
            ({"Loads/Point loads": "1, 0.9 : 0, 1"}, "(1, 0.9)", "outside the body"),
            ({"Loads/Point loads": "1, 0.5"}, "Point loads", "fx, fy"),
            ({"Loads/Point loads": "1, 0.5 : 0; -1"}, "Point loads", "fx, fy"),
            ({"Loads/Tractions": -1}, "Tractions", "2 components"),
            ({"Problem/Right hand side": "x"}, "Right hand side", "2 components"),
            ({"Loads/Traction boundary ids": 9}, "id 9"),
            ({"Loads/Traction boundary ids": ""}, "Traction boundary ids"),
            ({"Loads/Tractions": ""}, "Tractions"),
            ({"Loads/Tractions": "sqrt(-y); 0"}, "Traction", "finite"),
            ({"Material/Young modulus": 0}, "Material/Young modulus", "positive"),
            ({"Material/Poisson ratio": 0.7}, "Material/Poisson ratio", "0.5"),
            ({"Adaptivity/Upper threshold": 1e-4, "Adaptivity/Lower threshold": 1e-3}, "Adaptivity/Lower threshold", "smaller"),
            ({"Domain/Softness": 2}, "Domain/Softness"),
            ({"Wavelet subdomains/Boxes": ""}, "exactly one"),
            ({"Wavelet subdomains/Boxes": "1, 1 : 0, 0"}, "Boxes", "lower corner first"),
            ({"Wavelet subdomains/Order": 3}, "Order", "2"),
            ({"Wavelet subdomains/Levels": 18, "Adaptivity/Enabled": "false"}, "Levels", "memory"),
            ({"Output/Probe points": "1, 0.9"}, "Probe points", "outside"),
            ({"Output/Stress line": "0, 0.9 : 2, 0.9"}, "Stress line", "misses"),
            ({"Solver/Maximum iterations": 2}, "did not converge"),
        ]:
            with self.subTest(changes):
                self.assert_refused({**BAR, **changes}, *parts)


unittest.main()
