#include <deal.II/base/partitioner.h>

#include "parallel/ghost_exchange.h"

namespace dealii::Wavelets::internal
{
  struct GhostExchange::Implementation
  {
    Utilities::MPI::Partitioner partitioner;
    /** In the partitioner's order. */
    std::vector<Ghost>       ghosts;
    std::vector<double>      of_ghosts;
    std::vector<double>      of_originals;
    std::vector<MPI_Request> requests;
  };

  GhostExchange::GhostExchange(const Communicator &communicator,
                               const unsigned int  size,
                               std::vector<Ghost>  ghosts)
  {
    if (!communicator.any(!ghosts.empty()))
      return;
    std::sort(ghosts.begin(), ghosts.end(), [](const Ghost &a, const Ghost &b) {
      return a.original < b.original;
    });
    std::vector<types::global_dof_index> originals(ghosts.size());
    std::transform(ghosts.begin(),
                   ghosts.end(),
                   originals.begin(),
                   std::mem_fn(&Ghost::original));

    const std::vector<unsigned int> offsets = communicator.offsets(size);
    IndexSet                        own(offsets.back());
    IndexSet                        wanted(offsets.back());
    own.add_range(offsets[communicator.rank], offsets[communicator.rank + 1]);
    wanted.add_indices(originals.begin(), originals.end());

    implementation = std::make_shared<Implementation>(Implementation{
      {own, wanted, communicator.handle}, std::move(ghosts), {}, {}, {}});
    implementation->of_ghosts.resize(originals.size());
    implementation->of_originals.resize(
      implementation->partitioner.n_import_indices());
    if (originals.empty() && implementation->of_originals.empty())
      implementation.reset();
  }

  void
  GhostExchange::update(double *values) const
  {
    if (is_idle())
      return;
    auto &[partitioner, ghosts, of_ghosts, of_originals, requests] =
      *implementation;
    partitioner.export_to_ghosted_array_start<double, MemorySpace::Host>(
      0,
      {values, partitioner.locally_owned_size()},
      of_originals,
      of_ghosts,
      requests);
    partitioner.export_to_ghosted_array_finish<double, MemorySpace::Host>(
      of_ghosts, requests);
    for (std::size_t i = 0; i < ghosts.size(); ++i)
      values[ghosts[i].position] = of_ghosts[i];
  }

  void
  GhostExchange::add_to_originals(double *values) const
  {
    if (is_idle())
      return;
    auto &[partitioner, ghosts, of_ghosts, of_originals, requests] =
      *implementation;
    for (std::size_t i = 0; i < ghosts.size(); ++i)
      of_ghosts[i] = std::exchange(values[ghosts[i].position], 0.);
    partitioner.import_from_ghosted_array_start<double, MemorySpace::Host>(
      VectorOperation::add, 0, of_ghosts, of_originals, requests);
    partitioner.import_from_ghosted_array_finish<double, MemorySpace::Host>(
      VectorOperation::add,
      of_originals,
      {values, partitioner.locally_owned_size()},
      of_ghosts,
      requests);
  }
} // namespace dealii::Wavelets::internal
