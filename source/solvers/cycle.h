#ifndef dealii_wavelets_solvers_cycle_h
#define dealii_wavelets_solvers_cycle_h

#include <deal.II/lac/vector.h>

#include <functional>
#include <memory>
#include <optional>

namespace dealii::Wavelets::internal
{
  /**
   * One level of a multilevel method: its smoother, and the transfer to the
   * next coarser level.
   */
  class Level
  {
  public:
    virtual ~Level() = default;

    /** Overwrite u with what the smoother makes of a right-hand side. */
    virtual void
    smooth_from_zero(double *u, const double *rhs) const = 0;

    /**
     * Improve u by the adjoint of that smoother. An additive cycle does not
     * call this.
     */
    virtual void
    smooth(double * /*u*/, const double * /*rhs*/) const
    {
      Assert(false, ExcPureFunctionCalled());
    }

    /**
     * Return rhs - A u, in the level's own storage. An additive cycle does not
     * call this.
     */
    virtual const double *
    compute_residual(double * /*u*/, const double *rhs) const
    {
      Assert(false, ExcPureFunctionCalled());
      return rhs;
    }

    virtual void
    restrict_residual(double *coarse_rhs, const double *residual) const = 0;

    virtual void
    add_prolongation(double *u, const double *coarse_solution) const = 0;

    /**
     * The length of the next level's vectors. There is none if all levels work
     * in place, on the finest level's u.
     */
    std::optional<std::size_t> coarse_size;
  };

  /** A V-cycle or its additive version, BPX. It serves one thread at a time. */
  class MultilevelCycle
  {
  public:
    /** Solves below the last level, as `(solution, rhs)`. */
    using CoarseSolve = std::function<void(double *, const double *)>;

    MultilevelCycle() = default;

    /** The levels go from fine to coarse. There may be none. */
    MultilevelCycle(const std::vector<std::shared_ptr<const Level>> &levels,
                    CoarseSolve coarse_solve,
                    bool        is_additive = false);

    /** Apply the cycle, from `first_level` down to the coarsest. */
    void
    apply(double *u, const double *rhs, unsigned int first_level = 0) const;

    void
    vmult(Vector<double> &dst, const Vector<double> &src) const
    {
      apply(dst.data(), src.data());
    }

  private:
    struct Stage
    {
      std::shared_ptr<const Level> level;
      mutable Vector<double>       coarse_rhs;
      mutable Vector<double>       coarse_solution;
    };

    std::vector<Stage> stages;
    CoarseSolve        coarse_solve;
    bool               is_additive = false;
  };
} // namespace dealii::Wavelets::internal

#endif
