// The solvers for Stokes flow: gradients in the load, iteration counts, time
// steps, and the input that must be refused.

#include "measures.h"

void
gradients_in_the_load()
{
  const VectorLambda<2> force([](const Point<2> &p, const unsigned int c) {
    return vortex_force.value(p, c) + 1e4 * (c == 0 ? 3 : 5 * p[1]) *
                                        std::cos(3 * p[0] + 2.5 * p[1] * p[1]);
  });
  for (unsigned int order = 2; order <= 4; ++order)
    for (const auto method :
         {StokesMethod::bramble_pasciak, StokesMethod::uzawa})
      {
        const VelocitySpace<2> space = unit_box<2>(order, 4);
        check_at_most(
          max_difference(solve(space, {&force}, {}, method).velocity,
                         solve(space, {&vortex_force}, {}, method).velocity),
          1e-8,
          text("order ", order, ", method ", int(method)));
      }

  // The divergence vanishes at points too.
  const VelocitySpace<2> space    = unit_box<2>(4, 4);
  const Vector<double>   velocity = solve(space, {&force, &lid<2>}).velocity;
  const Point<2>         point(0.07, 0.93);
  double                 divergence = 0;
  for (unsigned int d = 0; d < 2; ++d)
    for (const double step : {1e-6, -1e-6})
      divergence += point_value(space,
                                velocity,
                                point + step * Point<2>::unit_vector(d))[d] /
                    (2 * step);
  check_at_most(std::abs(divergence), 1e-7, "a difference quotient");
}

template <int dim>
void
check_v_cycle(const Space<dim> &pressures, const std::string &name)
{
  for (const double shift : {0., 1e2, 1e4, 1e6})
    {
      const StokesSystem<dim> system(pressures,
                                     shift,
                                     StokesMethod::bramble_pasciak);
      const auto [laplacian, v_cycle] = velocity_operators(system);
      check_at_most(
        system.lower_bound() /
          smallest_eigenvalue(
            laplacian, v_cycle, Vector<double>(system.pair.n_velocities()), 12),
        1,
        text("the V-cycle's bound, ", name, ", shift ", shift));
    }
}

void
iterations()
{
  for (unsigned int order = 2; order <= 4; ++order)
    {
      for (const unsigned int level : {order < 4 ? 3 : 4, 5, 7, 9})
        if (level < (is_debug ? 6 : order == 3 ? 10 : 8))
          {
            const VelocitySpace<2> space = unit_box<2>(order, level);
            for (const StokesEquation<2> &equation :
                 {StokesEquation<2>{nullptr, &lid<2>},
                  StokesEquation<2>{&vortex_force}})
              check_at_most(solve(space, equation, {1e-6}, StokesMethod::uzawa)
                              .statistics.iterations,
                            15,
                            text("Uzawa, order ", order, ", level ", level));
            check_at_most(
              solve(space, {nullptr, &lid<2>}).statistics.iterations,
              level < 7 ? 35 : 39,
              text("Bramble-Pasciak, order ", order, ", level ", level));
          }

      for (const auto method :
           {StokesMethod::bramble_pasciak, StokesMethod::uzawa})
        {
          std::set<double> counts;
          for (const unsigned int level : {4U, is_debug ? 5U : 8U})
            for (const double tau : {1., 1e-2, 1e-4, 1e-6, 1e-8})
              {
                const VelocitySpace<2> space = unit_box<2>(order, level);
                StokesStepper<2>       stepper(
                  space,
                  Vector<double>(space.n_dofs()),
                  {tau, TimeScheme::implicit_euler, {1e-6}, method});
                const unsigned int count =
                  stepper.advance({nullptr, &lid<2>}).statistics.iterations;
                std::cout << count << ' ';
                counts.insert(count);
              }
          check_at_most(*counts.rbegin() / *counts.begin(),
                        3,
                        text("spread over tau and level, order ",
                             order,
                             ", method ",
                             int(method)));
        }

      check_v_cycle(unit_box<2>(order, 6).get_pressure_space(),
                    text("order ", order));
      check_v_cycle(Space<2>(BoundingBox<2>({{0, 0}, {30, 1}}),
                             SplineBasis(order),
                             5),
                    text("channel, order ", order));
      if (!is_debug)
        {
          check_v_cycle(unit_box<3>(order, 5).get_pressure_space(),
                        text("3D, order ", order));
          check_v_cycle(Space<3>(BoundingBox<3>({{0, 0, 0}, {9, 1, 1.4}}),
                                 SplineBasis(order),
                                 4),
                        text("pipe, order ", order));
          check_at_most(solve(unit_box<3>(order, 5), {nullptr, &lid<3>})
                          .statistics.iterations,
                        47,
                        text("3D cavity, order ", order));
        }
    }
}

void
time_steps()
{
  // u = cos(3 t) (x^2 y, -x y^2) and p = sin(t) x lie in the spaces.
  double     time  = 0;
  const auto shape = [](const Point<2> &p, const unsigned int c) {
    return p[0] * p[1] * (c == 0 ? p[0] : -p[1]);
  };
  const VectorLambda<2> exact([&](const Point<2> &p, const unsigned int c) {
    return std::cos(3 * time) * shape(p, c);
  });
  const VectorLambda<2> force([&](const Point<2> &p, const unsigned int c) {
    return -3 * std::sin(3 * time) * shape(p, c) -
           0.2 * std::cos(3 * time) * (c == 0 ? p[1] : -p[0]) +
           (c == 0 ? std::sin(time) : 0);
  });
  const Lambda<2>       pressure(
    [&](const Point<2> &p) { return std::sin(time) * p[0]; });
  const VelocitySpace<2> space = unit_box<2>(3, 3);
  for (const auto scheme : {TimeScheme::implicit_euler, TimeScheme::bdf2})
    {
      std::vector<std::array<double, 2>> errors;
      for (const unsigned int n_steps : {100, 200})
        {
          StokesResult flow;
          time = 0;
          project(space, exact, flow.velocity);
          StokesStepper<2> stepper(space,
                                   flow.velocity,
                                   {1. / n_steps, scheme});
          for (unsigned int step = 1; step <= n_steps; ++step)
            {
              time = 1. * step / n_steps;
              flow = stepper.advance({&force, &exact, 0.1});
            }
          errors.push_back(
            {{compute_errors(space, flow.velocity, exact).absolute.l2,
              pressure_error(space, flow, pressure)}});
        }
      for (unsigned int i = 0; i < 2; ++i)
        check_at_most(std::abs(int(scheme) + 1 -
                               std::log2(errors[0][i] / errors[1][i])),
                      0.15,
                      text("rate ", i, " of scheme ", int(scheme)));
    }

  // A stationary flow stays as it is, even in steps far below h^2.
  const StokesResult steady = solve(space, {&vortex_force, &lid<2>}, {1e-13});
  for (const double tau : {1e3, 1e-8})
    check_at_most(
      max_difference(StokesStepper<2>(space,
                                      steady.velocity,
                                      {tau, TimeScheme::bdf2, {1e-13}})
                       .advance({&vortex_force, &lid<2>})
                       .velocity,
                     steady.velocity),
      1e-9,
      text("a step of ", tau));
}

void
bad_input()
{
  const VelocitySpace<2> space  = unit_box<2>(2, 3);
  const auto             inflow = [](const double width, const double outflow) {
    return VectorLambda<2>([=](const Point<2> &p, const unsigned int c) {
      return c == 1                    ? 0 :
                         p[0] == 1                 ? outflow :
                         p[0] == 0 && p[1] < width ? 1 / width :
                                                     0;
    });
  };
  check_at_most(max_norm(space.divergence(
                  lift_boundary_values(space, inflow(0.3, 1)))),
                1e-11,
                "a step in the inflow");
  check_refuses([&] { lift_boundary_values(space, inflow(0.3, 1.01)); },
                "net flux");
  const VectorLambda<3> source(
    [](const Point<3> &p, const unsigned int c) { return p[c]; });
  check_refuses(
    [&] {
      solve(unit_box<3>(2, 2), {nullptr, &source});
    },
    "net flux of 3");

  const Functions::ConstantFunction<2> scalar(1.);
  const Functions::ConstantFunction<2> undefined(std::nan(""), 2);
  check_refuses([&] { solve(space, {&scalar}); }, "components");
  check_refuses([&] { solve(space, {&undefined}); }, "nan");
  check_refuses([&] { solve(space, {nullptr, nullptr, -1}); }, "viscosity");
  check_refuses(
    [&] { StokesStepper<2>(space, Vector<double>(space.n_dofs()), {}); },
    "time step");
  check_refuses(
    [&] {
      point_value(space, Vector<double>(space.n_dofs()), {2, 0});
    },
    "outside");
  check_refuses(
    [] {
      VelocitySpace<2>(Space<2>(
        Patch<2>([](const Point<2> &p) { return 2 * p; }), SplineBasis(2), 3));
    },
    "box");
  check(solve(space, {}).velocity.all_zero(), "no data, no flow");
}

int
main()
{
  return run_checks({{"gradients in the load", gradients_in_the_load},
                     {"iterations", iterations},
                     {"time steps", time_steps},
                     {"bad input", bad_input}});
}
