#ifndef dealii_wavelets_problems_mortar_system_h
#define dealii_wavelets_problems_mortar_system_h

#include <dealii_wavelets/mortar/mortar_coupling.h>
#include <dealii_wavelets/operators/diffusion_equation.h>
#include <dealii_wavelets/solvers/solver_options.h>

// From 9.7 on, the class has a default argument that only its header may state.
#if DEAL_II_VERSION_GTE(9, 7, 0)
#  include <deal.II/lac/la_parallel_block_vector.h>
#else
namespace dealii::LinearAlgebra::distributed
{
  template <typename Number>
  class BlockVector;
}
#endif

namespace dealii::Wavelets
{
  /**
   * The vector for a coupling on any number of processes. It has a block for
   * each mesh, and then for each component of each wavelet subdomain, without
   * ghosts. Include
   * `<deal.II/lac/la_parallel_block_vector.h>` to use it.
   */
  using DistributedVector = LinearAlgebra::distributed::BlockVector<double>;

  namespace internal
  {
    template <int dim>
    class MortarProblem;
    class MultilevelCycle;
  } // namespace internal

  template <int dim>
  class Form;
  template <int dim>
  class MortarPreconditioner;

  /**
   * The linear system of a Form or a DiffusionEquation on coupled subdomains.
   * Wavelet subdomains are matrix-free; meshes are assembled.
   *
   * Vectors have an entry for each of the coupling's unknowns, and are of the
   * type DistributedVector or, on one process, Vector<double>. The matrix is
   * zero in the rows and columns of the constrained unknowns. On the others it
   * is symmetric and positive definite if the form is; otherwise use
   * SolverGMRES. All functions but m() and n() are collective.
   *
   * @code
   * const Wavelets::MortarSystem<2> system(coupling, equation);
   * const Wavelets::MortarPreconditioner<2> preconditioner(system);
   * system.compute_right_hand_side(rhs);
   * SolverCG<>(control).solve(system, solution, rhs, preconditioner);
   * system.distribute(solution);
   * @endcode
   *
   * solve() does that, and also checks the result if the problem is sensitive
   * to rounding.
   *
   * All data follow the time. The loads and the Dirichlet values are evaluated
   * whenever they are needed. The matrix is set up anew at its first use after
   * `set_time()` on a coefficient of the equation or of a Robin condition;
   * those must not change in any other way. A preconditioner stays valid, but
   * keeps the coefficients that it was made with.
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

    /**
     * The system of a linear form, which throws likewise. With a mean value,
     * the matrix has a further term that makes it regular.
     */
    MortarSystem(const MortarCoupling<dim> &coupling, const Form<dim> &form);

    /** The number of rows. */
    types::global_dof_index
    m() const;

    /** The number of columns. */
    types::global_dof_index
    n() const;

    /** Multiply. The vectors must be different ones, laid out like `rhs`. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const;

    /** Multiply by the transpose. Throws unless the matrix is symmetric. */
    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      require_symmetry();
      vmult(dst, src);
    }

    /**
     * Resize `rhs` and fill it, with the Dirichlet values taken into account.
     */
    template <typename VectorType>
    void
    compute_right_hand_side(VectorType &rhs) const;

    /**
     * Compute the right-hand side with a further load, which is a vector of
     * integrals against the basis, as MassOperator gives.
     */
    template <typename VectorType>
    void
    compute_right_hand_side(VectorType &rhs, const VectorType &load) const;

    /** Fill in the constrained entries of a solution. */
    template <typename VectorType>
    void
    distribute(VectorType &solution) const;

  private:
    void
    require_symmetry() const;

    /** The problem at the coefficients' present time. */
    const std::shared_ptr<const internal::MortarProblem<dim>> &
    up_to_date() const;

    mutable std::shared_ptr<const internal::MortarProblem<dim>> problem;

    friend class MortarPreconditioner<dim>;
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
    /** The options of a preconditioner, as in SolverOptions. */
    struct AdditionalData
    {
      /** What is done on the levels of the wavelet subdomains. */
      PreconditionerType preconditioner = PreconditionerType::automatic;
      /** What is done on the meshes. */
      MeshPreconditioner mesh_preconditioner = MeshPreconditioner::amg;
    };

    /** Build the levels. */
    explicit MortarPreconditioner(
      const MortarSystem<dim> &system,
      const AdditionalData    &data = AdditionalData());

    /** Apply it to a residual, which is zero in the constrained entries. */
    template <typename VectorType>
    void
    vmult(VectorType &dst, const VectorType &src) const;

    /** Apply the transpose. Throws unless the system is symmetric. */
    template <typename VectorType>
    void
    Tvmult(VectorType &dst, const VectorType &src) const
    {
      require_symmetry();
      vmult(dst, src);
    }

  private:
    void
    require_symmetry() const;

    std::shared_ptr<const internal::MortarProblem<dim>> problem;
    std::shared_ptr<const internal::MultilevelCycle>    cycle;
  };

  /**
   * Solve an equation on coupled subdomains with preconditioned conjugate
   * gradients. On several processes, call `solve<DistributedVector>()`.
   */
  template <typename VectorType = Vector<double>, int dim>
  Result<VectorType>
  solve(const MortarCoupling<dim>    &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options = SolverOptions());
} // namespace dealii::Wavelets

#endif
