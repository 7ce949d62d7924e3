#ifndef dealii_wavelets_tests_flows_h
#define dealii_wavelets_tests_flows_h

// Manufactured flows.

#include <dealii_wavelets/stokes/stokes_solver.h>

#include "solutions.h"

/** `formula(point, component)` as a Function. */
template <int dim>
class VectorLambda : public Function<dim>
{
public:
  using Formula = std::function<double(const Point<dim> &, unsigned int)>;

  explicit VectorLambda(Formula formula)
    : Function<dim>(dim)
    , formula(std::move(formula))
  {}

  double
  value(const Point<dim> &point, const unsigned int component) const override
  {
    return formula(point, component);
  }

private:
  Formula formula;
};

/**
 * The curl of exp(x) sin^2(pi x) sin^2(pi y), which vanishes on the unit
 * square.
 */
inline Jet
vortex(const Point<2> &p, const unsigned int component)
{
  const Jet x(p[0], Point<2>(1, 0));
  const Jet y(p[1], Point<2>(0, 1));
  const Jet sx = sin(pi * x);
  const Jet sy = sin(pi * y);
  return component == 0 ?
           pi * exp(x) * sx * sx * sin(2 * pi * y) :
           -1 * exp(x) * (sx * sx + pi * sin(2 * pi * x)) * sy * sy;
}

inline const VectorLambda<2> vortex_velocity([](const Point<2>    &p,
                                                const unsigned int c) {
  return vortex(p, c).value;
});

/** With the pressure exp(x + y). */
inline const VectorLambda<2> vortex_force([](const Point<2>    &p,
                                             const unsigned int c) {
  return std::exp(p[0] + p[1]) - vortex(p, c).laplacian;
});

template <int dim>
const VectorLambda<dim> lid([](const Point<dim> &p, const unsigned int c) {
  return c == 0 && p[dim - 1] == 1 ? 1. : 0.;
});

template <int dim>
VelocitySpace<dim>
unit_box(const unsigned int order, const unsigned int level)
{
  return VelocitySpace<dim>(
    Space<dim>(create_unit_bounding_box<dim>(), SplineBasis(order), level));
}

#endif
