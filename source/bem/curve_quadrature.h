#ifndef dealii_wavelets_bem_curve_quadrature_h
#define dealii_wavelets_bem_curve_quadrature_h

#include "bem/trace_data.h"
#include "clusters/kernel.h"

namespace dealii::Wavelets::internal
{
  /** The length of each cell. */
  std::vector<double>
  cell_lengths(const BoundarySpace &space);

  /**
   * The fluxes as charges, or the traces as dipoles along the normal, by a rule
   * for kernels with continuous gradients.
   */
  SourceFunctions<2>
  as_sources(const BoundarySpace &space, bool of_traces);

  /**
   * A matrix from traces u to fluxes that stand for u times a function, which
   * is per unit of the parameter. Beyond its mean, each cell passes its first
   * moment on to its neighbours. So integrals against smooth functions have the
   * error O(h^3), as those of a Galerkin solution do.
   */
  SparseRows
  weighted_traces_as_fluxes(
    const BoundarySpace                                   &space,
    const std::function<double(const BoundaryPoint<2> &)> &function);
} // namespace dealii::Wavelets::internal

#endif
