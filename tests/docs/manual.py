"""The README's program does what it says, links lead somewhere, and Doxygen has no complaints."""

import json
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM, MORTAR = sys.argv[1:]


class Manual(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def test_program_solves_the_case_of_its_picture(self):
        printed = subprocess.check_output([PROGRAM], cwd=ROOT, text=True)
        subprocess.check_output([MORTAR, ROOT / "docs/pictures/plate.prm"], cwd=self.folder)
        [cycle] = json.loads((self.folder / "output/summary.json").read_text())["cycles"]
        self.assertAlmostEqual(float(printed), cycle["probes"][0][0], delta=1e-7)

    def test_links(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("tutorials/*/README.md")]:
            prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page}: {target}")

    def test_reference(self):
        options = (ROOT / "docs/Doxyfile").read_text() + f'OUTPUT_DIRECTORY = "{self.folder}"\n'
        result = subprocess.run(["doxygen", "-"], input=options, cwd=ROOT, capture_output=True, text=True)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertTrue(list(self.folder.glob("*/class*MortarCoupling.html")))


unittest.main(argv=sys.argv[:1])
