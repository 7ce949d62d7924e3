#ifndef dealii_wavelets_solvers_krylov_h
#define dealii_wavelets_solvers_krylov_h

#include <dealii_wavelets/solvers/solver_options.h>

#include <deal.II/lac/vector.h>

#include <optional>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /** Applies a linear operator as `(dst, src)`. Both have their sizes. */
  using VectorOperator =
    std::function<void(Vector<double> &, const Vector<double> &)>;

  /** The operator of an object that has `vmult()`, and must outlive it. */
  template <typename MatrixType>
  VectorOperator
  operator_of(const MatrixType &matrix)
  {
    return [&matrix](Vector<double> &dst, const Vector<double> &src) {
      matrix.vmult(dst, src);
    };
  }

  /**
   * What the Krylov methods of all discretisations work on. Each process has a
   * part of every vector, and the product of a residual and a function is the
   * sum over the entries of all parts.
   */
  struct LinearSystem
  {
    VectorOperator matrix;
    VectorOperator preconditioner =
      [](Vector<double> &dst, const Vector<double> &src) { dst = src; };
    Communicator communicator = Communicator();
    /**
     * Whether both operators are symmetric, and positive definite as far as is
     * known.
     */
    bool suits_cg = true;
  };

  /**
   * Preconditioned conjugate gradients, one step at a time, so that each method
   * can bring its own stopping rule. deal.II's SolverCG is not used since its
   * vector updates, unfused and often without SIMD, take as long as the
   * smoothing of a V-cycle.
   */
  class ConjugateGradients
  {
  public:
    /**
     * `values` holds the right-hand side, and after finish() the solution. The
     * iteration starts from zero.
     */
    ConjugateGradients(LinearSystem system, const ArrayView<double> &values);

    /**
     * The Euclidean norm of the residual r, over that of the right-hand side.
     */
    double
    relative_residual() const
    {
      return initial_norm == 0 ? 0 : norm / initial_norm;
    }

    /**
     * sqrt(r^T P r) with the preconditioner P, which estimates the energy norm
     * of the error.
     */
    double
    error_norm();

    void
    step();

    /**
     * Step until the relative residual meets the tolerance. Throws
     * SolverControl::NoConvergence.
     */
    void
    iterate(const SolverOptions &options);

    /**
     * Forget the earlier directions, as is needed after a change of the
     * preconditioner.
     */
    void
    restart();

    void
    add_solution_to(Vector<double> &sum) const;

    /** Write the solution to `values`. No step may follow. */
    void
    finish();

    /**
     * The smallest and largest eigenvalue of P A, from within: those of the
     * Lanczos matrix of the steps so far.
     */
    std::pair<double, double>
    eigenvalue_range() const;

    unsigned int
    n_steps() const
    {
      return history.size();
    }

  private:
    /**
     * The sum of `f(first, length)` over pieces that fit in the first cache, on
     * all processes.
     */
    template <typename Function>
    double
    sum_over_pieces(const Function &f) const;

    double
    dot(const Vector<double> &a, const Vector<double> &b) const;

    const LinearSystem system;
    /**
     * The right-hand side is divided by this, so that neither huge nor tiny
     * data leave the range of doubles.
     */
    double scale;
    /**
     * The solution is scale * (x + alpha p). The last step is added to x only
     * when p is next in cache.
     */
    ArrayView<double> x;
    Vector<double>    r;
    Vector<double>    p;
    /**
     * The preconditioned residual P r. Within a step this holds A p instead.
     */
    Vector<double> z;
    double         alpha = 0;
    /**
     * r^T P r, if it is known for the present residual, and for the one before.
     */
    std::optional<double> rho;
    double previous_rho = std::numeric_limits<double>::infinity();
    double norm;
    double initial_norm;
    /**
     * Each step's length alpha, and the weight beta of the direction before.
     */
    std::vector<std::pair<double, double>> history;
  };

  /**
   * Replace a right-hand side by the solution, and return the number of
   * iterations. The method is CG if that suits the system, and otherwise GMRES.
   * Throws SolverControl::NoConvergence.
   */
  unsigned int
  solve_iteratively(const LinearSystem      &system,
                    const ArrayView<double> &values,
                    const SolverOptions     &options);

  /**
   * ConjugateGradients::eigenvalue_range() after at most `n_steps` steps for
   * this right-hand side.
   */
  std::pair<double, double>
  estimate_eigenvalues(const LinearSystem &system,
                       std::vector<double> rhs,
                       unsigned int        n_steps);

  /**
   * The inverse roots of the polynomial of a degree that is smallest between
   * largest / range and largest.
   */
  std::vector<double>
  chebyshev_weights(double largest, double range, unsigned int degree);
} // namespace dealii::Wavelets::internal

#endif
