#ifndef dealii_wavelets_operators_spline_operator_h
#define dealii_wavelets_operators_spline_operator_h

#include "base/checked_function.h"
#include "operators/local_operator.h"
#include "space/spline_grid.h"

namespace dealii::Wavelets::internal
{
  /** A matrix-free operator on the splines of a wavelet subdomain. */
  template <int dim>
  class SplineOperator : public LocalOperator
  {
  public:
    /**
     * The factors, on the unit cube, of the squared derivative in each
     * direction and then of the squared value.
     */
    using Weights = std::array<double, dim + 1>;

    explicit SplineOperator(const SplineGrid<dim> &grid)
      : grid(grid)
    {}

    std::size_t
    size() const override
    {
      return grid.size();
    }

    virtual void
    compute_diagonal(double *diagonal) const = 0;

    /** The operator on levels that are the same or one lower. */
    virtual std::shared_ptr<const SplineOperator>
    coarsen(const Index<dim> &levels) const = 0;

    /**
     * A much smaller operator that has, after diagonal scaling, about the same
     * largest eigenvalue, or null if none is known.
     */
    virtual std::unique_ptr<const SplineOperator>
    spectral_model() const
    {
      return nullptr;
    }

    const SplineGrid<dim> grid;

    /** Of the nearest operator with constant coefficients. */
    Weights mean_weights{};
  };

  /** The coefficients of -div(a grad u) + c u. */
  template <int dim>
  struct Coefficients
  {
    Coefficients(const Function<dim> *a, const Function<dim> *c)
      : diffusion{a, "Coefficient", CheckedFunction<dim>::positive, 1.}
      , reaction{c, "Reaction", CheckedFunction<dim>::not_negative}
    {
      diffusion.require_components(1);
      reaction.require_components(1);
    }

    CheckedFunction<dim> diffusion;
    CheckedFunction<dim> reaction;
  };

  /** The fastest operator that the shape and the coefficients allow. */
  template <int dim>
  std::shared_ptr<const SplineOperator<dim>>
  make_operator(const Space<dim> &space, const Coefficients<dim> &coefficients);
} // namespace dealii::Wavelets::internal

#endif
