"""The inputs in cases/ invite a wrong answer. Each gives its right value, or a refusal that helps."""

import pathlib
import resource
import signal
import subprocess
import time
import unittest

import meshio
import numpy

from common import ProgramTest, path_of

CASES = pathlib.Path(__file__).resolve().parent / "cases"
# The peaks of the solutions of -laplace u = 1 with zero boundary values, from their Fourier series.
ON_SQUARE = 0.0736714
ON_DOUBLE_SQUARE = 0.1138718


class HardCases(ProgramTest):
    def case(self, name):
        path = CASES / f"{name}.prm"
        program = path.read_text().split()[2]
        self.program = f"{program}/{program}"
        return path

    def solve(self, name, *notes):
        """The last cycle, which has these notes and no others. They are printed too."""
        result = self.run_case(self.case(name))
        cycle = self.summary(result)[-1]
        self.assertEqual(len(cycle.get("notes", [])), len(notes), cycle.get("notes"))
        for note, part in zip(cycle.get("notes", []), notes):
            self.assertIn(part, note)
            self.assertIn(note, result.stdout)
        return cycle

    def test_refusals(self):
        for name, *parts in (
            ("contacts/overlap-in-one-file", "overlap"),
            ("contacts/ring-rounded-pi", "gap", "two parts of patch 1"),
            ("other/advice-already-followed", "Refine that subdomain or box 1"),
        ):
            with self.subTest(name):
                self.assert_refused(self.case(name), *parts)

    def test_probes(self):
        for name, component, value, bound in (
            ("exterior/airfoil", 0, 1, 1e-4),
            ("meshes/abaqus-instance", 0, ON_DOUBLE_SQUARE, 1e-5),
            ("meshes/abaqus-two-parts", 0, ON_SQUARE, 1e-5),
            ("meshes/gmsh-lines-vtk", 0, 0.5, 1e-12),
            ("meshes/gmsh-triangles-inp", 0, 0.5, 1e-12),
            ("meshes/gmsh-triangles-unv", 0, 0.5, 1e-12),
            ("meshes/tags-by-element", 0, 0.0928, 1e-4),
            ("meshes/vtk-42", 0, 0.5, 1e-12),
            ("meshes/vtk-51", 0, 0.5, 1e-12),
            ("rounding/floating-conductor", 0, 1, 1e-7),
            ("rounding/weak-reaction", 0, 1, 1e-7),
            ("sampling/narrow-load", 3, -1.1, 0.05),
            ("sampling/narrow-support", 1, 0, 0.003),
            ("sampling/soft-layer", 1, 4.996, 1e-3),
        ):
            with self.subTest(name):
                self.assertAlmostEqual(self.solve(name)["probes"][0][component], value, delta=bound)

    def test_curved_contacts(self):
        # The solution's gradient is 3.6, and the polygons are up to 0.01 from their circle. Uncoupled, the error would be 1.
        for name in "cylinder-in-ring", "disc-in-ring", "rotor-stator":
            with self.subTest(name):
                cycle = self.solve(f"contacts/{name}")
                self.assertAlmostEqual(cycle["probes"][0][0], 1, delta=0.036)
                self.assertAlmostEqual(cycle["interfaces"][0].get("length") or cycle["interfaces"][0]["area"], 3.14, delta=0.03)

    def test_notes(self):
        self.assertAlmostEqual(self.solve("exterior/gear", "raise the level")["probes"][0][0], 0.5, delta=0.02)
        self.solve("exterior/sources-do-not-cancel", "changed by 4.71%")
        self.assertAlmostEqual(self.solve("meshes/two-tags", "7")["probes"][0][0], 0.5, delta=1e-9)
        [slit] = self.solve("contacts/unfragmented", "slit")["interfaces"]
        self.assertEqual(slit["kind"], "slit")

    def test_interfaces(self):
        result = self.run_case(self.case("meshes/abaqus-instance"))
        self.assertIn("coupled: mesh 1 and box 1 (6, 0 : 7, 1), length 1\n", result.stdout)
        [interface] = self.summary(result)[-1]["interfaces"]
        self.assertEqual(interface["kind"], "coupled")

        apart = {"Wavelet subdomains/Boxes": "0, 0 : 1, 1; 1.001, 0 : 2, 1", "Problem/Right hand side": 1, "Output/Probe points": "0.5, 0.5"}
        self.assert_refused(apart, "gap of 0.001", "Mortar/Gap boundary ids")
        cycle = self.summary(self.run_case({**apart, "Mortar/Gap boundary ids": 0}))[-1]
        self.assertAlmostEqual(cycle["probes"][0][0], ON_SQUARE, delta=3e-4)
        self.assertEqual([interface["kind"] for interface in cycle["interfaces"]], ["gap"])

    def test_errors(self):
        self.assertLess(self.solve("other/automatic-master")["errors"]["l2"], 2e-6)
        self.assertLess(self.solve("other/thin-annulus")["errors"]["max"], 1e-9)

    def test_logic_without_spaces(self):
        self.solve("other/and-without-spaces")
        # The second is beyond the fast evaluation, and goes to muparser.
        for formula in "if(x>0&&y>0||x>9,1,0)", "if(x>0&&y>0||x>9,erfc(0),0)":
            cycle = self.summary(self.run_case({"Wavelet subdomains/Boxes": "0, 0 : 1, 1", "Problem/Right hand side": formula, "Output/Probe points": "0.5, 0.5"}))[-1]
            self.assertAlmostEqual(cycle["probes"][0][0], ON_SQUARE, delta=3e-4)

    def test_the_advised_conversion(self):
        for name, mesh in ("meshes/exodus", "one-quad.exo"), ("meshes/plain-vtu", "plain.vtu"):
            with self.subTest(name):
                case = self.case(name)
                (self.inputs / mesh).write_bytes((case.parent / mesh).read_bytes())
                result = self.run_case(case.read_bytes())
                # A deal.II with SEACAS reads the first.
                if result.returncode != 0:
                    self.assertIn("supported", result.stderr)
                    subprocess.run(result.stderr.partition("Convert it with: ")[2], shell=True, check=True, cwd=self.inputs, capture_output=True)
                    result = self.run_case(case.read_text().replace(mesh, mesh[:-3] + "vtk").encode())
                self.assertAlmostEqual(self.summary(result)[-1]["probes"][0][0], 0.5, delta=1e-12)

    def test_points_in_double_precision(self):
        self.solve("results/utm-output")
        mesh = meshio.read(self.folder / "output/solution.vtu")
        x, y = (mesh.points[:, :2] - (615850, 5846925)).T
        corners = mesh.cells_dict["quad"]
        numpy.testing.assert_allclose(numpy.ptp(x[corners], axis=1) * numpy.ptp(y[corners], axis=1), numpy.full(1024, 100 / 1024), rtol=1e-7)
        numpy.testing.assert_allclose(mesh.point_data["solution"].ravel(), 1 + 0.2 * x - 0.3 * y, atol=1e-8)

    def test_no_empty_pieces(self):
        self.n_processes = 3
        self.solve("results/empty-piece")
        pieces = [meshio.read(self.folder / "output" / piece.get("Source")) for piece in self.pieces("solution.pvtu")]
        self.assertEqual(sum(len(piece.cells_dict["quad"]) for piece in pieces), 16)

    def test_output_that_fails(self):
        command = [path_of("mortar/mortar"), self.case("results/disk-full")]
        result = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (300000, 300000)))
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, "solution.vtu.*File too large")
        self.assertEqual(list(self.folder.glob("output/*")), [])

        for number in signal.SIGINT, signal.SIGTERM:
            (self.inputs / "large.prm").write_text(command[1].read_text().replace("Levels = 9", "Levels = 11"))
            with subprocess.Popen([command[0], self.inputs / "large.prm"], cwd=self.folder, stdout=subprocess.DEVNULL, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
                while process.poll() is None and not list(self.folder.glob("output/*.part")):
                    time.sleep(0.001)
                process.send_signal(number)
            self.assertEqual(process.returncode, -number)
            self.assertEqual(list(self.folder.glob("output/*.part")), [])


unittest.main()
