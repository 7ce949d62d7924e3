#ifndef dealii_wavelets_problems_newton_h
#define dealii_wavelets_problems_newton_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "problems/discrete_form.h"

namespace dealii::Wavelets::internal
{
  /**
   * For each Derivative of a distributed function, its largest value. One that
   * vanishes gets a size that suits the others. Collective.
   */
  template <int dim>
  std::vector<double>
  find_typical_sizes(const DiscreteForm<dim> &problem, const SystemVector &u);

  /**
   * Newton's method with a line search. `problem` has the matrix of the form's
   * linear terms, `loads` is not condensed, and `solution` starts as any guess.
   * Throws if the method fails. Collective.
   */
  template <int dim>
  SolverStatistics
  solve_by_newton(const DiscreteForm<dim> &problem,
                  const SystemVector      &loads,
                  SystemVector            &solution,
                  const SolverOptions     &options);
} // namespace dealii::Wavelets::internal

#endif
