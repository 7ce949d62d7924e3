#ifndef dealii_wavelets_solvers_tensor_level_h
#define dealii_wavelets_solvers_tensor_level_h

#include <deal.II/base/tensor.h>

#include "lac/tensor_product.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  /**
   * A level whose vectors are tensors, so that its transfers are Kronecker
   * products.
   */
  template <int dim>
  class TensorLevel : public Level
  {
  public:
    /** Set the prolongation and the restriction, in that order. */
    void
    set_transfers(
      std::pair<TensorProduct<dim>, TensorProduct<dim>> new_transfers)
    {
      transfers   = std::move(new_transfers);
      coarse_size = product(transfers.first.input_extents());
    }

    void
    restrict_residual(double *coarse_rhs, const double *residual) const override
    {
      transfers.second.vmult(coarse_rhs, residual);
    }

    void
    add_prolongation(double *u, const double *coarse_solution) const override
    {
      transfers.first.vmult(u, coarse_solution, simd::Store::add);
    }

  private:
    std::pair<TensorProduct<dim>, TensorProduct<dim>> transfers;
  };

  /**
   * The levels after a step that makes the smallest cells larger, so that
   * stretched cells become square on the way down to `lowest`.
   */
  template <int dim>
  Index<dim>
  coarser_levels(Index<dim>            levels,
                 const Tensor<1, dim> &cell_sizes,
                 const unsigned int    lowest)
  {
    double smallest = std::numeric_limits<double>::max();
    for (unsigned int d = 0; d < dim; ++d)
      if (levels[d] > lowest)
        smallest = std::min(smallest, cell_sizes[d]);
    for (unsigned int d = 0; d < dim; ++d)
      if (levels[d] > lowest && cell_sizes[d] / 1.42 < smallest)
        --levels[d];
    return levels;
  }
} // namespace dealii::Wavelets::internal

#endif
