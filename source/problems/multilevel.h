#ifndef dealii_wavelets_problems_multilevel_h
#define dealii_wavelets_problems_multilevel_h

#include <dealii_wavelets/solvers/solver_options.h>

#include <deal.II/lac/vector.h>

#include "problems/coarse_solver.h"
#include "problems/skeleton_smoother.h"
#include "solvers/interior_smoother.h"
#include "solvers/wavelet_scaling.h"

namespace dealii::Wavelets::internal
{
  /**
   * The multilevel preconditioners on a sequence of constrained systems.
   *
   * The splines of each subdomain are nested, but the constrained spaces are
   * not: a coarse function is refined subdomain by subdomain, and its slaves
   * are then computed anew. A subdomain is smoothed only on the levels from
   * which it is coarsened; meshes are left to the coarse solver.
   */
  template <int dim>
  class Multilevel
  {
  public:
    /** The systems go from fine to coarse. */
    Multilevel(
      const std::vector<std::shared_ptr<const ConstrainedSystem>> &systems,
      PreconditionerType                                           type,
      const MeshLevels                                            &mesh_levels);

    /** From a condensed residual to a distributed function. */
    void
    vmult(double *dst, const double *src) const;

  private:
    /** What a level holds for one subdomain. */
    struct Part
    {
      bool is_smoothed = false;
      /** If so, the V-cycle has the first of these, and BPX the second. */
      std::optional<InteriorSmoother> smoother;
      std::vector<double>             inverse_diagonal;
      /** Missing if the subdomain is the same on the next level. */
      std::optional<TensorProduct<dim>>  prolongation;
      std::optional<TensorProduct<dim>>  restriction;
      std::optional<WaveletScaling<dim>> scaling;
    };

    struct Level
    {
      std::shared_ptr<const ConstrainedSystem> system;
      std::vector<Part>                        parts;
      std::optional<SkeletonSmoother>          skeleton;
      /** For the ghost layers of the slabs that are smoothed. */
      GhostExchange halo;
      unsigned int  degree = 0;
      /** The finest level has only `scratch`. */
      mutable Vector<double> rhs;
      mutable Vector<double> solution;
      mutable Vector<double> scratch;
    };

    void
    set_up_skeleton(Level &level, const ConstrainedSystem &coarsest);

    /** `coarse_system` is null on the coarsest level. */
    void
    set_up_parts(Level &level, const ConstrainedSystem *coarse_system);

    /** For the V-cycle, after set_up_parts(). */
    void
    set_up_smoothers(Level &level);

    template <typename Function>
    void
    for_each_part(unsigned int level, const Function &f) const;

    /** The ghosts of u are up to date afterwards, as before. */
    void
    smooth_interiors(unsigned int  level,
                     double       *u,
                     const double *rhs,
                     bool          from_zero) const;

    void
    v_cycle(unsigned int level, double *u, const double *rhs) const;

    void
    additive_cycle(unsigned int level, double *u, const double *rhs) const;

    /** Add to u what the levels below make of a residual, and distribute. */
    void
    add_coarse_correction(unsigned int  level,
                          double       *u,
                          const double *residual) const;

    PreconditionerType type;
    std::vector<Level> levels;
    CoarseSolver       coarse_solver;
  };
} // namespace dealii::Wavelets::internal

#endif
