#ifndef dealii_wavelets_problems_mortar_problem_h
#define dealii_wavelets_problems_mortar_problem_h

#include <dealii_wavelets/problems/mortar_system.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/solver_control.h>

#include "mortar/coupling_state.h"
#include "problems/difference_form.h"
#include "problems/multilevel.h"
#include "solvers/rounding.h"
#include "subdomains/subdomain_operators.h"

namespace dealii::Wavelets::internal
{
  /**
   * A vector of a ConstrainedSystem. To deal.II, a process owns all that it
   * stores, which gives Krylov methods the products that they need.
   */
  using SystemVector = LinearAlgebra::distributed::Vector<double>;

  /**
   * The unknowns of the subdomains in a SystemVector, or in a block vector that
   * starts with one.
   */
  template <typename VectorType>
  SystemVector &
  part_of_subdomains(VectorType &vector)
  {
    if constexpr (std::is_same_v<VectorType, SystemVector>)
      return vector;
    else
      return vector.block(0);
  }

  /** For vectors with `size` entries on this process. Collective. */
  std::shared_ptr<const Utilities::MPI::Partitioner>
  make_partitioner(unsigned int size, const Communicator &communicator);

  /**
   * A diffusion equation on coupled subdomains, on their own and lower levels.
   * All functions are collective.
   */
  template <int dim>
  class MortarProblem
  {
  public:
    /** The values of the owned unknowns on the Dirichlet boundary. */
    using BoundaryValues = std::map<unsigned int, double>;

    /** Without `slaves`, they are chosen as the coupling says. */
    MortarProblem(std::shared_ptr<const CouplingState<dim>> coupling,
                  const WeakForm<dim>                      &form,
                  const std::optional<SlaveChoice> &slaves = std::nullopt);

    /**
     * Null unless the time of a coefficient has changed. Then it is the problem
     * at that time, with the same constraints.
     */
    std::shared_ptr<const MortarProblem>
    successor() const;

    /** From a distributed function to its condensed image. */
    void
    apply(double *dst, const double *src) const
    {
      if (difference_form)
        difference_form->apply(dst, src);
      else
        system->apply(dst, src);
    }

    void
    vmult(SystemVector &dst, const SystemVector &src) const
    {
      apply(dst.begin(), src.begin());
    }

    /**
     * Replace a right-hand side by its solution, and return the most iterations
     * of any solve. `matrix` is this problem, or a system around it, and
     * `solve(values, tolerance)` does the same by a Krylov method. Where
     * rounding is a danger, the result is refined, and refused or noted if it
     * stays uncertain.
     */
    template <typename Matrix, typename VectorType, typename Solve>
    unsigned int
    solve_reliably(const Matrix             &matrix,
                   VectorType               &values,
                   const Solve              &solve,
                   double                    tolerance,
                   std::vector<std::string> &notes) const;

    SystemVector
    zero_vector() const
    {
      return SystemVector(partitioner);
    }

    /** The Dirichlet values as they are now. */
    BoundaryValues
    boundary_values() const;

    /** Condensed, and with the Dirichlet values taken into account. */
    SystemVector
    right_hand_side(const BoundaryValues &dirichlet_values) const;

    /** Fill in all constrained entries. */
    void
    distribute(SystemVector         &solution,
               const BoundaryValues &dirichlet_values) const;

    /** What the user is told about the subdomains and the equation. */
    std::vector<std::string>
    make_notes() const;

    /** In it, a Robin term stands in for the exterior. */
    MultilevelCycle
    make_preconditioner(PreconditionerType type,
                        MeshPreconditioner on_meshes) const;

    std::shared_ptr<const CouplingState<dim>> state;
    std::shared_ptr<const ConstrainedSystem>  system;

    /** Whether the exterior is all that would fix the constant. */
    bool is_floating = false;

  private:
    /** Whether a boundary id has Dirichlet values. */
    typename Discretisation<dim>::IdFilter
    dirichlet_ids() const;

    DifferenceForm
    make_difference_form() const;

    std::shared_ptr<ConstrainedSystem>
    make_system(const Discretisation<dim> &discretisation,
                const SlaveChoice         &slaves,
                const SubdomainOperators  &parts,
                bool                       with_exterior) const;

    /** Before any constraint but those of hanging nodes. */
    void
    add_volume_load(const CheckedFunction<dim> &source, double *load) const;

    /** A Robin coefficient of the size of the exterior's lowest modes. */
    double
    find_exterior_weight() const;

    WeakForm<dim>       form;
    std::vector<double> times;
    SlaveChoice         choice;
    SubdomainOperators  operators;
    double              exterior_weight = 0;
    /** The layout of the vectors. */
    std::shared_ptr<const Utilities::MPI::Partitioner> partitioner;
    /**
     * What guess_rounding_error() says. If that is not negligible, the
     * difference form replaces the usual product.
     */
    double                        rounding_error = 0;
    std::optional<DifferenceForm> difference_form;
  };

  template <int dim>
  template <typename Matrix, typename VectorType, typename Solve>
  unsigned int
  MortarProblem<dim>::solve_reliably(const Matrix             &matrix,
                                     VectorType               &values,
                                     const Solve              &solve,
                                     const double              tolerance,
                                     std::vector<std::string> &notes) const
  {
    if (!difference_form)
      return solve(values, tolerance);

    const auto size = [](VectorType &vector) {
      return part_of_subdomains(vector).linfty_norm();
    };
    const VectorType rhs          = values;
    unsigned int     n_iterations = 0;
    const auto solve_for = [&](VectorType &vector, const double accuracy) {
      try
        {
          n_iterations = std::max(n_iterations, solve(vector, accuracy));
        }
      catch (const SolverControl::NoConvergence &failure)
        {
          // The preconditioner has no difference form, and can be beyond use.
          AssertThrow(rounding_error < 1e-3 ||
                        (failure.last_step < 100 &&
                         std::isfinite(failure.last_residual)),
                      lost_in_rounding());
          throw;
        }
      return size(vector);
    };
    if (solve_for(values, tolerance) == 0)
      return n_iterations;

    VectorType   change(rhs);
    const double unsettled = refine_iteratively(
      [&] {
        matrix.vmult(change, values);
        change.sadd(-1, rhs);
        const double change_size = solve_for(change, tolerance);
        values += change;
        return change_size / size(values);
      },
      tolerance);

    // Loads that nearly cancel leave their own rounding errors to a weak
    // anchor.
    change = rhs;
    for (double &load : part_of_subdomains(change))
      load = machine_epsilon * std::abs(load);
    judge_rounding_error(std::max(unsettled,
                                  is_floating ?
                                    0 :
                                    solve_for(change, 1e-3) / size(values)),
                         notes);
    return n_iterations;
  }



  /** The memory that solve() needs, roughly. */
  double
  memory_to_solve(unsigned int dim, double n_wavelet_dofs, double n_mesh_dofs);
} // namespace dealii::Wavelets::internal

#endif
