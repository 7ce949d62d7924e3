// Hat wavelets with extreme scales, and with wrong input.

#include <dealii_wavelets/adaptive/multiscale_system.h>

#include "cases.h"

namespace
{
  void
  check_wrong_input()
  {
    const Plate    plate;
    const HatSpace space = Plate::space(4, 2);
    const auto     refuses =
      [&](const std::string                                       &part,
          const std::function<void(ElasticityEquation &, Body &)> &change) {
        ElasticityEquation equation = plate.equation;
        Body               body     = plate.body;
        change(equation, body);
        check_refuses([&] { solve_adaptively(space, body, equation); }, part);
      };
    refuses("free to move along x and y",
            [](auto &e, auto &) { e.supports.clear(); });
    refuses("free to move along y",
            [](auto &e, auto &) { e.supports.erase(3); });
    refuses("free to rotate",
            [](auto &e, auto &) { std::swap(e.supports[1], e.supports[3]); });
    refuses("The piece of the body near (0.75, 0.75) is free",
            [](auto &, auto &b) {
              b.domain = Domain<2>([](const Point<2> &p) {
                return std::min(0.45 - p.distance({0.6, 0.6}),
                                p.distance({0.6, 0.6}) - 0.05);
              });
            });
    refuses("all but free to move", [](auto &, auto &b) {
      b.domain = Domain<2>(
        [](const Point<2> &p) { return (p[0] - 0.5) * (0.5 - p[1]); });
    });
    refuses("point load at (0.05, 0.05) is outside", [](auto &e, auto &) {
      e.point_loads = {{{0.05, 0.05}, {}}};
    });
    refuses("point load at (2, 0.5) is outside", [](auto &e, auto &) {
      e.point_loads = {{{2, 0.5}, {}}};
    });
    refuses("load on the boundary id 7",
            [&](auto &e, auto &) { e.tractions[7] = &plate.on_top; });
    refuses("support on the boundary id 7",
            [](auto &e, auto &) { e.supports[7] = {}; });
    refuses("has no effect", [](auto &e, auto &) { e.supports[2] = {}; });
    refuses("Young's modulus is -1",
            [](auto &e, auto &) { e.material.youngs_modulus = -1; });
    refuses("Poisson's ratio is 0.6",
            [](auto &e, auto &) { e.material.poissons_ratio = 0.6; });
    refuses("below 0.5", [](auto &e, auto &) {
      e.material = {1, 0.5, Material::Model::plane_strain};
    });
    refuses("softness is 0", [](auto &, auto &b) { b.softness = 0; });
    refuses("No part of the domain", [](auto &, auto &b) {
      b.domain = Domain<2>(rectangle({1, 0}, {2, 1}));
    });
    refuses("'Pressure' has 2 components",
            [&](auto &e, auto &) { e.pressures[0] = &plate.exact; });
    check_refuses(
      [&] {
        solve_adaptively(space, plate.body, plate.equation, {1e-4, 1e-2});
      },
      "lower threshold");
    check_refuses([&] { solve(space, {}, {}); },
                  "2 components and the equation 1");
    check_refuses(
      [&] {
        solve(HatSpace(unit_square, 3),
              {},
              {nullptr, nullptr, nullptr, nullptr, {{0, {}}}});
      },
      "free to shift");
    check_refuses(
      [&] {
        MultiscaleSystem(space, plate.body, plate.equation, {{0, 1}});
      },
      "0 by 1");
    check_refuses(
      [&] {
        compute_stresses(space,
                         Vector<double>(space.n_dofs()),
                         plate.body,
                         plate.equation,
                         {{0, 0}});
      },
      "outside the body");
  }

  void
  check_scales()
  {
    // Loads so small that the filling takes about their work are no hinge.
    const VectorField shear(
      [](const Point<2> &p) { return Point<2>(p[1], 0); });
    for (int exponent = -44; exponent < -24; ++exponent)
      {
        ElasticityEquation equation;
        equation.supports    = {{1, {{}, &shear}}, {2, {{}, &shear}}};
        equation.point_loads = {{{0.5, 0.5}, Point<2>(std::exp2(exponent), 0)}};
        const HatSpace    space = Plate::space(2);
        const HatFunction u(space,
                            solve(space,
                                  {Domain<2>(rectangle({-1, 0.25}, {2, 0.75}))},
                                  equation)
                              .coefficients);
        check(std::abs(u.value({0.5, 0.5}, 0) - 0.5) < 1e-6,
              "a shear with a tiny load");
      }


    Plate           plate;
    const HatResult usual =
      solve_adaptively(Plate::space(5, 3), plate.body, plate.equation);
    for (const double modulus : {2e11, 1e-100, 1e100})
      {
        plate.equation.material.youngs_modulus = modulus;
        HatResult result =
          solve_adaptively(Plate::space(5, 3), plate.body, plate.equation);
        result.coefficients *= modulus;
        check(result.history == usual.history &&
                max_difference(result.coefficients, usual.coefficients) < 1e-9,
              text("the modulus ", modulus));
      }
    plate.equation.tractions.clear();
    check(solve_adaptively(Plate::space(5, 3), plate.body, plate.equation)
            .coefficients.all_zero(),
          "no load");
  }
} // namespace

int
main()
{
  return run_checks(
    {{"scales", check_scales}, {"wrong input", check_wrong_input}});
}
