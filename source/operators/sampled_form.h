#ifndef dealii_wavelets_operators_sampled_form_h
#define dealii_wavelets_operators_sampled_form_h

#include "forms/weak_form.h"
#include "operators/local_operator.h"
#include "space/line_rule.h"

namespace dealii::Wavelets::internal
{
  /**
   * A bilinear form on the unit cube of a wavelet subdomain, or of a slab. Its
   * data are constant, or known at the points of its rules(), with x running
   * fastest.
   */
  template <int dim>
  struct SampledForm
  {
    /** The datum of a term that has its factor alone. */
    static constexpr unsigned int constant = numbers::invalid_unsigned_int;

    /**
     * For each datum of a form, its value if that is the same at all points.
     */
    using UniformValues = std::vector<std::optional<double>>;

    /**
     * Whether each cell takes part. The rows of functions that reach beyond
     * those cells mean nothing.
     */
    using CellMask = std::vector<bool>;

    /** A datum's value, if it is the same at every quadrature point. */
    static std::optional<double>
    uniform_value(const WaveletGrid<dim> &grid,
                  const BoundingBox<dim> &box,
                  const Datum<dim>       &datum,
                  bool                    is_weighted,
                  const CellMask         *mask = nullptr);

    static UniformValues
    find_uniform_values(const WaveletGrid<dim> &grid,
                        const BoundingBox<dim> &box,
                        const WeakForm<dim>    &form,
                        const CellMask         *mask = nullptr);

    /**
     * Sample a form on a box. All slabs of the box must be given the same
     * `uniform`.
     */
    static SampledForm
    on_box(const WaveletGrid<dim> &grid,
           const BoundingBox<dim> &box,
           const WeakForm<dim>    &form,
           const UniformValues    &uniform,
           const CellMask         *mask = nullptr);

    /**
     * Sample a form cell by cell, as a mapped patch needs, or the Jacobian at a
     * solution.
     */
    static SampledForm
    on_cells(const Space<dim>       &space,
             const WaveletGrid<dim> &grid,
             const WeakForm<dim>    &form,
             const double           *solution = nullptr);

    /** Weighted rules, or as many Gauss points as the order. */
    LineRules<dim>
    rules() const
    {
      return rules_on(grid,
                      is_weighted ? LineRule::weighted : LineRule::gauss,
                      grid.order);
    }

    Index<dim>
    n_points() const
    {
      return for_each_direction<dim>(
        [all = rules()](const unsigned int d) { return all[d].size(); });
    }

    /**
     * Whether the coefficients of diffusion and reaction are smooth enough for
     * weighted rules.
     */
    bool
    is_smooth() const;

    /**
     * An estimate of the condition number of a scalar form, if it is
     * preconditioned by one with constant coefficients and scaled by the root
     * of the diffusion a. It is the largest of the contrast of a, the mean of
     * |grad log a|^2 / 4 on a domain that is `n_across` subdomains wide, and
     * the variation of the reaction relative to the lowest eigenvalue.
     */
    double
    variability(double n_across) const;

    /** Make room for so many fields. */
    void
    allocate(std::size_t n_fields);

    /**
     * The form on a coarser grid, at Gauss points. It averages
     * the fields, so that no thin layer is missed.
     */
    SampledForm
    coarsen(const WaveletGrid<dim> &coarse) const;

    /** Find the form's Character, except for its conductance. */
    Character
    find_character() const;

    /**
     * Add the diffusion that brings the cell Peclet number down to one, without
     * which the smoother of a coarse level would diverge.
     */
    void
    stabilise();

    /**
     * A positive definite scalar form for the smoother of a component with wind
     * b or a negative reaction c. It has the `even_terms` and the further
     * reaction 0.7 |b|^2 / a + 2 max(-c, 0). From |b|^2 / 2a on, a correction
     * with its inverse amplifies no Fourier mode of convection.
     */
    SampledForm
    damped(unsigned int component, std::vector<FormTerm> even_terms) const;

    WaveletGrid<dim> grid;
    /** The terms. Each one's datum is `constant`, or a position in `fields`. */
    std::vector<FormTerm>            terms;
    std::vector<std::vector<double>> fields       = {};
    unsigned int                     n_components = 1;
    bool                             is_weighted  = false;

  private:
    /**
     * The sum of the terms with these derivatives in units of the widest cell,
     * at each point, or once if there are no fields.
     */
    std::vector<double>
    sum_of_terms(unsigned int component,
                 unsigned int test,
                 unsigned int trial) const;

    /**
     * The sum of the terms that have a single derivative, which is along
     * direction d.
     */
    std::vector<double>
    wind(unsigned int component, unsigned int d) const;
  };
} // namespace dealii::Wavelets::internal

#endif
