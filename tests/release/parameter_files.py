"""The parameter files of the release 20d4c1d still give that release's results.

files/ holds unchanged copies of them and of their meshes. summaries/ holds what the release's
programs wrote for them in at most two cycles, and listings/ what these programs printed for
--print-parameters, without the comments. None of these files may change.
"""

import json
import pathlib
import re
import shutil
import sys
import typing
import unittest

HERE = pathlib.Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "tutorials"))

from common import ProgramTest, prm


class Tolerances(typing.NamedTuple):
    """Values are compared relative to the largest of their kind, and each error relative to itself."""

    values: float
    errors: float
    has_fixed_masters: bool = True
    has_fixed_unknowns: bool = True


# The discrete solution is the same, so only the solver's tolerance and rounding remain.
FIXED = Tolerances(1e-7, 1e-3)
# Other entries of the boundary element matrices may be dropped.
COMPRESSED = Tolerances(1e-4, 0.02)
# Other master sides or adaptive cells change a result by a part of its discretisation error.
MASTERS = Tolerances(5e-3, 0.25, has_fixed_masters=False)
ADAPTIVE = Tolerances(3e-3, 0.75, has_fixed_unknowns=False)
# On a point where three subdomains meet, other masters change the value by up to 1%.
CROSS_POINT = MASTERS._replace(values=0.02)

# The first case of a program also serves to try its listing.
CASES = {
    "first-space": {"tutorials/first-space/first-space.prm": FIXED},
    "mortar": {
        "tutorials/mortar/mortar.prm": MASTERS,
        "tutorials/mortar/boxes.prm": CROSS_POINT,
        "tutorials/mortar/solid.prm": MASTERS,
        "docs/pictures/plate.prm": MASTERS,
    },
    "exterior": {
        "tutorials/exterior/exterior.prm": COMPRESSED,
        "tutorials/exterior/conductors.prm": COMPRESSED,
        "tutorials/exterior/three-methods.prm": MASTERS,
    },
    "stokes": {
        "tutorials/stokes/stokes.prm": FIXED,
        "tutorials/stokes/cavity-3d.prm": FIXED,
        "tutorials/stokes/start-up.prm": FIXED,
    },
    "unfitted": {
        "tutorials/unfitted/unfitted.prm": FIXED,
        "tutorials/unfitted/flower.prm": FIXED,
        "tutorials/unfitted/drum.prm": FIXED,
    },
    "elasticity": {
        "tutorials/elasticity/bracket.prm": ADAPTIVE,
        "tutorials/elasticity/elasticity.prm": ADAPTIVE,
    },
}


def released_cycles(case):
    return json.loads((HERE / "summaries" / f"{pathlib.Path(case).stem}.json").read_text())["cycles"]


def listing(program):
    return (HERE / "listings" / f"{program}.prm").read_text()


class ReleasedFiles(ProgramTest):
    def setUp(self):
        super().setUp()
        # The paths of the meshes are relative, so the whole tree is needed.
        shutil.copytree(HERE / "files", self.inputs, dirs_exist_ok=True)

    def run_released(self, program, case, n_cycles, before=""):
        """Of two entries with one name, the later one counts."""
        path = self.inputs / case
        path.write_text(before + (HERE / "files" / case).read_text() + prm({"Cycles": n_cycles}))
        shutil.rmtree(self.folder / "output", ignore_errors=True)
        return self.start(path, program=None if program == "mortar" else f"{program}/{program}")

    def assert_keys_remain(self, new, old):
        for key, value in old.items():
            self.assertIn(key, new)
            if isinstance(value, dict):
                self.assert_keys_remain(new[key], value)
            elif isinstance(value, list):
                self.assertEqual(len(new[key]), len(value), key)
            else:
                self.assertIsInstance(new[key], (int, float), key)

    def assert_close(self, new, old, tolerance, what):
        # The absolute part is for errors near the solver's tolerance, and for what should be zero.
        delta = tolerance * max(map(abs, old), default=0) + 1e-9
        self.assertEqual(len(new), len(old), what)
        for a, b in zip(new, old):
            self.assertAlmostEqual(a, b, delta=delta, msg=what)

    def assert_same_cycle(self, program, new, old, tolerances):
        self.assert_keys_remain(new, old)
        if tolerances.has_fixed_unknowns:
            self.assertEqual(new["unknowns"], old["unknowns"])
        for norm, error in old["errors"].items():
            # A jump depends entirely on which side is the master.
            if norm != "jump" or tolerances.has_fixed_masters:
                self.assert_close([new["errors"][norm]], [error], tolerances.errors, norm)
        self.assert_close(new.get("eigenvalues", []), old.get("eigenvalues", []), tolerances.values, "eigenvalues")
        for key in old.keys() & {"value_at_infinity", "stream_function_minimum", "max_divergence"}:
            self.assert_close([new[key]], [old[key]], tolerances.values, key)

        # Stresses follow the displacements. As derivatives, they depend more on the cells.
        parts = [(slice(2), 1), (slice(2, None), 10)] if program == "elasticity" else [(slice(None), 1)]
        for part, factor in parts:
            values = ([value for probe in cycle["probes"] for value in probe[part]] for cycle in (new, old))
            self.assert_close(*values, factor * tolerances.values, "probes")

    def test_summaries(self):
        for program, cases in CASES.items():
            for case, tolerances in cases.items():
                with self.subTest(case):
                    old = released_cycles(case)
                    new = self.summary(self.run_released(program, case, len(old)))
                    for pair in zip(new, old, strict=True):
                        self.assert_same_cycle(program, *pair, tolerances)

    def test_listings(self):
        """A program refuses unknown names, so this tries every name with its released default."""
        for program, cases in CASES.items():
            with self.subTest(program):
                case, tolerances = next(iter(cases.items()))
                [cycle] = self.summary(self.run_released(program, case, 1, before=listing(program)))
                self.assert_same_cycle(program, cycle, released_cycles(case)[0], tolerances)

    def test_programs_without_a_summary(self):
        """They print a table, in which only the errors have exponents."""
        for program, before, errors, tolerances in [
            ("existing-code", "", [3.9355e-4, 4.8333e-5], MASTERS),
            ("existing-code-parallel", listing("existing-code-parallel"), [1.9564e-1, 7.1621e-2], ADAPTIVE),
        ]:
            with self.subTest(program):
                result = self.run_released(program, f"tutorials/{program}/{program}.prm", len(errors), before)
                self.assertEqual(result.returncode, 0, result.stderr)
                for printed, error in zip(re.findall(r"\d\.\d+e-\d+", result.stdout), errors, strict=True):
                    self.assert_close([float(printed)], [error], tolerances.errors, "error")


unittest.main()
