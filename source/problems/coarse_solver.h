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
    struct AdditionalData
    {
      /** The most unknowns that are factorised. */
      double     largest_factorisation = 0;
      bool       is_symmetric          = true;
      MeshLevels mesh_levels           = {};
      /**
       * For AMG on a system of equations: the functions of little energy, as
       * vectors of the system.
       */
      std::vector<std::vector<double>> modes = {};
    };

    /** Throws if the system is singular. */
    CoarseSolver(std::shared_ptr<const ConstrainedSystem> system,
                 const AdditionalData                    &data);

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
