#ifndef dealii_wavelets_problems_linear_solver_h
#define dealii_wavelets_problems_linear_solver_h

#include "problems/mortar_problem.h"

namespace dealii::Wavelets::internal
{
  /**
   * A problem with its preconditioner, for any number of right-hand sides. All
   * functions are collective.
   */
  template <int dim>
  class LinearSolver
  {
  public:
    /**
     * Throws if the problem is singular. Notes on its accuracy are added to
     * `notes`.
     */
    LinearSolver(std::shared_ptr<const MortarProblem<dim>> problem,
                 const SolverOptions                      &options,
                 std::vector<std::string>                 &notes);

    /** Share the preconditioner of a problem with a similar matrix. */
    LinearSolver(std::shared_ptr<const MortarProblem<dim>> problem,
                 const LinearSolver                       &similar);

    /**
     * Replace a condensed right-hand side by the distributed solution, and
     * return the most iterations of any solve.
     */
    unsigned int
    solve(SystemVector             &values,
          double                    tolerance,
          std::vector<std::string> &notes) const;

    /**
     * Refuse or note a solution that is large only because the negative
     * reaction nearly meets an eigenvalue.
     */
    void
    check_resonance(const SystemVector       &solution,
                    std::vector<std::string> &notes) const;

    const std::shared_ptr<const MortarProblem<dim>> problem;

  private:
    unsigned int
    iterate(SystemVector &values, double tolerance) const;

    /**
     * Estimate the effect of rounding, and refuse or note it. This is for the
     * forms that have no DifferenceForm.
     */
    void
    check_rounding(std::vector<std::string> &notes) const;

    const MultilevelCycle cycle;
    const SolverOptions   options;
  };
} // namespace dealii::Wavelets::internal

#endif
