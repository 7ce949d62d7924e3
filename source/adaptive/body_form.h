#ifndef dealii_wavelets_adaptive_body_form_h
#define dealii_wavelets_adaptive_body_form_h

#include <dealii_wavelets/adaptive/elasticity_equation.h>

#include "adaptive/hat_grid.h"
#include "forms/weak_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * Either equation, as \f$-\nabla\cdot(a\,C\nabla u) + c u = f\f$ with one or
   * two components.
   */
  struct BodyForm : WeakForm<2>
  {
    using Data   = CheckedFunction<2>;
    using Moduli = std::array<std::array<Tensor<2, 2>, 2>, 2>;

    /** Both throw if the equation is invalid, or does not suit the grid. */
    BodyForm(const ElasticityEquation &equation, const HatGrid &grid);
    BodyForm(const DiffusionEquation<2> &equation, const HatGrid &grid);

    /** The density of energy for a = 1. Row c is component c's gradient. */
    double
    energy(const Tensor<2, 2> &gradients) const;

    unsigned int n = n_components;
    /** `moduli[c][d]` takes component d's gradient to component c's flux. */
    Moduli moduli;
    /** The largest eigenvalue of C. */
    double largest_modulus = 1;

    Data coefficient = data[0].function;
    Data reaction    = data[1].function;
    Data force       = loads[0].function;

    std::vector<ElasticityEquation::PointLoad> point_loads;
  };
} // namespace dealii::Wavelets::internal

#endif
