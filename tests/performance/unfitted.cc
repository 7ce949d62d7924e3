// Poisson's equation for u = sin(3 x) cos(2 y) on the unit disc, on one core:
// unfitted splines against cut elements. All but the error is timed.

#include <dealii_wavelets/unfitted/unfitted_system.h>

#include "cut_element_peer.h"
#include "search.h"

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  constexpr double                       half_width = 1.01;

  const auto wave = [](const Point<2> &p) {
    return std::sin(3 * p[0]) * std::cos(2 * p[1]);
  };
  const Lambda<2> u(wave);
  const Lambda<2> f([&](const Point<2> &p) { return 13 * wave(p); });
  const Contender peer{
    "cut elements, degree",
    {2, 8},
    3,
    [](unsigned int, const unsigned int n) { return n >= 2; },
    [&](const unsigned int degree, const unsigned int n, bool) {
      return CutElementPeer(degree, n, half_width, f, u).solve();
    }};
  const Contender ours{
    "splines, degree",
    {2, 3},
    16,
    [](unsigned int, const unsigned int n) {
      return n >= 16 && without_factors(n, {2}) == 1;
    },
    [&](const unsigned int degree, const unsigned int n, bool) {
      Timer                  timer;
      const UnfittedSpace<2> space(
        Domain<2>([](const Point<2> &p) { return p.square() - 1; }),
        BoundingBox<2>({{-half_width, -half_width}, {half_width, half_width}}),
        SplineBasis(degree + 1),
        n_halvings(n));
      const auto [solution, statistics] =
        solve(space, {&f, &u, nullptr, nullptr, {}}, {1e-10});
      timer.stop();
      return Measurement{solution.size(),
                         statistics.iterations,
                         timer.wall_time() - statistics.solve_seconds,
                         statistics.solve_seconds,
                         compute_errors(space, solution, u).absolute.l2};
    }};
  print_heading("L2 error");
  for (const double error : {1e-4, 1e-7})
    compare({peer, ours}, error);
  return 0;
}
