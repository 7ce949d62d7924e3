// Elasticity and Poisson's equation with hat wavelets: against deal.II's Q1
// elements, patch tests, Kirsch's plate, Lamé's ring and an L-shaped domain.

#include <dealii_wavelets/adaptive/multiscale_system.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/sparse_direct.h>

#include "uniform_plate.h"

namespace
{
  const BoundingBox<2> unit_square = rectangle({0, 0}, {1, 1});

  Vector<double>
  solve_directly(const SparseMatrix<double> &matrix, Vector<double> rhs)
  {
    SparseDirectUMFPACK().solve(matrix, rhs);
    return rhs;
  }

  /** With hanging nodes, and other wavelets for each component. */
  HatSpace
  scatter_wavelets(HatSpace space)
  {
    for (unsigned int step = 0; step < 3; ++step)
      space = space.adapt(random_vector(space.n_dofs()), {0.85, 0.8});
    return space;
  }

  void
  check_single_scale()
  {
    const unsigned int     level = is_debug ? 4 : 5;
    const UniformPlate     peer(level);
    DynamicSparsityPattern couplings(peer.dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(peer.dof_handler, couplings);
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    Vector<double>       rhs(matrix.m());
    Plate                plate;
    // So stiff a filling shows whether cut cells are right on both sides.
    plate.body.softness = 1e-2;
    peer.assemble(plate.body.softness, matrix, rhs);
    const Vector<double> expected = solve_directly(matrix, rhs);

    const auto compare = [&](const HatSpace       &space,
                             const Vector<double> &coefficients,
                             const std::string    &what) {
      const HatFunction function(space, coefficients);
      double            difference = 0;
      peer.for_each_unknown(
        [&](const Point<2> &point, const unsigned int c, const auto i) {
          difference =
            std::max(difference,
                     std::abs(function.value(point, c) - expected[i]));
        });
      check_at_most(difference, 1e-9, what);
    };
    for (const auto &[nx, ny, coarsest] : {std::tuple(1U, 1U, 1U),
                                           {2, 2, 2},
                                           {4, 4, 3},
                                           {8, 8, 4},
                                           {3, 1, 0},
                                           {5, 7, 1},
                                           {100, 100, 2}})
      {
        const HatSpace         space = Plate::space(level, coarsest).complete();
        const MultiscaleSystem system(space,
                                      plate.body,
                                      plate.equation,
                                      {{nx, ny}});
        compare(space,
                solve_directly(system.get_matrix(),
                               system.get_right_hand_side()),
                text(nx, " by ", ny, " subdomains"));
        compare(space,
                solve(space, plate.body, plate.equation, {1e-12}).coefficients,
                text("no matrix, from level ", coarsest));
      }

    // On a sparse tree, with values that are interpolated and Nitsche's method.
    const HatSpace space = scatter_wavelets(Plate::space(5, 2));
    plate.equation.supports[0] =
      plate.equation.supports[1] = {{}, &plate.on_top};
    const Vector<double> iterated =
      solve(space, plate.body, plate.equation, {1e-12}).coefficients;
    for (const unsigned int n : {1, 3})
      {
        const MultiscaleSystem system(space,
                                      plate.body,
                                      plate.equation,
                                      {{n, n}});
        check_at_most(
          max_difference(solve_directly(system.get_matrix(),
                                        system.get_right_hand_side()),
                         iterated),
          1e-8,
          "a sparse tree");
      }
  }

  /** Ids 1 and 2 alternate along their boundaries. */
  std::vector<std::pair<const char *, Body>>
  make_bodies()
  {
    const auto by_side = [](const Point<2> &p) { return p[0] < 0.5 ? 1U : 2U; };
    return {
      {"the box", {}},
      {"a polygon with a hole",
       {Domain<2>({{{0.1, 0.07}, {0.93, 0.2}, {0.8, 0.9}, {0.15, 0.77}},
                   {{0.4, 0.4}, {0.6, 0.45}, {0.5, 0.6}}},
                  {1, 2, 1, 2, 2, 1, 2})}},
      {"slivers",
       {Domain<2>(rectangle({0.25 - 1e-13, 0.125}, {0.75 + 1e-7, 0.5 + 1e-3}),
                  {1, 2, 1, 2})}},
      {"edges on the box",
       {Domain<2>(
         {{{0, 0}, {0.37, 0}, {0.8, 0}, {0.9, -0.3}, {1.4, 0.6}, {0, 0.83}}},
         {1, 2, 2, 2, 2, 1})}},
      {"a disc that touches the box",
       {Domain<2>(
         [](const Point<2> &p) {
           return p.distance_square({0.5, 0.5}) - 0.25;
         },
         by_side)}},
      {"a slanted strip",
       {Domain<2>([](const Point<2> &
                       p) { return std::abs(p[1] - 0.3 - 0.41 * p[0]) - 0.17; },
                  by_side)}}};
  }

  void
  check_patch_tests()
  {
    const Field     rigid([](const Point<2> &p) {
      return Point<2>(1 - 0.3 * p[1], 2 + 0.3 * p[0]);
    });
    const Field     stretch([](const Point<2> &p) {
      return Point<2>(p[0] + 0.2 * p[1], p[1] - 0.2 * p[0]);
    });
    const Field     general([](const Point<2> &p) {
      return Point<2>(0.3 * p[0] + 0.9 * p[1], 0.2 * p[0] - 0.5 * p[1]);
    });
    const Lambda<2> linear(
      [](const Point<2> &p) { return 1 + 2 * p[0] - 3 * p[1]; });
    const double nu = 0.3;

    for (auto &[name, body] : make_bodies())
      {
        body.softness = 1e-12;
        // A sliver may be as weak as the filling, and then have an error of the
        // order of one in a share of the body that is the softness.
        const bool     has_slivers = std::string(name) == "slivers";
        const double   bound = has_slivers ? std::sqrt(body.softness) : 1e-8;
        const HatSpace start(unit_square, 5, {2, 2, {{1, 1}}, {{1, 2, 1, 2}}});
        const HatSpace space = scatter_wavelets(start);
        const auto     error = [&, &body = body](const HatSpace    &used,
                                             const auto        &equation,
                                             const Function<2> &exact) {
          const Vector<double> u =
            solve(used, body, equation, {1e-12}).coefficients;
          const EnergyErrors errors =
            compute_errors(used, u, body, equation, exact);
          return std::max(errors.relative().h1, errors.relative_energy);
        };

        ElasticityEquation equation;
        equation.supports[1] = {{}, &rigid};
        check_at_most(error(space, equation, rigid),
                      bound,
                      text("a rigid motion of ", name));
        check(has_slivers ||
                solve_adaptively(start, body, equation).space.n_dofs() <=
                  start.n_dofs(),
              "it gains no wavelets");

        for (const auto model :
             {Material::Model::plane_stress, Material::Model::plane_strain})
          {
            const Functions::ConstantFunction<2> pressure(
              model == Material::Model::plane_stress ?
                -5 / (1 - nu) :
                -5 / (1 + nu) / (1 - 2 * nu));
            equation.material    = {5, nu, model};
            equation.supports[1] = {{}, &stretch};
            equation.pressures   = {{2, &pressure}};
            check_at_most(error(space, equation, stretch),
                          bound,
                          text("a pressure on ", name));
            equation.supports[2] = {std::vector<bool>{false, true}, &stretch};
            check_at_most(error(space, equation, stretch),
                          bound,
                          "with one component fixed");
            equation.supports.erase(2);
          }

        equation                  = {};
        equation.dirichlet_values = &general;
        check_at_most(error(space, equation, general),
                      bound,
                      text("a constant stress in ", name));
        check_at_most(
          error(scatter_wavelets(HatSpace(unit_square, 5, {1, 1, {{2, 3}}})),
                DiffusionEquation<2>{nullptr, &linear, nullptr, nullptr, {}},
                linear),
          bound,
          text("Poisson's equation on ", name));
      }

    // Tractions on slanted edges, and forces that are their resultants.
    const Body wedge{Domain<2>({{{0, 0}, {0.9, 0}, {0, 0.6}}}, {1, 2, 3})};
    const Functions::ConstantFunction<2> traction(
      std::vector<double>{0.6 / std::hypot(0.9, 0.6), 0});
    ElasticityEquation equation;
    equation.supports  = {{1, {std::vector<bool>{false, true}}},
                          {3, {std::vector<bool>{true, false}}}};
    equation.tractions = {{2, &traction}};
    const HatResult result =
      solve(scatter_wavelets(HatSpace(unit_square, 5, {2, 2})),
            wedge,
            equation);
    for (const auto &stress :
         compute_stresses(result.space,
                          result.coefficients,
                          wedge,
                          equation,
                          {{0, 0}, {0.25, 0.25}, {0.45, 0.3}}))
      check_at_most((stress - SymmetricTensor<2, 2>({1, 0, 0})).norm(),
                    1e-7,
                    "the stress in a wedge");
  }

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
    const Field far([](const Point<2> &p) {
      const Tensor<1, 2> r = p - Point<2>(0.5, 1);
      return Point<2>(2 * std::pow(r[1], 2) / std::pow(r.norm_square(), 2) /
                      numbers::PI * r);
    });
    const Field on_right([&](const Point<2> &p) {
      return Point<2>(far.value(p, 0), far.value(p, 1)) * (p[0] - 0.5) /
             (p[1] - 1);
    });
    const Field below([&](const Point<2> &p) {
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
        15,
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
                    25,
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
    const Field        displacement([](const Point<2> &p) {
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
    const Body  ring{Domain<2>(
      [](const Point<2> &p) {
        return (p.norm_square() - 0.16) * (p.norm_square() - 0.81);
      },
      [](const Point<2> &p) { return p.norm() < 0.6 ? 1U : 2U; })};
    const Field radial(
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
                        30,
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
          20,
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
    const Field shear([](const Point<2> &p) { return Point<2>(p[1], 0); });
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
  return run_checks({{"the single-scale solution", check_single_scale},
                     {"patch tests", check_patch_tests},
                     {"point loads", check_point_loads},
                     {"Kirsch's plate", check_plate},
                     {"the L-shaped domain", check_l_shape},
                     {"curved boundaries", check_curved_boundaries},
                     {"slender parts", check_slender_parts},
                     {"scales", check_scales},
                     {"wrong input", check_wrong_input}});
}
