#ifndef dealii_wavelets_solvers_mesh_levels_h
#define dealii_wavelets_solvers_mesh_levels_h

#include <dealii_wavelets/base/compatibility.h>

#include <vector>

#include "lac/sparse_rows.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  /**
   * The steps from a refined mesh down to the vertices of its coarse cells.
   * Each removes some unknowns, which keep their numbers on all levels, and
   * holds the weights by which they are interpolated from those that remain.
   */
  using MeshLevels = std::vector<std::vector<SparseRows::Triplet>>;

  /** Add a scalar mesh whose unknowns start at `first_index`. */
  template <int dim>
  void
  add_mesh_levels(const DoFHandler<dim, dim> &dof_handler,
                  unsigned int                first_index,
                  MeshLevels                 &levels);

  /**
   * The levels of an additive MultilevelCycle on those steps. `matrix` has a
   * row for each of `unknowns`, and becomes the coarsest.
   */
  std::vector<std::shared_ptr<const Level>>
  make_bpx_levels(const MeshLevels         &mesh_levels,
                  std::vector<unsigned int> unknowns,
                  SparseRows               &matrix);
} // namespace dealii::Wavelets::internal

#endif
