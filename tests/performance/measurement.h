#ifndef dealii_wavelets_tests_performance_measurement_h
#define dealii_wavelets_tests_performance_measurement_h

#include <deal.II/base/timer.h>
#include <deal.II/base/utilities.h>

#include <boost/format.hpp>

#include <iostream>

struct Measurement
{
  double
  seconds() const
  {
    return setup_seconds + solve_seconds;
  }

  std::size_t  unknowns;
  unsigned int iterations;
  double       setup_seconds;
  double       solve_seconds;
  double       l2_error;
};

template <typename Function>
Measurement
fastest_of(const unsigned int n_runs, const Function &run)
{
  Measurement best = run();
  for (unsigned int i = 1; i < n_runs; ++i)
    if (const Measurement next = run(); next.seconds() < best.seconds())
      best = next;
  return best;
}

inline Measurement
fastest(const std::vector<Measurement> &measurements)
{
  return *std::min_element(measurements.begin(),
                           measurements.end(),
                           [](const auto &a, const auto &b) {
                             return a.seconds() < b.seconds();
                           });
}

inline void
print_heading(const std::string &error)
{
  std::cout << boost::format("%-32s  unknowns  iter  setup/s  solve/s %11s\n") %
                 "method" % error;
}

inline void
print(const std::string &method,
      const Measurement &m,
      const std::string &remark = "")
{
  std::cout << boost::format("%-32s %9d %5d %8.3f %8.3f %11.4e  %s") % method %
                 m.unknowns % m.iterations % m.setup_seconds % m.solve_seconds %
                 m.l2_error % remark
            << std::endl;
}

/** In bytes, since the process started. */
inline double
peak_memory()
{
  dealii::Utilities::System::MemoryStats stats{};
  dealii::Utilities::System::get_memory_stats(stats);
  return 1024. * stats.VmHWM;
}

#endif
