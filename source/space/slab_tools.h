#ifndef dealii_wavelets_space_slab_tools_h
#define dealii_wavelets_space_slab_tools_h

#include <dealii_wavelets/space/errors.h>

#include "base/checked_function.h"
#include "space/wavelet_grid.h"

// The tools for the part of a subdomain that one process has.

namespace dealii::Wavelets::internal
{
  /** Add the integrals of a function over a slab's cells to its load. */
  template <int dim>
  void
  add_slab_load(const Space<dim>           &space,
                const WaveletGrid<dim>     &slab,
                const CheckedFunction<dim> &function,
                unsigned int                n_points,
                double                     *load);

  /** The error of one component on a slab's cells. */
  template <int dim>
  Errors
  compute_slab_errors(const Space<dim>       &space,
                      const WaveletGrid<dim> &slab,
                      const double           *coefficients,
                      const Function<dim>    &exact_solution,
                      unsigned int            component);

  /** The error on the locally owned cells of a mesh. */
  template <int dim>
  Errors
  compute_mesh_errors(
    const Mapping<dim, dim>                              &mapping,
    const DoFHandler<dim, dim>                           &dof_handler,
    const std::function<double(types::global_dof_index)> &coefficient,
    const Function<dim>                                  &exact_solution);
} // namespace dealii::Wavelets::internal

#endif
