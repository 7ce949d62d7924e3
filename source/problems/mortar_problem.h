#ifndef dealii_wavelets_problems_mortar_problem_h
#define dealii_wavelets_problems_mortar_problem_h

#include <dealii_wavelets/problems/mortar_system.h>

#include <deal.II/lac/solver_control.h>

#include "problems/difference_form.h"
#include "problems/mean_value.h"
#include "solvers/cycle.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets::internal
{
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

  /**
   * A linear problem that is ready to be solved: a DiscreteForm whose solution
   * is known to be fixed by something, with what its solver must know. All
   * functions are collective.
   */
  template <int dim>
  class MortarProblem : public DiscreteForm<dim>
  {
  public:
    using typename DiscreteForm<dim>::BoundaryValues;

    /**
     * The arguments are those of DiscreteForm. Throws if the form does not fit
     * the subdomains, or nothing fixes the solution on a part of them.
     */
    MortarProblem(const std::shared_ptr<const CouplingState<dim>> &coupling,
                  const WeakForm<dim>                             &form,
                  const std::optional<SlaveChoice> &slaves   = std::nullopt,
                  const double                     *solution = nullptr);

    /** From a distributed function to its condensed image. */
    void
    apply(double *dst, const double *src) const;

    /** The same without the exterior's term. */
    void
    apply_inside(double *dst, const double *src) const;

    /** Whether the matrix is known to be symmetric and positive. */
    bool
    is_definite() const
    {
      return is_symmetric && character.wave_number == 0;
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

    /** Condense loads, and take the Dirichlet values into account. */
    SystemVector
    right_hand_side(const BoundaryValues &dirichlet_values,
                    SystemVector          loads) const;

    /** What the user is told about the subdomains and the equation. */
    std::vector<std::string>
    make_notes() const;

    /** In it, local terms stand in for the exterior. */
    MultilevelCycle
    make_preconditioner(PreconditionerType type,
                        MeshPreconditioner on_meshes) const;

    /** Whether the exterior is all that would fix the constant. */
    bool is_floating  = false;
    bool is_symmetric = true;
    /** The extremes of the subdomains' characters, without their reactions. */
    Character character;
    /** What fixes a singular form: its mean, or its constant at infinity. */
    std::optional<MeanValue<dim>> mean_value;
    /**
     * If rounding is a danger and the form allows it, this replaces the usual
     * product.
     */
    std::optional<DifferenceForm> difference_form;
    /** What guess_rounding_error() says. */
    double rounding_error = 0;

    /**
     * Whether the form has one component, and only a positive reaction keeps it
     * from mapping constants to zero.
     */
    bool
    has_difference_form() const;

  private:
    DifferenceForm
    make_difference_form() const;

    /** Whether the exterior is much stiffer than what lies next to it. */
    bool
    has_soft_boundary() const;

    /** If there are any, the preconditioner is the sum of those for these. */
    std::vector<std::shared_ptr<const DiscreteForm<dim>>> substitutes;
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
} // namespace dealii::Wavelets::internal

#endif
