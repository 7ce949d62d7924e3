#ifndef dealii_wavelets_problems_user_vectors_h
#define dealii_wavelets_problems_user_vectors_h

#include <dealii_wavelets/problems/mortar_system.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include "base/checks.h"
#include "base/memory.h"
#include "problems/discrete_form.h"

// Between a problem's own vectors and the two kinds that users have.

namespace dealii::Wavelets::internal
{
  /**
   * The blocks of a DistributedVector, as ranges of the coupling's unknowns,
   * each with its subdomain.
   */
  template <int dim>
  std::vector<std::array<unsigned int, 3>>
  blocks_of(const CouplingState<dim> &state)
  {
    std::vector<std::array<unsigned int, 3>> blocks;
    for (unsigned int s = 0; s < state.subdomains.size(); ++s)
      {
        const Subdomain<dim> &subdomain = state.subdomains[s];
        const unsigned int    length =
          subdomain.n_dofs /
          (subdomain.space != nullptr ? subdomain.n_components : 1);
        for (unsigned int first = 0; first < subdomain.n_dofs; first += length)
          blocks.push_back({{subdomain.first_index + first,
                             subdomain.first_index + first + length,
                             s}});
      }
    return blocks;
  }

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
    const IndexSet &owned = state.get_numbering().owned;
    for (const auto &[first, end, s] : blocks_of(state))
      AssertThrow(
        !state.communicator.any(!owned.get_view(first, end).is_contiguous()),
        ExcInvalidInput("A process's unknowns of ",
                        state.subdomains[s].name,
                        " do not follow each other, as a DistributedVector "
                        "needs. Do not renumber them across processes."));
  }

  template <int dim>
  void
  reinit_user_vector(const CouplingState<dim> &state, Vector<double> &vector)
  {
    vector.reinit(state.n_dofs, true);
    advise_huge_pages(vector.data(), vector.size());
  }

  template <int dim>
  void
  reinit_user_vector(const CouplingState<dim> &state, DistributedVector &vector)
  {
    const auto blocks = blocks_of(state);
    vector.reinit(blocks.size());
    for (unsigned int b = 0; b < blocks.size(); ++b)
      if (const auto [first, end, s] = blocks[b];
          state.communicator.is_serial())
        vector.block(b).reinit(end - first, true);
      else
        vector.block(b).reinit(state.get_numbering().owned.get_view(first, end),
                               state.communicator.original);
    vector.collect_sizes();
  }

  /**
   * Copy the owned entries to a vector that has the right layout. All
   * numberings of a coupling have them at the same positions.
   */
  template <int dim, typename VectorType>
  void
  copy_to_user(const CouplingState<dim> &state,
               const double             *values,
               VectorType               &vector)
  {
    for (const auto &[index, position, length] :
         state.get_numbering().owned_runs)
      for (unsigned int i = 0; i < length; ++i)
        vector[index + i] = values[position + i];
  }

  /** Resize the vector first. */
  template <int dim, typename VectorType>
  void
  assign_to_user(const CouplingState<dim> &state,
                 const double             *values,
                 VectorType               &vector)
  {
    reinit_user_vector(state, vector);
    copy_to_user(state, values, vector);
  }

  /** The inverse of copy_to_user(). */
  template <int dim, typename VectorType>
  void
  copy_from_user(const CouplingState<dim> &state,
                 const VectorType         &vector,
                 double                   *values)
  {
    require_size(vector.size(), state.n_dofs);
    for (const auto &[index, position, length] :
         state.get_numbering().owned_runs)
      for (unsigned int i = 0; i < length; ++i)
        values[position + i] = vector[index + i];
  }

  /** Copy a user's vector into a new SystemVector, whose ghosts are zero. */
  template <int dim, typename VectorType>
  SystemVector
  copy_from_user(const DiscreteForm<dim> &problem, const VectorType &vector)
  {
    SystemVector values = problem.zero_vector();
    copy_from_user(*problem.state, vector, values.begin());
    return values;
  }

  /** Copy a user's start or load, and throw unless it is finite. */
  template <int dim, typename VectorType>
  SystemVector
  finite_copy_from_user(const DiscreteForm<dim> &problem,
                        const VectorType        &vector)
  {
    SystemVector values = copy_from_user(problem, vector);
    AssertThrow(
      std::isfinite(values.l1_norm()),
      ExcInvalidInput(
        "A vector has an entry that is not finite. Give finite numbers."));
    return values;
  }

  /**
   * Add a user's vector to loads that are not condensed. Its entries at hanging
   * nodes are passed on.
   */
  template <int dim, typename VectorType>
  void
  add_user_load(const DiscreteForm<dim> &problem,
                const VectorType        &vector,
                SystemVector            &loads)
  {
    SystemVector values = finite_copy_from_user(problem, vector);
    for_each_part(problem.state->get_distribution().parts,
                  [&](unsigned int,
                      const Part<dim>  &part,
                      const std::size_t offset) {
                    part.condense(values.begin() + offset);
                  });
    loads += values;
  }
} // namespace dealii::Wavelets::internal

#endif
