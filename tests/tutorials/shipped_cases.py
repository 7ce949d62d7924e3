"""The tutorials' own cases converge at their rates and write their files."""

import difflib
import math
import unittest
import xml.etree.ElementTree

from common import TUTORIALS, ProgramTest


class ShippedCases(ProgramTest):
    def assert_order(self, cycles, order):
        for norm, rate in ("l2", order), ("h1", order - 1):
            self.assertAlmostEqual(math.log2(cycles[-2]["errors"][norm] / cycles[-1]["errors"][norm]), rate, delta=0.15)

    def assert_files(self, *names):
        self.assertEqual({path.name for path in self.folder.glob("output/*")}, {"summary.json", *names})
        for name in names:
            xml.etree.ElementTree.parse(self.folder / "output" / name)

    def test_plate_with_a_hole(self):
        cycles = self.summary(self.run_case(TUTORIALS / "mortar/mortar.prm"))
        self.assert_order(cycles, 2)
        self.assert_files("solution.vtu", "solution.svg", "convergence.svg")
        self.assertLessEqual(max(cycle["iterations"] for cycle in cycles), 21)
        self.assertEqual(set(cycles[0]["seconds"]), {"setup", "load", "solve", "output"})
        for x, [value] in zip((0.75, 0.45), cycles[-1]["probes"], strict=True):
            self.assertAlmostEqual(value, math.sin(math.pi * x) * (4 * (x - 0.25) ** 2 - 1 / 16), delta=1e-4)

    def test_boxes(self):
        cycles = self.summary(self.run_case(TUTORIALS / "mortar/boxes.prm"))
        # By the maximum principle.
        self.assertTrue(0 < cycles[-1]["probes"][0][0] < 1)
        self.assertAlmostEqual(cycles[-1]["probes"][0][0], cycles[-2]["probes"][0][0], delta=1e-3)
        self.assertLessEqual(cycles[-1]["iterations"], 10)

    def test_solid(self):
        cycles = self.summary(self.run_case(TUTORIALS / "mortar/solid.prm"))
        self.assert_order(cycles, 2)
        self.assert_files("solution.vtu", "solution.svg", "convergence.svg")
        self.assertLessEqual(max(cycle["iterations"] for cycle in cycles), 18)
        self.assertAlmostEqual(cycles[-1]["probes"][0][0], math.exp(0.75) * math.sin(1), delta=1e-3)

    def test_notch(self):
        cycles = self.summary(self.run_case(TUTORIALS / "mortar/notch.prm"))
        # Ling's factor for a semicircular notch in a half-plane is 3.065.
        self.assertAlmostEqual(cycles[-1]["probes"][0][2], 306.5, delta=1)

    def test_first_space(self):
        case = TUTORIALS / "first-space/first-space.prm"
        assembled = self.summary(self.start(case, program="first-space/first-space"))
        self.assert_order(assembled, 3)
        self.assert_files("solution.vtu", "solution.svg", "convergence.svg", "coefficients.svg")
        matrix_free = self.summary(self.run_case(case))
        self.assertAlmostEqual(assembled[-1]["errors"]["l2"], matrix_free[-1]["errors"]["l2"], delta=1e-10)

    def run_exterior(self, name):
        return self.summary(self.start(TUTORIALS / "exterior" / name, program="exterior/exterior"))

    def test_obstacle_in_an_ellipse(self):
        cycles = self.run_exterior("exterior.prm")
        self.assert_order(cycles[:-1], 2)
        self.assert_files("solution.vtu", "solution.svg", "convergence.svg", "matrix.svg")
        self.assertEqual([cycle["unknowns"] for cycle in cycles[:2]], [188 + 32, 696 + 64])
        last = cycles[-1]
        self.assertEqual(set(last["entries_per_row"]), {"V", "K"})
        self.assertAlmostEqual(last["value_at_infinity"], 2, delta=2e-5)
        self.assertAlmostEqual(last["probes"][1][0], 2 + 0.01 * 2.05 / (1.05**2 + 1), delta=2e-5)

    def test_conductors(self):
        # The rate 3, and the maximum principle.
        values = [cycle["value_at_infinity"] for cycle in self.run_exterior("conductors.prm")]
        self.assertLess(abs(values[3] - values[2]), abs(values[1] - values[0]) / 30)
        self.assertLess(abs(values[3]), 1)

    def test_scattering(self):
        # Nothing absorbs, so the optical theorem holds.
        cycle = self.run_exterior("scattering.prm")[-1]
        self.assertAlmostEqual(math.sqrt(4 * math.pi / 5) * (cycle["far_field"][0][1] - cycle["far_field"][0][0]), cycle["cross_section"], delta=1e-3)

    def test_three_methods(self):
        self.assert_order(self.run_exterior("three-methods.prm"), 2)

    def test_existing_code(self):
        folder = TUTORIALS / "existing-code"
        for program in "original", "existing-code":
            result = self.start(folder / "existing-code.prm", program=f"existing-code/{program}")
            self.assertEqual(result.returncode, 0, result.stderr)
            self.assertAlmostEqual(float(result.stdout.split()[-1]), 3, delta=0.1)

        before, after = ((folder / name).read_text().splitlines() for name in ("original.cc", "existing-code.cc"))
        changes = [op for op in difflib.SequenceMatcher(None, before, after).get_opcodes() if op[0] != "equal"]
        self.assertLessEqual(sum(max(i2 - i1, j2 - j1) for _, i1, i2, j1, j2 in changes), 15)
        shown = (folder / "README.md").read_text()
        for line in list(difflib.unified_diff(before, after, n=0, lineterm=""))[2:]:
            if not line.startswith("@@"):
                self.assertIn(line, shown)


unittest.main()
