#ifndef dealii_wavelets_base_memory_h
#define dealii_wavelets_base_memory_h

#include <iosfwd>
#include <string>
#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * Throw if this process cannot have `bytes`, while `n_processes` on its
   * machine need as much. `what` is the subject of the message.
   */
  void
  require_memory(double             bytes,
                 const std::string &what,
                 unsigned int       n_processes = 1);

  /**
   * The lowest memory limit of the control groups that `groups` lists, as
   * /proc/self/cgroup does, and of their parents. Batch systems and containers
   * set their limits there.
   */
  double
  control_group_limit(std::istream &groups, const std::string &mount_point);

  /**
   * Ask for huge pages for memory that has not been touched yet. With small
   * ones, faults cost as much as several iterations.
   */
  void
  advise_huge_pages(double *values, std::size_t n);

  inline std::vector<double>
  large_zeros(const std::size_t n)
  {
    std::vector<double> zeros;
    zeros.reserve(n);
    advise_huge_pages(zeros.data(), n);
    zeros.resize(n);
    return zeros;
  }

  /** Resize a vector of deal.II, in huge pages, and set it to zero. */
  template <typename VectorType>
  void
  reinit_large(VectorType &vector, const std::size_t n)
  {
    vector.reinit(n, true);
    advise_huge_pages(vector.data(), n);
    vector = 0;
  }
} // namespace dealii::Wavelets::internal

#endif
