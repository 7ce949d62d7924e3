#include <boost/pending/disjoint_sets.hpp>

#include "base/memory.h"
#include "problems/anchors.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  Anchors
  find_anchors(const CouplingState<dim>  &state,
               const WeakForm<dim>       &form,
               const std::vector<double> &reactions)
  {
    const Discretisation<dim> &discretisation = state.get_discretisation();
    const auto                &pieces         = discretisation.pieces;
    const unsigned int         exterior       = pieces.size();
    boost::disjoint_sets_with_storage<> connected(exterior + 1);
    for (const auto &sides : discretisation.interfaces)
      connected.union_set(sides[0].piece, sides[1].piece);

    // For each piece, the energy of the constant one.
    std::vector<double>       energies(pieces.size());
    std::vector<unsigned int> n_pieces(reactions.size());
    for (unsigned int p = 0; p < pieces.size(); ++p)
      {
        ++n_pieces[pieces[p].subdomain];
        for (const types::boundary_id id : pieces[p].boundary_ids)
          if (id == exterior_id)
            connected.union_set(p, exterior);
          else if (is_dirichlet(form, id))
            energies[p] = std::numeric_limits<double>::infinity();
      }
    const IndexSet owned =
      state.get_distribution().collect_dofs(state.subdomains,
                                            &Part<dim>::owned);
    state.communicator.together([&] {
      if (std::count(energies.begin(), energies.end(), 0.) > 0)
        for (const auto &[id, condition] : form.conditions)
          for (const auto &[piece, terms] :
               discretisation.boundary_mass(id, condition.robin, owned))
            for (const auto &term : terms)
              energies[piece] += term.row == term.column ? term.value : 0;
    });
    state.communicator.sum(energies);

    // How the reaction is shared between the pieces of one mesh is not known.
    std::vector<double> known(exterior + 1);
    std::vector<bool>   is_held(exterior + 1);
    for (unsigned int p = 0; p < pieces.size(); ++p)
      {
        const unsigned int s = pieces[p].subdomain;
        known[connected.find_set(p)] +=
          energies[p] + (n_pieces[s] == 1 ? reactions[s] : 0);
        if (energies[p] + reactions[s] > 0)
          is_held[connected.find_set(p)] = true;
      }

    Anchors anchors;
    anchors.is_floating = !is_held[connected.find_set(exterior)];
    for (unsigned int p = 0; p < pieces.size(); ++p)
      if (const std::size_t group = connected.find_set(p); is_held[group])
        anchors.weakest = std::min(anchors.weakest, known[group]);
      else
        AssertThrow(
          group == connected.find_set(exterior),
          ExcInvalidInput(
            "Nothing fixes the solution on ",
            state.subdomains[pieces[p].subdomain].name,
            " near ",
            describe(pieces[p].position),
            ": any constant could be added. Give it, or a subdomain that it "
            "touches, a Dirichlet or Robin part or a reaction term."));
    return anchors;
  }

  double
  guess_rounding_error(const ConstrainedSystem &system,
                       const Anchors           &anchors,
                       const bool               is_open)
  {
    // Each row adds a spurious reaction of epsilon times its diagonal. In the
    // worst case all of that flows through the weakest link. The exterior has
    // the coefficient one.
    double trace   = 0;
    double n_rows  = 0;
    double weakest = is_open ? std::min(anchors.weakest, 1.) : anchors.weakest;
    for (const ConstrainedSystem::Block &block : system.blocks)
      if (const auto [first, end] = block.own_rows; first < end)
        {
          std::vector<double> diagonal = large_zeros(block.matrix->size());
          block.matrix->compute_diagonal(diagonal.data());
          double sum   = 0;
          double least = std::numeric_limits<double>::max();
          for (unsigned int i = first; i < end; ++i)
            {
              sum += diagonal[i];
              // A hanging node has an empty row.
              least = std::min(least, diagonal[i] > 0 ? diagonal[i] : least);
            }
          // Corners have smaller entries than the mean too, but much smaller
          // ones show a soft part.
          weakest = std::min(weakest,
                             block.matrix->conductance() *
                               std::min(1., 30 * least * (end - first) / sum));
          trace += sum + (is_open ? std::sqrt(end - first) : 0);
          n_rows += end - first;
          for (const auto &term : block.boundary_terms)
            trace += std::abs(term.value);
        }

    const Communicator &communicator = system.numbering->communicator;
    const double        ratio =
      communicator.sum(trace) * communicator.max(1 / weakest);
    return ratio > 1e3 * communicator.sum(n_rows) ? machine_epsilon * ratio : 0;
  }

  template Anchors
  find_anchors(const CouplingState<2> &,
               const WeakForm<2> &,
               const std::vector<double> &);
  template Anchors
  find_anchors(const CouplingState<3> &,
               const WeakForm<3> &,
               const std::vector<double> &);
} // namespace dealii::Wavelets::internal
