// The unit square with a hole of radius 0.05, on one core and to 1e-10: curved
// elements in the middle ninth and splines of order 8 around them, against
// curved elements everywhere. There are two such pairs: P2 with AMG, which
// serves any shape, and the best degree on quadrilaterals with matrix-free
// multigrid.

#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

#include "../patchwork.h"
#include "amg_peer.h"
#include "matrix_free_peer.h"
#include "search.h"

namespace
{
  constexpr double radius = 0.05;

  /**
   * The middle ninth without the hole. The chart's first coordinate goes from 0
   * on the hole to 1 on the square, and the second counts the sides.
   */
  class Ring : public ChartManifold<2>
  {
  public:
    Ring()
      : ChartManifold<2>(Point<2>(0, 4))
    {}

    Point<2>
    push_forward(const Point<2> &chart) const override
    {
      const std::complex<double> end = on_square(chart[1]);
      const auto point = end * std::pow(radius / std::abs(end), 1 - chart[0]);
      return {0.5 + point.real(), 0.5 + point.imag()};
    }

    Point<2>
    pull_back(const Point<2> &p) const override
    {
      const std::complex<double> point(p[0] - 0.5, p[1] - 0.5);
      const double               side = std::round(std::arg(point) / (pi / 2));
      const double               turn =
        std::fmod(4.5 + side + std::tan(std::arg(point) - side * pi / 2) / 2,
                  4);
      return {std::log(std::abs(point) / radius) /
                std::log(std::abs(on_square(turn)) / radius),
              turn};
    }

    std::unique_ptr<Manifold<2>>
    clone() const override
    {
      return std::make_unique<Ring>();
    }

  private:
    static std::complex<double>
    on_square(const double turn)
    {
      const double side = std::floor(turn);
      return std::complex<double>(1, 2 * (turn - side) - 1) *
             std::polar(1. / 6, side * pi / 2);
    }
  };

  /** A side of the middle square has `n_edges` edges. */
  void
  make_plate(Triangulation<2>  &mesh,
             const unsigned int n_edges,
             const bool         has_triangles,
             const bool         is_whole)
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
            if (has_triangles)
              {
                cells.emplace_back(3).vertices = {vertex(i, j),
                                                  vertex(i + 1, j),
                                                  vertex(i, j + 1)};
                cells.emplace_back(3).vertices = {vertex(i + 1, j + 1),
                                                  vertex(i, j + 1),
                                                  vertex(i + 1, j)};
              }
            else
              cells.emplace_back().vertices = {vertex(i, j),
                                               vertex(i + 1, j),
                                               vertex(i, j + 1),
                                               vertex(i + 1, j + 1)};
      };

    const unsigned int n_refinements = has_triangles ? 0 : n_halvings(n_edges);
    const unsigned int n             = n_edges >> n_refinements;
    const Ring         ring;
    add_block(std::lround(0.8 * n), 4 * n, [&](const double s, const double t) {
      return ring.push_forward({s, 4 * t});
    });
    const std::size_t n_in_ring = cells.size();
    for (unsigned int b = 0; b < 9 && is_whole; ++b)
      if (const auto [row, column] = std::div(static_cast<int>(b), 3); b != 4)
        add_block(n,
                  n,
                  [row = row, column = column](const double s, const double t) {
                    return Point<2>((column + s) / 3, (row + t) / 3);
                  });
    if (!has_triangles)
      GridTools::consistently_order_cells(cells);
    mesh.create_triangulation(vertices, cells, {});
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->active_cell_index() < n_in_ring)
        cell->set_all_manifold_ids(0);
    mesh.set_manifold(0, ring);
    mesh.refine_global(n_refinements);
  }

  /** A flow around the hole, and a wave over the plate. */
  Jet
  flow(const Jet &x, const Jet &y)
  {
    const Jet dx = x - 0.5;
    const Jet dy = y - 0.5;
    return dx * (1 + radius * radius * inverse(dx * dx + dy * dy)) +
           sin(3 * pi * x) * sin(2 * pi * y);
  }

  Measurement
  solve_coupled(const Mapping<2>       &mapping,
                const FiniteElement<2> &fe,
                const unsigned int      n_edges)
  {
    const Manufactured problem(flow);
    Triangulation<2>   middle;
    make_plate(middle, n_edges, fe.reference_cell().is_simplex(), false);
    Timer         construction;
    DoFHandler<2> dofs(middle);
    dofs.distribute_dofs(fe);
    MortarCoupling<2> coupling;
    coupling.add_subdomain(mapping, dofs);
    std::list<Space<2>> spaces;
    for (const BoundingBox<2> &part : {box(0, 0, 1, 1. / 3),
                                       box(0, 2. / 3, 1, 1),
                                       box(0, 1. / 3, 1. / 3, 2. / 3),
                                       box(2. / 3, 1. / 3, 1, 2. / 3)})
      {
        Space<2>::AdditionalData data;
        data.repetitions = {{spaces.size() < 2 ? 3U : 1U, 1}};
        coupling.add_subdomain(
          spaces.emplace_back(part, SplineBasis(8), 4, data));
      }
    construction.stop();
    const auto [solution, statistics] = solve(coupling, problem.equation);
    return {solution.size(),
            statistics.iterations,
            construction.wall_time() + statistics.setup_seconds,
            statistics.solve_seconds,
            compute_errors(coupling, solution, *problem.exact).absolute.l2};
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const Manufactured                     problem(flow);
  const FE_SimplexP<2>                   p2(2);
  const MappingFE<2>                     curved(p2);
  const auto is_good = [](unsigned int, const unsigned int n) {
    return n >= 2;
  };
  const std::vector<Contender> on_triangles = {
    {"AMG, degree",
     {2, 2},
     12,
     is_good,
     [&](unsigned int, const unsigned int n, const bool with_error) {
       Triangulation<2> mesh;
       make_plate(mesh, n, true, true);
       return solve_with_amg(curved,
                             mesh,
                             p2,
                             *problem.equation.right_hand_side,
                             *problem.exact,
                             with_error);
     }},
    {"splines beside degree",
     {2, 2},
     12,
     is_good,
     [&](unsigned int, const unsigned int n, bool) {
       return solve_coupled(curved, p2, n);
     }}};
  const std::vector<Contender> on_quadrilaterals = {
    {"multigrid, degree",
     {2, 8},
     2,
     MatrixFreePeer::is_good_size,
     [&](const unsigned int degree, const unsigned int n, bool) {
       return MatrixFreePeer::solve<2, 1>(
         {[n](Triangulation<2> &mesh) { make_plate(mesh, n, false, true); },
          problem.equation.right_hand_side,
          [&](const auto &p, const auto &u, const auto &, const double weight) {
            return weight * std::pow(u[0] - problem.exact->value(p), 2);
          },
          problem.exact},
         degree);
     }},
    {"splines beside degree",
     {2, 5},
     4,
     is_good,
     [&](const unsigned int degree, const unsigned int n, bool) {
       return solve_coupled(MappingQ<2>(degree), FE_Q<2>(degree), n);
     }}};

  print_heading("L2 error");
  for (const double error : {1e-5, 1e-7})
    {
      compare(on_triangles, error);
      compare(on_quadrilaterals, error);
    }
  return 0;
}
