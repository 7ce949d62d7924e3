#ifndef dealii_wavelets_problems_coarse_solver_h
#define dealii_wavelets_problems_coarse_solver_h

#include <optional>

#include "lac/sparse_inverse.h"
#include "problems/constrained_system.h"
#include "solvers/mesh_levels.h"

namespace dealii::Wavelets::internal
{
  /**
   * The assembled system on the free unknowns: factorised if it is small, and
   * otherwise approximately inverted by two cycles of Trilinos's AMG.
   * If there are levels of meshes, BPX takes the place of both.
   */
  class CoarseSolver
  {
  public:
    CoarseSolver(const ConstrainedSystem &system,
                 unsigned int             largest_factorisation,
                 const MeshLevels        &mesh_levels);

    /** Add the solution for a condensed residual to the free entries of dst. */
    void
    add_solution(double *dst, const double *residual) const;

    bool
    is_exact() const
    {
      return exact;
    }

  private:
    std::optional<MeshBPX>       bpx;
    std::optional<SparseInverse> inverse;
    std::vector<unsigned int>    free;
    bool                         exact;
  };
} // namespace dealii::Wavelets::internal

#endif
