#ifndef dealii_wavelets_operators_character_sums_h
#define dealii_wavelets_operators_character_sums_h

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/table.h>

#include "forms/weak_form.h"
#include "operators/local_operator.h"

namespace dealii::Wavelets::internal
{
  /** Finds the Character of a form from its data at quadrature points. */
  template <int dim>
  class CharacterSums
  {
  public:
    explicit CharacterSums(const WeakForm<dim> &form)
      : form(form)
      , integrals(form.n_components, dim + 1)
      , factors(form.n_components, 3, dim + 1)
    {}

    /** `data` are as FormValues gives them, in a cell of the width h. */
    void
    add_point(const std::vector<double> &data,
              const double               JxW,
              const double               h,
              const unsigned int         degree)
    {
      factors.reset_values();
      for (const auto &[test, trial, datum, factor] : form.terms)
        {
          const double weight = factor * data[datum] * JxW;
          const auto [c, d]   = test;
          if (d == dim && trial.direction == dim)
            integrals(trial.component, dim) += std::abs(weight);
          else if (test == trial)
            integrals(c, d) += weight;
          if (test == trial)
            factors(c, d < dim ? 2 : 0, d) += weight;
          else if (c == trial.component && std::max(d, trial.direction) == dim)
            factors(c, 1, std::min(d, trial.direction)) +=
              d == dim ? weight : -weight;
        }
      for (unsigned int c = 0; c < form.n_components; ++c)
        for (unsigned int d = 0; d < dim; ++d)
          character.add_point(factors(c, 2, d) / (h * h),
                              factors(c, 1, d) / h / degree,
                              factors(c, 0, dim),
                              degree);
    }

    /** For a subdomain within these bounds. */
    Character
    finish(const BoundingBox<dim> &bounds)
    {
      const auto &[lower, upper] = bounds.get_boundary_points();
      character.conductance      = HUGE_VAL;
      for (unsigned int c = 0; c < form.n_components; ++c)
        {
          character.reactions.push_back(integrals(c, dim));
          for (unsigned int d = 0; d < dim; ++d)
            character.conductance =
              std::min(character.conductance,
                       integrals(c, d) / lower.distance_square(upper));
        }
      return character;
    }

  private:
    const WeakForm<dim> &form;
    Character            character;
    /**
     * For each component, the integrals of the factor of each squared
     * derivative, and then of the absolute reaction coefficients.
     */
    Table<2, double> integrals;
    /**
     * The factors of each component's own terms at a point, by the number of
     * derivatives and the direction.
     */
    Table<3, double> factors;
  };
} // namespace dealii::Wavelets::internal

#endif
