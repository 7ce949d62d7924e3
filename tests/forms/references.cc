// Published benchmarks: NAFEMS LE1, LE10 and T4, Cook's membrane, Bratu's fold,
// and the eigenvalues of the L-shape (Trefethen and Betcke).

#include <deal.II/grid/grid_tools.h>

#include "systems.h"

namespace
{
  /**
   * Between two ellipses. The first coordinate runs outwards, from the x axis.
   */
  Point<2>
  elliptic_ring(const double across, const double along)
  {
    const double angle = numbers::PI_2 * along;
    return {(2 + 1.25 * across) * std::cos(angle),
            (1 + 1.75 * across) * std::sin(angle)};
  }

  void
  check_near(const double       value,
             const double       reference,
             const double       tolerance,
             const std::string &name)
  {
    check_at_most(std::abs(value / reference - 1),
                  tolerance,
                  text(name, " = ", value, ", relative deviation"));
  }

  void
  nafems_le1()
  {
    Assembly<2> domain(MPI_COMM_SELF, MasterSide::automatic, 2);
    for (const unsigned int half : {0, 1})
      domain.add_patch(Patch<2>([=](const Point<2> &p) {
                         return elliptic_ring(half == 0 ? 0.25 * p[0] :
                                                          0.25 + 0.75 * p[0],
                                              p[1]);
                       }),
                       SplineBasis(4),
                       {{4, 6 - half}});
    const LinearElasticity<2> steel(Material{210e9, 0.3});
    Form<2>                   form = steel.make_form();
    form.set_dirichlet(2, 0., std::vector{false, true});
    form.set_dirichlet(3, 0., std::vector{true, false});
    form.add_pressure(1, -10e6);
    const Vector<double> u = solve(domain.coupling, form).coefficients;
    check_near(steel.stress({domain.coupling, u}, {2, 0})[1][1],
               92.6582e6,
               5e-4,
               "stress");
    // The support along the x axis holds the pull on the outer arc's width.
    check_near(boundary_flux(domain.coupling, form, u, 2)[1],
               -3.25 * 10e6,
               1e-7,
               "reaction");
  }

  void
  nafems_le10()
  {
    // The grids below are too large for Debug, and the stress needs them.
    if (is_debug)
      return;
    // The plate rests on the mid-line of its outer face. Conditions belong to
    // faces, so a mesh along that face has a thin middle layer of cells, and a
    // patch fills the rest.
    const auto place = [](const Point<3> &p) {
      const Point<2> q = elliptic_ring(p[0], p[1]);
      return Point<3>(q[0], q[1], p[2]);
    };
    Triangulation<3> rim;
    GridGenerator::subdivided_hyper_rectangle(
      rim,
      std::vector<std::vector<double>>{{0.1, 0.1, 0.05},
                                       std::vector<double>(24, 1. / 24),
                                       {0.15, 0.145, 0.01, 0.145, 0.15}},
      Point<3>(0.75, 0, -0.3),
      Point<3>(1, 1, 0.3),
      true);
    for (const auto &face : rim.active_face_iterators())
      if (face->boundary_id() == 1 && std::abs(face->center()[2]) < 0.005)
        face->set_boundary_id(6);
    GridTools::transform(place, rim);
    Assembly<3> domain(MPI_COMM_SELF, MasterSide::automatic, 3);
    domain.add_mesh(rim, Shape::cubes, 2);
    domain.add_patch(Patch<3>([&](const Point<3> &p) {
                       return place({0.75 * p[0], p[1], 0.6 * p[2] - 0.3});
                     }),
                     SplineBasis(3),
                     {{4, 5, 3}});
    const MortarCoupling<3>  &coupling = domain.coupling;
    const LinearElasticity<3> steel(Material{210e9, 0.3});
    Form<3>                   form = steel.make_form();
    form.set_dirichlet(1, 0., std::vector{true, true, false});
    form.set_dirichlet(6, 0.);
    form.set_dirichlet(2, 0., std::vector{false, true, false});
    form.set_dirichlet(3, 0., std::vector{true, false, false});
    form.add_pressure(5, 1e6);
    const auto [u, statistics] = solve(coupling, form, {1e-7});
    std::cout << statistics.iterations << " iterations\n";
    check_near(steel.stress({coupling, u}, {2, 0, 0.3})[1][1],
               -5.38e6,
               0.01,
               "stress");
  }

  void
  nafems_t4()
  {
    Assembly<2> domain;
    domain.add_box({0, 0}, {0.6, 0.4}, SplineBasis(3), 7);
    domain.add_mesh({0, 0.4}, {0.6, 1}, Shape::simplices, 2, 12);
    Form<2> form;
    form.add_diffusion(52.);
    form.set_dirichlet(2, 100.);
    form.add_robin(1, 750.);
    form.add_robin(3, 750.);
    check_near(point_value(domain.coupling,
                           solve(domain.coupling, form).coefficients,
                           Point<2>(0.6, 0.2)),
               18.253757,
               1e-4,
               "temperature");
  }

  void
  cooks_membrane()
  {
    const auto part = [](const double from, const double to) {
      return Patch<2>([=](const Point<2> &p) {
        const double s = from + (to - from) * p[0];
        return Point<2>(48 * s, 44 * s + (44 - 28 * s) * p[1]);
      });
    };
    Assembly<2> domain(MPI_COMM_SELF, MasterSide::automatic, 2);
    domain.add_patch(part(0, 0.25), SplineBasis(3), {{5, 6}});
    domain.add_patch(part(0.25, 1), SplineBasis(3), {{6, 5}});
    Form<2> form = LinearElasticity<2>(Material{1, 1. / 3}).make_form();
    form.set_dirichlet(0, 0.);
    form.add_boundary_load(1, Tensor<1, 2>({0, 1. / 16}));
    const SolutionFunction<2> u(domain.coupling,
                                solve(domain.coupling, form).coefficients);
    check_near(u.value({48, 52}, 1), 23.9677, 2e-4, "deflection");
  }

  void
  bratus_fold()
  {
    Assembly<2> domain;
    domain.add_box({0, 0}, {0.4, 1}, SplineBasis(4), 4);
    domain.add_box({0.4, 0}, {1, 1}, SplineBasis(4), 5);
    const auto form_for = [](const double lambda) {
      Form<2> form;
      form.add_diffusion(1.);
      form.add_nonlinear_source(
        [=](const Point<2> &, const double u, const Tensor<1, 2> &) {
          return lambda * std::exp(u);
        });
      form.set_dirichlet_elsewhere(0.);
      return form;
    };
    constexpr double      fold  = 6.808124423;
    const auto            first = solve(domain.coupling, form_for(6), {1e-13});
    const Vector<double> &start = first.coefficients;
    const SolverStatistics &statistics = first.statistics;
    // Each residual is at most a multiple of the square of the one before.
    const std::vector<double> &residuals = statistics.newton_residuals;
    check(residuals.size() >= 4 && statistics.newton_steps <= 6,
          text(statistics.newton_steps, " steps"));
    for (std::size_t i = 1; i < residuals.size(); ++i)
      check_at_most(residuals[i] / residuals[0],
                    std::max(1e-11,
                             3 * std::pow(residuals[i - 1] / residuals[0], 2)),
                    "residual");

    // Near the fold the peak falls like the square root of the distance.
    std::vector<double> peaks;
    for (const double distance : {4e-4, 1e-4})
      peaks.push_back(point_value(
        domain.coupling,
        solve_from(domain.coupling, form_for(fold - distance), start)
          .coefficients,
        Point<2>(0.5, 0.5)));
    check_near(2 * peaks[1] - peaks[0], 1.39166, 2e-4, "peak at the fold");
    check_refuses(
      [&] { solve_from(domain.coupling, form_for(fold + 1e-4), start); },
      "Newton's method failed");
  }

  void
  l_shape()
  {
    // The first eigenvalue's error falls like h^(4/3), which extrapolation
    // removes.
    std::vector<std::vector<Eigenpair>> pairs;
    Form<2>                             form;
    form.add_diffusion(1.);
    form.set_dirichlet_elsewhere(0.);
    for (const unsigned int level : {4, 5})
      {
        Assembly<2> domain;
        domain.add_box({-1, -1}, {0, 0}, SplineBasis(3), level);
        domain.add_box({-1, 0}, {0, 1}, SplineBasis(3), level + 1);
        domain.add_box({0, 0}, {1, 1}, SplineBasis(3), level);
        pairs.push_back(compute_eigenpairs(domain.coupling, form, 3));
        Vector<double> mass;
        MassOperator<2>(domain.coupling).vmult(mass, pairs.back()[0].function);
        check_near(mass * pairs.back()[0].function, 1, 1e-10, "norm");
        check_at_most(std::abs(mass * pairs.back()[1].function),
                      1e-8,
                      "orthogonality");
      }
    const double ratio = std::pow(2, 4. / 3);
    check_near((ratio * pairs[1][0].value - pairs[0][0].value) / (ratio - 1),
               9.6397238440219,
               2e-5,
               "first");
    check_near(pairs[1][1].value, 15.1972519, 1e-5, "second");
    check_near(pairs[1][2].value, 2 * numbers::PI * numbers::PI, 1e-6, "third");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"NAFEMS LE1", nafems_le1},
                     {"NAFEMS LE10", nafems_le10},
                     {"NAFEMS T4", nafems_t4},
                     {"Cook's membrane", cooks_membrane},
                     {"Bratu's fold", bratus_fold},
                     {"L-shape", l_shape}});
}
