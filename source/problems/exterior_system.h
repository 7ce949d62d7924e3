#ifndef dealii_wavelets_problems_exterior_system_h
#define dealii_wavelets_problems_exterior_system_h

#include "problems/mortar_problem.h"

namespace dealii::Wavelets::internal
{
  /**
   * solve_iteratively() for a problem with an ExteriorTerm. It iterates on the
   * unknowns of both, so no product needs a solve on the boundary. `cycle` is
   * the problem's preconditioner. Collective.
   */
  template <int dim>
  unsigned int
  solve_with_exterior(const MortarProblem<dim> &problem,
                      const MultilevelCycle    &cycle,
                      SystemVector             &values,
                      const SolverOptions      &options);

  /**
   * If only the exterior fixes the constant, the sources must add up to the net
   * charge. This scales the sources in a condensed right-hand side until they
   * do, with a note, and throws if that takes more than 5%. Collective.
   */
  template <int dim>
  void
  balance_sources(const MortarProblem<dim> &problem,
                  SystemVector             &rhs,
                  std::vector<std::string> &notes);
} // namespace dealii::Wavelets::internal

#endif
