"""The parameters of the tutorial exterior, and short messages for wrong ones."""

import cmath
import math
import unittest

from common import TUTORIALS, ProgramTest

CURVE = "Boundary/Curve"
ELLIPSE = "0.35*cos(2*pi*t); 0.25*sin(2*pi*t)"
DIPOLE = "2 + 0.01*(x + 0.05)/((x + 0.05)^2 + (y + 0.05)^2)"
DATA = {"Problem/Dirichlet values": DIPOLE, "Problem/Exact solution": DIPOLE}
ALONE = {CURVE: ELLIPSE, "Boundary/Level": 8, **DATA}
MESHED = {CURVE: ELLIPSE, "Finite element subdomains/Meshes": TUTORIALS / "exterior/obstacle.msh",
          "Finite element subdomains/Refinements": 4, **DATA}


CIRCLE = "cos(2*pi*t); sin(2*pi*t)"
SQUARE = "; ".join(f"{f}(2*pi*t)/max(abs(cos(2*pi*t)), abs(sin(2*pi*t)))" for f in ("cos", "sin"))
WIRES = {CURVE: f"{CIRCLE} | 3 + {CIRCLE}", "Boundary/Level": "6, 7", "Boundary/Coefficient": 2}
WAVE = {CURVE: CIRCLE, "Boundary/Level": 8, "Boundary/Wave number": 1, "Problem/Incident field": "cos(x); sin(x)"}
BOX = {"Wavelet subdomains/Boxes": "-1, -1 : 1, 1", "Wavelet subdomains/Order": 3}


class ExteriorFiles(ProgramTest):
    program = "exterior/exterior"

    def last_cycle(self, case):
        return self.summary(self.run_case(case))[-1]

    def test_curves(self):
        for curve in (
            "cos(2*pi*t); -sin(2*pi*t)",
            "50*cos(6.2831853*t); 50*sin(6.2831853*t)",
            "cos(2*pi*t)/(abs(cos(2*pi*t)) + abs(sin(2*pi*t))); sin(2*pi*t)/(abs(cos(2*pi*t)) + abs(sin(2*pi*t)))",
            "if(t < 1/3, 6*t - 1, 2 - 3*t); if(t < 1/3, -1, if(t < 2/3, 6*t - 3, 5 - 6*t))",
            ELLIPSE + " | 3 + cos(2*pi*t); sin(2*pi*t)",
        ):
            with self.subTest(curve):
                cycle = self.last_cycle({**ALONE, CURVE: curve, "Output/Probe points": "-60, 0"})
                self.assertAlmostEqual(cycle["value_at_infinity"], 2, delta=1e-6)
                self.assertAlmostEqual(cycle["probes"][0][0], 2 - 0.01 * 59.95 / (59.95**2 + 0.05**2), delta=1e-6)

    def test_compressions(self):
        cycles = [self.last_cycle({**ALONE, "Boundary/Compression": kind}) for kind in ("None", "first", "second", "A Posteriori")]
        counts = [cycle["entries_per_row"]["V"] for cycle in cycles]
        self.assertEqual(counts[0], 256)
        self.assertEqual(counts, sorted(counts, reverse=True))
        for cycle in cycles:
            self.assertAlmostEqual(cycle["errors"]["flux"] / cycles[0]["errors"]["flux"], 1, delta=0.01)

    def test_solvers_and_cells(self):
        # The first probe lies between a straight cell and the curve.
        case = {**MESHED, "Output/Probe points": "0.34989, 0.0061; 0.35, 0"}
        for changes in ({}, {"Solver/Method": "minres", "Solver/Mesh preconditioner": "bpx"}, {"Solver/Method": "gmres"},
                        {"Boundary/Curved cells": "true", "Finite element subdomains/Degree": 2}, {"Boundary/Level": 5}):
            with self.subTest(changes):
                cycle = self.last_cycle({**case, **changes})
                self.assertLess(cycle["errors"]["l2"], 2e-4)
                for [value] in cycle["probes"]:
                    self.assertAlmostEqual(value, 2 + 0.01 * 0.4 / (0.4**2 + 0.05**2), delta=3e-4)

    def test_charges(self):
        capacitance = 2 * math.pi / math.acosh(1.5)
        held = self.last_cycle({**WIRES, "Problem/Dirichlet values": "if(x < 1.5, 1, 0)"})
        for charge, sign in zip(held["charges"], (1, -1), strict=True):
            self.assertAlmostEqual(charge, sign * capacitance, delta=1e-4)
        floating = self.last_cycle({**WIRES, "Boundary/Conditions": "floating, Dirichlet", "Boundary/Charges": 3, "Output/Probe points": "-1, 0"})
        self.assertAlmostEqual(floating["probes"][0][0], 3 / capacitance, delta=1e-4)
        screened = self.last_cycle({**WIRES, "Boundary/Conditions": "floating", "Boundary/Charges": "1, 2", "Problem/Incident field": "log(x^2 + y^2)"})
        self.assertAlmostEqual(screened["charges"][0], 1, delta=1e-9)
        square = self.last_cycle({CURVE: SQUARE,
                                  "Boundary/Level": 8, "Boundary/Grading": 3, "Boundary/Net charge": "2*pi"})
        self.assertAlmostEqual(square["value_at_infinity"], math.log(2 * 0.5901702995), delta=2e-6)

    def test_conductor_beside_a_box(self):
        # The box changes nothing, so this is an earthed cylinder in a uniform field.
        cycle = self.last_cycle({**BOX, CURVE: f"3 + {CIRCLE} | {SQUARE}", "Boundary/Level": 8, "Problem/Incident field": "y",
                                 "Problem/Dirichlet values": 5, "Problem/Exact solution": "5 + y - y/((x - 3)^2 + y^2)"})
        self.assertLess(cycle["errors"]["h1"], 1e-4)
        self.assertNotIn("notes", cycle)

    def test_waves(self):
        cycle = self.last_cycle({**WAVE, "Output/Far field directions": "1, 0", "Output/Probe points": "0, 1"})
        self.assertAlmostEqual(cycle["cross_section"], 5.9131137, delta=1e-6)
        self.assertLess(math.hypot(*cycle["probes"][0]), 1e-3)
        self.assertEqual(len(cycle["charges"][0]), 2)
        # By the optical theorem, the forward amplitude gives the cross-section too.
        for case in (cycle, self.last_cycle({**WAVE, "Boundary/Conditions": "sound hard", "Output/Far field directions": "2, 0"})):
            forward = complex(*case["far_field"][0]) * cmath.exp(0.25j * math.pi)
            self.assertAlmostEqual(-math.sqrt(8 * math.pi) * forward.real, case["cross_section"], delta=1e-5)

    def test_absorbing_body(self):
        # The source makes up for the body, so the wave passes unchanged.
        cycle = self.last_cycle({**WAVE, **BOX, CURVE: "", "Problem/Reaction": "-1; -2", "Problem/Right hand side": "2*sin(x); -2*cos(x)",
                                 "Problem/Exact solution": "cos(x); sin(x)", "Output/Probe points": "0.5, 0; 3, 0"})
        self.assertLess(cycle["errors"]["l2"], 1e-4)
        for probe, x in zip(cycle["probes"], (0.5, 3), strict=True):
            self.assertLess(abs(complex(*probe) - cmath.exp(1j * x)), 1e-4)

    def test_any_equation_inside(self):
        # The solution is the incident field in each case.
        field = {**BOX, "Problem/Incident field": "x*y", "Problem/Exact solution": "x*y"}
        for changes in (
            {"Problem/Convection": "2; 0",  "Problem/Reaction": "x^2", "Problem/Right hand side": "2*y + x^3*y"},
            {"Problem/Reaction": "1 + u^2", "Problem/Right hand side": "x*y + (x*y)^3"},
            {"Problem/Incident field": "(1 + t)*x*y", "Problem/Exact solution": "(1 + t)*x*y", "Problem/Initial values": "x*y",
             "Problem/Right hand side": "x*y", "Time/Final time": 1, "Time/Steps": 2},
            {"Adaptivity/Enabled": "true"},
            {"Problem/Value jump": 2, "Problem/Exact solution": "x*y - 2"},
            {"Problem/Convection": "x*(1 - x^2)*(1 - y^2); -y*(1 - x^2)*(1 - y^2)"},
            {"Problem/Coefficient": 3, "Problem/Flux jump": "-2*x*y", "Problem/Value jump": 2, "Problem/Exact solution": "x*y - 2"},
        ):
            with self.subTest(changes):
                cycle = self.last_cycle({**field, "Output/Probe points": "2, 3", **changes})
                self.assertLess(cycle["errors"]["l2"], 1e-6)
                self.assertAlmostEqual(cycle["probes"][0][0], 12 if "Time/Steps" in changes else 6, delta=1e-6)

    def test_wrong_input(self):
        self.last_cycle(ALONE)
        for case, *parts in [
            ({**ALONE, CURVE: "cos(6*t); sin(6*t)"}, "Boundary/Curve", "open"),
            ({**ALONE, CURVE: "cos(2*pi*t); sin(4*pi*t)"}, "Boundary/Curve", "crosses"),
            ({**ALONE, CURVE: "cos(2*pi*t); 0"}, "Boundary/Curve", "degenerate"),
            ({**ALONE, CURVE: "cos(2*pi*t), sin(2*pi*t)"}, "Boundary/Curve", "';'"),
            ({**ALONE, CURVE: "cos(2*pi*x); sin(2*pi*x)"}, "Boundary/Curve", "parsed"),
            ({**ALONE, CURVE: ""}, "neither"),
            ({**ALONE, "Boundary/Level": 0}, "Level"),
            ({**ALONE, "Boundary/Level": 30}, "Boundary/Level", "memory"),
            ({**ALONE, "Boundary/Level": 20, "Boundary/Compression": "none"}, "without compression"),
            ({**ALONE, "Boundary/Compression": "third"}, "Boundary/Compression", "third"),
            ({**ALONE, "Problem/Right hand side": 1}, "Without a mesh"),
            ({**ALONE, "Output/Probe points": "0, 0"}, "obstacle"),
            ({**ALONE, "Solver/Maximum iterations": 2}, "did not converge"),
            ({**MESHED, "Output/Probe points": "-0.05, 0"}, "obstacle"),
            ({**MESHED, CURVE: "0.36*cos(2*pi*t); 0.25*sin(2*pi*t)"}, "does not match the mesh"),
            ({"Wavelet subdomains/Boxes": "0, 0 : 1, 1", "Problem/Right hand side": 1}, "no bounded solution"),
            ({**WIRES, "Boundary/Level": "5, 6, 7"}, "Boundary/Level", "curves"),
            ({**WIRES, "Boundary/Charges": 1}, "Boundary/Charges", "floating"),
            ({**WIRES, "Boundary/Coefficient": -1}, "positive"),
            ({**WIRES, "Output/Far field directions": "1, 0"}, "Wave number"),
            ({**WIRES, "Time/Final time": 1}, "need a mesh"),
            ({**WAVE, "Boundary/Wave number": 50}, "wavelength"),
            ({**WAVE, "Boundary/Wave number": 2}, "Incident field"),
            ({**WAVE, "Problem/Incident field": "cos(x)"}, "Problem/Incident field"),
            ({**WAVE, **BOX, CURVE: "", "Problem/Reaction": "-u"}, "linear problem"),
            ({**BOX, "Problem/Equation": "elasticity"}, "scalar"),
            ({**BOX, "Problem/Incident field": "t*x^2", "Time/Final time": 1}, "Incident field", "harmonic"),
            ({**BOX, "Problem/Incident field": "1e4*x", "Problem/Coefficient": 1e-9, "Problem/Right hand side": 1e-5}, "no bounded solution"),
            ({**WIRES, "Boundary/Coefficient": 1e-11, "Problem/Right hand side": 1e-9}, "Without a mesh"),
            ({**BOX, "Problem/Mean value": 1}, "at infinity"),
            ({**BOX, "Wavelet subdomains/Boundary ids": "0, 1, 2, 3", "Problem/Periodic boundary ids": "0 : 1"}, "Periodic"),
        ]:
            with self.subTest(case):
                self.assert_refused(case, *parts)


unittest.main()
