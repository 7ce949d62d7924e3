"""mortar with elasticity, convection, time, nonlinear terms, periodic sides and curved meshes; the lessons on them."""

import math
import re
import subprocess
import unittest

import meshio
import numpy

from common import LINEAR, TUTORIALS, ProgramTest

PLATE = {"Finite element subdomains/Meshes": TUTORIALS / "mortar/hole.msh", "Wavelet subdomains/Boxes": "0.5, 0 : 1, 1"}
BOXES = {"Wavelet subdomains/Boxes": "0, 0 : 0.5, 1;  0.5, 0 : 1, 1", "Wavelet subdomains/Levels": "3, 4", "Wavelet subdomains/Order": 3,
         "Wavelet subdomains/Boundary ids": "1, 2, 3, 4", "Output/Probe points": "0.75, 0.5"}
BAR = {**BOXES, "Problem/Equation": "elasticity", "Material/Young modulus": 200, "Supports/Boundary ids": "1, 3", "Supports/Components": "x, y",
       "Loads/Traction boundary ids": 2, "Loads/Tractions": "10; 0"}
ROUND = 'SetFactory("OpenCASCADE"); SHAPE; Mesh.MeshSizeMax = 0.6; Mesh.ElementOrder = 2;\n'


def exactly(solution):
    return {"Problem/Dirichlet values": solution, "Problem/Exact solution": solution}


class FormFiles(ProgramTest):
    def last(self, case):
        return self.summary(self.run_case(case))[-1]

    def assert_rate(self, case, rate):
        coarse, fine = self.summary(self.run_case({**case, "Cycles": 2}))
        self.assertGreater(math.log2(coarse["errors"]["l2"] / fine["errors"]["l2"]), rate - 0.25)
        return fine

    def test_tensor_and_convection(self):
        self.assert_exact({**PLATE, **LINEAR, "Problem/Coefficient": "2; 0.5; 0.5; 1", "Problem/Convection": "3; -1", "Problem/Reaction": -4,
                           "Problem/Right hand side": "9 - 4*(1 + 2*x - 3*y)"})

    def test_materials(self):
        self.assert_exact({**BOXES, "Wavelet subdomains/Material ids": "0, 3", "Problem/Coefficient": "1 + material",
                           **exactly("if(material == 0, 4*x, 1.5 + x)")})

    def test_elasticity(self):
        for self.n_processes in 1, 3:
            numpy.testing.assert_allclose(self.last(BAR)["probes"][0], [0.0375, -0.0075, 10, 0, 0], atol=1e-7)
        self.n_processes = 1
        self.last(BAR)
        fields = meshio.read(self.folder / "output/solution.vtu")
        numpy.testing.assert_allclose(fields.point_data["von_mises"], 10, rtol=1e-6)
        numpy.testing.assert_allclose(fields.point_data["displacement"][:, 0], fields.points[:, 0] / 20, atol=1e-9)

        # Without lateral contraction, two materials stretch in series.
        laminate = {**BAR, "Wavelet subdomains/Material ids": "1, 2", "Material/Young modulus": "100*material", "Material/Poisson ratio": 0}
        self.assertAlmostEqual(self.last(laminate)["probes"][0][0], 0.05 + 0.0125, delta=1e-9)

    def test_solid_elasticity(self):
        stretch = "0.1*x; 0.2*z; 0"
        self.assert_exact({"Dimension": 3, "Finite element subdomains/Meshes": TUTORIALS / "mortar/solid.msh", "Finite element subdomains/Degree": 2,
                           "Wavelet subdomains/Boxes": "0.5, 0, 0 : 1, 1, 1", "Wavelet subdomains/Levels": 3, "Problem/Equation": "elasticity",
                           **exactly(stretch)})
        fields = meshio.read(self.folder / "output/solution.vtu")
        numpy.testing.assert_allclose(fields.point_data["displacement"][:, 1], 0.2 * fields.points[:, 2], atol=1e-7)

        cycle = self.last({"Dimension": 3, "Wavelet subdomains/Boxes": "0, 0, 0 : 1, 1, 1", "Wavelet subdomains/Levels": 3,
                           "Wavelet subdomains/Boundary ids": "1, 0, 2, 0, 3, 4", "Problem/Equation": "elasticity",
                           "Supports/Boundary ids": "1, 2, 3", "Supports/Components": "x, y, z",
                           "Loads/Pressure boundary ids": 4, "Loads/Pressures": 2, "Output/Probe points": "1, 1, 1"})
        numpy.testing.assert_allclose(cycle["probes"][0], [0.6, 0.6, -2, 0, 0, -2, 0, 0, 0], atol=1e-7)

    def test_nonlinear(self):
        # u + u^2/2 is harmonic.
        cycle = self.assert_rate({**BOXES, "Problem/Coefficient": "1 + u", **exactly("sqrt(1 + 2*x*y) - 1")}, 3)
        self.assertLessEqual(cycle["newton_steps"], 6)
        self.assert_exact({**PLATE, **LINEAR, "Problem/Convection": "u; 0", "Problem/Reaction": "u^2",
                           "Problem/Right hand side": "2*u + (1 + 2*x - 3*y)^3"})
        self.assert_refused({**BOXES, "Problem/Right hand side": "7*exp(u)"}, "Newton's method failed")

    def test_time(self):
        heat = {**BOXES, **exactly("exp(-2*t)*sin(x + y)"), "Problem/Initial values": "sin(x + y)", "Time/Final time": 0.5, "Time/Steps": 8}
        self.assertIn("t in expressions is 0", self.last({**BOXES, "Problem/Right hand side": "1 + t"})["notes"][0])
        self.assert_rate({**heat, "Time/Scheme": "implicit Euler"}, 1)
        self.assert_rate(heat, 2)
        frames = re.findall(r'file="(.*?)"', (self.folder / "output/solution.pvd").read_text())
        self.assertEqual(len(frames), 16)
        fields = meshio.read(self.folder / "output" / frames[7])
        numpy.testing.assert_allclose(fields.point_data["solution"].ravel(), math.exp(-0.5) * numpy.sin(fields.points.sum(axis=1)), atol=1e-3)

    def test_periodic_sides(self):
        periodic = {**BOXES, "Problem/Periodic boundary ids": "1 : 2, 3 : 4"}
        wave = "sin(2*pi*(x + y))"
        self.assert_rate({**periodic, "Problem/Mean value": 2, "Problem/Right hand side": f"8*pi^2*{wave}", "Problem/Exact solution": f"2 + {wave}"}, 3)
        eigenvalues = self.last({**periodic, "Problem/Eigenvalues": 5})["eigenvalues"]
        numpy.testing.assert_allclose(eigenvalues, [0] + 4 * [4 * math.pi**2], rtol=1e-3, atol=1e-7)
        self.assert_refused(periodic, "Nothing fixes")
        self.assert_refused({**BOXES, "Problem/Periodic boundary ids": "1 : 3"}, "translate")

    def test_second_order_meshes(self):
        # The unit ball has the first eigenvalue j_0^2 in 2D, and pi^2 in 3D. A polygon would miss it by 4%.
        for dimension, shape, options, self.n_processes in [(2, "Disk(1) = {0, 0, 0, 1}", "", 1), (2, "Disk(1) = {0, 0, 0, 1}", "", 2),
                                                            (2, "Disk(1) = {0, 0, 0, 1}", "Mesh.RecombineAll = 1; Mesh.RecombinationAlgorithm = 3;", 2),
                                                            (3, "Sphere(1) = {0, 0, 0, 1}", "", 1)]:
            with self.subTest((dimension, options, self.n_processes)):
                (self.inputs / "ball.geo").write_text(ROUND.replace("SHAPE", shape) + options + "\n")
                subprocess.run(["gmsh", f"-{dimension}", "ball.geo"], cwd=self.inputs, check=True, capture_output=True)
                cycle = self.last({"Dimension": dimension, "Finite element subdomains/Meshes": "ball.msh", "Finite element subdomains/Degree": 2,
                                   "Finite element subdomains/Refinements": 4 - dimension, "Problem/Eigenvalues": 1})
                self.assertNotIn("notes", cycle)
                self.assertAlmostEqual(cycle["eigenvalues"][0] / (2.404825558**2 if dimension == 2 else math.pi**2), 1, delta=3e-4 if dimension == 2 else 3e-3)

    def test_bad_input(self):
        for case, *parts in [({**BOXES, "Problem/Coefficient": "1; 2"}, "Problem/Coefficient", "tensor"),
                             ({**BOXES, "Problem/Convection": "1"}, "Problem/Convection", "2 components"),
                             ({**BOXES, "Problem/Dirichlet values": "u"}, "Problem/Dirichlet values", "solution u"),
                             ({**BOXES, "Supports/Boundary ids": 1}, "Supports/Boundary ids", "elasticity"),
                             ({**BOXES, "Problem/Eigenvalues": 1, "Time/Final time": 1}, "Problem/Eigenvalues", "stationary"),
                             ({**BOXES, "Problem/Periodic boundary ids": "1, 2"}, "Periodic boundary ids", "1 : 2"),
                             ({**BAR, "Supports/Components": "x, z"}, "Supports/Components", "Choose from"),
                             ({**BAR, "Supports/Components": "x"}, "Nothing fixes"),
                             ({**BAR, "Loads/Traction boundary ids": 8}, "id 8"),
                             ({**BAR, "Problem/Neumann boundary ids": 4}, "Neumann boundary ids", "Loads")]:
            with self.subTest(parts):
                self.assert_refused(case, *parts)

    def lesson(self, name):
        result = self.start(program=f"{name}/{name}")
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return [[float(word) for word in line.split()] for line in result.stdout.splitlines() if re.fullmatch(r"[-+\d .e]+", line)]

    def test_notched_bar(self):
        # Ling's factor for a semicircular notch in a half-plane.
        self.assertAlmostEqual(self.lesson("step-3")[-1][-1], 3.065, delta=0.01)
        self.assertAlmostEqual(meshio.read(self.folder / "notch.vtu").point_data["stress_xx"].max(), 306.5, delta=1)
        program = (TUTORIALS / "step-3/step-3.cc").read_text()
        body = program[program.index("Triangulation<2> mesh;"):program.index("} // namespace")]
        self.assertLessEqual(sum(1 for line in body.splitlines() if line.strip() and not line.strip().startswith("//")), 40)

    def test_pipe_wall(self):
        rows = self.lesson("step-4")
        self.assertAlmostEqual(math.log2(rows[2][2] / rows[3][2]), 3, delta=0.25)
        self.assertAlmostEqual(rows[3][3], 12 * math.pi / 2 / math.log(4), delta=1e-4)
        self.assertAlmostEqual(rows[-1][1], math.sqrt(13) - 1, delta=1e-3)

    def test_orders(self):
        rows = self.lesson("step-5")
        for row in rows[1:5]:
            self.assertLess(row[4], 2e-6)
        self.assertLess(100 * rows[4][2], rows[1][2])
        # At the corner, neither the order nor the grading gains much alone.
        self.assertLess(30 * rows[8][4], min(row[4] for row in rows[5:8]))

    def test_adaptivity(self):
        rows = self.lesson("step-6")
        corner, source = rows[:-5], rows[-5:]
        self.assertLess(corner[-1][3], 1.4e-5)
        self.assertLess(max(row[3] for row in source), 3e-3)
        self.assertLess(source[-1][1], 1.5 * source[1][1])

    def test_exterior(self):
        rows = self.lesson("step-7")
        self.assertEqual(len(rows), 7)
        for row in rows:
            self.assertLess(row[3], 10)
            self.assertLess(row[5], 1e-4)
        # The mesh's polygon limits the field outside to the rate 2.
        self.assertLess(14 * rows[2][6], rows[0][6])
        self.assertLess(max(row[6] for row in rows[3:]), 3e-5)

    def test_space(self):
        rows = self.lesson("step-8")
        plates, shells = rows[:3], rows[3:]
        # Galerkin's capacitances rise to their limit, and fringes add to that of the gap.
        self.assertTrue(0.885 < plates[0][3] < plates[1][3] < plates[2][3] < 1.005 * plates[0][3])
        # The field in the gap is the voltage Q / C over 1 mm.
        self.assertAlmostEqual(plates[2][5] * plates[2][3] / 1000, 1, delta=1e-3)
        self.assertEqual(len(meshio.read(self.folder / "plates.vtu").cells_dict["triangle"]), plates[2][0])
        self.assertLess(shells[2][4], 2e-3)
        self.assertLess(max(row[2] for row in rows), 60)


unittest.main()
