#include "parallel/local_numbering.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The run that holds a value of its index or position, or null. */
    const LocalNumbering::Run *
    find_run(const std::vector<LocalNumbering::Run> &runs,
             unsigned int LocalNumbering::Run::*key,
             const unsigned int                 value)
    {
      const auto run =
        std::partition_point(runs.begin(), runs.end(), [&](const auto &r) {
          return r.*key + r.length <= value;
        });
      return run != runs.end() && (*run).*key <= value ? &*run : nullptr;
    }
  } // namespace

  LocalNumbering::LocalNumbering(const Communicator       &communicator,
                                 const IndexSet           &owned,
                                 const IndexSet           &on_cells,
                                 std::vector<unsigned int> also_read)
    : communicator(communicator)
    , owned(owned)
    , n_on_cells(on_cells.n_elements())
    , on_cells(on_cells)
    , others(std::move(also_read))
  {
    others.erase(std::remove_if(others.begin(),
                                others.end(),
                                [&](const unsigned int i) {
                                  return on_cells.is_element(i);
                                }),
                 others.end());
    std::sort(others.begin(), others.end());
    others.erase(std::unique(others.begin(), others.end()), others.end());

    for (auto run = owned.begin_intervals(); run != owned.end_intervals();
         ++run)
      owned_runs.push_back({static_cast<unsigned int>(*run->begin()),
                            position(*run->begin()),
                            static_cast<unsigned int>(run->n_elements())});

    std::vector<Run>   all   = owned_runs;
    const unsigned int start = communicator.offsets(size())[communicator.rank];
    for (Run &run : all)
      run.position += start;
    all = communicator.gather(all);
    std::sort(all.begin(), all.end(), [](const Run &a, const Run &b) {
      return a.index < b.index;
    });

    IndexSet foreign = on_cells;
    foreign.subtract_set(owned);
    std::vector<unsigned int> indices = others;
    for (const auto index : foreign)
      indices.push_back(index);
    for (const unsigned int index : indices)
      {
        const Run &run = *find_run(all, &Run::index, index);
        ghosts.push_back({run.position + index - run.index, position(index)});
      }
    exchange = GhostExchange(communicator, size(), ghosts);
  }

  unsigned int
  LocalNumbering::position(const unsigned int index) const
  {
    if (communicator.is_serial())
      return index;
    if (on_cells.is_element(index))
      return on_cells.index_within_set(index);
    const auto other = std::lower_bound(others.begin(), others.end(), index);
    Assert(other != others.end() && *other == index, ExcInternalError());
    return n_on_cells + (other - others.begin());
  }

  bool
  LocalNumbering::owns(const unsigned int position) const
  {
    return find_run(owned_runs, &Run::position, position) != nullptr;
  }

  GhostExchange
  LocalNumbering::make_exchange(
    const std::function<bool(unsigned int)> &is_wanted) const
  {
    std::vector<GhostExchange::Ghost> wanted;
    for (const auto &ghost : ghosts)
      if (is_wanted(ghost.position))
        wanted.push_back(ghost);
    return {communicator, size(), std::move(wanted)};
  }

  std::vector<double>
  LocalNumbering::collect(const std::vector<unsigned int> &indices,
                          const double                    *values) const
  {
    std::vector<double> result(indices.size(), 0.);
    for (std::size_t i = 0; i < indices.size(); ++i)
      if (const Run *run = find_run(owned_runs, &Run::index, indices[i]))
        result[i] = values[run->position + indices[i] - run->index];
    communicator.sum(result);
    return result;
  }
} // namespace dealii::Wavelets::internal
