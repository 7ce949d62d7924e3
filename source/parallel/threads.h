#ifndef dealii_wavelets_parallel_threads_h
#define dealii_wavelets_parallel_threads_h

#include <cstddef>
#include <functional>

namespace dealii::Wavelets::internal
{
  using RangeFunction = std::function<void(std::size_t begin, std::size_t end)>;

  /**
   * Call `work` on disjoint ranges that cover [0, n), on deal.II's threads.
   * `cost` is the work for one index in units of about a nanosecond; small
   * loops stay on the calling thread.
   */
  void
  parallel_for(std::size_t n, std::size_t cost, const RangeFunction &work);

  /**
   * The same for a loop in which index i adds to entries i to i + reach:
   * ranges that run at the same time are at least `reach` apart. The order of
   * the additions does not depend on the number of threads.
   */
  void
  parallel_for_overlapping(std::size_t          n,
                           std::size_t          cost,
                           std::size_t          reach,
                           const RangeFunction &work);
} // namespace dealii::Wavelets::internal

#endif
