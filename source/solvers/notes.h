#ifndef dealii_wavelets_solvers_notes_h
#define dealii_wavelets_solvers_notes_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "base/checked_function.h"

// The notes that several methods add to their SolverStatistics.

namespace dealii::Wavelets::internal
{
  /** For a method that has only one preconditioner. */
  inline void
  note_unused_preconditioners(const SolverOptions      &options,
                              std::vector<std::string> &notes)
  {
    if ((options.preconditioner != PreconditionerType::automatic &&
         options.preconditioner != PreconditionerType::v_cycle) ||
        options.mesh_preconditioner != SolverOptions().mesh_preconditioner)
      notes.emplace_back("The choice of preconditioners is ignored, since this "
                         "method has its own.");
  }

  constexpr const char *unused_dirichlet_values =
    "'Dirichlet values' are ignored, since no part of the boundary takes them.";

  /** For a problem whose whole boundary has other conditions. */
  template <int dim>
  void
  note_unused_dirichlet_values(const Function<dim>      *values,
                               std::vector<std::string> &notes)
  {
    if (!CheckedFunction<dim>{values, "Dirichlet values"}.is_zero())
      notes.emplace_back(unused_dirichlet_values);
  }
} // namespace dealii::Wavelets::internal

#endif
