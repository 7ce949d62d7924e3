"""The tutorials under mpirun: the same results, and one message on bad input."""

import subprocess
import unittest

from common import LINEAR, TUTORIALS, ProgramTest, prm

BOX = {**LINEAR, "Wavelet subdomains/Boxes": "0, 0 : 1, 1", "Wavelet subdomains/Levels": 6}
# A ring of quadrilaterals in a circle.
RING = """$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8
1 0.4 0 0\n2 0 0.4 0\n3 -0.4 0 0\n4 0 -0.4 0\n5 1 0 0\n6 0 1 0\n7 -1 0 0\n8 0 -1 0
$EndNodes\n$Elements\n4
1 3 2 0 1 1 5 6 2\n2 3 2 0 1 2 6 7 3\n3 3 2 0 1 3 7 8 4\n4 3 2 0 1 4 8 5 1
$EndElements\n"""


class ParallelFiles(ProgramTest):
    def shipped(self, name, cycles):
        path = TUTORIALS / name
        extra = f"set Cycles = {cycles}\nsubsection Solver\nset Tolerance = 1e-12\nend\n"
        for mesh in path.parent.glob("*.msh"):
            (self.inputs / mesh.name).write_bytes(mesh.read_bytes())
        return path.read_bytes() + extra.encode()

    def assert_agreement(self, case, n_processes, n_pieces=None):
        self.n_processes = 1
        alone = self.summary(self.run_case(case))
        self.n_processes = n_processes
        result = self.run_case(case)
        self.assertEqual(result.stdout.count("The results are in"), 1)
        for one, several in zip(alone, self.summary(result), strict=True):
            self.assertEqual(one["unknowns"], several["unknowns"])
            self.assertAlmostEqual(several["iterations"] / one["iterations"], 1, delta=0.25)
            for norm, error in one["errors"].items():
                self.assertAlmostEqual(several["errors"][norm], error, delta=1e-9)
            for [first], [second] in zip(one["probes"], several["probes"], strict=True):
                self.assertAlmostEqual(first, second, delta=1e-9)

        pieces = [piece.get("Source") for piece in self.pieces("solution.pvtu")]
        self.assertEqual(len(pieces), n_pieces or n_processes)
        self.assertEqual(sum(map(self.n_cells, pieces)), self.n_cells("solution.vtu"))
        self.assertEqual(list(self.folder.glob("output/*.part")), [])

    def test_mortar(self):
        self.assert_agreement(self.shipped("mortar/mortar.prm", 3), 3)
        self.assert_agreement(self.shipped("mortar/boxes.prm", 1), 4)
        self.assert_agreement(self.shipped("mortar/solid.prm", 2), 2)

    def test_a_process_without_cells(self):
        self.assert_agreement({**BOX, "Wavelet subdomains/Levels": 2}, 2, n_pieces=1)

    def test_exterior(self):
        self.program = "exterior/exterior"
        self.assert_agreement(self.shipped("exterior/exterior.prm", 2), 3)
        self.assert_agreement(self.shipped("exterior/conductors.prm", 1), 2, n_pieces=1)
        (self.inputs / "ring.msh").write_text(RING)
        dipole = "x/(x^2 + y^2)"
        self.assert_agreement({"Finite element subdomains/Meshes": "ring.msh", "Finite element subdomains/Refinements": 3,
                               "Finite element subdomains/Degree": 2, "Boundary/Curve": "cos(2*pi*t); sin(2*pi*t)",
                               "Boundary/Curved cells": "true", "Problem/Dirichlet values": dipole, "Problem/Exact solution": dipole,
                               "Solver/Tolerance": 1e-12, "Output/Probe points": "0.6, 0.5; 2, 1"}, 3)

    def test_existing_code(self):
        self.program = "existing-code-parallel/existing-code-parallel"
        tables, iterations = [], []
        for self.n_processes in 1, 3:
            result = self.run_case(TUTORIALS / (self.program + ".prm"))
            self.assertEqual(result.returncode, 0, result.stderr)
            rows = [line.split() for line in result.stdout.splitlines()[1:]]
            tables.append([(int(mesh), int(unknowns), float(error)) for mesh, unknowns, _, error, _ in rows])
            iterations.append([int(row[2]) for row in rows])
        self.assertEqual(*tables)
        for one, several in zip(*iterations, strict=True):
            self.assertAlmostEqual(several / one, 1, delta=0.25)
        # Uniform refinement would give 4^6 times the unknowns; the optimal error is their inverse.
        (_, few, large), (_, many, small) = tables[0][0], tables[0][-1]
        self.assertLess(many, 100 * few)
        self.assertLess(small * many, large * few)

    def test_bad_input(self):
        self.n_processes = 3
        self.assert_exact(BOX)
        for change, part in (({"Wavelet subdomains/Order": 9}, "Order"),
                             ({"Finite element subdomains/Meshes": "missing.msh"}, "missing.msh"),
                             ({"Problem/Right hand side": "if(abs(y - 0.95) < 0.01, log(-1), 0)"}, "Right hand side"),
                             ({"Solver/Maximum iterations": 1, "Solver/Preconditioner": "V-cycle"}, "converge"),
                             ({"Output/Directory": "output/summary.json"}, "Directory")):
            with self.subTest(part):
                self.assert_refused({**BOX, **change}, part)
        result = self.start("--unknown")
        self.assertEqual((result.returncode, result.stderr.count("Error")), (1, 1))

    def test_some_processes_fail_alone(self):
        # The first process has another file, and waits for the others in vain.
        for rank, order in enumerate([2, 9, 9]):
            (self.folder / f"{rank}.prm").write_text(prm({**BOX, "Wavelet subdomains/Order": order}))
        # Open MPI 5.0.7 crashes when it is given several commands, so a shell picks the file.
        result = subprocess.run(["mpirun", "--oversubscribe", "-np", "3", "sh", "-c", 'exec "$MORTAR" $OMPI_COMM_WORLD_RANK.prm'],
                                cwd=self.folder, capture_output=True, text=True, timeout=120)
        self.assertEqual((result.returncode, result.stderr.count("Error:")), (1, 1), result.stderr)
        self.assertIn("Order", result.stderr)

    def test_serial_programs_say_so(self):
        self.n_processes = 2
        for name in "first-space", "stokes", "unfitted", "existing-code":
            with self.subTest(name):
                result = self.start(TUTORIALS / name / f"{name}.prm", program=f"{name}/{name}")
                self.assertEqual((result.returncode, result.stderr.count("is serial")), (1, 1), result.stderr)


unittest.main()
