#ifndef dealii_wavelets_problems_coarse_solver_h
#define dealii_wavelets_problems_coarse_solver_h

#include "lac/sparse_inverse.h"
#include "problems/constrained_system.h"
#include "solvers/mesh_levels.h"

namespace dealii::Wavelets::internal
{
  /**
   * The assembled system on the free unknowns: factorised if it is small, and
   * otherwise approximately inverted by Trilinos's AMG.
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
      /** For AMG, with an entry for each unknown of the system. */
      SparseInverse::Components components = {1, {}, {}};
      /**
       * The meshes' Part::linear_interpolation(). With it, the solver works
       * with linear elements wherever the constraints allow, and leaves the
       * rest to a smoother.
       */
      std::vector<SparseRows::Triplet> linear_interpolation = {};
      /** Whether there are adaptive spaces above order 2. */
      bool has_smooth_splines = false;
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

    /** Whether any process has left out unknowns of a higher degree. */
    bool
    is_reduced() const
    {
      return reduced;
    }

  private:
    std::shared_ptr<const ConstrainedSystem> system;
    MultilevelCycle                          inverse;
    std::vector<unsigned int>                free;
    SparseRows                               interpolation;
    bool                                     reduced;
    bool                                     exact;
  };
} // namespace dealii::Wavelets::internal

#endif
