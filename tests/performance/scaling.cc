// How the Poisson solver grows with the unknowns and gains from a second
// thread. Each case is a process of its own, for its peak memory. Fails if a
// target is missed.

#include <deal.II/base/multithread_info.h>

#include "boxes.h"

int
main(int argc, char **argv)
{
  if (argc == 3)
    {
      MultithreadInfo::set_thread_limit(std::stoi(argv[2]));
      const double      before = peak_memory();
      const Measurement result =
        solve_on_boxes(Waves<2>(), 3, std::stoi(argv[1]), 3);
      std::cout << result.unknowns << ' ' << result.seconds() << ' '
                << peak_memory() - before;
      return 0;
    }

  struct Cost
  {
    double unknowns = 0;
    double seconds  = 0;
    double bytes    = 0;
  };
  const auto measure = [&](const unsigned int level,
                           const unsigned int n_threads) {
    Cost cost;
    std::istringstream(
      output_of(text('"', argv[0], "\" ", level, " ", n_threads))) >>
      cost.unknowns >> cost.seconds >> cost.bytes;
    std::cout
      << boost::format(
           "%9.0f unknowns, %d threads: %6.3f s, %3.0f bytes per unknown") %
           cost.unknowns % n_threads % cost.seconds %
           (cost.bytes / cost.unknowns)
      << std::endl;
    return cost;
  };
  // Of the two sizes on either side of a million.
  for (const unsigned int level : {8, 9})
    {
      const Cost small = measure(level, 1);
      const Cost large = measure(level + 2, 1);
      check_at_most(large.seconds / small.seconds,
                    20,
                    "16 times the unknowns: the time");
      check_at_most(large.bytes / small.bytes,
                    17,
                    "16 times the unknowns: the memory");
      check_at_most(small.bytes / small.unknowns, 200, "bytes per unknown");
      const double gain = small.seconds / measure(level, 2).seconds;
      std::cout << "two threads are " << gain << " times as fast (target 1.6)\n"
                << std::endl;
      check(gain >= 1.6, "two threads");
    }
  return n_failures == 0 ? 0 : 1;
}
