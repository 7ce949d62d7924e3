#ifndef dealii_wavelets_solvers_coarser_levels_h
#define dealii_wavelets_solvers_coarser_levels_h

#include <deal.II/base/tensor.h>

#include "lac/tensor_product.h"

namespace dealii::Wavelets::internal
{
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
