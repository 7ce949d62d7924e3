// The physics outside the curves, against exact solutions: applied fields,
// charges, jumps, any form inside, corners, and waves.

#include <dealii_wavelets/problems/solution_function.h>
#include <dealii_wavelets/problems/solve.h>
#include <dealii_wavelets/problems/time_stepper.h>
#include <dealii_wavelets/space/adaptive_space.h>

#include <deal.II/base/mpi.h>

#include "../open_domains.h"

/** What a case measures after some refinements. */
struct Measured
{
  std::vector<double> errors;
  unsigned int        iterations;
};

void
check_rates(const std::string                           &name,
            const std::vector<double>                   &rates,
            const unsigned int                           most_iterations,
            const std::function<Measured(unsigned int)> &run)
{
  const unsigned int n_steps = is_debug ? 1 : 2;
  const Measured     coarse  = run(0);
  const Measured     fine    = run(n_steps);
  for (unsigned int i = 0; i < rates.size(); ++i)
    {
      check_at_most(rates[i] -
                      std::log2(coarse.errors[i] / fine.errors[i]) / n_steps,
                    0.2,
                    text(name, ": missing rate ", i));
      check_at_most(fine.errors[i], 0.1, text(name, ": error ", i));
    }
  check_at_most(fine.iterations,
                std::min(most_iterations, coarse.iterations + 6),
                name + ": iterations");
}

/** The relative errors inside, in L2 and H1, and at a point outside. */
Measured
measure(const Exterior         &exterior,
        const ExteriorResult<> &result,
        const Function<2>      &inside,
        const Point<2>         &point,
        const double            value)
{
  const Norms norms =
    compute_errors(exterior.get_interior(), result.inside, inside).relative();
  return {{norms.l2,
           norms.h1,
           std::abs(result.outside.value(point) / value - 1)},
          result.statistics.iterations};
}

void
permeable_cylinder()
{
  // The second case is in SI units, and the last a diamagnetic limit.
  for (const auto &[radius, mu_0, mu_r, field] : {std::tuple(1., 1., 5., 1.),
                                                  {2e-3, 4e-7 * pi, 1000, 1e5},
                                                  {300, 1e6, 1e-3, 1e-4}})
    check_rates(
      text("mu_r = ", mu_r),
      {2, 1, 2, 2},
      40,
      [R = radius, mu_0 = mu_0, mu_r = mu_r, H = field](const unsigned int r) {
        Patchwork domain;
        add_disc(domain, R, 6 + r);
        auto data                    = with_curves({ellipse(R, R)});
        data.equation.coefficient    = mu_0;
        data.equation.incident_field = [&](const Point<2> &p) {
          return -H * p[0];
        };
        Form<2> form;
        form.add_diffusion(mu_0 * mu_r);
        const Exterior exterior(domain.coupling, data);
        const auto     result = solve(exterior, form);

        const Formula outside = [&](const Jet &x, const Jet &y) {
          return -H * x *
                 (1 - (mu_r - 1) / (mu_r + 1) * R * R * inverse(x * x + y * y));
        };
        const Point<2> point(1.2 * R, 0.5 * R);
        const Jet      exact    = evaluate(outside, point);
        Measured       measured = measure(exterior,
                                    result,
                                    Lambda<2>([&](const Point<2> &p) {
                                      return -2 * H * p[0] / (1 + mu_r);
                                    }),
                                    point,
                                    exact.value);
        measured.errors.push_back(
          (result.outside.gradient(point) - exact.gradient).norm() / H);
        return measured;
      });
}

void
two_wires()
{
  const double             epsilon = 8.854e-12, a = 1e-3, d = 2.5e-3;
  const double             exact = pi * epsilon / std::acosh(d / (2 * a));
  const std::vector<Curve> wires = {ellipse(a, a), ellipse(a, a, {d, 0})};
  check_rates("two wires", {3, 3, 3}, 30, [&](const unsigned int r) {
    auto data                 = with_curves(wires);
    data.levels               = {4 + r, 5 + r};
    data.equation.coefficient = epsilon;
    const Exterior           held(MortarCoupling<2>{}, data);
    const FullMatrix<double> matrix = capacitance_matrix(held);
    check_at_most((std::abs(matrix(0, 1) + matrix(0, 0)) +
                   std::abs(matrix(1, 1) - matrix(0, 0))) /
                    exact,
                  1e-8,
                  "the rows sum to zero");

    // The same from the voltage that charges give, with one wire earthed too.
    const double charge               = 3e-9;
    data.equation.floating_conductors = {{0, charge}, {1, -charge}};
    const auto both = solve(held.with_equation(data.equation), Form<2>());
    data.equation.floating_conductors.erase(1);
    const auto one = solve(held.with_equation(data.equation), Form<2>());
    check_at_most(std::abs(one.outside.charges()[1] / charge + 1),
                  1e-9,
                  "the charge on the earthed wire");
    const auto &u = both.outside.get_trace();
    return Measured{{std::abs(matrix(0, 0) / exact - 1),
                     std::abs(charge / (u[0] - u[u.size() - 1]) / exact - 1),
                     std::abs(charge / one.outside.get_trace()[0] / exact - 1)},
                    both.statistics.iterations};
  });
}

void
line_current()
{
  // The vector potential of a round wire solves -div(grad A / mu) = J.
  const double mu = 4e-7 * pi, current = 50, R = 0.01;
  check_rates("line current", {2, 1, 2}, 40, [&](const unsigned int r) {
    Patchwork domain;
    add_disc(domain, R, (is_debug ? 6 : 5) + r);
    auto data                 = with_curves({ellipse(R, R)});
    data.equation.coefficient = 1 / mu;
    data.equation.net_charge  = current;
    Form<2> form;
    form.add_diffusion(1 / mu);
    form.add_load(current / (pi * R * R));
    const Exterior exterior(domain.coupling, data);
    const auto     result = solve(exterior, form);
    check_at_most(std::abs(result.outside.charges()[0] / current - 1),
                  1e-8,
                  "Ampere's law");
    const double size = mu * current / (2 * pi);
    return measure(exterior,
                   result,
                   Lambda<2>([&](const Point<2> &p) {
                     return size *
                            (0.5 - 0.5 * p.square() / (R * R) - std::log(R));
                   }),
                   {0, 3 * R},
                   -size * std::log(3 * R));
  });
}

/** A charge 2 pi a at a point. */
Jet
point_charge(const Jet &x, const Jet &y, const Point<2> &at)
{
  const Jet square = (x - at[0]) * (x - at[0]) + (y - at[1]) * (y - at[1]);
  return square.chain(-std::log(square.value) / 2,
                      -0.5 / square.value,
                      0.5 / (square.value * square.value));
}

/** The square [-1, 1]^2, half wavelets and half triangles. */
void
add_square(Patchwork &domain, const unsigned int r)
{
  domain.add_space(box(-1, -1, 0, 1), SplineBasis(2), 3 + r, 4 + r);
  domain.add_mesh(box(0, -1, 1, 1), Cells::triangles, 1, 7 << r, 13 << r);
}

/**
 * The data that make `inside` on that square and `outside` around it a
 * solution, with the coefficients 1 and `a`.
 */
ExteriorEquation<2>
jumps_between(const Formula &inside, const Formula &outside, const double a)
{
  ExteriorEquation<2> equation{a};
  equation.value_jump = [=](const Point<2> &p) {
    return evaluate(outside, p).value - evaluate(inside, p).value;
  };
  equation.flux_jump = [=](const Point<2> &p) {
    const unsigned int d = std::abs(p[0]) > std::abs(p[1]) ? 0 : 1;
    return (a * evaluate(outside, p).gradient[d] -
            evaluate(inside, p).gradient[d]) *
           p[d];
  };
  return equation;
}

Field<2>
values_of(const Formula &formula)
{
  return [=](const Point<2> &p) { return evaluate(formula, p).value; };
}

void
jumps_and_obstacles()
{
  // All data at once: an applied field, a charge in the square, and another in
  // an obstacle beside it.
  const Formula outside = [](const Jet &x, const Jet &y) {
    return 3 + x * y + point_charge(x, y, {0.2, 0.1}) +
           0.5 * point_charge(x, y, {2.1, 0});
  };
  const Manufactured problem(smooth);
  check_rates("jumps", {2, 1, 2, 2}, 45, [&](const unsigned int r) {
    Patchwork domain;
    add_square(domain, r);
    auto data = with_curves(
      {outer_boundary(domain.coupling)[0], ellipse(0.5, 0.7, {2, 0})});
    data.equation                = jumps_between(smooth, outside, 2.5);
    data.equation.incident_field = [](const Point<2> &p) {
      return p[0] * p[1];
    };
    data.equation.net_charge = 2 * pi * 2.5 * 1.5;
    data.equation.dirichlet_values.emplace(1, values_of(outside));
    Form<2> form;
    form.add_diffusion(1.);
    form.add_load(*problem.equation.right_hand_side);
    const Exterior exterior(domain.coupling, data);
    const auto     result   = solve(exterior, form);
    Measured       measured = measure(exterior,
                                result,
                                *problem.exact,
                                {-2, 1},
                                evaluate(outside, {-2, 1}).value);
    measured.errors.push_back(
      std::abs(result.outside.value_at_infinity() - 3) +
      std::abs(result.outside.charges()[1] / (2.5 * pi) - 1));
    return measured;
  });
}

void
conductor_beside_a_mesh()
{
  // A disc whose coefficient is that outside changes nothing.
  const std::vector<Curve> curves = {ellipse(1, 1, {3, 0}),
                                     ellipse(1, 1),
                                     ellipse(1, 1, {-3, 0})};
  check_rates("conductors", {2, 2}, 45, [&](const unsigned int r) {
    Patchwork domain;
    add_disc(domain, 1, 5 + r);
    auto data                         = with_curves(curves);
    data.equation.coefficient         = 7;
    data.equation.floating_conductors = {{0, 1.}, {2, -1.}};
    Form<2> form;
    form.add_diffusion(7.);
    const Exterior exterior(domain.coupling, data);
    const auto     result = solve(exterior, form);
    const double   exact  = 7 * pi / std::acosh(3.);
    return Measured{{std::abs(capacitance_matrix(exterior, form)(0, 0) / exact -
                              1),
                     std::abs(2 * result.outside.get_trace()[0] * exact - 1)},
                    result.statistics.iterations};
  });
}

Jet
dipole_outside(const Jet &x, const Jet &y)
{
  return 1 + (x + 0.5 * y) * inverse(x * x + y * y);
}

void
nonlinear_interior()
{
  // The coefficient 1 + b u^2 is one on the boundary.
  const auto b = [](const auto &x, const auto &y) {
    return 4 * (1 - x * x) * (1 - y * y);
  };
  const Manufactured problem(
    smooth,
    [&](const Jet &x, const Jet &y) {
      return 1 + b(x, y) * smooth(x, y) * smooth(x, y);
    },
    [](const Jet &, const Jet &) { return Jet(1); });
  Form<2> form;
  form.add_nonlinear_flux(
    [&](const Point<2> &p, const double u, const Tensor<1, 2> &gradient) {
      return (1 + b(p[0], p[1]) * u * u) * gradient;
    });
  form.add_reaction(1.);
  form.add_load(*problem.equation.right_hand_side);
  check_rates("nonlinear", {2, 1, 2}, 60, [&](const unsigned int r) {
    Patchwork domain;
    add_square(domain, r);
    Exterior::AdditionalData data;
    data.equation = jumps_between(smooth, dipole_outside, 1);
    const Exterior exterior(domain.coupling, data);
    const auto     result = solve(exterior, form);
    check_at_most(result.statistics.newton_steps, 10, "Newton's steps");
    return measure(exterior, result, *problem.exact, {2, 0}, 1.5);
  });
}

void
time_steps()
{
  // All data are those of a stationary problem times exp(-t).
  const Manufactured problem(smooth, {}, [](const Jet &, const Jet &) {
    return Jet(-1);
  });
  double             decay    = 1;
  const auto         decaying = [&](const Field<2> &field) {
    return Field<2>(
      [&decay, field](const Point<2> &p) { return decay * field.value(p); });
  };
  Form<2> form;
  form.add_diffusion(1.);
  form.add_load(decaying(*problem.equation.right_hand_side));
  check_rates("time steps", {2, 1}, 40, [&](const unsigned int r) {
    Patchwork domain;
    add_square(domain, r);
    Exterior::AdditionalData data;
    data.equation = jumps_between(
      smooth,
      [](const Jet &x, const Jet &y) { return dipole_outside(x, y) + y; },
      1);
    data.equation.value_jump = decaying(*data.equation.value_jump);
    data.equation.flux_jump  = decaying(*data.equation.flux_jump);
    data.equation.incident_field =
      decaying([](const Point<2> &p) { return p[1]; });
    const Exterior exterior(domain.coupling, data);

    Vector<double> u;
    interpolate(exterior.get_whole(), *problem.exact, u);
    const unsigned int n_steps = 4 << r;
    TimeStepper<2>     stepper(exterior.get_whole(), form, u, {0.5 / n_steps});
    SolverStatistics   statistics;
    for (unsigned int step = 1; step <= n_steps; ++step)
      {
        decay                = std::exp(-0.5 * step / n_steps);
        const Result<> &next = stepper.advance();
        u                    = next.coefficients;
        statistics.iterations =
          std::max(statistics.iterations, next.statistics.iterations);
      }
    Measured measured = measure(exterior,
                                {u, exterior.extend(u), statistics, 0},
                                Lambda<2>([&](const Point<2> &p) {
                                  return decay * problem.exact->value(p);
                                }),
                                {2, 1},
                                2.5 * decay);
    check_at_most(measured.errors[2], measured.errors[0], "the error outside");
    return measured;
  });
}

void
adaptive_interior()
{
  // A narrow peak lies near the boundary.
  const Formula inside = [](const Jet &x, const Jet &y) {
    return x + exp(-200 * ((x - 0.9) * (x - 0.9) + y * y));
  };
  const Manufactured     problem(inside, {}, [](const Jet &, const Jet &) {
    return Jet(1);
  });
  const AdaptiveSpace<2> space(Space<2>(box(-1, -1, 1, 1), SplineBasis(3), 3));
  MortarCoupling<2>      interior;
  interior.add_subdomain(space);
  Exterior::AdditionalData data;
  data.equation = jumps_between(inside, dipole_outside, 1);
  Form<2> form;
  form.add_diffusion(1.);
  form.add_reaction(1.);
  form.add_load(*problem.equation.right_hand_side);
  for (const double tolerance : {1e-2, is_debug ? 3e-3 : 1e-3})
    {
      const auto result = solve_adaptively(Exterior(interior, data).get_whole(),
                                           form,
                                           {tolerance});
      const double error =
        compute_errors(result.coupling, result.coefficients, *problem.exact)
          .relative()
          .h1;
      check_at_most(std::abs(std::log2(error / result.estimate.relative())),
                    1,
                    "the estimate");
      check_at_most(tolerance * result.coupling.n_dofs(), 10, "the unknowns");
      check_at_most(result.statistics.iterations, 45, "iterations");
      check_at_most(std::abs(Exterior::of(result.coupling)
                               .extend(result.coefficients)
                               .value({2, 0}) -
                             1.5),
                    tolerance,
                    "outside");
    }
}

void
corners_of_a_square()
{
  // An earthed body with the charge 2 pi has the logarithm of its capacity at
  // infinity.
  const double capacity =
    std::pow(std::tgamma(0.25), 2) / (4 * std::pow(pi, 1.5));
  const auto run = [&](const double grading, const unsigned int r) {
    auto data =
      with_curves({Curve::polygon({{0, 0}, {1, 0}, {1, 1}, {0, 1}})}, 6 + r);
    data.grading             = grading;
    data.equation.net_charge = 2 * pi;
    const auto result = solve(Exterior(MortarCoupling<2>{}, data), Form<2>());
    return Measured{{std::abs(result.outside.value_at_infinity() -
                              std::log(capacity))},
                    result.statistics.iterations};
  };
  check_at_most(std::log2(run(1, 0).errors[0] / run(1, 2).errors[0]) / 2,
                1.4,
                "the rate of even cells");
  check_rates("graded", {3}, 45, [&](const unsigned int r) {
    return run(3, r);
  });
}

void
obstacles_in_waves()
{
  check_at_most(
    std::abs(DiscSeries(Scatterer::soft, 1).cross_section() - 5.9131137) +
      std::abs(DiscSeries(Scatterer::soft, 5).cross_section() - 4.6741284),
    1e-7,
    "the series gives the reference values");
  // The last three are eigenvalues inside: zeros of J_0, J_1' and J_1 = -J_0'.
  for (const double k :
       {1e-3, 1., 5., 2.404825557695773, 1.841183781340659, 3.831705970207512})
    for (const Scatterer body : {Scatterer::soft, Scatterer::hard})
      if (!is_debug || k == 1)
        {
          const DiscSeries wave(body, k);
          const auto       result =
            solve(Exterior(MortarCoupling<2>{},
                           obstacle_in_wave(
                             ellipse(1, 1), body, wave, k > 3 ? 10 : 9)),
                  Form<2>(2));
          const std::string name =
            text("body ", static_cast<int>(body), ", k = ", k);
          check_at_most(wave.error_of(result.outside), 1e-5, name);
          check_at_most(
            std::abs(result.outside.cross_section() / wave.cross_section() - 1),
            1e-6,
            name + ": cross-section");
          check_at_most(result.statistics.iterations,
                        40,
                        name + ": iterations");

          const Point<2> p(-0.6, 1.1), h(0, 1e-5);
          check_at_most(
            std::abs(result.outside.gradient(p, 1)[1] -
                     (wave.value(p + h) - wave.value(Point<2>(p - h))).imag() /
                       2e-5),
            1e-4,
            name + ": gradient");
        }
}

void
penetrable_disc()
{
  for (const double k : {1., 5., 2.404825557695773})
    if (!is_debug || k == 1)
      {
        const DiscSeries wave(Scatterer::penetrable, k, 1.3 * k, 2);
        Patchwork        domain(MasterSide::automatic, 2);
        add_disc(domain, 1, k > 2 ? 6 : 5, 4);
        Form<2> form(2);
        form.add_diffusion(2.);
        form.add_reaction(-2 * 1.69 * k * k);
        const auto result =
          solve(Exterior(domain.coupling,
                         obstacle_in_wave(ellipse(1, 1),
                                          Scatterer::penetrable,
                                          wave,
                                          k > 2 ? 11 : 9)),
                form);
        check_at_most(wave.error_of(result.outside), 1e-5, text("k = ", k));
        check_at_most(std::abs(result.outside.cross_section() -
                               wave.cross_section()),
                      1e-5,
                      "cross-section");
        check_at_most(result.statistics.iterations, 150, "iterations");
      }
}

void
waves_around_polygons()
{
  // A source inside a body gives an outgoing wave that is known outside.
  const double k      = 4;
  const auto   source = [k](const Point<2> &p) {
    return DiscSeries::hankel(0, k * p.distance({0.3, 0.2}));
  };
  check_rates("soft polygons", {2}, 60, [&](const unsigned int r) {
    auto data =
      with_curves({Curve::polygon({{0, 0}, {1, 0}, {0, 1}}), star({1.5, 1})},
                  8 + r);
    data.operators.wave_number = k;
    Form<2> form(2);
    form.set_dirichlet_elsewhere(source);
    const auto     result = solve(Exterior(MortarCoupling<2>{}, data), form);
    const Point<2> p(-1, 2);
    return Measured{{std::abs(Complex(result.outside.value(p),
                                      result.outside.value(p, 1)) -
                              source(p))},
                    result.statistics.iterations};
  });

  // A square of the outer medium lets a wave pass.
  const DiscSeries wave(Scatterer::soft, 2);
  check_rates("empty square", {2}, 80, [&](const unsigned int r) {
    Patchwork domain(MasterSide::automatic, 2);
    add_square(domain, r);
    Exterior::AdditionalData data;
    data.operators.wave_number   = 2;
    data.equation.incident_field = wave.incident();
    Form<2> form(2);
    form.add_diffusion(1.);
    form.add_reaction(-4.);
    const auto result = solve(Exterior(domain.coupling, data), form);
    return Measured{{std::sqrt(result.outside.cross_section())},
                    result.statistics.iterations};
  });
}

void
bad_input()
{
  const auto refuses = [](const std::string &part,
                          const unsigned int n_components,
                          const auto        &change) {
    check_refuses(
      [&] {
        Patchwork domain(MasterSide::automatic, std::max(n_components, 1U));
        if (n_components > 0)
          add_disc(domain, 1, 4);
        auto    data = with_curves({ellipse(1, 1)}, 5);
        Form<2> form(std::max(n_components, 1U));
        form.add_diffusion(1.);
        change(data, form);
        solve(Exterior(domain.coupling, data), form);
      },
      part);
  };
  using Data = Exterior::AdditionalData;
  refuses("wavelength", 0, [](Data &data, Form<2> &) {
    data.operators.wave_number = 6;
  });
  refuses("cannot resolve the wave", 2, [](Data &data, Form<2> &) {
    data.operators.wave_number = 5;
  });
  refuses("real and an imaginary", 1, [](Data &data, Form<2> &) {
    data.operators.wave_number = 1;
  });
  refuses("positive number", 0, [](Data &data, Form<2> &) {
    data.equation.coefficient = 0;
  });
  refuses("Incident field", 0, [](Data &data, Form<2> &) {
    data.equation.incident_field = [](const Point<2> &p) { return p.square(); };
  });
  refuses("Incident field", 0, [](Data &data, Form<2> &) {
    data.operators.wave_number   = 1;
    data.equation.incident_field = DiscSeries(Scatterer::soft, 1.2).incident();
  });
  refuses("contradicts a net charge", 0, [](Data &data, Form<2> &) {
    data.operators.wave_number = 1;
    data.equation.net_charge   = 1;
  });
  refuses("add up to", 0, [](Data &data, Form<2> &) {
    data.equation.floating_conductors = {{0, 2.}};
    data.equation.net_charge          = 1;
  });
  refuses("two conditions", 0, [](Data &data, Form<2> &) {
    data.equation.floating_conductors = {{0, 2.}};
    data.equation.dirichlet_values.emplace(0, 1.);
  });
  refuses("the last is curve 1", 0, [](Data &data, Form<2> &) {
    data.equation.floating_conductors = {{1, 2.}};
  });
  refuses("needs a wave number", 0, [](Data &data, Form<2> &) {
    data.equation.sound_hard = {0};
  });
  refuses("no mesh or box", 0, [](Data &data, Form<2> &) {
    data.equation.value_jump = 1.;
  });
  refuses("cannot be an obstacle", 1, [](Data &data, Form<2> &) {
    data.equation.floating_conductors = {{0, 2.}};
  });
  refuses("give it a condition", 1, [](Data &data, Form<2> &) {
    data.curves.push_back(ellipse(1, 1, {3, 0}));
  });
  refuses("net charge", 1, [](Data &data, Form<2> &) {
    data.equation.net_charge = 1;
  });
  refuses("net charge", 1, [](Data &data, Form<2> &form) {
    data.equation.net_charge = 1;
    form.add_load(1.);
  });
  // Empty braces stand for the default options.
  check_refuses([] { Exterior(MortarCoupling<2>(), {}); }, "neither");
  refuses("one of the two", 0, [](Data &data, Form<2> &) {
    data.levels = {4};
  });
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"permeable cylinder", permeable_cylinder},
                     {"two wires", two_wires},
                     {"line current", line_current},
                     {"jumps and obstacles", jumps_and_obstacles},
                     {"conductor beside a mesh", conductor_beside_a_mesh},
                     {"nonlinear interior", nonlinear_interior},
                     {"time steps", time_steps},
                     {"adaptive interior", adaptive_interior},
                     {"corners of a square", corners_of_a_square},
                     {"obstacles in waves", obstacles_in_waves},
                     {"penetrable disc", penetrable_disc},
                     {"waves around polygons", waves_around_polygons},
                     {"bad input", bad_input}});
}
