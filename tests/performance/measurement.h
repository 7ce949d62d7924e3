#ifndef dealii_wavelets_tests_performance_measurement_h
#define dealii_wavelets_tests_performance_measurement_h

#include <deal.II/base/timer.h>
#include <deal.II/base/utilities.h>

#include <boost/format.hpp>

#include <cstdio>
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
fastest_of(const unsigned int n_runs, Function run)
{
  Measurement best = run();
  for (unsigned int i = 1; i < n_runs; ++i)
    if (const Measurement next = run(); next.seconds() < best.seconds())
      best = next;
  return best;
}

template <typename Function>
double
shortest_time(const unsigned int n_runs, const Function &run)
{
  return fastest_of(n_runs,
                    [&] {
                      const dealii::Timer timer;
                      run();
                      return Measurement{0, 0, 0, timer.wall_time(), 0};
                    })
    .seconds();
}

/** Throws if the command fails. */
inline std::string
output_of(const std::string &command)
{
  FILE *pipe = popen(command.c_str(), "r");
  AssertThrow(pipe != nullptr, dealii::ExcMessage("Cannot start " + command));
  std::string output;
  for (int letter = 0; (letter = std::fgetc(pipe)) != EOF;)
    output += static_cast<char>(letter);
  AssertThrow(pclose(pipe) == 0, dealii::ExcMessage(command + " failed."));
  return output;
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

inline std::string
speedup(const Measurement &peer, const Measurement &ours)
{
  return (boost::format("%.3g times the peer's speed") %
          (peer.seconds() / ours.seconds()))
    .str();
}

/** What is left of a number without some prime factors. */
inline unsigned int
without_factors(unsigned int                              n,
                const std::initializer_list<unsigned int> factors)
{
  for (const unsigned int factor : factors)
    while (n % factor == 0)
      n /= factor;
  return n;
}

/** How often a number of cells can be halved. */
inline unsigned int
n_halvings(const unsigned int n_cells)
{
  return std::ilogb(n_cells / without_factors(n_cells, {2}));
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
