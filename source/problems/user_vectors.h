#ifndef dealii_wavelets_problems_user_vectors_h
#define dealii_wavelets_problems_user_vectors_h

#include <deal.II/lac/la_parallel_block_vector.h>

#include "base/checks.h"
#include "base/memory.h"
#include "problems/mortar_problem.h"

// Between a problem's own vectors and the two kinds that users have.

namespace dealii::Wavelets::internal
{
  /** Throws unless vectors of this kind can hold a coupling's unknowns. */
  template <int dim>
  void
  require_kind(const CouplingState<dim> &state, const Vector<double> &)
  {
    AssertThrow(state.communicator.is_serial(),
                ExcInvalidInput("The coupling has ",
                                state.communicator.size,
                                " processes, but a Vector is serial. Use a "
                                "Wavelets::DistributedVector."));
  }

  template <int dim>
  void
  require_kind(const CouplingState<dim> &state, const DistributedVector &)
  {

    const Parts<dim> &parts = state.get_distribution().parts;
    for (unsigned int s = 0; s < parts.size(); ++s)
      AssertThrow(
        !state.communicator.any(parts[s] && !parts[s]->owned.is_contiguous()),
        ExcInvalidInput("A process's unknowns of ",
                        state.subdomains[s].name,
                        " do not follow each other, as a DistributedVector "
                        "needs. Do not renumber them across processes."));
  }

  template <int dim>
  void
  reinit_user_vector(const MortarProblem<dim> &problem, Vector<double> &vector)
  {
    vector.reinit(problem.state->n_dofs, true);
    advise_huge_pages(vector.data(), vector.size());
  }

  template <int dim>
  void
  reinit_user_vector(const MortarProblem<dim> &problem,
                     DistributedVector        &vector)
  {
    const CouplingState<dim> &state = *problem.state;
    vector.reinit(state.subdomains.size());
    for (unsigned int s = 0; s < state.subdomains.size(); ++s)
      if (const Subdomain<dim> &subdomain = state.subdomains[s];
          state.communicator.is_serial())
        vector.block(s).reinit(subdomain.n_dofs, true);
      else
        vector.block(s).reinit(problem.system->numbering->owned.get_view(
                                 subdomain.first_index,
                                 subdomain.first_index + subdomain.n_dofs),
                               state.communicator.original);
    vector.collect_sizes();
  }

  /** Copy the owned entries to a vector that has the right layout. */
  template <int dim, typename VectorType>
  void
  copy_to_user(const MortarProblem<dim> &problem,
               const SystemVector       &values,
               VectorType               &vector)
  {
    for (const auto &[index, position, length] :
         problem.system->numbering->owned_runs)
      for (unsigned int i = 0; i < length; ++i)
        vector[index + i] = values.local_element(position + i);
  }

  /** Resize the vector first. */
  template <int dim, typename VectorType>
  void
  assign_to_user(const MortarProblem<dim> &problem,
                 const SystemVector       &values,
                 VectorType               &vector)
  {
    reinit_user_vector(problem, vector);
    copy_to_user(problem, values, vector);
  }

  /** The ghosts are zero. */
  template <int dim, typename VectorType>
  SystemVector
  copy_from_user(const MortarProblem<dim> &problem, const VectorType &vector)
  {
    require_size(vector.size(), problem.state->n_dofs);
    SystemVector values = problem.zero_vector();
    for (const auto &[index, position, length] :
         problem.system->numbering->owned_runs)
      for (unsigned int i = 0; i < length; ++i)
        values.local_element(position + i) = vector[index + i];
    return values;
  }
} // namespace dealii::Wavelets::internal

#endif
