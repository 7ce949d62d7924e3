#ifndef dealii_wavelets_problems_multilevel_h
#define dealii_wavelets_problems_multilevel_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "problems/coarse_solver.h"

namespace dealii::Wavelets::internal
{
  /**
   * The multilevel preconditioners on constrained systems that go from fine to
   * coarse. They take a condensed residual to a distributed function.
   *
   * A subdomain is smoothed only on the levels from
   * which it is coarsened; meshes are left to the coarse solver.
   */
  template <int dim>
  MultilevelCycle
  make_coupled_cycle(
    const std::vector<std::shared_ptr<const ConstrainedSystem>> &systems,
    PreconditionerType                                           type,
    const CoarseSolver::AdditionalData                          &data);
} // namespace dealii::Wavelets::internal

#endif
