// Poisson's equation for u = sin(8 pi x) sin(6 pi y) exp(x y) on one core: four
// wavelet subdomains of order 3 against matrix-free multigrid with Q2. The load
// vector and the error are not timed. Fails if a target is missed.

#include <deal.II/base/multithread_info.h>

#include "../domain.h"
#include "multigrid_peer.h"

int
main()
{
  MultithreadInfo::set_thread_limit(1);
  constexpr double   tolerance = 1e-10;
  const Manufactured problem([](const Jet &x, const Jet &y) {
    return sin(8 * pi * x) * sin(6 * pi * y) * exp(x * y);
  });

  const double      memory_before = peak_memory();
  const Measurement ours          = fastest_of(3, [&] {
    Timer  construction;
    Domain domain;
    for (unsigned int j = 0; j < 2; ++j)
      for (unsigned int i = 0; i < 2; ++i)
        domain.add_space(box(i / 2., j / 2., (i + 1) / 2., (j + 1) / 2.),
                         SplineBasis(3),
                         i == j ? 8 : 9);
    construction.stop();
    Vector<double>         solution;
    const SolverStatistics statistics =
      solve(domain.coupling, problem.equation, solution, {tolerance});
    const Errors errors =
      domain.coupling.compute_errors(solution, *problem.exact);
    return Measurement{solution.size(),
                       statistics.iterations,
                       construction.wall_time() + statistics.setup_seconds,
                       statistics.solve_seconds,
                       errors.absolute.l2};
  });
  const double      bytes_per_unknown =
    (peak_memory() - memory_before) / ours.unknowns;

  print_heading("L2 error");
  print("wavelets, order 3", ours);
  std::vector<Measurement> peers;
  for (unsigned int degree = 2; degree <= 4; ++degree)
    print(text("multigrid, Q2, Chebyshev ", degree),
          peers.emplace_back(fastest_of(3, [&] {
            return solve_with_multigrid<2, 2>(9,
                                              *problem.equation.right_hand_side,
                                              *problem.exact,
                                              tolerance,
                                              degree);
          })));
  const Measurement peer = fastest(peers);

  std::cout << boost::format(
                 "\n%.1f times faster than the fastest peer (target 10), in "
                 "%.0f bytes per unknown (target 200)\n") %
                 (peer.seconds() / ours.seconds()) % bytes_per_unknown;
  check(ours.l2_error <= peer.l2_error,
        "the error is no larger than the peer's");
  check(10 * ours.seconds() <= peer.seconds(), "the speed");
  check(bytes_per_unknown <= 200, "the memory");
  return n_failures == 0 ? 0 : 1;
}
