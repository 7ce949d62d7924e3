"""The cases and parameters of the tutorial unfitted."""

import math
import unittest
import xml.etree.ElementTree

from common import LINEAR, TUTORIALS, ProgramTest

BOX = {"Wavelet subdomains/Boxes": "0, 0 : 1, 1", **LINEAR}
DISC = {**BOX, "Domain/Level set": "(x - 0.5)^2 + (y - 0.5)^2 - 0.16"}


class UnfittedFiles(ProgramTest):
    program = "unfitted/unfitted"

    def solved(self, case):
        cycles = self.summary(self.run_case(case))
        for name in "solution.vtu", "solution.svg", "convergence.svg":
            xml.etree.ElementTree.parse(self.folder / "output" / name)
            self.assertNotIn("nan", (self.folder / "output" / name).read_text().split('"'))
        return cycles

    def test_shipped_cases(self):
        for name, rate in ("unfitted.prm", 3), ("flower.prm", 4):
            *_, coarse, fine = self.solved(TUTORIALS / "unfitted" / name)
            self.assertAlmostEqual(math.log2(coarse["errors"]["l2"] / fine["errors"]["l2"]), rate, delta=0.2)
        eigenvalues = self.solved(TUTORIALS / "unfitted/drum.prm")[-1]["eigenvalues"]
        self.assertAlmostEqual(eigenvalues[2], 2 * math.pi**2, delta=1e-4)

    def test_domains(self):
        frame = "0.1, 0.1; 0.9, 0.1; 0.9, 0.9; 0.1, 0.9 | 0.3, 0.3; 0.6, 0.3; 0.6, 0.7; 0.3, 0.7"
        for changes in [{}, {"Domain/Polygon": frame, "Domain/Method": "Penalty free"},
                        {"Domain/Polygon": frame, "Wavelet subdomains/Family": "daubechies", "Wavelet subdomains/Order": 3},
                        {"Domain/Polygon": "0.2, 0.2; 0.2001, 0.2; 0.2, 0.2001"},
                        {"Wavelet subdomains/Boundary ids": "0, 4, 0, 0", "Problem/Neumann boundary ids": 4, "Problem/Neumann values": 2}]:
            with self.subTest(changes):
                [cycle] = self.solved({**BOX, **changes, "Output/Probe points": "0.2, 0.2"})
                self.assertLess(cycle["errors"]["max"], 1e-8)
                self.assertAlmostEqual(cycle["probes"][0][0], 0.8, delta=1e-8)

    def test_interval(self):
        for domain in {"Domain/Polygon": "0; 1", "Domain/Boundary ids": "0, 1"}, {"Domain/Level set": "x*(x - 1)", "Domain/Boundary ids": "x > 0.5"}:
            [cycle] = self.solved({**domain, "Dimension": 1, "Wavelet subdomains/Boxes": "-0.1 : 1.3", "Wavelet subdomains/Family": "daubechies",
                                   "Wavelet subdomains/Order": 3, "Problem/Right hand side": -2, "Problem/Dirichlet values": 1,
                                   "Problem/Neumann boundary ids": 1, "Problem/Neumann values": 2, "Output/Probe points": 1})
            self.assertAlmostEqual(cycle["probes"][0][0], 2, delta=1e-9)

    def test_wrong_input(self):
        self.solved(DISC)
        corner = (2 - 0.318885926977) / 16
        singular = "; ".join(f"{corner + x!r}, {corner + y!r}" for x, y in ((0, 0), (0.7, 0), (0.7, 0.7), (0, 0.7)))
        for changes, *parts in [
            ({"Domain/Level set": "1 + x^2"}, "Level set", "empty"),
            ({"Domain/Level set": "x^2 + y^2 - 0.5"}, "Level set", "Boxes", "leaves the box"),
            ({"Domain/Level set": "sqrt(x - 0.5)"}, "evel set"),
            ({"Domain/Level set": "", "Domain/Polygon": "0.1, 0.1; 0.9, 0.9; 0.9, 0.1; 0.1, 0.9"}, "Polygon", "cross"),
            ({"Domain/Level set": "", "Domain/Polygon": singular, "Domain/Method": "penalty free", "Wavelet subdomains/Order": 3}, "singular"),
            ({"Domain/Polygon": "0, 0; 1, 0; 0, 1"}, "only one"),
            ({"Domain/Method": "Nitsche"}, "Method", "ghost penalty"),
            ({"Wavelet subdomains/Family": "daubechies"}, "Order", "too rough"),
            ({"Wavelet subdomains/Family": "daubechies", "Wavelet subdomains/Order": 3}, "not parallel"),
            ({"Wavelet subdomains/Boxes": ""}, "Boxes", "exactly one"),
            ({"Wavelet subdomains/Maps": "2*x, y"}, "Maps"),
            ({"Wavelet subdomains/Levels": 18}, "Levels", "memory"),
            ({"Problem/Neumann boundary ids": 0}, "Nothing fixes"),
            ({"Problem/Neumann values": 5}, "Neumann boundary ids", "Name the parts"),
            ({"Problem/Robin coefficient": 2}, "Robin boundary ids", "Name the parts"),
            ({"Domain/Level set": "", "Domain/Boundary ids": "0, 1, 0, 0"}, "Wavelet subdomains/Boundary ids"),
            ({"Domain/Level set": "0.1 - (x - 0.5)^2 - (y - 0.5)^2"}, "negative inside"),
            ({"Problem/Eigenvalues": 900}, "raise the level"),
            ({"Output/Probe points": "0.05, 0.05"}, "outside"),
            ({"Dimension": 3}, "Dimension"),
        ]:
            with self.subTest(changes):
                self.assert_refused({**DISC, **changes}, *parts)


unittest.main()
