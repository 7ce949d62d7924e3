#include <dealii_wavelets/base/exceptions.h>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <memory>

#include "base/memory.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    double
    memory_limit()
    {
      double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                     static_cast<double>(sysconf(_SC_PAGESIZE));
      if (rlimit address_space{}; getrlimit(RLIMIT_AS, &address_space) == 0)
        limit = std::min(limit, static_cast<double>(address_space.rlim_cur));
      for (const char *file : {"/sys/fs/cgroup/memory.max",
                               "/sys/fs/cgroup/memory/memory.limit_in_bytes"})
        if (double container = 0; std::ifstream(file) >> container)
          limit = std::min(limit, container);
      return limit;
    }

    double
    gigabytes(const double bytes)
    {
      return std::round(bytes / 1e8) / 10;
    }
  } // namespace

  void
  require_memory(const double bytes, const std::string &what)
  {
    static const double limit = memory_limit();
    AssertThrow(
      bytes <= limit,
      ExcInvalidInput(what,
                      " needs about ",
                      gigabytes(bytes),
                      " GB of memory, but there are only ",
                      gigabytes(limit),
                      " GB. Use a lower level or fewer refinements."));
  }

  void
  advise_huge_pages([[maybe_unused]] double           *values,
                    [[maybe_unused]] const std::size_t n)
  {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t huge_page = 1U << 21;
    void                 *first     = values;
    std::size_t           bytes     = n * sizeof(double);
    if (std::align(huge_page, huge_page, first, bytes) != nullptr)
      madvise(first, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
  }
} // namespace dealii::Wavelets::internal
