#ifndef dealii_wavelets_problems_diagonalisation_h
#define dealii_wavelets_problems_diagonalisation_h

#include "problems/constrained_system.h"
#include "solvers/box_solver.h"
#include "solvers/cycle.h"

namespace dealii::Wavelets::internal
{
  /**
   * A BoxSolver for each block of a subdomain with splines. It solves for the
   * block's "model", which is the nearest operator with constant coefficients.
   * The "skeleton" is what those solvers do not eliminate: the unknowns on the
   * sides of these subdomains, and all unknowns of the other subdomains. All
   * functions are collective.
   */
  template <int dim>
  class Diagonalisation
  {
  public:
    struct AdditionalData
    {
      /** Whether some unknowns on the sides are not fixed. */
      bool has_skeleton = true;
      /**
       * Waves whose phase changes by less than one on a cell of these grids are
       * left to a coarser level. There is a grid for each subdomain with
       * splines, or none at all.
       */
      std::vector<std::shared_ptr<const WaveletGrid<dim>>> coarse_grids = {};
      /**
       * Whether the models are close enough to stand in for their blocks. If
       * not, solving them is only a smoother.
       */
      bool eliminates = false;
    };

    Diagonalisation(std::shared_ptr<const ConstrainedSystem> system,
                    const Distribution<dim>                 &distribution,
                    const AdditionalData                    &data);

    /**
     * Take a condensed residual to a distributed function, by eliminating the
     * interiors. `on_skeleton` solves for the skeleton, and may write anything
     * to the interiors.
     */
    void
    apply(double                             *u,
          const double                       *rhs,
          const MultilevelCycle::CoarseSolve &on_skeleton) const;

    /**
     * Improve the skeleton of u, or start from zero, by Chebyshev's iteration
     * on Jacobi's method in the modes of the sides.
     */
    void
    smooth_skeleton(double *u, const double *rhs, bool from_zero) const;

    /** The residual on the skeleton, in the object's own storage. */
    const double *
    skeleton_residual(const double *u, const double *rhs) const;

    /**
     * Where conditions change within a side, or a mesh is much finer than its
     * master, some modes are much stiffer than Jacobi's method knows. To damp
     * all modes for their sake would not pay, so the smoother is then one step,
     * which is not fit for a V-cycle.
     */
    bool
    is_convergent() const
    {
      return !weights.empty();
    }

  private:
    /** The matrix of what the elimination leaves. */
    void
    apply_schur(double *dst, const double *u) const;

    void
    add_jacobi(double *u, double weight, const double *load) const;

    void
    find_weights(bool eliminates);

    /** Call `f(solver, offset)`. */
    template <typename Function>
    void
    for_each_box(const Function &f) const;

    std::shared_ptr<const ConstrainedSystem> system;
    /** For each block with splines. */
    std::vector<std::optional<BoxSolver<dim>>> boxes;
    /**
     * For each block, in which turn it is treated if several processes share
     * it. Zero stands for the others.
     */
    std::vector<unsigned int> turns;
    mutable Vector<double>    skeleton_rhs;
    mutable Vector<double>    skeleton_solution;
    mutable Vector<double>    residual;
    /** The inverse roots of the smoother's polynomial. */
    std::vector<double> weights;
  };

  /**
   * A preconditioner with fast diagonalisation on the finest level, and
   * `coarse_cycle` on `coarse`. With `eliminates`, that cycle corrects the
   * skeleton alone.
   */
  template <int dim>
  MultilevelCycle
  make_diagonalised_cycle(
    const std::shared_ptr<const ConstrainedSystem>      &system,
    const Distribution<dim>                             &distribution,
    const typename Diagonalisation<dim>::AdditionalData &data,
    const std::shared_ptr<const ConstrainedSystem>      &coarse,
    const MultilevelCycle                               &coarse_cycle,
    bool                                                 is_additive,
    bool                                                 suits_cg);
} // namespace dealii::Wavelets::internal

#endif
