// How the Poisson solver grows with the unknowns and gains from a second
// thread. Each case is a process of its own, for its peak memory.

#include <deal.II/base/multithread_info.h>

#include "boxes.h"

int
main(int argc, char **argv)
{
  if (argc == 4)
    {
      MultithreadInfo::set_thread_limit(std::stoi(argv[3]));
      const double      before = peak_memory();
      const Measurement result = fastest_of(3, [&] {
        return solve_on_boxes(
          Waves<2>{32}, 8, std::stoi(argv[1]), std::stoi(argv[2]), false);
      });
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
  const auto measure = [&](const unsigned int n_cells,
                           const unsigned int n_other,
                           const unsigned int n_threads) {
    Cost cost;
    std::istringstream(output_of(
      text('"', argv[0], "\" ", n_cells, " ", n_other, " ", n_threads))) >>
      cost.unknowns >> cost.seconds >> cost.bytes;
    std::cout
      << boost::format(
           "%9.0f unknowns, %d threads: %6.3f s, %3.0f bytes per unknown") %
           cost.unknowns % n_threads % cost.seconds %
           (cost.bytes / cost.unknowns)
      << std::endl;
    return cost;
  };
  for (const auto &[n_cells, n_other] : {std::pair(512U, 0U), {240, 270}})
    {
      std::cout << (n_other == 0 ? "One box" : "A chessboard")
                << " of order 8\n";
      const Cost small    = measure(n_cells, n_other, 1);
      const Cost large    = measure(4 * n_cells, 4 * n_other, 1);
      const Cost threaded = measure(4 * n_cells, 4 * n_other, 2);
      std::cout
        << boost::format(
             "16 times the cells take %.1f times the time and %.1f times the "
             "memory. Two threads are %.2f times as fast.\n") %
             (large.seconds / small.seconds) % (large.bytes / small.bytes) %
             (large.seconds / threaded.seconds)
        << std::endl;
    }
  return 0;
}
