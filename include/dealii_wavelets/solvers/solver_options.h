#ifndef dealii_wavelets_solvers_solver_options_h
#define dealii_wavelets_solvers_solver_options_h

#include <string>
#include <vector>

namespace dealii
{
  template <typename Number>
  class Vector;
}

namespace dealii::Wavelets
{
  /**
   * The multilevel preconditioners. With each, the number of CG iterations is
   * bounded in the level.
   *
   * The first three smooth point by point, which fails above order 4 and on
   * graded knots. There fast diagonalisation smooths their finest level, and
   * the others have linear splines.
   */
  enum class PreconditionerType
  {
    /** A V-cycle on the nested splines. */
    v_cycle,
    /**
     * The sum of diagonal scalings on all levels, of Bramble, Pasciak and Xu.
     */
    bpx,
    /** Diagonal scaling in the wavelet basis. */
    wavelet_scaling,
    /**
     * Solves on each subdomain in the eigenvectors of its directions, with
     * linear splines on a coarser grid to couple them. For constant
     * coefficients on boxes these solves are nearly exact, and the cost hardly
     * depends on the order.
     */
    fast_diagonalisation,
    /** Whichever of the V-cycle and fast diagonalisation is faster. */
    automatic
  };

  /** The preconditioners on finite element meshes. */
  enum class MeshPreconditioner
  {
    /** Trilinos's AMG, or a factorisation if the meshes are small. */
    amg,
    /**
     * BPX on the levels of refinement, with the coarse cells factorised. It
     * does not suit a mesh that is the slave of an interface.
     */
    bpx
  };

  /** The methods for the indefinite system of subdomains and an exterior. */
  enum class KrylovMethod
  {
    /** Conjugate gradients after the transformation of Bramble and Pasciak. */
    bramble_pasciak,
    /** MINRES. Its tolerance refers to the norm of the preconditioner. */
    minres,
    /** GMRES. */
    gmres
  };

  /** The schemes in time. */
  enum class TimeScheme
  {
    /** Of first order. */
    implicit_euler,
    /** The backward differences of second order, after one Euler step. */
    bdf2
  };

  /** The options of solve(). */
  struct SolverOptions
  {
    /** The residual to reach, relative to the right-hand side. */
    double tolerance = 1e-10;
    /** After this many iterations, SolverControl::NoConvergence is thrown. */
    unsigned int max_iterations = 1000;
    /** The preconditioner on wavelet subdomains. */
    PreconditionerType preconditioner = PreconditionerType::automatic;
    /** The preconditioner on meshes. */
    MeshPreconditioner mesh_preconditioner = MeshPreconditioner::amg;
    /**
     * The method with an ExteriorCoupling. Waves and forms that are not
     * symmetric always take GMRES.
     */
    KrylovMethod exterior_method = KrylovMethod::bramble_pasciak;
  };

  /** What solve() reports. Times are wall times. */
  struct SolverStatistics
  {
    /** The number of iterations. */
    unsigned int iterations = 0;
    /** The time for the operators, constraints and preconditioner. */
    double setup_seconds = 0;
    /** The time for the right-hand side. */
    double load_seconds = 0;
    /** The time for the iterations. */
    double solve_seconds = 0;
    /**
     * Sentences for the user on what was changed or ignored of the input, or
     * limits the result's accuracy. Most problems have none. A program should
     * print them.
     */
    std::vector<std::string> notes = {};
    /**
     * For a nonlinear form, the steps of Newton's method. `iterations` is then
     * the most of any step.
     */
    unsigned int newton_steps = 0;
    /**
     * The norm of the residual before the first of those steps, and after each.
     */
    std::vector<double> newton_residuals = {};
  };

  /** What solve() returns if the solution is one vector. */
  template <typename VectorType = Vector<double>>
  struct Result
  {
    /** The solution. */
    VectorType coefficients;
    /** The iterations, the times, and any notes on the input. */
    SolverStatistics statistics;
  };
} // namespace dealii::Wavelets

#endif
