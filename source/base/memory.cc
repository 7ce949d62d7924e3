#include <dealii_wavelets/base/exceptions.h>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <memory>

#include "base/memory.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * What all processes on this machine, or in this job or container, may
     * take.
     */
    double
    shared_limit()
    {
      std::ifstream groups("/proc/self/cgroup");
      return std::min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                        static_cast<double>(sysconf(_SC_PAGESIZE)),
                      control_group_limit(groups, "/sys/fs/cgroup"));
    }

    double
    gigabytes(const double bytes)
    {
      return std::round(bytes / 1e8) / 10;
    }
  } // namespace

  double
  control_group_limit(std::istream &groups, const std::string &mount_point)
  {
    double limit = std::numeric_limits<double>::infinity();
    // A line is number:controllers:path. In version 2 the controllers are
    // empty.
    for (std::string line; std::getline(groups, line);)
      {
        const std::size_t first       = line.find(':') + 1;
        const std::size_t second      = line.find(':', first);
        const std::string controllers = line.substr(first, second - first);
        if (!controllers.empty() &&
            controllers.find("memory") == std::string::npos)
          continue;
        for (std::string path = line.substr(second + 1) + '/';
             path.find('/') != std::string::npos;)
          {
            path.erase(path.rfind('/'));
            std::string file = mount_point;
            file.append(controllers.empty() ? "" : "/memory")
              .append(path)
              .append(controllers.empty() ? "/memory.max" :
                                            "/memory.limit_in_bytes");
            if (double bytes = 0; std::ifstream(file) >> bytes)
              limit = std::min(limit, bytes);
          }
      }
    return limit;
  }

  void
  require_memory(const double       bytes,
                 const std::string &what,
                 const unsigned int n_processes)
  {
    static const double shared = shared_limit();
    double              limit  = shared / n_processes;
    if (rlimit address_space{}; getrlimit(RLIMIT_AS, &address_space) == 0)
      limit = std::min(limit, static_cast<double>(address_space.rlim_cur));
    AssertThrow(
      bytes <= limit,
      ExcInvalidInput(what,
                      " needs about ",
                      gigabytes(bytes),
                      " GB of memory",
                      n_processes > 1 ? " on each process" : "",
                      ", but there are only ",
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
