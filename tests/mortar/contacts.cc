// Sides that touch or nearly touch are coupled, refused or reported, and never
// become a wall without a word.

#include <deal.II/base/mpi.h>
#include <deal.II/grid/grid_tools.h>

#include "../solids.h"

namespace
{
  /**
   * The unit box, with the sides x = 0 and x = 1 at `from` and `to`, then bent
   * and turned.
   */
  template <int dim>
  struct Slab
  {
    Point<dim>
    operator()(Point<dim> p) const
    {
      const double x =
        from + (to - from) * p[0] + bend * std::sin(numbers::PI * p[1]);
      std::tie(p[0], p[1]) =
        std::pair(std::cos(turn) * x - std::sin(turn) * p[1],
                  std::sin(turn) * x + std::cos(turn) * p[1]);
      return p;
    }

    Point<dim>
    inverse(Point<dim> p) const
    {
      const double y = std::cos(turn) * p[1] - std::sin(turn) * p[0];
      p[0]           = (std::cos(turn) * p[0] + std::sin(turn) * p[1] -
              bend * std::sin(numbers::PI * y) - from) /
             (to - from);
      p[1] = y;
      return p;
    }

    Triangulation<dim>
    mesh(const Shape shape, const unsigned int n) const
    {
      Triangulation<dim> result;
      if (shape == Shape::simplices)
        GridGenerator::subdivided_hyper_cube_with_simplices(result, n);
      else
        GridGenerator::subdivided_hyper_cube(result, n);
      GridTools::transform(*this, result);
      return result;
    }

    /** As a patch or as a mesh, with at most 16 cells in a direction. */
    void
    add_at_random(Assembly<dim> &domain) const
    {
      std::array<unsigned int, dim> levels{};
      for (unsigned int &level : levels)
        level = random_integer(3, dim == 2 ? 4 : 3);
      if (const unsigned int kind = random_integer(0, 2); kind == 2)
        domain.add_patch(Patch<dim>(*this), SplineBasis(2), levels);
      else
        domain.add_mesh(mesh(Shape(kind), random_integer(3, dim == 2 ? 16 : 5)),
                        Shape(kind),
                        1);
    }

    double from;
    double to;
    double bend = 0;
    double turn = 0;
  };

  template <int dim>
  Point<dim>
  centre_with(const double x)
  {
    Point<dim> point = create_unit_bounding_box<dim>().center();
    point[0]         = x;
    return point;
  }

  template <int dim>
  void
  random_pairs()
  {
    std::array<unsigned int, 2> n_coupled_and_refused = {};
    const unsigned int n_trials = (dim == 2 ? 400 : 60) / (is_debug ? 10 : 1);
    for (unsigned int trial = 0; trial < n_trials; ++trial)
      {
        // A negative gap is an overlap. The widest is a twentieth of a cell.
        const double gap =
          trial % 3 == 0 ?
            0 :
            random_number() * std::pow(10, random_number(-9, -2.5));
        const Slab<dim> whole{0,
                              2,
                              trial % 2 == 0 ?
                                0 :
                                0.3 * random_number() *
                                  std::pow(10, random_number(-3, 0)),
                              random_number(0, 6)};
        Assembly<dim>   domain;
        Slab<dim>{0, 1, whole.bend, whole.turn}.add_at_random(domain);
        Slab<dim>{1 + gap, 2, whole.bend, whole.turn}.add_at_random(domain);

        // A wall between the two would raise the solution by almost one.
        const Lambda<dim> values([&](const Point<dim> &p) {
          const Point<dim> unit      = whole.inverse(p);
          bool             is_inside = std::abs(unit[0] - 0.5) < 0.2;
          for (unsigned int d = 1; d < dim; ++d)
            is_inside = is_inside && std::abs(unit[d] - 0.5) < 0.499;
          return 1 + p[0] + (is_inside ? 1 : 0);
        });
        const std::string name = text(
          "pair ", trial, " with the gap ", gap, " and the bend ", whole.bend);
        try
          {
            const Vector<double> solution =
              solve(domain.coupling, {nullptr, &values, nullptr, nullptr, {}})
                .coefficients;
            const Point<dim> probe = whole(centre_with<dim>(0.47));
            check_at_most(std::abs(
                            point_value(domain.coupling, solution, probe) - 1 -
                            probe[0]),
                          0.02,
                          name);
            const auto found = domain.coupling.get_interfaces();
            check(found.size() == 1 &&
                    found[0].kind == Interface<dim>::Kind::coupled &&
                    found[0].measure > 0.999,
                  name + " is coupled all along");
            ++n_coupled_and_refused[0];
          }
        catch (const ExcInvalidInput &error)
          {
            check(gap != 0 || whole.bend != 0,
                  name + " is refused: " + error.message());
            ++n_coupled_and_refused[1];
          }
      }
    std::cout << n_coupled_and_refused[0] << " coupled, "
              << n_coupled_and_refused[1] << " refused" << std::endl;
    check(n_coupled_and_refused[1] > 0, "some pairs are refused");
  }

  template <int dim>
  void
  meant_gaps()
  {
    const auto interfaces = [](const double                        gap,
                               const std::set<types::boundary_id> &ids) {
      Assembly<dim> domain;
      domain.coupling = MortarCoupling<dim>(
        {MasterSide::automatic, nullptr, MPI_COMM_SELF, ids});
      std::array<unsigned int, dim> levels{};
      levels.fill(3);
      domain.add_patch(Patch<dim>(Slab<dim>{0, 1}), SplineBasis(2), levels);
      domain.add_patch(Patch<dim>(Slab<dim>{1 + gap, 2}),
                       SplineBasis(2),
                       levels);
      return domain.coupling.get_interfaces();
    };
    check_refuses([&] { interfaces(1e-3, {}); }, "gap of 0.001");
    check_refuses([&] { interfaces(1e-3, {2}); }, "Gap boundary ids");
    check_refuses([&] { interfaces(-1e-3, {1}); }, "overlap");
    check(interfaces(0.05, {}).empty(), "a wide gap is none");
    const auto found = interfaces(1e-3, {1});
    check(found.size() == 1 && found[0].kind == Interface<dim>::Kind::gap &&
            std::abs(found[0].measure - 1) < 1e-6,
          "a gap that is meant is listed");
    check(interfaces(0, {1}).at(0).kind == Interface<dim>::Kind::coupled,
          "sides that touch are coupled all the same");
  }

  template <int dim>
  void
  within_one_subdomain()
  {
    const auto solve_on_two_parts = [](const double gap) {
      Triangulation<dim> both;
      GridGenerator::merge_triangulations(
        Slab<dim>{0, 1}.mesh(Shape::cubes, 2),
        Slab<dim>{1 + gap, 2}.mesh(Shape::cubes, 3),
        both,
        0);
      Assembly<dim> domain;
      domain.add_mesh(both, Shape::cubes, 1);
      const auto notes = solve(domain.coupling, {}).statistics.notes;
      const auto found = domain.coupling.get_interfaces();
      check(notes.size() == 1 && notes[0].find("slit") != std::string::npos &&
              found.size() == 1 && found[0].kind == Interface<dim>::Kind::slit,
            text("a slit of ", gap, " is reported"));
    };
    solve_on_two_parts(0);
    solve_on_two_parts(1e-3);
    for (const double overlap : {1e-4, 0.3, 0.9})
      check_refuses([&] { solve_on_two_parts(-overlap); }, "overlap");

    const auto ring = [](const double angle) {
      Assembly<dim>                 domain;
      std::array<unsigned int, dim> levels{};
      levels.fill(3);
      levels[1] = 5;
      domain.add_patch(Patch<dim>([angle](Point<dim> p) {
                         std::tie(p[0], p[1]) =
                           std::pair((1 + p[0]) * std::cos(angle * p[1]),
                                     (1 + p[0]) * std::sin(angle * p[1]));
                         return p;
                       }),
                       SplineBasis(2),
                       levels);
      return domain.coupling.get_interfaces();
    };
    check(ring(2 * numbers::PI).size() == 1, "a ring is closed");
    check(ring(6).empty(), "a wide cut stays open");
    check_refuses([&] { ring(6.283); }, "gap");
    for (const double angle : {6.2832, 7.})
      check_refuses([&] { ring(angle); }, "overlap");
  }

  /** A vector that counts how often it is read. */
  struct WatchedVector
  {
    std::size_t
    size() const
    {
      return values.size();
    }

    double
    operator[](const std::size_t i) const
    {
      ++n_reads;
      return values[i];
    }

    Vector<double>       values;
    mutable unsigned int n_reads = 0;
  };

  template <int dim>
  void
  point_values()
  {
    Assembly<dim>    domain;
    const Point<dim> ones =
      GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1);
    const Point<dim> step = Point<dim>::unit_vector(0);
    domain.add_mesh({}, ones, Shape::simplices, 1, 4);
    domain.add_mesh(step, ones + step, Shape::hanging_nodes, 1, 4);
    domain.add_box(2 * step, ones + 2 * step, SplineBasis(2), 3);
    const PlaneWave<dim> problem(1);
    const WatchedVector  solution{
      solve(domain.coupling, problem.equation, {1e-13}).coefficients};
    double worst = 0;
    for (unsigned int k = 0; k < 300; ++k)
      {
        // Half of the points lie on sides of the subdomains.
        Point<dim> point;
        for (unsigned int d = 0; d < dim; ++d)
          point[d] = random_number(0, d == 0 ? 3 : 1);
        point[k % dim] =
          k % 4 < 2 ? point[k % dim] : std::round(point[k % dim]);
        worst =
          worse_of(worst,
                   std::abs(point_value(domain.coupling, solution, point) -
                            problem.exact->value(point)));
      }
    check_at_most(worst, 1e-9, "the error at points");
    check_at_most(solution.n_reads,
                  300U << dim,
                  "entries read, which are those of one cell for each point");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"random pairs in 2D", random_pairs<2>},
                     {"random pairs in 3D", random_pairs<3>},
                     {"meant gaps in 2D", meant_gaps<2>},
                     {"meant gaps in 3D", meant_gaps<3>},
                     {"within one subdomain in 2D", within_one_subdomain<2>},
                     {"within one subdomain in 3D", within_one_subdomain<3>},
                     {"point values in 2D", point_values<2>},
                     {"point values in 3D", point_values<3>}});
}
