#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <algorithm>

#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // Below this, waking a thread costs more than it saves.
    constexpr std::size_t smallest_task = 16000;

    std::size_t
    grain_size(const std::size_t cost)
    {
      return smallest_task / std::max<std::size_t>(cost, 1) + 1;
    }
  } // namespace

  void
  parallel_for(const std::size_t    n,
               const std::size_t    cost,
               const RangeFunction &work)
  {
    const std::size_t n_tasks =
      std::min<std::size_t>(n / grain_size(cost),
                            4UL * MultithreadInfo::n_threads());
    if (n_tasks < 2 || MultithreadInfo::n_threads() == 1)
      work(0, n);
    else
      parallel::apply_to_subranges(
        std::size_t(0),
        n_tasks,
        [&](const std::size_t first, const std::size_t last) {
          work(first * n / n_tasks, last * n / n_tasks);
        },
        1);
  }

  void
  parallel_for_overlapping(const std::size_t    n,
                           const std::size_t    cost,
                           const std::size_t    reach,
                           const RangeFunction &work)
  {
    const std::size_t size     = std::max({reach, grain_size(cost), n / 64});
    const std::size_t n_chunks = (n + size - 1) / size;
    for (std::size_t parity = 0; parity < 2; ++parity)
      parallel_for((n_chunks + 1 - parity) / 2,
                   size * cost,
                   [&](const std::size_t first, const std::size_t last) {
                     for (std::size_t i = first; i < last; ++i)
                       work((2 * i + parity) * size,
                            std::min(n, (2 * i + parity + 1) * size));
                   });
  }
} // namespace dealii::Wavelets::internal
