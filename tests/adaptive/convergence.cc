// Hat wavelets against known solutions: point loads, Kirsch's plate, an
// L-shaped domain, Lamé's ring and a cantilever.

#include <deal.II/grid/tria.h>

#include "cases.h"

namespace
{
  void
  check_point_loads()
  {
    // On one cell, a traction is two forces.
    ElasticityEquation equation;
    equation.supports    = {{1, {std::vector<bool>{true, false}}},
                            {3, {std::vector<bool>{false, true}}}};
    equation.point_loads = {{{1, 0.25}, Point<2>(1, 0)},
                            {{1, 0.75}, Point<2>(1, 0)}};
    const HatSpace cell  = Plate::space(0);
    check_at_most(std::abs(
                    HatFunction(cell, solve(cell, {}, equation).coefficients)
                      .value({1, 0.3}, 0) -
                    2),
                  1e-12,
                  "two forces");

    // Flamant: a force on a half plane gives the radial stress 2 / (pi r).
    const VectorField far([](const Point<2> &p) {
      const Tensor<1, 2> r = p - Point<2>(0.5, 1);
      return Point<2>(2 * std::pow(r[1], 2) / std::pow(r.norm_square(), 2) /
                      numbers::PI * r);
    });
    const VectorField on_right([&](const Point<2> &p) {
      return Point<2>(far.value(p, 0), far.value(p, 1)) * (p[0] - 0.5) /
             (p[1] - 1);
    });
    const VectorField below([&](const Point<2> &p) {
      return -Point<2>(far.value(p, 0), far.value(p, 1));
    });
    // The right half, which rests on a short edge in the far corner.
    equation.supports    = {{1, {std::vector<bool>{true, false}}},
                            {5, {std::vector<bool>{false, true}}}};
    equation.tractions   = {{2, &on_right}, {3, &below}};
    equation.point_loads = {{{0.5, 1}, Point<2>(0, -0.5)}};
    const Body half{
      Domain<2>({{{0.5, 0}, {0.999, 0}, {1, 0}, {1, 1}, {0.5, 1}}},
                {3, 5, 2, 4, 1})};
    const HatResult result = solve_adaptively(HatSpace(unit_square, 9, {2}),
                                              half,
                                              equation,
                                              {is_debug ? 1e-3 : 3e-4});
    for (const double depth : {0.1, 0.3})
      check_at_most(std::abs(compute_stresses(result.space,
                                              result.coefficients,
                                              half,
                                              equation,
                                              {{0.5, 1 - depth}})[0][1][1] *
                               depth * numbers::PI / 2 +
                             1),
                    0.05,
                    "Flamant's stress");
  }

  void
  check_plate()
  {
    const Plate        plate;
    const unsigned int level = is_debug ? 6 : 10;
    const HatResult    adapted =
      solve_adaptively(Plate::space(level), plate.body, plate.equation);
    const HatResult uniform =
      solve(Plate::space(level).complete(), plate.body, plate.equation, {1e-7});
    const auto error = [&](const HatResult &result) {
      return compute_errors(result.space,
                            result.coefficients,
                            plate.body,
                            plate.equation,
                            plate.exact)
        .relative_energy;
    };
    check_at_most(error(adapted) / error(uniform),
                  1.5,
                  "the energy error over the uniform grid's");
    if (is_debug)
      return;
    const auto stresses = compute_stresses(adapted.space,
                                           adapted.coefficients,
                                           plate.body,
                                           plate.equation,
                                           {{0.1, 0}, {0, 0.1}});
    check_at_most(std::abs(stresses[0][1][1] / 3 - 1),
                  0.02,
                  "the error of the stress concentration");
    check_at_most(std::abs(stresses[1][0][0] + 1),
                  0.02,
                  "that of the compression at the top");
    check_at_most(1. * adapted.space.n_dofs() / uniform.space.n_dofs(),
                  0.05,
                  "the share of the unknowns");
    for (const HatSpace &space :
         {solve_adaptively(Plate::space(6), plate.body, plate.equation).space,
          adapted.space})
      check_at_most(
        solve(space, plate.body, plate.equation).statistics.iterations,
        13,
        "the iterations from zero");
  }

  double
  slope(const std::vector<std::pair<double, double>> &errors)
  {
    return std::log(errors.back().second / errors[0].second) /
           std::log(errors.back().first / errors[0].first);
  }

  template <typename Equation>
  void
  check_corner(const Equation    &equation,
               const Function<2> &exact,
               const double       exponent)
  {
    const LShape shape;
    const auto   space = [&](const unsigned int level) {
      return HatSpace(rectangle({-1, -1}, {1, 1}),
                      level,
                      {exact.n_components, 2});
    };
    std::vector<std::pair<double, double>> uniform;
    std::vector<std::pair<double, double>> adapted;
    const auto measure = [&](const HatResult &result) {
      check_at_most(result.statistics.iterations,
                    11,
                    text("the iterations on ",
                         result.space.get_triangulation().n_levels(),
                         " levels"));
      return std::pair(1. * result.space.n_dofs(),
                       compute_errors(result.space,
                                      result.coefficients,
                                      shape.body,
                                      equation,
                                      exact)
                         .relative_energy);
    };
    for (const unsigned int level : {6, 8})
      uniform.push_back(
        measure(solve(space(level).complete(), shape.body, equation)));
    for (const double threshold : {5e-4, 3e-5})
      {
        const HatSpace found =
          solve_adaptively(space(22), shape.body, equation, {threshold}).space;
        // From zero, so that the iterations are those of a whole solve.
        adapted.push_back(measure(solve(found, shape.body, equation)));
      }
    check_at_most(std::abs(slope(uniform) + exponent / 2),
                  0.02,
                  text("the distance of the uniform slope ", slope(uniform)));
    check_at_most(std::abs(slope(adapted) + 0.5),
                  0.03,
                  text("the distance of the adaptive slope ", slope(adapted)));
  }

  void
  check_l_shape()
  {
    const LShape shape;
    if (is_debug)
      {
        const HatResult result = solve_adaptively(LShape::space(12),
                                                  shape.body,
                                                  shape.equation,
                                                  {2e-3});
        check_at_most(compute_errors(result.space,
                                     result.coefficients,
                                     shape.body,
                                     shape.equation,
                                     shape.exact)
                        .relative_energy,
                      0.03,
                      "the error");
        return;
      }
    check_corner(shape.equation, shape.exact, 2. / 3);

    // Kolosov's potential z^(2/3), with the cut in the missing quarter.
    const VectorField  displacement([](const Point<2> &p) {
      const std::complex<double> turn = std::polar(1., 0.75 * numbers::PI);
      const std::complex<double> z    = std::complex(p[0], p[1]) / turn;
      if (z == 0.)
        return Point<2>();
      const std::complex<double> u =
        turn * (2.7 / 1.3 * std::pow(z, 2. / 3) -
                2. / 3 * z * std::conj(std::pow(z, -1. / 3)));
      return Point<2>(u.real(), u.imag());
    });
    ElasticityEquation equation;
    equation.dirichlet_values = &displacement;
    check_corner(equation, displacement, 2. / 3);
  }

  void
  check_curved_boundaries()
  {
    // Lamé's ring, with a pressure inside and held outside.
    const Body        ring{Domain<2>(
      [](const Point<2> &p) {
        return (p.norm_square() - 0.16) * (p.norm_square() - 0.81);
      },
      [](const Point<2> &p) { return p.norm() < 0.6 ? 1U : 2U; })};
    const VectorField radial(
      [](const Point<2> &p) { return p * (1 / p.norm_square() - 1 / 0.81); });
    const Functions::ConstantFunction<2> pressure((1 / 0.16 + 1 / 0.81 / 0.4) /
                                                  1.3);
    ElasticityEquation                   elasticity;
    elasticity.material.model = Material::Model::plane_strain;
    elasticity.supports[2]    = {};
    elasticity.pressures[1]   = &pressure;

    // All terms of the scalar equation, for u = x^2 + y^2.
    const Lambda<2> u([](const Point<2> &p) { return p.norm_square(); });
    const Lambda<2> a([](const Point<2> &p) { return 2 + p[0]; });
    const Lambda<2> c([](const Point<2> &p) { return 1 + p[1]; });
    const Lambda<2> f([](const Point<2> &p) {
      return -8 - 6 * p[0] + (1 + p[1]) * p.norm_square();
    });
    const Lambda<2> g(
      [](const Point<2> &p) { return -0.8 * (2 + p[0]) + 0.16 * (1 + p[1]); });
    const DiffusionEquation<2> diffusion{&f, &u, &a, &c, {{1, {&g, &c}}}};

    const auto check_rates = [&](const auto        &equation,
                                 const Function<2> &exact) {
      std::vector<EnergyErrors> errors;
      for (const unsigned int level : {is_debug ? 4 : 6, is_debug ? 5 : 7})
        {
          const HatResult result = solve(HatSpace(rectangle({-1, -1}, {1, 1}),
                                                  level,
                                                  {exact.n_components, 3})
                                           .complete(),
                                         ring,
                                         equation);
          errors.push_back(compute_errors(
            result.space, result.coefficients, ring, equation, exact));
          check_at_most(result.statistics.iterations,
                        23,
                        "the iterations in a ring");
        }
      check_at_most(errors[1].relative_energy / errors[0].relative_energy,
                    0.55,
                    "the fall of the energy error");
      check_at_most(errors[1].absolute.l2 / errors[0].absolute.l2,
                    0.3,
                    "the fall of the L2 error");
    };
    check_rates(elasticity, radial);
    check_rates(diffusion, u);

    for (const unsigned int level : {6, 8, 10})
      if (!is_debug)
        check_at_most(
          solve_adaptively(HatSpace(rectangle({-1, -1}, {1, 1}), level, {2}),
                           ring,
                           elasticity,
                           {std::exp2(-3. - level)})
            .statistics.iterations,
          18,
          text("the iterations with a curved support at level ", level));
  }

  void
  check_slender_parts()
  {
    const Comb      comb;
    const HatResult result = solve_adaptively(Plate::space(is_debug ? 6 : 8, 2),
                                              comb.body,
                                              comb.equation,
                                              {1e-3});
    check_at_most(result.statistics.iterations,
                  100,
                  "the iterations for a comb");
    // A cantilever of length 1 and thickness t sags by 3 / (2 t^2).
    const double tip =
      HatFunction(result.space, result.coefficients).value({1, 0.605}, 1);
    check_at_most(std::abs(tip / (1.5 * 256) + 1),
                  is_debug ? 0.05 : 0.01,
                  "the error of a tooth's sag");
  }
} // namespace

int
main()
{
  return run_checks({{"point loads", check_point_loads},
                     {"Kirsch's plate", check_plate},
                     {"the L-shaped domain", check_l_shape},
                     {"curved boundaries", check_curved_boundaries},
                     {"slender parts", check_slender_parts}});
}
