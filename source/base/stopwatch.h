#ifndef dealii_wavelets_base_stopwatch_h
#define dealii_wavelets_base_stopwatch_h

#include <chrono>
#include <utility>

namespace dealii::Wavelets::internal
{
  /** Wall time. deal.II's Timer also asks for the processor time, and MPI. */
  struct Stopwatch
  {
    /** The seconds since the last call, or since construction. */
    double
    lap()
    {
      const auto previous =
        std::exchange(mark, std::chrono::steady_clock::now());
      return std::chrono::duration<double>(mark - previous).count();
    }

    std::chrono::steady_clock::time_point mark =
      std::chrono::steady_clock::now();
  };
} // namespace dealii::Wavelets::internal

#endif
