#ifndef dealii_wavelets_solvers_box_multilevel_h
#define dealii_wavelets_solvers_box_multilevel_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "solvers/cycle.h"
#include "space/box_splines.h"

namespace dealii::Wavelets::internal
{
  /**
   * A V-cycle, or BPX, for the Laplacian plus a multiple of the mass matrix on
   * BoxSplines.
   *
   * Each level applies the inverse of c (x)_d (M_d + K_d / c), with c a little
   * above the eigenvalues that the next level can represent. That product is
   * larger than the matrix, and close to it on the rest, whatever the order.
   */
  template <int dim>
  MultilevelCycle
  make_box_cycle(BoxSplines<dim> box, double shift, PreconditionerType type);
} // namespace dealii::Wavelets::internal

#endif
