#include <algorithm>
#include <map>

#include "adaptive/shared_nodes.h"

namespace dealii::Wavelets::internal
{
  SharedNodes::SharedNodes(const Communicator &processes, Keys candidates)
    : communicator(processes.handle)
    , own_rank(processes.rank)
  {
    // The holders of a key meet at a process that its hash names.
    using Messages = std::map<unsigned int, std::vector<std::uint64_t>>;
    Messages questions;
    for (const auto &[key, node] : candidates)
      questions[(key * 0x9e3779b97f4a7c15U >> 40U) % processes.size].push_back(
        key);
    std::map<std::uint64_t, std::vector<unsigned int>> ranks_of_key;
    for (const auto &[rank, keys] :
         Utilities::MPI::some_to_some(communicator, questions))
      for (const std::uint64_t key : keys)
        ranks_of_key[key].push_back(rank);

    Messages answers;
    for (const auto &[key, ranks] : ranks_of_key)
      if (ranks.size() > 1)
        for (const unsigned int receiver : ranks)
          for (const unsigned int holder : ranks)
            answers[receiver].insert(answers[receiver].end(), {key, holder});
    Messages keys_of_rank;
    for (const auto &[rank, pairs] :
         Utilities::MPI::some_to_some(communicator, answers))
      for (std::size_t i = 0; i < pairs.size(); i += 2)
        keys_of_rank[pairs[i + 1]].push_back(pairs[i]);

    std::sort(candidates.begin(), candidates.end());
    for (auto &[rank, keys] : keys_of_rank)
      {
        std::sort(keys.begin(), keys.end());
        holders.push_back({rank, {}});
        for (const std::uint64_t key : keys)
          holders.back().nodes.push_back(std::lower_bound(candidates.begin(),
                                                          candidates.end(),
                                                          std::pair(key, 0U))
                                           ->second);
      }
  }

  SharedNodes
  SharedNodes::renumber(const std::vector<unsigned int> &new_numbers) const
  {
    SharedNodes result;
    result.communicator = communicator;
    result.own_rank     = own_rank;
    for (const Holder &holder : holders)
      {
        Holder kept{holder.rank, {}};
        for (const unsigned int node : holder.nodes)
          if (new_numbers[node] != numbers::invalid_unsigned_int)
            kept.nodes.push_back(new_numbers[node]);
        if (!kept.nodes.empty())
          result.holders.push_back(std::move(kept));
      }
    return result;
  }

  std::vector<unsigned int>
  SharedNodes::owned_elsewhere() const
  {
    std::vector<unsigned int> result;
    for (const auto &[rank, nodes] : holders)
      if (rank < own_rank)
        result.insert(result.end(), nodes.begin(), nodes.end());
    return result;
  }

  template <typename Number, typename Operation>
  void
  SharedNodes::combine(Number *const      entries,
                       const unsigned int width,
                       const Operation   &operation) const
  {
    if (holders.empty())
      return;
    constexpr int                    tag = 7411;
    std::vector<std::vector<Number>> sent(holders.size());
    std::vector<std::vector<Number>> received(holders.size());
    std::vector<MPI_Request> requests(2 * holders.size(), MPI_REQUEST_NULL);
    for (std::size_t h = 0; h < holders.size(); ++h)
      {
        const auto &[rank, nodes] = holders[h];
        sent[h].reserve(nodes.size() * width);
        for (const unsigned int node : nodes)
          for (unsigned int c = 0; c < width; ++c)
            sent[h].push_back(entries[node * width + c]);
        received[h] = sent[h];
        if (rank == own_rank)
          continue;
        const int n_bytes = sent[h].size() * sizeof(Number);
        int       status  = MPI_Irecv(received[h].data(),
                               n_bytes,
                               MPI_BYTE,
                               rank,
                               tag,
                               communicator,
                               &requests[2 * h]);
        AssertThrowMPI(status);
        status = MPI_Isend(sent[h].data(),
                           n_bytes,
                           MPI_BYTE,
                           rank,
                           tag,
                           communicator,
                           &requests[2 * h + 1]);
        AssertThrowMPI(status);
      }
    for (const Holder &holder : holders)
      for (const unsigned int node : holder.nodes)
        std::fill_n(entries + node * width, width, 0);
    const int status =
      MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
    AssertThrowMPI(status);

    for (std::size_t h = 0; h < holders.size(); ++h)
      {
        const Number *part = received[h].data();
        for (const unsigned int node : holders[h].nodes)
          for (unsigned int i = node * width; i < (node + 1) * width; ++i)
            entries[i] = operation(entries[i], *part++);
      }
  }

  void
  SharedNodes::sum(double *const entries, const unsigned int width) const
  {
    combine(entries, width, std::plus<>());
  }

  template <typename Number>
  void
  SharedNodes::max(Number *const entries, const unsigned int width) const
  {
    combine(entries, width, [](const Number a, const Number b) {
      return std::max(a, b);
    });
  }

  void
  SharedNodes::unite(std::uint8_t *const entries,
                     const unsigned int  width) const
  {
    combine(entries, width, std::bit_or<>());
  }

  template void
  SharedNodes::max(std::uint8_t *, unsigned int) const;
  template void
  SharedNodes::max(std::uint64_t *, unsigned int) const;
} // namespace dealii::Wavelets::internal
