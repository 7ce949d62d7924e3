#ifndef dealii_wavelets_tests_curves_h
#define dealii_wavelets_tests_curves_h

// Curves and harmonic functions for the tests of the boundary elements.

#include <dealii_wavelets/problems/exterior_coupling.h>

#include "solutions.h"

inline Curve
ellipse(const double a, const double b, const Point<2> &centre = {})
{
  return Curve([=](const double t) {
    return centre +
           Point<2>(a * std::cos(2 * pi * t), b * std::sin(2 * pi * t));
  });
}

/** That of Pérez Toledo's section 3.7. */
inline Curve
thesis_ellipse()
{
  return ellipse(0.35, 0.25);
}

inline Curve
star(const Point<2> &centre = {})
{
  return Curve([=](const double t) {
    return centre + 0.3 * (1 + 0.3 * std::cos(10 * pi * t)) *
                      Point<2>(std::cos(2 * pi * t), std::sin(2 * pi * t));
  });
}

/** The thesis's solution outside its ellipse. */
inline double
dipole(const Point<2> &p)
{
  return 2 + 0.01 * (p[0] + 0.05 + p[1]) / p.distance_square({-0.05, 0});
}

/** Boundary elements alone, with the values of a function on the curves. */
inline ExteriorResult<>
solve_dirichlet(const ExteriorCoupling<2> &coupling,
                const Function<2>         &values,
                const double               tolerance = 1e-13)
{
  DiffusionEquation<2> equation;
  equation.dirichlet_values = &values;
  return solve(coupling, equation, {tolerance});
}

#endif
