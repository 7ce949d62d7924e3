#ifndef dealii_wavelets_tests_performance_measurement_h
#define dealii_wavelets_tests_performance_measurement_h

#include <deal.II/base/timer.h>
#include <deal.II/base/utilities.h>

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

/** In bytes, since the process started. */
inline double
peak_memory()
{
  dealii::Utilities::System::MemoryStats stats{};
  dealii::Utilities::System::get_memory_stats(stats);
  return 1024. * stats.VmHWM;
}

#endif
