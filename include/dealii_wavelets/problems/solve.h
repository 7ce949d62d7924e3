#ifndef dealii_wavelets_problems_solve_h
#define dealii_wavelets_problems_solve_h

#include <dealii_wavelets/forms/form.h>
#include <dealii_wavelets/problems/mortar_system.h>
#include <dealii_wavelets/solvers/eigenpair.h>

/**
 * @file
 * A Form on coupled subdomains: its solution, its eigenvalues, and its mass.
 * All functions are collective.
 */

namespace dealii::Wavelets
{
  /**
   * Solve a stationary problem. On several processes, call
   * `solve<DistributedVector>()`.
   *
   * A symmetric form without a negative reaction is solved by conjugate
   * gradients, and any other by GMRES, both with a multilevel preconditioner.
   * The iterations are bounded in the level as long as the cell Peclet number
   * \f$|b|h/2a\f$ is at most 1 and the domain is a few wavelengths across.
   * Beyond that, small problems are factorised, and large ones may end with an
   * exception.
   *
   * A form with nonlinear terms is solved by Newton's method with a line
   * search, from zero. The tolerance is then the error to reach, relative to
   * the solution.
   *
   * Throws ExcInvalidInput if the form does not fit the subdomains, if it is
   * singular, or if Newton's method fails, and SolverControl::NoConvergence if
   * the iterations run out. Print the notes in the result's statistics: they
   * say what limits its accuracy.
   */
  template <typename VectorType = Vector<double>, int dim>
  Result<VectorType>
  solve(const MortarCoupling<dim> &coupling,
        const Form<dim>           &form,
        const SolverOptions       &options = SolverOptions());

  /**
   * Like solve(), but start Newton's method from a guess, such as the solution
   * for a smaller load. A linear form has no use for the guess.
   */
  template <typename VectorType, int dim>
  Result<VectorType>
  solve_from(const MortarCoupling<dim> &coupling,
             const Form<dim>           &form,
             const VectorType          &guess,
             const SolverOptions       &options = SolverOptions());

  /**
   * Like solve(), with a further load that is a vector of integrals against the
   * basis, as MassOperator gives.
   */
  template <typename VectorType, int dim>
  Result<VectorType>
  solve_with_load(const MortarCoupling<dim> &coupling,
                  const Form<dim>           &form,
                  const VectorType          &load,
                  const SolverOptions       &options = SolverOptions());

  /**
   * The lowest `n` eigenvalues \f$\lambda\f$ of \f$A u = \lambda m u\f$ in
   * ascending order, where A is a symmetric linear form with its boundary
   * conditions at zero data, and m is its mass. The functions have \f$\int m
   * u^2 = 1\f$.
   *
   * It uses deal.II's ArpackSolver. On several processes the work on the
   * subdomains is shared, but each process holds all eigenfunctions whole.
   */
  template <int dim>
  std::vector<Eigenpair>
  compute_eigenpairs(const MortarCoupling<dim> &coupling,
                     const Form<dim>           &form,
                     unsigned int               n,
                     const SolverOptions       &options = SolverOptions());

  /**
   * For each component, the integral of a solution's normal flux over the outer
   * boundary with an id: of \f$a\,\partial_n u\f$, the heat that flows in; or
   * of \f$\sigma n\f$, the force that acts on the body there.
   *
   * On a Dirichlet boundary it comes from the residual of the stationary
   * equation. So it converges twice as fast as the gradient, and the fluxes
   * through all ids balance the loads exactly.
   */
  template <int dim, typename VectorType>
  std::vector<double>
  boundary_flux(const MortarCoupling<dim> &coupling,
                const Form<dim>           &form,
                const VectorType          &solution,
                types::boundary_id         boundary_id);

  namespace internal
  {
    struct ConstrainedSystem;
  }

  /**
   * The integrals of \f$m u\f$ against the basis, for a function u on coupled
   * subdomains. The result is a load for solve_with_load(), and its product
   * with u is \f$\int m u^2\f$. It knows no boundary or interface conditions.
   * Vectors are as for MortarSystem.
   */
  template <int dim>
  class MassOperator : public internal::Observable
  {
  public:
    /** The mass operator with \f$m = 1\f$. */
    explicit MassOperator(const MortarCoupling<dim> &coupling);

    /** The mass operator with a form's \f$m\f$, as that is at present. */
    MassOperator(const MortarCoupling<dim> &coupling, const Form<dim> &form);

    /** Resize `dst`, and fill it with the integrals for the function `src`. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const;

  private:
    std::shared_ptr<const internal::CouplingState<dim>> state;
    std::shared_ptr<const internal::ConstrainedSystem>  matrix;
  };
} // namespace dealii::Wavelets

#endif
