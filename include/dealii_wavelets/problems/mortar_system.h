#ifndef dealii_wavelets_problems_mortar_system_h
#define dealii_wavelets_problems_mortar_system_h

#include <dealii_wavelets/mortar/mortar_coupling.h>
#include <dealii_wavelets/solvers/solver_options.h>

#include <map>

namespace dealii::Wavelets
{
  /**
   * The equation \f$-\nabla\cdot(a\nabla u) + c u = f\f$ with its boundary
   * conditions. A null pointer stands for zero, and for \f$a\f$ for one. The
   * functions must outlive what is made from the equation. They are called from
   * several threads.
   */
  template <int dim>
  struct DiffusionEquation
  {
    /** \f$a\,\partial_n u + r u = g\f$: Neumann's condition, or Robin's. */
    struct FluxCondition
    {
      /** \f$g\f$ */
      const Function<dim> *values = nullptr;
      /** \f$r \ge 0\f$ */
      const Function<dim> *robin_coefficient = nullptr;
    };

    /** \f$f\f$ */
    const Function<dim> *right_hand_side = nullptr;
    /** \f$u\f$ on the outer boundary, wherever there is no flux condition. */
    const Function<dim> *dirichlet_values = nullptr;
    /** \f$a > 0\f$ */
    const Function<dim> *coefficient = nullptr;
    /** \f$c \ge 0\f$ */
    const Function<dim> *reaction = nullptr;
    /** The flux conditions, by boundary id. */
    std::map<types::boundary_id, FluxCondition> flux_conditions;

    /**
     * \f$a\f$, \f$c\f$ and \f$f\f$ at a point. Throws if one is out of range.
     */
    std::array<double, 3>
    at(const Point<dim> &point) const;
  };

  namespace internal
  {
    template <int dim>
    class MortarProblem;
    template <int dim>
    class Multilevel;
  } // namespace internal

  template <int dim>
  class MortarPreconditioner;

  /**
   * The linear system of a DiffusionEquation on coupled subdomains. Wavelet
   * subdomains are matrix-free; meshes are assembled.
   *
   * Vectors have an entry for each of the coupling's unknowns. The matrix is
   * symmetric, positive definite on the free unknowns, and zero in the rows and
   * columns of the constrained ones.
   *
   * @code
   * const Wavelets::MortarSystem<2> system(coupling, equation);
   * const Wavelets::MortarPreconditioner<2> preconditioner(system);
   * system.compute_right_hand_side(rhs);
   * SolverCG<>(control).solve(system, solution, rhs, preconditioner);
   * system.distribute(solution);
   * @endcode
   *
   * solve() does just that.
   */
  template <int dim>
  class MortarSystem : public internal::Observable
  {
  public:
    /**
     * Throws if the data are out of range, if nothing fixes the solution on
     * some subdomain, or if the system cannot fit in memory.
     */
    MortarSystem(const MortarCoupling<dim>    &coupling,
                 const DiffusionEquation<dim> &equation);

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

    /**
     * Resize `rhs` and fill it, with the Dirichlet values taken into account.
     */
    void
    compute_right_hand_side(Vector<double> &rhs) const;

    /** Fill in the constrained entries of a solution. */
    void
    distribute(Vector<double> &solution) const;

  private:
    std::shared_ptr<const internal::MortarProblem<dim>> problem;

    friend class MortarPreconditioner<dim>;
    friend class internal::MortarProblem<dim>;
  };

  /**
   * A multilevel preconditioner for a whole MortarSystem. Its coarsest level
   * holds the meshes; that is factorised if they are small, and given to
   * Trilinos's AMG otherwise, which needs MPI to be initialised. One object
   * serves one thread at a time.
   */
  template <int dim>
  class MortarPreconditioner : public internal::Observable
  {
  public:
    /** The options of a preconditioner. */
    struct AdditionalData
    {
      /** What is done on the levels of the wavelet subdomains. */
      PreconditionerType type = PreconditionerType::v_cycle;
      /** What is done on the meshes. */
      MeshPreconditioner on_meshes = MeshPreconditioner::amg;
    };

    /** Build the levels. */
    explicit MortarPreconditioner(
      const MortarSystem<dim> &system,
      const AdditionalData    &data = AdditionalData());

    /** Apply it to a residual, which is zero in the constrained entries. */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** The same, since the preconditioner is symmetric. */
    void
    Tvmult(Vector<double> &dst, const Vector<double> &src) const;

  private:
    std::shared_ptr<const internal::MortarProblem<dim>> problem;
    std::shared_ptr<const internal::Multilevel<dim>>    multilevel;
  };

  /**
   * Solve an equation on coupled subdomains with preconditioned conjugate
   * gradients. `solution` is resized; if anything throws, it is left as it was.
   */
  template <int dim>
  SolverStatistics
  solve(const MortarCoupling<dim>    &coupling,
        const DiffusionEquation<dim> &equation,
        Vector<double>               &solution,
        const SolverOptions          &options = SolverOptions());
} // namespace dealii::Wavelets

#endif
