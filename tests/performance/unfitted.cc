// Poisson's equation for u = sin(3 x) cos(2 y) on the unit disc, on one core,
// to an L2 error of 1e-7: unfitted splines against cut Q2 elements. All but the
// error is timed. Fails if the target is missed.

#include <dealii_wavelets/unfitted/unfitted_system.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/mpi.h>

#include "../tests.h"
#include "cut_element_peer.h"

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  constexpr double                       target     = 1e-7;
  constexpr double                       tolerance  = 1e-10;
  constexpr double                       half_width = 1.01;
  const auto                             wave       = [](const Point<2> &p) {
    return std::sin(3 * p[0]) * std::cos(2 * p[1]);
  };
  const Lambda<2> u(wave);
  const Lambda<2> f([&](const Point<2> &p) { return 13 * wave(p); });

  if (argc == 3)
    {
      // As a whole program, with the data as expressions.
      print("Q2",
            CutElementPeer(224,
                           half_width,
                           FunctionParser<2>(argv[1]),
                           FunctionParser<2>(argv[2]))
              .solve({}, 0));
      return 0;
    }

  print_heading("L2 error");
  std::vector<Measurement> ours;
  for (const unsigned int order : {3, 4})
    for (unsigned int level = 5; ours.size() < order - 2; ++level)
      {
        const Measurement measurement = fastest_of(5, [&] {
          Timer                  timer;
          const UnfittedSpace<2> space(
            Domain<2>([](const Point<2> &p) { return p.square() - 1; }),
            BoundingBox<2>(
              {{-half_width, -half_width}, {half_width, half_width}}),
            SplineBasis(order),
            level);
          const auto [solution, statistics] =
            solve(space, {&f, &u, nullptr, nullptr, {}}, {tolerance});
          timer.stop();
          return Measurement{solution.size(),
                             statistics.iterations,
                             timer.wall_time() - statistics.solve_seconds,
                             statistics.solve_seconds,
                             compute_errors(space, solution, u).absolute.l2};
        });
        if (measurement.l2_error <= target)
          print(text("splines of order ", order, ", level ", level),
                ours.emplace_back(measurement));
      }

  // The peer takes the fewest cells that reach the error, at its rate of 3.
  const double on_100 =
    CutElementPeer(100, half_width, f, u).solve({}, 0).l2_error;
  const auto n_cells =
    static_cast<unsigned int>(100 * std::cbrt(on_100 / target));
  std::vector<Measurement> peers;
  const auto measure = [&](const std::string &name, const auto &options) {
    print(text("Q2, ", n_cells, " cells, ", name),
          peers.emplace_back(fastest_of(2, [&] {
            return CutElementPeer(n_cells, half_width, f, u)
              .solve(options, tolerance);
          })));
  };
  measure("UMFPACK", std::nullopt);
  for (const char *smoother : {"symmetric Gauss-Seidel", "ILU"})
    {
      CutElementPeer::Amg::AdditionalData options(true, true, 1, false, 0.02);
      options.smoother_type   = smoother;
      options.smoother_sweeps = 1;
      measure(std::string("AMG, ").append(smoother, 3), options);
    }

  const double seconds = fastest(peers).seconds();
  std::cout
    << boost::format(
         "\n%.1f and %.1f times faster than the fastest peer (target 10)\n") %
         (seconds / ours[0].seconds()) % (seconds / ours[1].seconds());
  check(fastest(peers).l2_error >= 0.9 * target, "the equal error");
  check(10 * fastest(ours).seconds() <= seconds, "the speed");
  return n_failures == 0 ? 0 : 1;
}
