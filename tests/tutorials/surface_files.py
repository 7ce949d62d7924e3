"""The tutorial exterior in space: surface files, output, processes and bad input."""

import math
import unittest

import meshio
import numpy

from common import TUTORIALS, ProgramTest

SURFACE = "Boundary/Surface"
CUBE = {"Dimension": 3, SURFACE: TUTORIALS / "exterior/cube.msh", "Boundary/Level": 2, "Output/Write fields": "false"}
CHARGE = "1/sqrt((x - 0.5)^2 + (y - 0.4)^2 + (z - 0.5)^2)"
BOX = {"Dimension": 3, "Wavelet subdomains/Boxes": "0, 0, 0 : 1, 1, 1", "Wavelet subdomains/Order": 2,
       "Wavelet subdomains/Levels": 3, "Output/Write fields": "false"}


class SurfaceFiles(ProgramTest):
    program = "exterior/exterior"

    def last_cycle(self, case):
        return self.summary(self.run_case(case))[-1]

    def cube(self, name, shift=0.0, scale=1.0, cells=slice(None)):
        mesh = meshio.read(TUTORIALS / "exterior/cube.msh", "gmsh")
        quads = mesh.cells_dict["quad"][cells]
        quads[0] = quads[0][::-1]
        tags = {name: [numpy.ones(len(quads), int)] for name in ("gmsh:physical", "gmsh:geometrical")}
        options = {"file_format": "gmsh22", "cell_data": tags} if name.endswith("msh") else {}
        meshio.write_points_cells(self.inputs / name, scale * mesh.points + shift, [("quad", quads)], **options)
        return name

    def test_formats_and_units(self):
        charges = []
        for name, scale, shift in (("a.msh", 1, 0), ("b.vtk", 1e-9, 0), ("c.inp", 1e3, 1e6)):
            cycle = self.last_cycle({**CUBE, SURFACE: self.cube(name, shift, scale), "Problem/Dirichlet values": 1})
            charges.append(cycle["charges"][0] / scale)
        self.assertAlmostEqual(charges[0] / (4 * math.pi), 0.6607, delta=0.01)
        for charge in charges:
            self.assertAlmostEqual(charge / charges[0], 1, delta=1e-5)

    def test_cycles_and_output(self):
        cycles = self.summary(self.run_case({
            **CUBE, "Cycles": 3, "Problem/Dirichlet values": CHARGE, "Problem/Exact solution": CHARGE,
            "Output/Probe points": "0.5, 0.4, 2.5", "Output/Write fields": "true"}))
        self.assertEqual([cycle["unknowns"] for cycle in cycles], [192, 768, 3072])
        self.assertAlmostEqual(cycles[1]["errors"]["flux"] / cycles[2]["errors"]["flux"], 2, delta=0.2)
        self.assertAlmostEqual(cycles[2]["probes"][0][0], 0.5, delta=1e-4)
        self.assertEqual(self.n_cells("surface.vtu"), 3072)
        for name in ("surface.vtu", "solution.vtu"):
            mesh = meshio.read(self.folder / "output" / name)
            outside = numpy.abs(mesh.points - 0.5).max(axis=1) >= 0.5
            exact = 1 / numpy.linalg.norm(mesh.points[outside] - [0.5, 0.4, 0.5], axis=1)
            self.assertLess(numpy.abs(mesh.point_data["solution"].ravel()[outside] / exact - 1).max(), 0.01)

    def test_conductors(self):
        # From far away, a charged cube is a point charge.
        cycle = self.last_cycle({
            **CUBE, SURFACE: f"{self.cube('a.msh')} | {self.cube('b.msh', [100, 0, 0])}", "Boundary/Coefficient": 2,
            "Boundary/Conditions": "floating", "Boundary/Charges": "0, 3", "Output/Probe points": "0.5, 0.5, 1"})
        self.assertAlmostEqual(cycle["charges"][1], 3, delta=1e-9)
        self.assertAlmostEqual(cycle["probes"][0][0] * 8 * math.pi * 100 / 3, 1, delta=1e-4)

    def test_subdomains(self):
        ramp = {**BOX, "Problem/Incident field": "x + 2*z", "Problem/Exact solution": "x + 2*z"}
        self.assertLess(self.last_cycle(ramp)["errors"]["max"], 1e-6)
        cycle = self.last_cycle({**ramp, SURFACE: TUTORIALS / "exterior/cube.msh"})
        self.assertLess(cycle["errors"]["max"], 1e-6)
        self.assertEqual(len(cycle["charges"]), 1)

        # All of a source's flux leaves, also once time steps have settled, and after adaptation.
        for more in ({}, {"Time/Final time": 100, "Time/Steps": 10}, {"Adaptivity/Enabled": "true", "Adaptivity/Tolerance": 0.03}):
            with self.subTest(more):
                cycle = self.last_cycle({**BOX, "Problem/Right hand side": 2, **more})
                self.assertAlmostEqual(cycle["charges"][0], 2, delta=2e-3)

    def test_waves(self):
        for condition in ("Dirichlet", "sound hard"):
            cycle = self.last_cycle({
                **CUBE, "Boundary/Level": 3, "Boundary/Wave number": 2, "Boundary/Conditions": condition,
                "Problem/Incident field": "cos(2*z); sin(2*z)", "Output/Far field directions": "0, 0, 1"})
            self.assertAlmostEqual(2 * math.pi * cycle["far_field"][0][1] / cycle["cross_section"], 1, delta=0.01)

    def test_processes(self):
        case = TUTORIALS / "exterior/space.prm"
        alone = self.last_cycle(case)
        self.n_processes = 2
        together = self.last_cycle(case)
        for key in ("charges", "probes"):
            numpy.testing.assert_allclose(together[key], alone[key], atol=1e-7)
        self.assertTrue((self.folder / "output/surface.pvtu").exists())
        self.assert_refused({**CUBE, SURFACE: self.cube("open.msh", cells=slice(5))}, "is open")

    def test_bad_input(self):
        for case, *parts in [
            ({"Dimension": 3}, "neither"),
            ({**CUBE, SURFACE: "missing.msh"}, "missing.msh"),
            ({**CUBE, SURFACE: self.cube("open.msh", cells=slice(5))}, "open.msh", "is open"),
            ({**CUBE, SURFACE: self.cube("twice.vtk", cells=[0, 1, 2, 3, 4, 5, 5])}, "not a manifold"),
            ({**CUBE, SURFACE: self.cube("flat.vtk", scale=numpy.array([1, 1, 0]))}, "degenerate"),
            ({**CUBE, SURFACE: f"{self.cube('a.msh')}, {self.cube('b.msh', 0.4)}"}, SURFACE, "crosses"),
            ({**CUBE, SURFACE: f"{self.cube('a.msh')}, {self.cube('hole.msh', 0.4, 0.2)}", "Boundary/Conditions": "floating, Dirichlet"}, "cavity"),
            ({**CUBE, "Dimension": 2}, SURFACE, "Dimension"),
            ({**CUBE, "Boundary/Curve": "cos(2*pi*t); sin(2*pi*t)"}, "Boundary/Curve", "Dimension"),
            ({**CUBE, "Cycles": 14}, "memory"),
            ({**CUBE, "Boundary/Level": 8, "Boundary/Compression": "none"}, "memory"),
            ({**CUBE, "Boundary/Wave number": 10}, "wavelength"),
            ({**CUBE, "Boundary/Net charge": 1}, "vanishes at infinity"),
            ({**CUBE, "Output/Probe points": "0.5, 0.5, 0.5"}, "obstacle"),
            ({**BOX, SURFACE: self.cube("inside.msh", 0.4, 0.2)}, "lies in the solid"),
            ({**BOX, SURFACE: self.cube("near.msh", 0.001, 0.998)}, "lies in the solid"),
            ({**BOX, "Problem/Mean value": 1}, "mean value"),
        ]:
            with self.subTest(case):
                self.assert_refused(case, *parts)


unittest.main()
