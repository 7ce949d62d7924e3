"""mortar in 3D, on the meshes that Gmsh writes."""

import subprocess
import unittest

from common import ProgramTest

SOLUTION = "1 + 2*x - 3*y + z"
# The top of the mesh and of the box has a flux.
CASE = {"Dimension": 3, "Problem/Dirichlet values": SOLUTION, "Problem/Exact solution": SOLUTION,
        "Problem/Neumann boundary ids": 7, "Problem/Neumann values": 1,
        "Wavelet subdomains/Boxes": "1, -0.2, 0 : 2, 0.9, 1", "Wavelet subdomains/Levels": 3,
        "Wavelet subdomains/Boundary ids": "0, 0, 0, 0, 0, 7"}
CUBE = """
Point(1) = {0, 0, 0, 0.4}; Point(2) = {0, 1, 0, 0.3}; Point(3) = {0, 1, 1, 0.4}; Point(4) = {0, 0, 1, 0.5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {LOOP}; Plane Surface(1) = {1};
SURFACE
parts[] = Extrude {1, 0, 0} {Surface{1}; LAYERS};
Physical Volume(1) = {parts[1]};
Physical Surface(7) = Surface In BoundingBox{-1, -1, 0.99, 2, 2, 2};
"""
HEXAHEDRA = {"surface": "Mesh.RecombinationAlgorithm = 3; Recombine Surface{1};", "layers": "Layers{2}; Recombine;"}


class SolidFiles(ProgramTest):
    def case(self, options="-3", loop="1, 2, 3, 4", surface="", layers=""):
        (self.inputs / "cube.geo").write_text(CUBE.replace("LOOP", loop).replace("SURFACE", surface).replace("LAYERS", layers))
        subprocess.run(["gmsh", "cube.geo", *options.split(), "-o", "cube.msh"], cwd=self.inputs, check=True, capture_output=True)
        return {**CASE, "Finite element subdomains/Meshes": "cube.msh"}

    def test_tetrahedra(self):
        for options, degree in ("-3", 1), ("-3 -bin -order 2 -format msh22", 2):
            with self.subTest(options):
                self.assert_exact({**self.case(options), "Finite element subdomains/Degree": degree, "Cycles": 2})

    def test_hexahedra(self):
        # The faces on the interface are no parallelograms.
        for loop in "1, 2, 3, 4", "-4, -3, -2, -1":
            with self.subTest(loop):
                self.assert_exact({**self.case(loop=loop, **HEXAHEDRA), "Finite element subdomains/Refinements": 1})

    def test_hexahedra_on_several_processes(self):
        self.n_processes = 3
        self.assert_exact({**self.case(surface="Mesh.SubdivisionAlgorithm = 2;"), "Finite element subdomains/Refinements": 1})

    def test_bad_input(self):
        self.assert_refused(self.case(layers="Layers{2}; Recombine;"), "cube.msh", "tetrahedra")
        self.assert_refused(self.case("-2"), "cube.msh", "volume")
        case = self.case()
        self.assert_refused({**case, "Output/Probe points": "0.5, 0.5"}, "Probe points", "3 coordinates")
        self.assert_refused({**case, "Output/Probe points": "0.5, -0.1, 0.5"}, "Probe points", "outside")
        self.assert_refused({**case, "Solver/Mesh preconditioner": "BPX"}, "AMG")


unittest.main()
