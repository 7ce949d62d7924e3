#ifndef dealii_wavelets_solvers_mesh_levels_h
#define dealii_wavelets_solvers_mesh_levels_h

#include <dealii_wavelets/base/compatibility.h>

#include <functional>
#include <vector>

#include "lac/sparse_rows.h"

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

  /** The preconditioner of Bramble, Pasciak and Xu on those levels. */
  class MeshBPX
  {
  public:
    /** `matrix` has a row for each of `unknowns`, and becomes the coarsest. */
    MeshBPX(const MeshLevels         &mesh_levels,
            std::vector<unsigned int> unknowns,
            SparseRows               &matrix);

    /**
     * `coarse_solve` replaces a residual of the coarsest level by a solution.
     */
    void
    apply(std::vector<double>                              &values,
          const std::function<void(std::vector<double> &)> &coarse_solve,
          unsigned int                                      level = 0) const;

  private:
    struct Level
    {
      SparseRows prolongation;
      /** Zero for the unknowns that this step does not touch. */
      std::vector<double> inverse_diagonal;
    };
    std::vector<Level> levels;
  };
} // namespace dealii::Wavelets::internal

#endif
