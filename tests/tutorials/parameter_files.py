"""Parameter files as people save them, and short messages for wrong ones."""

import unittest

from common import LINEAR, ProgramTest, prm

BOXES = "Wavelet subdomains/Boxes"
LEVELS = "Wavelet subdomains/Levels"
REPETITIONS = "Wavelet subdomains/Repetitions"
CASE = {BOXES: "0, 0 : 0.5, 1;  0.5, 0 : 1, 1", LEVELS: "3, 4 x 5", "Mortar/Master side": "First Listed", **LINEAR}


class ParameterFiles(ProgramTest):
    def test_encodings(self):
        text = "# Größe in µm\n" + prm(CASE)
        variants = [text.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "latin-1")]
        variants += [text.replace("\n", "\r\n").encode("utf-16"), text.rstrip().encode()]
        edits = ("\n", "\r\n"), ("\n", "\r"), (" ", "\t"), (" ", "\u00a0"), ("-", "\u2212"), ("set", "SET"), ("+", "+ \\\n"), (": 1, 1", ": 1, 1;")
        variants += [text.replace(*edit).encode() for edit in edits]
        for variant in variants:
            with self.subTest(variant[:60]):
                self.assertEqual(self.assert_exact(variant)["unknowns"], 9 * 9 + 17 * 33)

    def test_flux_conditions_and_maps(self):
        self.assert_exact({
            **CASE,
            "Wavelet subdomains/Maps": "x + y/2, y",
            "Wavelet subdomains/Boundary ids": "0, 0, 5, 6; 0, 7, 5, 6",
            "Problem/Coefficient": 2,
            "Problem/Reaction": "x^2",
            "Problem/Right hand side": "x^2 * (1 + 2*x - 3*y)",
            "Problem/Dirichlet values": "1 - 2*y",
            "Problem/Neumann boundary ids": "5, 7",
            "Problem/Neumann values": "6; 7/sqrt(1.25)",
            "Problem/Robin boundary ids": 6,
            "Problem/Robin coefficient": 3,
            "Problem/Robin values": "-6 + 3*(2*x - 2)",
            "Solver/Preconditioner": "bpx",
            "Solver/Tolerance": "1E-12",
        })

    def test_high_order_with_repetitions_and_grading(self):
        cycle = self.assert_exact({
            **CASE,
            LEVELS: "1, 2 x 3",
            REPETITIONS: "9, 8 x 3",
            "Wavelet subdomains/Order": 8,
            "Wavelet subdomains/Grading": "1; 1, 10, 1, 1",
            "Solver/Tolerance": "1e-12",
        })
        self.assertEqual(cycle["unknowns"], 25 * 25 + 39 * 31)

    def test_command_line(self):
        self.assertIn("--print-parameters", self.start("--help").stdout)
        self.assertEqual(self.start().returncode, 1)
        listing = self.start("--print-parameters").stdout
        self.assertIn("vanishing moments", listing)
        self.assert_exact((listing + prm(CASE)).encode())

    def test_wrong_input(self):
        self.assert_exact(CASE)
        (self.folder / "file").touch()
        for changes, *parts in [
            ({"Cycels": 2}, "Did you mean 'Cycles'", "line"),
            ({"Solver/Levels": 2}, "'Levels' in subsection 'Wavelet subdomains'"),
            ({"Wavelet subdomain/Order": 2}, "Did you mean 'Wavelet subdomains'"),
            ({"Mortar/Master side": "automatc"}, "Did you mean 'automatic'"),
            ({"Dimension": 1}, "Dimension"),
            ({"Cycles": 0}, "Cycles", "'0'"),
            ({"Cycles": 20}, "memory"),
            ({LEVELS: 20}, "Levels", "memory"),
            ({LEVELS: 1}, "Levels", "at least level 2"),
            ({LEVELS: -3}, "Levels", "-3"),
            ({LEVELS: "3, 4, 5"}, "Levels", "2 boxes"),
            ({"Wavelet subdomains/Order": 9}, "Order", "9"),
            ({"Wavelet subdomains/Order": 7}, "Levels", "14 cells"),
            ({REPETITIONS: 0}, "Repetitions", "'0'"),
            ({REPETITIONS: "1, 2, 3"}, "Repetitions", "2 boxes"),
            ({REPETITIONS: 1000000}, "memory"),
            ({REPETITIONS: 3, "Wavelet subdomains/Family": "daubechies", "Wavelet subdomains/Order": 3}, "Repetitions", "Daubechies"),
            ({"Wavelet subdomains/Grading": "1, 0.5, 1, 1"}, "Grading", "0.5"),
            ({"Wavelet subdomains/Dual order": 3}, "Dual order", "even"),
            ({"Wavelet subdomains/Maps": "y, x"}, "Maps", "mirror"),
            ({BOXES: ""}, "no subdomain"),
            ({BOXES: "0, 0, 1, 1", LEVELS: 3}, "Boxes", "0, 0, 1, 1"),
            ({BOXES: "1, 0 : 0, 1", LEVELS: 3}, "Boxes", "lower corner"),
            ({BOXES: "0, 0 : 0,5, 1", LEVELS: 3}, "Boxes", "decimals"),
            ({BOXES: "0, 0 : 0.6, 1; 0.5, 0 : 1, 1"}, "overlap"),
            ({BOXES: "0, 0 : 0.5, 1; 0.50001, 0 : 1, 1"}, "gap"),
            ({"Problem/Neumann boundary ids": 0}, "Nothing fixes"),
            ({"Problem/Neumann boundary ids": 9}, "boundary id 9"),
            ({"Problem/Coefficient": "x - 0.5"}, "Coefficient", "positive"),
            ({"Problem/Coefficient": 0}, "Coefficient", "positive"),
            ({"Problem/Coefficient": "1,5"}, "Coefficient", "decimals"),
            ({"Problem/Coefficient": "if(x = 1, 1, 2)"}, "=="),
            ({"Problem/Right hand side": "sin(x"}, "Right hand side", "sin(x"),
            ({"Problem/Right hand side": "2*w"}, "Right hand side", "2*w"),
            ({"Problem/Right hand side": "sqrt(x - 0.5)"}, "Right hand side", "nan"),
            ({"Problem/Dirichlet values": "1/x"}, "Dirichlet values", "inf"),
            ({"Problem/Exact solution": "log(-x)"}, "Exact solution", "nan"),
            ({"Solver/Tolerance": 0}, "Tolerance"),
            ({"Solver/Maximum iterations": 2}, "did not converge"),
            ({"Output/Probe points": "0.5, 0.5; 1.5, 0.5"}, "1.5, 0.5", "outside"),
            ({"Output/Directory": "file/results"}, "file/results", "cannot be written"),
            ({"Finite element subdomains/Meshes": "absent.msh"}, "absent.msh"),
        ]:
            with self.subTest(changes):
                self.assert_refused({**CASE, **changes}, *parts)
        self.assert_refused(b"subsection Problem\n", "'end'")
        self.assert_refused(b"Cycles = 2\n", "line 1")
        self.assert_refused(self.folder / "absent.prm", "absent.prm")


unittest.main()
