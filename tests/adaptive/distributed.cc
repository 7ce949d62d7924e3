// The adaptive wavelets on p4est give what they give in a single process
// without it: the same spaces, iterations and values. Errors reach all
// processes.

#include <dealii_wavelets/adaptive/multiscale_system.h>

#include <deal.II/distributed/tria_base.h>

#include "cases.h"

namespace
{
  const MPI_Comm world = MPI_COMM_WORLD;

  /** The fewest and the most leaves that a process owns. */
  std::pair<unsigned int, unsigned int>
  range_of_leaves(const HatSpace &space)
  {
    const unsigned int own =
      dynamic_cast<const parallel::TriangulationBase<2> &>(
        space.get_triangulation())
        .n_locally_owned_active_cells();
    return {Utilities::MPI::min(own, world), Utilities::MPI::max(own, world)};
  }

  /** Each local coefficient against that of the same wavelet. */
  void
  compare_coefficients(const HatSpace       &space,
                       const Vector<double> &coefficients,
                       const HatSpace       &serial,
                       const Vector<double> &expected,
                       const std::string    &what)
  {
    const auto key = [](const HatSpace::Wavelet &wavelet) {
      return std::tuple(wavelet.node[0], wavelet.node[1], wavelet.component);
    };
    std::map<std::tuple<double, double, unsigned int>, double> by_node;
    for (unsigned int i = 0; i < expected.size(); ++i)
      by_node[key(serial.get_wavelet(i))] = expected[i];
    double       difference = 0;
    unsigned int n_owned    = 0;
    for (unsigned int i = 0; i < space.n_local_dofs(); ++i)
      {
        const auto same = by_node.find(key(space.get_wavelet(i)));
        difference      = worse_of(difference,
                              same == by_node.end() ?
                                     1e9 :
                                     std::abs(coefficients[i] - same->second));
        n_owned += space.get_wavelet(i).is_locally_owned ? 1 : 0;
      }
    check(Utilities::MPI::sum(n_owned, world) == serial.n_dofs() &&
            space.n_dofs() == serial.n_dofs(),
          what + ": the number of wavelets");
    check_at_most(difference / expected.linfty_norm(), 1e-9, what);
  }

  template <typename MakeSpace, typename Equation>
  std::pair<HatResult, HatResult>
  compare_solves(const MakeSpace   &make_space,
                 const Body        &body,
                 const Equation    &equation,
                 const Thresholds  &thresholds,
                 const std::string &what)
  {
    const HatResult serial =
      solve_adaptively(make_space(MPI_COMM_SELF), body, equation, thresholds);
    const HatResult result =
      solve_adaptively(make_space(world), body, equation, thresholds);
    check(result.history == serial.history &&
            result.statistics.iterations == serial.statistics.iterations,
          what + ": the steps and iterations");
    compare_coefficients(result.space,
                         result.coefficients,
                         serial.space,
                         serial.coefficients,
                         what);
    return {result, serial};
  }

  void
  check_plate()
  {
    const Plate plate;
    const auto [result, serial] = compare_solves(
      [](const MPI_Comm c) { return Plate::space(is_debug ? 6 : 8, 2, c); },
      plate.body,
      plate.equation,
      {},
      "the plate");
    const auto error = [&](const HatResult &r) {
      return compute_errors(
               r.space, r.coefficients, plate.body, plate.equation, plate.exact)
        .relative_energy;
    };
    const auto stresses = [&](const HatResult &r) {
      return compute_stresses(r.space,
                              r.coefficients,
                              plate.body,
                              plate.equation,
                              {{0.1, 0}, {0.5, 0.5}, {0.125, 0.125}});
    };
    check_at_most(std::abs(error(result) / error(serial) - 1),
                  1e-9,
                  "its error");
    const auto own      = stresses(result);
    const auto expected = stresses(serial);
    for (unsigned int i = 0; i < 3; ++i)
      check_at_most((own[i] - expected[i]).norm(), 1e-9, "its stress");

    // The wavelets gather in one corner, and p4est keeps siblings together.
    const auto [fewest, most] = range_of_leaves(result.space);
    check_at_most(most - fewest, 8, "the imbalance of the leaves");
    check_at_most(1. * result.space.n_local_dofs() *
                    Utilities::MPI::n_mpi_processes(world) /
                    result.space.n_dofs(),
                  is_debug ? 1.6 : 1.3,
                  "the local wavelets over an even share");
  }

  void
  check_other_problems()
  {
    const LShape shape;
    compare_solves([](const MPI_Comm c) { return LShape::space(16, c); },
                   shape.body,
                   shape.equation,
                   {is_debug ? 3e-3 : 3e-4},
                   "the L-shaped domain");

    // Two pieces, a force where four processes may meet, and a curved support.
    const Body                           body{Domain<2>(
      [](const Point<2> &p) {
        return std::min(p.distance({1, 0.5}) - 0.43,
                        p.distance({1.78, 0.2}) - 0.15);
      },
      [](const Point<2> &p) { return p[1] < 0.2 ? 1U : 0U; })};
    const Functions::ConstantFunction<2> weight(std::vector<double>{0, -1});
    const Lambda<2>    stiffening([](const Point<2> &p) { return 1 + p[0]; });
    ElasticityEquation equation;
    equation.coefficient     = &stiffening;
    equation.right_hand_side = &weight;
    equation.supports[1]     = {};
    equation.point_loads     = {{{1, 0.5}, Point<2>(1, 0)}};
    const auto make_space    = [](const MPI_Comm c) {
      return HatSpace(rectangle({0, 0}, {2, 1}),
                      is_debug ? 5 : 7,
                      {2, 3, {{2, 1}}, {}, c});
    };
    compare_solves(make_space, body, equation, {2e-3}, "two discs");

    // This takes a deeper factorisation.
    const Comb comb;
    const auto solve_comb = [&](const MPI_Comm c) {
      return solve(Plate::space(5, 1, c).complete(),
                   comb.body,
                   comb.equation,
                   {1e-12});
    };
    const HatResult result = solve_comb(world);
    const HatResult serial = solve_comb(MPI_COMM_SELF);
    check(result.statistics.iterations > 40, "the comb is slow at first");
    check_at_most(std::abs(1. * result.statistics.iterations /
                             serial.statistics.iterations -
                           1),
                  0.25,
                  "the change in the comb's iterations");
    compare_coefficients(result.space,
                         result.coefficients,
                         serial.space,
                         serial.coefficients,
                         "the comb");
  }

  void
  check_idle_processes()
  {
    const Plate plate;
    for (const unsigned int level : {0, 1, 4})
      {
        const auto make_space = [&](const MPI_Comm c) {
          return Plate::space(level, 0, c);
        };
        check(Utilities::MPI::n_mpi_processes(world) == 1 ||
                range_of_leaves(make_space(world)).first == 0,
              "a process owns nothing");
        compare_solves(make_space,
                       plate.body,
                       plate.equation,
                       {},
                       text("level ", level, " from one cell"));
      }
  }

  void
  check_moving_front()
  {
    HatSpace space  = Plate::space(6, 1, world);
    HatSpace serial = Plate::space(6, 1);
    for (unsigned int step = 0; step < 12; ++step)
      {
        // The tree is refined ahead of two bumps, and coarsened behind them.
        const VectorField bumps([&](const Point<2> &p) {
          const double t = 0.09 * step;
          return Point<2>(1 / (1 + 300 * p.distance_square({t, 0.9 * t})),
                          1 / (1 + 200 * p.distance_square({1 - t, 0.3})));
        });
        Vector<double>    u        = interpolant(space, bumps);
        Vector<double>    expected = interpolant(serial, bumps);
        space                      = space.adapt(u, {0.03, 0.02}, &u);
        serial = serial.adapt(expected, {0.03, 0.02}, &expected);
        compare_coefficients(space, u, serial, expected, text("step ", step));
        compare_coefficients(space,
                             interpolant(space, HatFunction(space, u)),
                             serial,
                             expected,
                             "the interpolant");

        for (const auto &[own, vector] :
             {std::pair(&space, &u), {&serial, &expected}})
          {
            const HatTransform transform(*own);
            transform.inverse(*vector, *vector);
            transform.inverse_transpose(*vector, *vector);
          }
        compare_coefficients(space, u, serial, expected, "the transforms");
      }
  }

  void
  check_wrong_input()
  {
    const Plate        plate;
    const HatSpace     space = Plate::space(4, 2, world);
    const VectorField  broken([](const Point<2> &p) {
      return Point<2>(p[0] > 0.9 && p[1] > 0.9 ? NAN : 0, 0);
    });
    ElasticityEquation equation = plate.equation;
    equation.right_hand_side    = &broken;
    check_refuses([&] { solve_adaptively(space, plate.body, equation); },
                  "'Right hand side' is nan");
    check_refuses([&] { interpolant(space, broken); }, "is nan");
    check_refuses(
      [&] {
        compute_errors(space,
                       Vector<double>(space.n_local_dofs()),
                       plate.body,
                       plate.equation,
                       broken);
      },
      "'Exact solution' is nan");
    check_refuses(
      [&] {
        solve(space,
              {Domain<2>(
                [&](const Point<2> &p) { return broken.value(p, 0) - 1; })},
              plate.equation);
      },
      "level set");
    equation = plate.equation;
    equation.supports.erase(3);
    check_refuses([&] { solve(space, plate.body, equation); },
                  "The body is free to move along y");
    if (Utilities::MPI::n_mpi_processes(world) > 1)
      check_refuses(
        [&] {
          MultiscaleSystem(space, plate.body, plate.equation, {{1, 1}});
        },
        "is serial");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"the plate", check_plate},
                     {"other problems", check_other_problems},
                     {"idle processes", check_idle_processes},
                     {"a moving front", check_moving_front},
                     {"wrong input", check_wrong_input}});
}
