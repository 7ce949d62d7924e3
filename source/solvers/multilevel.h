#ifndef dealii_wavelets_solvers_multilevel_h
#define dealii_wavelets_solvers_multilevel_h

#include <dealii_wavelets/solvers/solver_options.h>

#include <deal.II/lac/vector.h>

#include "solvers/coarse_solver.h"
#include "solvers/interior_smoother.h"
#include "solvers/skeleton_smoother.h"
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
    /**
     * The systems go from fine to coarse. `bases` has an entry for each block;
     * those of blocks that are no SplineOperator are not used.
     */
    Multilevel(
      const std::vector<std::shared_ptr<const ConstrainedSystem>> &systems,
      const std::vector<SplineBasis>                              &bases,
      PreconditionerType                                           type,
      const MeshLevels                                            &mesh_levels);

    /** From a condensed residual to a distributed function. */
    void
    vmult(double *dst, const double *src) const;

  private:
    /** What a level holds for one subdomain. */
    struct Part
    {
      std::optional<InteriorSmoother> smoother;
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
      /** The finest level has only `scratch`. */
      mutable Vector<double> rhs;
      mutable Vector<double> solution;
      mutable Vector<double> scratch;
    };

    template <typename Function>
    void
    for_each_part(unsigned int level, const Function &f) const;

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
