#ifndef dealii_wavelets_problems_coarse_solver_h
#define dealii_wavelets_problems_coarse_solver_h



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
    CoarseSolver(std::shared_ptr<const ConstrainedSystem> system,
                 unsigned int                             largest_factorisation,
                 const MeshLevels                        &mesh_levels);

    /** From a condensed residual to a distributed function. */
    void
    operator()(double *u, const double *residual) const;

    bool
    is_exact() const
    {
      return exact;
    }

  private:
    std::shared_ptr<const ConstrainedSystem> system;
    MultilevelCycle                          inverse;
    std::vector<unsigned int>                free;
    bool                                     exact;
  };
} // namespace dealii::Wavelets::internal

#endif
