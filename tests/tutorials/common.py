"""Runs the tutorials as a user's script would."""

import json
import os
import pathlib
import re
import subprocess
import tempfile
import unittest
import xml.etree.ElementTree

TUTORIALS = pathlib.Path(__file__).resolve().parents[2] / "tutorials"
LINEAR = {"Problem/Dirichlet values": "1 + 2*x - 3*y", "Problem/Exact solution": "1 + 2*x - 3*y"}


def prm(entries):
    text = ""
    for path, value in entries.items():
        section, _, name = path.rpartition("/")
        line = f"set {name} = {value}\n"
        text += f"subsection {section}\n  {line}end\n" if section else line
    return text


def path_of(program):
    return f"{os.environ['BUILD']}/tutorials/{program}" if program else os.environ["MORTAR"]


class ProgramTest(unittest.TestCase):
    # Below the build folder's tutorials; by default mortar, in the test's flavour.
    program = None
    # More than one go through mpirun.
    n_processes = 1

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        # Inputs are not in the working directory.
        self.inputs = self.folder / "my inputs"
        self.inputs.mkdir()

    def start(self, *arguments, program=None):
        launcher = ["mpirun", "--oversubscribe", "-np", str(self.n_processes)] if self.n_processes > 1 else []
        result = subprocess.run([*launcher, path_of(program), *arguments], cwd=self.folder, capture_output=True, text=True, errors="replace", timeout=600)
        if launcher and result.returncode != 0:
            # mpirun reports a failure too, between lines of dashes. Open MPI 5 cannot turn that report off.
            result.stderr = re.sub(r"(?ms)^-{60,}\n.*?^-{60,}\n", "", result.stderr)
        return result

    def run_case(self, case):
        """A case is a path, the bytes of a file, or its entries."""
        if not isinstance(case, pathlib.Path):
            content, case = case, self.inputs / "case.prm"
            case.write_bytes(content if isinstance(content, bytes) else prm(content).encode())
        return self.start(case, program=self.program)

    def summary(self, result):
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        summary = json.loads((self.folder / "output/summary.json").read_text())
        self.assertEqual(summary["format"], 1)
        return summary["cycles"]

    def pieces(self, name):
        return list(xml.etree.ElementTree.parse(self.folder / "output" / name).iter("Piece"))

    def n_cells(self, name):
        return sum(int(piece.get("NumberOfCells")) for piece in self.pieces(name))

    def assert_exact(self, case):
        cycle = self.summary(self.run_case(case))[-1]
        self.assertLess(cycle["errors"]["max"], 1e-8)
        return cycle

    def assert_refused(self, case, *parts):
        def results():
            return {path: path.read_bytes() for path in self.folder.glob("output/*")}

        before = results()
        result = self.run_case(case)
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertLessEqual(len(result.stderr.splitlines()), 3, result.stderr)
        if self.n_processes > 1:
            self.assertEqual(result.stderr.count("Error:"), 1, result.stderr)
        for part in parts:
            self.assertIn(part, result.stderr)
        self.assertEqual(results(), before)
