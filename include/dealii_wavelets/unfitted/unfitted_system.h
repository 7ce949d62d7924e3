#ifndef dealii_wavelets_unfitted_unfitted_system_h
#define dealii_wavelets_unfitted_unfitted_system_h

#include <dealii_wavelets/operators/diffusion_equation.h>
#include <dealii_wavelets/solvers/eigenpair.h>
#include <dealii_wavelets/solvers/solver_options.h>
#include <dealii_wavelets/unfitted/unfitted_space.h>

namespace dealii::Wavelets
{
  /** How an UnfittedSpace takes its Dirichlet values. */
  enum class UnfittedMethod
  {
    /**
     * Nitsche's symmetric form with a ghost penalty. It is positive definite
     * wherever the boundary lies.
     */
    ghost_penalty,
    /**
     * The form of Dumont, Goubet, Ha-Duong and Villon: the same without both
     * penalties. It is indefinite, and singular at some positions of the
     * boundary.
     */
    penalty_free
  };

  namespace internal
  {
    template <int dim>
    class CutOperator;
    class CutInverse;
  } // namespace internal

  template <int dim>
  class UnfittedPreconditioner;

  /**
   * The symmetric linear system of a DiffusionEquation on an UnfittedSpace.
   * Only the rows of functions near the boundary are stored.
   *
   * @code
   * const Wavelets::UnfittedSystem<2> system(space, equation);
   * const Wavelets::UnfittedPreconditioner<2> preconditioner(system);
   * system.compute_right_hand_side(rhs);
   * SolverCG<>(control).solve(system, solution, rhs, preconditioner);
   * @endcode
   *
   * solve() does that, and also refines the result if the coefficient has a
   * high contrast. All data follow the time: after `set_time()` on the
   * coefficient, the reaction or a Robin coefficient, the matrix is set up
   * anew.
   */
  template <int dim>
  class UnfittedSystem : public internal::Observable
  {
  public:
    /**
     * Throws if the data are out of range, if a flux condition has an id that
     * the boundary lacks, or if nothing fixes the solution on some part of the
     * domain.
     */
    UnfittedSystem(const UnfittedSpace<dim>     &space,
                   const DiffusionEquation<dim> &equation,
                   UnfittedMethod method = UnfittedMethod::ghost_penalty);

    /** The number of rows. */
    types::global_dof_index
    m() const;

    /** The number of columns. */
    types::global_dof_index
    n() const;

    /** Multiply. The vectors must be different ones, of size m(). */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** The same, since the matrix is symmetric. */
    void
    Tvmult(Vector<double> &dst, const Vector<double> &src) const;

    /** Resize `rhs` and fill it, with all boundary values. */
    void
    compute_right_hand_side(Vector<double> &rhs) const;

  private:
    /** The operator at the coefficients' present time. */
    const std::shared_ptr<const internal::CutOperator<dim>> &
    up_to_date() const;

    mutable std::shared_ptr<const internal::CutOperator<dim>> matrix;

    friend class UnfittedPreconditioner<dim>;
  };

  /**
   * A V-cycle for an UnfittedSystem, or the exact inverse of a penalty-free
   * one. One object serves one thread at a time.
   */
  template <int dim>
  class UnfittedPreconditioner : public internal::Observable
  {
  public:
    /** Throws if a penalty-free system is singular, or nearly so. */
    explicit UnfittedPreconditioner(const UnfittedSystem<dim> &system);

    /** Apply it to a residual. */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** The same, since the preconditioner is symmetric. */
    void
    Tvmult(Vector<double> &dst, const Vector<double> &src) const;

  private:
    std::shared_ptr<const internal::CutInverse> inverse;
  };

  /**
   * Solve an equation with conjugate gradients and the V-cycle, whichever
   * preconditioners the options name. With Daubechies's functions they go on
   * until the error's estimated energy norm has met the tolerance too, if that
   * takes at most 50 more steps. The penalty-free system is factorised instead.
   */
  template <int dim>
  Result<>
  solve(const UnfittedSpace<dim>     &space,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options = SolverOptions(),
        UnfittedMethod                method  = UnfittedMethod::ghost_penalty);

  /**
   * The lowest `n` solutions of \f$-\nabla\cdot(a\nabla u) + c u = \lambda u\f$
   * with the equation's boundary conditions at zero data, in ascending order,
   * from deal.II's ArpackSolver. The negative eigenvalues of the penalty-free
   * form are spurious, and are left out.
   */
  template <int dim>
  std::vector<Eigenpair>
  compute_eigenpairs(const UnfittedSpace<dim>     &space,
                     const DiffusionEquation<dim> &equation,
                     unsigned int                  n,
                     UnfittedMethod method = UnfittedMethod::ghost_penalty);
} // namespace dealii::Wavelets

#endif
