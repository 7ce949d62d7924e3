"""Meshes as people save them pass the patch test against a wavelet subdomain."""

import subprocess
import unittest

from common import LINEAR, ProgramTest

SQUARE = """
Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.1}; Point(3) = {1, 1, 0, 0.2}; Point(4) = {0, 1, 0, 0.3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
"""
GROUPS = 'Physical Surface(1) = {1}; Physical Curve(3) = {1, 4}; Physical Curve("left", 8) = {4};'
AWKWARD = """
Point(5) = {0.3, 0.5, 0, 0.2}; Point(6) = {0.7, 0.5, 0, 0.2}; Line(5) = {5, 6}; Curve{5} In Surface{1};
Physical Curve(9) = {5}; Physical Surface(2) = {1}; Point(7) = {7, 7, 0}; Physical Point(4) = {7};
"""
# Wrong on the left side, unless its tag arrives and makes it a Neumann side.
TAGGED = {
    "Problem/Dirichlet values": "1 + 2*x - 3*y + if(x < 1e-9, y*(1 - y), 0)",
    "Problem/Neumann boundary ids": 8,
    "Problem/Neumann values": -2,
}


def case(mesh, changes=()):
    return {"Finite element subdomains/Meshes": mesh, "Wavelet subdomains/Boxes": "1, 0 : 2, 1",
            "Wavelet subdomains/Levels": 3, **LINEAR, **dict(changes)}


class MeshFiles(ProgramTest):
    def gmsh(self, geometry, options="-2", name="square.msh"):
        (self.inputs / "square.geo").write_text(geometry + "\n")
        subprocess.run(["gmsh", "square.geo", *options.split(), "-o", name], cwd=self.inputs, check=True, capture_output=True)
        return self.inputs / name

    def test_gmsh_formats(self):
        for version in "msh22", "msh22 -bin", "msh40", "msh41", "msh41 -bin":
            with self.subTest(version):
                self.gmsh(SQUARE + GROUPS + AWKWARD + "Reverse Surface{1};", f"-2 -order 2 -format {version}")
                self.assert_exact(case("square.msh", TAGGED))

    def test_kinds_of_cells(self):
        refined = {"Finite element subdomains/Degree": 2, "Finite element subdomains/Refinements": 1}
        for extra in "", "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;", "Mesh.SubdivisionAlgorithm = 1; Reverse Surface{1};":
            with self.subTest(extra):
                self.gmsh(SQUARE + extra)
                self.assert_exact(case("square.msh", refined))

    def test_text_as_saved_on_windows(self):
        mesh = self.gmsh(SQUARE + GROUPS)
        text = mesh.read_text().replace("\n", "\r\n")
        for code in "utf-8-sig", "utf-16":
            (self.inputs / "SQUARE.MSH").write_bytes(text.encode(code))
            self.assert_exact(case("SQUARE.MSH", TAGGED))

    def test_other_formats(self):
        nodes = [(0, 0), (1, 0), (1, 1), (0, 1)]
        (self.inputs / "a.inp").write_text("4 1 0 0 0\n" + "".join(f"{i + 1} {x} {y} 0\n" for i, (x, y) in enumerate(nodes)) + "1 0 quad 1 2 3 4\n")
        self.assert_exact(case("a.inp", {"Finite element subdomains/Refinements": 2}))
        for name in "square.vtk", "square.unv", "square.inp":
            for extra, options in ("", "-2"), ("Recombine Surface{1}; Reverse Surface{1};", "-2"), ("", "-2 -order 2 -bin"):
                with self.subTest(name + extra + options):
                    self.gmsh(SQUARE + "Physical Surface(1) = {1}; Physical Curve(8) = {4};" + extra, options, name)
                    self.assert_exact(case(name, TAGGED))

    def test_solids_in_other_formats(self):
        solid = {**TAGGED, "Dimension": 3, "Wavelet subdomains/Boxes": "1, 0, 0 : 2, 1, 1", "Problem/Dirichlet values": "1 + 2*x - 3*y + if(x < 1e-9, y*(1 - y)*z*(1 - z), 0)"}
        for name in "cube.vtk", "cube.unv", "cube.inp":
            for before, within, options in ("", "", "-3"), ("", "", "-3 -order 2"), ("Transfinite Curve{1:4} = 4; Transfinite Surface{1}; Recombine Surface{1};", "Layers{3}; Recombine;", "-3"):
                with self.subTest(name + within + options):
                    self.gmsh(SQUARE.replace("0.1}", "0.3}") + before + f"e[] = Extrude {{0, 0, 1}} {{ Surface{{1}}; {within} }}; Physical Volume(1) = {{e[1]}}; Physical Surface(8) = {{e[5]}};", options, name)
                    self.assert_exact(case(name, solid))

    def test_a_mesh_is_never_run(self):
        witness = self.folder / "ran"
        script = f'Printf("ran") > "{witness}";\n'
        mesh = self.gmsh(SQUARE)
        (self.inputs / "square.msh.opt").write_text(script)
        self.assert_exact(case("square.msh"))
        (self.inputs / "mesh.geo").write_bytes(mesh.read_bytes())
        self.assert_exact(case("mesh.geo"))
        for name in "script.msh", "script.geo":
            (self.inputs / name).write_text(script + SQUARE)
            self.assert_refused(case(name), name, "$MeshFormat")
        self.assertFalse(witness.exists())

    def test_unusable_meshes(self):
        for options in "-2 -format msh22", "-2 -bin":
            mesh = self.gmsh(SQUARE, options)
            whole = mesh.read_bytes()
            for damaged in whole[: len(whole) // 3], whole[:-30], whole[:-200] + b"\n$EndElements\n", b"":
                mesh.write_bytes(damaged)
                self.assert_refused(case("square.msh"), "square.msh")
        self.gmsh(SQUARE + "Physical Curve(1) = {1:4};")
        self.assert_refused(case("square.msh"), "square.msh", "no surface elements")
        self.gmsh(SQUARE + "Rotate {{1, 0, 0}, {0, 0, 0}, 1} { Surface{1}; }")
        self.assert_refused(case("square.msh"), "square.msh", "plane")
        self.gmsh(SQUARE)
        self.assert_refused(case("square.msh", {"Finite element subdomains/Refinements": 15}), "Refinements", "memory")
        self.assert_refused(case("square.msh", {"Finite element subdomains/Degree": 3}), "Degree")


unittest.main()
