// The default method wherever the boundary lies, on awkward domains, and with
// every basis.

#include <boost/math/special_functions/bessel.hpp>

#include "domains.h"

/** From grid lines: nothing, slivers on either side, and anything. */
double
seeded_offset(const unsigned int k)
{
  const std::array<double, 8> special = {
    {0, 1e-10, -1e-10, 1e-15, -1e-15, 1e-5, -1e-5, 0.5}};
  return k < 64 ? special[random_integer(0, 7)] : random_number(-0.5, 0.5);
}

void
positions()
{
  const Manufactured problem(cos_sin);
  constexpr double   h = 1. / 32;
  const std::vector<
    std::pair<std::string, std::function<Domain<2>(const Point<2> &)>>>
    shapes = {{"square",
               [](const Point<2> &s) {
                 return square(0.125 + s[0], 0.125 + s[1], 0.75);
               }},
              {"pentagon",
               [](const Point<2> &s) {
                 return pentagon(pi / 2,
                                 s + Point<2>(0.5,
                                              0.1875 + 0.4 * std::cos(pi / 5)));
               }},
              {"disc", [](const Point<2> &s) {
                 return disc(s + Point<2>(0.5, 0.5), 0.375);
               }}};
  for (const auto &[name, shape] : shapes)
    for (const unsigned int order : {2, 3, 4})
      {
        std::vector<double> errors;
        unsigned int        iterations = 0;
        for (unsigned int k = 0; k < (is_debug   ? 3 :
                                      order == 3 ? 200 :
                                                   70);
             ++k)
          {
            const UnfittedSpace<2> space(shape(h * Point<2>(seeded_offset(k),
                                                            seeded_offset(k))),
                                         unit_square,
                                         SplineBasis(order),
                                         5);
            const Accuracy         outcome =
              solve_and_compare(space,
                                problem.equation,
                                *problem.exact,
                                both_methods[0],
                                order == 3 ? 1e-10 : 1e-12);
            errors.push_back(outcome.errors.l2);
            iterations = std::max(iterations, outcome.iterations);
          }
        std::sort(errors.begin(), errors.end());
        check_at_most(
          errors.back() / errors[errors.size() / 2],
          1.5,
          text(name, ", order ", order, ": worst error over median"));
        check_at_most(iterations,
                      order == 2 ? 11 :
                      order == 3 ? 8 :
                                   15,
                      text(name, ", order ", order, ": iterations"));
      }

  for (unsigned int level = 1; level <= (is_debug ? 6 : 9); ++level)
    {
      unsigned int iterations = 0;
      for (const auto &[name, shape] : shapes)
        for (unsigned int k = 62; k < (level < 8 && !is_debug ? 66 : 63); ++k)
          {
            const double size =
              std::ldexp(1., -static_cast<int>(std::max(level, 3U)));
            const UnfittedSpace<2> space(
              shape(size * Point<2>(seeded_offset(k), seeded_offset(k))),
              unit_square,
              SplineBasis(3),
              level);
            iterations =
              std::max(iterations,
                       solve(space, problem.equation).statistics.iterations);
          }
      check_at_most(iterations, 8, text("iterations on level ", level));
    }
}

/** Of the highest degree that a basis reproduces in each direction. */
Formula
polynomial(const unsigned int order)
{
  return [order](const Jet &x, const Jet &y) {
    Jet product = 1;
    for (unsigned int k = 1; k < order; ++k)
      product = product * (x + 0.3 * y - 0.2 * k);
    return product + x * y;
  };
}

void
check_patch_test(const UnfittedSpace<2> &space,
                 const Manufactured     &problem,
                 const std::string      &what,
                 const unsigned int      max_iterations = 17)
{
  const Accuracy outcome =
    solve_and_compare(space, problem.equation, *problem.exact);
  check_at_most(outcome.errors.l2, 1e-10, what);
  check_at_most(outcome.iterations, max_iterations, what + ", iterations");
}

/** An L with a hole. Id 1 faces down, and id 2 to the right. */
Domain<2>
bracket(const double x, const double y)
{
  return Domain<2>(Polygon{{{0.1, 0.07},
                            {0.4, 0.07},
                            {0.93, 0.07},
                            {0.93, y},
                            {x, y},
                            {x, 0.9},
                            {0.1, 0.9}},
                           {{0.2, 0.2}, {0.33, 0.2}, {0.33, 0.3}, {0.2, 0.3}}},
                   {0, 1, 2, 0, 0, 0, 0, 0, 0, 1, 2});
}

void
awkward_domains()
{
  const auto distance = [](const Point<2> &p, const double x, const double y) {
    return p.distance({x, y});
  };
  const std::vector<std::pair<std::string, Domain<2>>> domains = {
    {"the box", Domain<2>(unit_square)},
    {"an inscribed disc", disc({0.5, 0.5}, 0.5)},
    {"a needle", Domain<2>(Polygon{{{0.05, 0.1}, {0.95, 0.8}, {0.9, 0.85}}})},
    {"a thin strip",
     Domain<2>(Polygon{{{0.1, 0.1}, {0.9, 0.6}, {0.9, 0.601}, {0.1, 0.101}}})},
    {"a speck", square(0.51, 0.52, 1e-3)},
    {"a slit",
     Domain<2>(Polygon{{{0.1, 0.1},
                        {0.9, 0.1},
                        {0.9, 0.5},
                        {0.4, 0.51},
                        {0.9, 0.52},
                        {0.9, 0.9},
                        {0.1, 0.9}}})},
    {"a pinhole", Domain<2>([=](const Point<2> &p) {
       return std::max(distance(p, 0.5, 0.5) - 0.45,
                       0.004 - distance(p, 0.41, 0.57));
     })},
    {"two discs", Domain<2>([=](const Point<2> &p) {
       return std::min(distance(p, 0.25, 0.3), distance(p, 0.7, 0.7)) - 0.2;
     })}};
  for (unsigned int order = is_debug ? 3 : 2; order <= (is_debug ? 3 : 4);
       ++order)
    {
      const SplineBasis  basis(order);
      const Manufactured problem(polynomial(order));
      for (const auto &[name, domain] : domains)
        check_patch_test({domain, unit_square, basis, is_debug ? 4U : 6U},
                         problem,
                         name + ", " + name_of(basis));
      check_patch_test({pentagon(), unit_square, basis, {{3, 8}}},
                       problem,
                       "stretched cells");
    }

  // Nothing depends on the units of length.
  const Manufactured unit(cos_sin);
  const double       reference =
    solve_and_compare({disc({0.5, 0.5}, 0.4), unit_square, SplineBasis(3), 4},
                      unit.equation,
                      *unit.exact)
      .errors.l2;
  for (const double size : {1e-6, 1e6})
    {
      const Manufactured     scaled([size](const Jet &x, const Jet &y) {
        return cos_sin(x * (1 / size) - 7, y * (1 / size));
      });
      const UnfittedSpace<2> space(disc({7.5 * size, 0.5 * size}, 0.4 * size),
                                   BoundingBox<2>(
                                     {{7 * size, 0}, {8 * size, size}}),
                                   SplineBasis(3),
                                   4);
      check_at_most(
        std::abs(
          solve_and_compare(space, scaled.equation, *scaled.exact).errors.l2 /
            size / reference -
          1),
        1e-6,
        "other units");
    }

  const Functions::ConstantFunction<2> one(1);
  for (const double contrast : {1e-4, 1e4})
    for (const Basis &basis :
         std::vector<Basis>{SplineBasis(3), DaubechiesBasis(3)})
      {
        const Lambda<2> jump([=](const Point<2> &p) {
          return p[0] + p[1] / 3 < 0.6 ? contrast : 1;
        });
        const Accuracy  outcome = solve_and_compare(
          {bracket(0.6, 0.55), unit_square, basis, is_debug ? 4U : 7U},
          {nullptr, &one, &jump, nullptr, {}},
          one);
        check_at_most(outcome.errors.l2,
                      1e-10 * 1e4,
                      text("a contrast of ", contrast));
        check_at_most(outcome.iterations,
                      basis == SplineBasis(3) ? 12 : 65,
                      "its iterations");
      }
}

void
all_bases()
{
  std::vector<Basis> bases = {SplineBasis(2), SplineBasis(3), SplineBasis(4)};
  for (unsigned int N = 3; N <= (is_debug ? 3 : 8); ++N)
    bases.push_back(DaubechiesBasis(N));
  for (const Basis &basis : bases)
    {
      const unsigned int order       = basis.order();
      const auto         with_fluxes = [](Manufactured &problem) {
        problem.add_flux_condition(1, {0, -1});
        problem.add_flux_condition(2, {1, 0}, 2);
      };
      const Formula a = [](const Jet &x, const Jet &y) {
        return 1 + x + 2 * y;
      };
      const Formula c = [](const Jet &x, const Jet &) { return x; };

      Manufactured exact(polynomial(order));
      with_fluxes(exact);
      check_patch_test({bracket(0.5, 0.5 + 1e-12),
                        unit_square,
                        basis,
                        order < 5 && !is_debug ? 7U : 4U},
                       exact,
                       "mixed conditions, " + name_of(basis));
      if (order > 4)
        continue;

      Manufactured wavy(
        [](const Jet &x, const Jet &y) { return sin(5 * x + 4 * y); }, a, c);
      with_fluxes(wavy);
      const double rate = observed_rate(
        is_debug ? 4 : 5, is_debug ? 5 : 7, [&](const unsigned int level) {
          return solve_and_compare(
                   {bracket(0.6, 0.55), unit_square, basis, level},
                   wavy.equation,
                   *wavy.exact)
            .errors.l2;
        });
      check_at_most(order - rate,
                    0.15,
                    "missing rate with coefficients, " + name_of(basis));
    }

  // Long supports on small domains are nearly dependent, and on a speck they
  // are so up to rounding.
  const unsigned int N = is_debug ? 5 : 7;
  const Manufactured highest(polynomial(N));
  for (const Domain<2> &domain : {bracket(0.6, 0.55), square(0.51, 0.52, 1e-3)})
    check_patch_test({domain, unit_square, DaubechiesBasis(N), 3},
                     highest,
                     "nearly dependent translates",
                     is_debug ? 60 : 63);

  // A level set may have straight sides, and change its id along one.
  Manufactured problem(polynomial(3));
  problem.add_flux_condition(1, {0, -1});
  const Domain<2> level_set(
    [](const Point<2> &p) {
      return std::max(std::abs(p[0] - 0.5) - 0.35, std::abs(p[1] - 0.5) - 0.25);
    },
    [](const Point<2> &p) {
      return p[1] < 0.26 && std::abs(p[0] - 0.5) < 0.2 ? 1 : 0;
    });
  check_patch_test({level_set, unit_square, DaubechiesBasis(3), 5},
                   problem,
                   "a level set");

  for (const Basis &basis : bases)
    {
      const Lambda<1> u([](const Point<1> &x) { return std::sin(40 * x[0]); });
      const Lambda<1> f(
        [](const Point<1> &x) { return 1600 * std::sin(40 * x[0]); });
      const Domain<1> two_intervals([](const Point<1> &x) {
        return std::abs(std::abs(x[0] - 0.51) - 0.27) - 0.17;
      });
      const double    rate = observed_rate(6, 7, [&](const unsigned int level) {
        return solve_and_compare<1>(
                 {two_intervals, unit_interval, basis, level},
                 {&f, &u, nullptr, nullptr, {}},
                 u)
          .errors.l2;
      });
      check_at_most(basis.order() - rate,
                    0.3,
                    "missing rate in 1D, " + name_of(basis));
    }
}

void
operators()
{
  const Manufactured problem(smooth, [](const Jet &x, const Jet &y) {
    return 2 + sin(9 * x * y);
  });
  for (const Basis &basis :
       std::vector<Basis>{SplineBasis(3), DaubechiesBasis(3)})
    {
      const UnfittedSpace<2>          space(square(0.03, 0.06, 0.9),
                                   unit_square,
                                   basis,
                                   6);
      const UnfittedSystem<2>         system(space, problem.equation);
      const UnfittedPreconditioner<2> preconditioner(system);
      const auto                      asymmetry = [&](const auto &matrix) {
        const Vector<double> u = random_vector(system.m());
        const Vector<double> v = random_vector(system.n());
        Vector<double>       of_u(u.size());
        Vector<double>       of_v(u.size());
        matrix.vmult(of_u, u);
        matrix.Tvmult(of_v, v);
        return std::abs(of_u * v - of_v * u) / (of_u * u);
      };
      check_at_most(asymmetry(system), 1e-13, "the matrix is symmetric");
      check_at_most(asymmetry(preconditioner),
                    1e-10,
                    "the V-cycle is symmetric");

      const Vector<double> solution =
        solve(space, problem.equation).coefficients;
      for (const Point<2> &p : {Point<2>(0.03, 0.06), {0.5, 0.4}, {0.93, 0.5}})
        check_at_most(std::abs(point_value(space, solution, p) -
                               problem.exact->value(p)),
                      1e-5,
                      "a value");
    }
  check(
    UnfittedSpace<2>(square(0.25, 0.25, 0.5), unit_square, SplineBasis(3), 3)
        .n_dofs() == 36,
    "translates that only touch the boundary are left out");

  // Norms of a known difference: on a disc, |x| has the L2 norm R^2 sqrt(pi)
  // / 2.
  const UnfittedSpace<2> space(disc({0, 0}, 0.4),
                               BoundingBox<2>({{-0.5, -0.45}, {0.5, 0.55}}),
                               SplineBasis(3),
                               4);
  const Norms            norms =
    compute_errors(space,
                   Vector<double>(space.n_dofs()),
                   Lambda<2>([](const Point<2> &p) { return p[0]; }))
      .absolute;
  check_at_most(std::abs(norms.l2 - 0.08 * std::sqrt(pi)) +
                  std::abs(norms.h1 - std::sqrt(0.1664 * pi)),
                1e-10,
                "norms");
}

void
eigenvalues()
{
  const UnfittedSpace<2> space(disc({0.5, 0.5}, 0.4),
                               unit_square,
                               SplineBasis(4),
                               is_debug ? 4 : 5);
  const auto             pairs = compute_eigenpairs(space, {}, 6);
  unsigned int           k     = 0;
  for (const auto &[n, zero] :
       {std::pair(0., 1), {1., 1}, {1., 1}, {2., 1}, {2., 1}, {0., 2}})
    check_at_most(std::abs(std::sqrt(pairs[k++].value) * 0.4 /
                             boost::math::cyl_bessel_j_zero(n, zero) -
                           1),
                  is_debug ? 64e-6 : 1e-6,
                  "a zero of a Bessel function");
  const double zero = boost::math::cyl_bessel_j_zero(0., 1);
  check_at_most(std::abs(point_value(space, pairs[0].function, {0.5, 0.5}) *
                           0.4 * std::sqrt(pi) *
                           boost::math::cyl_bessel_j(1, zero) -
                         1),
                1e-4,
                "the first function");

  // With Neumann's condition alone the lowest is zero.
  for (const UnfittedMethod method : both_methods)
    {
      k                  = 0;
      const auto neumann = compute_eigenpairs<2>(
        {square(0.125 - 1e-7, 0.2, 0.5), unit_square, SplineBasis(4), 5},
        {nullptr, nullptr, nullptr, nullptr, {{0, {}}}},
        4,
        method);
      for (const double multiple : {0, 1, 1, 2})
        check_at_most(std::abs(neumann[k++].value / (4 * pi * pi) - multiple),
                      1e-6,
                      "a Neumann eigenvalue");
    }
}

void
bad_input()
{
  const auto refuses_space =
    [](const Domain<2> &domain, const Basis &basis, const std::string &part) {
      check_refuses([&] { UnfittedSpace<2>(domain, unit_square, basis, 4); },
                    part);
    };
  const SplineBasis splines(3);
  refuses_space(Domain<2>([](const Point<2> &) { return 1.; }),
                splines,
                "empty");
  refuses_space(disc({3, 3}, 0.5), splines, "empty");
  refuses_space(Domain<2>([](const Point<2> &) { return -1.; }),
                splines,
                "leaves the box");
  refuses_space(disc({0.5, 0.6}, 0.4001), splines, "leaves the box");
  refuses_space(square(0.5, 0.2, 0.6), splines, "leaves the box");
  refuses_space(square(2, 2, 1), splines, "leaves the box");
  refuses_space(pentagon(), SplineBasis(1), "too rough");
  refuses_space(square(0.1, 0.1, 0.7), DaubechiesBasis(2), "too rough");
  refuses_space(pentagon(), DaubechiesBasis(3), "not parallel to an axis");
  check_refuses(
    [] {
      Domain<2>(Polygon{{{0, 0}, {1, 1}, {1, 0}, {0, 1}}});
    },
    "cross");
  check_refuses([&] { UnfittedSpace<2>(pentagon(), unit_square, splines, 40); },
                "Lower them");

  const UnfittedSpace<2> space(
    Domain<2>(Polygon{{{0.1, 0.1}, {0.3, 0.1}, {0.2, 0.3}},
                      {{0.6, 0.6}, {0.9, 0.6}, {0.7, 0.9}}},
              {0, 0, 0, 1, 1, 1}),
    unit_square,
    splines,
    4);
  const Functions::ConstantFunction<2> negative(-1);
  Vector<double>                       solution;
  const auto refuses_equation = [&](const DiffusionEquation<2> &equation,
                                    const std::string          &part) {
    check_refuses([&] { solve(space, equation); }, part);
  };
  refuses_equation({nullptr, nullptr, nullptr, nullptr, {{1, {}}}},
                   "Nothing fixes");
  refuses_equation({nullptr, nullptr, nullptr, nullptr, {{7, {}}}},
                   "boundary id 7");
  refuses_equation({nullptr, nullptr, &negative, nullptr, {}}, "positive");
  check_refuses([&] { point_value(space, solution, {0.2, 0.2}); }, "entries");
  solution = solve(space, {}).coefficients;
  check_refuses([&] { point_value(space, solution, {0.5, 0.5}); }, "outside");
  check_refuses([&] { compute_eigenpairs(space, {}, 500); }, "raise the level");
}

int
main()
{
  return run_checks({{"positions of the boundary", positions},
                     {"awkward domains", awkward_domains},
                     {"all bases", all_bases},
                     {"operators", operators},
                     {"eigenvalues", eigenvalues},
                     {"bad input", bad_input}});
}
