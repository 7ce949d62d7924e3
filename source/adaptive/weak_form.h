#ifndef dealii_wavelets_adaptive_weak_form_h
#define dealii_wavelets_adaptive_weak_form_h

#include <dealii_wavelets/adaptive/elasticity_equation.h>
#include <dealii_wavelets/operators/diffusion_equation.h>

#include "adaptive/hat_grid.h"
#include "base/checked_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * Either equation, as \f$-\nabla\cdot(a\,C\nabla u) + c u = f\f$ with one or
   * two components.
   */
  struct WeakForm
  {
    using Data   = CheckedFunction<2>;
    using Moduli = std::array<std::array<Tensor<2, 2>, 2>, 2>;

    /** The components that are not fixed have flux + r u = g - p n. */
    struct Condition
    {
      Components fixed = 0;
      Data       values{nullptr, "Dirichlet values"};
      Data       flux{nullptr, "Traction"};
      Data       pressure{nullptr, "Pressure"};
      Data       robin{nullptr, "Robin coefficient", Data::not_negative};
    };

    /** Both throw if the equation is invalid, or does not suit the grid. */
    WeakForm(const ElasticityEquation &equation, const HatGrid &grid);
    WeakForm(const DiffusionEquation<2> &equation, const HatGrid &grid);

    const Condition &
    condition(const types::boundary_id id) const
    {
      const auto named = conditions.find(id);
      return named == conditions.end() ? otherwise : named->second;
    }

    /** The density of energy for a = 1. Row c is component c's gradient. */
    double
    energy(const Tensor<2, 2> &gradients) const;

    unsigned int n;
    /** `moduli[c][d]` takes component d's gradient to component c's flux. */
    Moduli moduli;
    /** The largest eigenvalue of C. */
    double largest_modulus = 1;

    Data coefficient;
    Data reaction;
    Data force;

    std::map<types::boundary_id, Condition>    conditions;
    Condition                                  otherwise;
    std::vector<ElasticityEquation::PointLoad> point_loads;
  };


} // namespace dealii::Wavelets::internal

#endif
