#ifndef dealii_wavelets_operators_wavelet_operator_h
#define dealii_wavelets_operators_wavelet_operator_h

#include "base/checked_function.h"
#include "operators/local_operator.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  struct SampledForm;

  /**
   * An operator on the scaling functions of a wavelet subdomain. On a slab, the
   * rows of the functions that reach beyond it mean nothing.
   */
  template <int dim>
  class WaveletOperator : public LocalOperator
  {
  public:
    /**
     * The factors, on the unit cube, of the squared derivative in each
     * direction and then of the squared value.
     */
    using Weights = std::array<double, dim + 1>;

    explicit WaveletOperator(const WaveletGrid<dim> &grid)
      : grid(grid)
    {}

    std::size_t
    size() const override
    {
      return grid.size();
    }

    double
    conductance() const override
    {
      return *std::min_element(mean_weights.begin(),
                               mean_weights.begin() + dim);
    }

    double
    total_reaction() const override
    {
      return mean_weights[dim];
    }

    /**
     * A much smaller operator that has, after diagonal scaling, about the same
     * largest eigenvalue, or null if none is known.
     */
    virtual std::unique_ptr<const WaveletOperator>
    spectral_model() const
    {
      return nullptr;
    }

    /**
     * For a scalar coefficient a that hardly changes from a cell to the next,
     * the operator with a = 1; otherwise null.
     */
    virtual std::shared_ptr<const WaveletOperator>
    constant_model() const
    {
      return nullptr;
    }

    /** Null if the coefficients are constant. */
    virtual const SampledForm<dim> *
    sampled_form() const
    {
      return nullptr;
    }

    const WaveletGrid<dim> grid;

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

  /** The diffusion and the reaction, each if it is the same everywhere. */
  using UniformValues = std::array<std::optional<double>, 2>;

  /** Those at the quadrature points of a box, or of a slab of it. */
  template <int dim>
  UniformValues
  find_uniform_values(const WaveletGrid<dim>  &grid,
                      const BoundingBox<dim>  &box,
                      const Coefficients<dim> &coefficients,
                      const std::vector<bool> *cell_mask = nullptr);

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_sampled_operator(const WaveletGrid<dim> &grid, SampledForm<dim> form);

  /** The operator on a slab. All slabs of a box take the same `uniform`. */
  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_slab_operator(const Space<dim>        &space,
                     const WaveletGrid<dim>  &slab,
                     const Coefficients<dim> &coefficients,
                     const UniformValues     &uniform);

  /** The fastest operator that the shape and the coefficients allow. */
  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_operator(const Space<dim> &space, const Coefficients<dim> &coefficients);

  /**
   * The same on a box. With a mask, coefficients are evaluated on its cells
   * only, and the rows of functions that reach beyond those mean nothing.
   */
  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  make_box_operator(const WaveletGrid<dim>  &grid,
                    const BoundingBox<dim>  &box,
                    const Coefficients<dim> &coefficients,
                    const std::vector<bool> *cell_mask = nullptr);
} // namespace dealii::Wavelets::internal

#endif
