// The unit square with a hole of radius 0.05, on one core and to 1e-10: linear
// elements in the middle ninth and splines around them, against linear elements
// everywhere. Meshes, loads and errors are not timed. Fails if the target is
// missed.

#include <deal.II/base/mpi.h>

#include "../patchwork.h"
#include "amg_peer.h"

constexpr double radius = 0.05;

enum class Extent
{
  middle,
  /** With a uniform grid around the middle. */
  whole,
  /** With cells that keep growing away from the hole. */
  whole_graded
};

/** A side of the middle square has n edges. */
void
make_plate(Triangulation<2>  &triangulation,
           const unsigned int n,
           const Extent       extent)
{
  std::vector<Point<2>>                         vertices;
  std::map<std::pair<long, long>, unsigned int> numbers;
  std::vector<CellData<2>>                      cells;
  const auto                                    add_block =
    [&](const unsigned int nx, const unsigned int ny, const auto &map) {
      const auto vertex = [&](const unsigned int i, const unsigned int j) {
        const Point<2> p = map(1. * i / nx, 1. * j / ny);
        const auto [entry, is_new] =
          numbers.try_emplace({std::lround(9e6 * p[0] + 0.123),
                               std::lround(9e6 * p[1] + 0.123)},
                              vertices.size());
        if (is_new)
          vertices.push_back(p);
        return entry->second;
      };
      for (unsigned int j = 0; j < ny; ++j)
        for (unsigned int i = 0; i < nx; ++i)
          {
            cells.emplace_back(3).vertices = {vertex(i, j),
                                              vertex(i + 1, j),
                                              vertex(i, j + 1)};
            cells.emplace_back(3).vertices = {vertex(i + 1, j + 1),
                                              vertex(i, j + 1),
                                              vertex(i + 1, j)};
          }
    };

  const double half = extent == Extent::whole_graded ? 0.5 : 1. / 6;
  for (unsigned int side = 0; side < 4; ++side)
    add_block(std::lround(0.65 * n * std::log(half / radius)),
              n,
              [&](const double s, const double t) {
                const std::complex<double> end(half, half * (2 * t - 1));
                const auto                 point = end *
                                   std::pow(radius / std::abs(end), 1 - s) *
                                   std::polar(1., side * pi / 2);
                return Point<2>(0.5 + point.real(), 0.5 + point.imag());
              });
  for (unsigned int b = 0; b < 9 && extent == Extent::whole; ++b)
    if (const auto [row, column] = std::div(static_cast<int>(b), 3); b != 4)
      add_block(n,
                n,
                [row = row, column = column](const double s, const double t) {
                  return Point<2>((column + s) / 3, (row + t) / 3);
                });
  triangulation.create_triangulation(vertices, cells, {});
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  // A flow around the hole, and a wave over the plate.
  const Manufactured problem([](const Jet &x, const Jet &y) {
    const Jet dx = x - 0.5;
    const Jet dy = y - 0.5;
    return dx * (1 + radius * radius * inverse(dx * dx + dy * dy)) +
           sin(3 * pi * x) * sin(2 * pi * y);
  });

  print_heading("L2 error");
  constexpr unsigned int n = 128;
  Triangulation<2>       middle;
  make_plate(middle, n, Extent::middle);
  const Measurement ours = fastest_of(3, [&] {
    Timer     construction;
    Patchwork plate;
    plate.add_mesh(middle, FE_SimplexP<2>(1));
    plate.add_space(box(0, 0, 1, 1. / 3), SplineBasis(3), 8, 6);
    plate.add_space(box(0, 2. / 3, 1, 1), SplineBasis(3), 8, 6);
    plate.add_space(box(0, 1. / 3, 1. / 3, 2. / 3), SplineBasis(3), 6);
    plate.add_space(box(2. / 3, 1. / 3, 1, 2. / 3), SplineBasis(3), 6);
    construction.stop();
    const auto [solution, statistics] = solve(plate.coupling, problem.equation);
    return Measurement{
      solution.size(),
      statistics.iterations,
      construction.wall_time() + statistics.setup_seconds,
      statistics.solve_seconds,
      compute_errors(plate.coupling, solution, *problem.exact).absolute.l2};
  });
  print("P1 and splines of order 3", ours);

  // The peer takes the fewest cells that reach our error, at its rate of 2.
  std::vector<Measurement> peers;
  for (const Extent extent : {Extent::whole, Extent::whole_graded})
    {
      const auto measure = [&](const unsigned int n_edges) {
        Triangulation<2> whole;
        make_plate(whole, n_edges, extent);
        return solve_with_amg(whole,
                              FE_SimplexP<2>(1),
                              *problem.equation.right_hand_side,
                              *problem.exact,
                              1e-10);
      };
      const auto n_edges = static_cast<unsigned int>(
        40 * std::sqrt(measure(40).l2_error / ours.l2_error));
      print(extent == Extent::whole ? "P1, uniform outside" : "P1, graded",
            peers.emplace_back(measure(n_edges)));
    }

  const double ratio = fastest(peers).seconds() / ours.seconds();
  std::cout << boost::format(
                 "\n%.1f times faster than the fastest peer (target 4)\n") %
                 ratio;
  check(fastest(peers).l2_error >= 0.9 * ours.l2_error, "the equal error");
  check(ratio >= 4, "the speed");
  return n_failures == 0 ? 0 : 1;
}
