// Tables I to IV of Dumont, Goubet, Ha-Duong and Villon, "Meshfree methods and
// boundary conditions", with both methods, and values from an independent
// recomputation.

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/lapack_full_matrix.h>

#include "domains.h"

const Functions::ConstantFunction<1> two(2);

/** [0, 1] with u given at the left end, and u' at the right one. */
const Domain<1> interval(unit_interval, {0, 1});

void
patch_tests()
{
  const Lambda<1> parabola([](const Point<1> &x) { return x[0] * x[0] + 1; });
  const Functions::ConstantFunction<1> minus_two(-2);
  const DiffusionEquation<1>           equation{
    &minus_two, &parabola, nullptr, nullptr, {{1, {&two}}}};
  const BoundingBox<1> shifted({Point<1>(-0.1234), Point<1>(1.3)});
  for (const UnfittedMethod method : both_methods)
    for (const Basis &basis :
         std::vector<Basis>{SplineBasis(3), DaubechiesBasis(3)})
      for (const bool is_dyadic : {true, false})
        check_at_most(solve_and_compare(
                        UnfittedSpace<1>(interval,
                                         is_dyadic ? unit_interval : shifted,
                                         basis,
                                         3),
                        equation,
                        parabola,
                        method)
                        .errors.h1,
                      1e-10,
                      text("Table I, ",
                           name_of(basis, method),
                           is_dyadic ? "" : ", not dyadic"));

  Manufactured problem(
    [](const Jet &x, const Jet &y) { return x * x + y * y; });
  problem.add_flux_condition(1, {0, -1});
  for (const UnfittedMethod method : both_methods)
    for (const Domain<2> &domain :
         {square(0.25, 0.25, 0.5, {0, 0, 1, 0}),
          square(0.1, 0.1, 0.7, {0, 0, 1, 0}),
          pentagon(pi / 2, {0.5, 0.5}, {0, 0, 1, 0, 0})})
      check_at_most(solve_and_compare(
                      UnfittedSpace<2>(domain, unit_square, SplineBasis(3), 4),
                      problem.equation,
                      *problem.exact,
                      method)
                      .errors.h1,
                    1e-10,
                    "Figure 3, " + name_of(SplineBasis(3), method));
}

/** With Lagrange elements, whose first node is dropped or else kept free. */
double
fifth_eigenvalue_of_elements(const unsigned int degree,
                             const unsigned int n_cells,
                             const bool         is_standard)
{
  const auto shapes =
    Polynomials::LagrangeEquidistant::generate_complete_basis(degree);
  const auto slope = [&](const unsigned int i, const double x) {
    return n_cells * shapes[i].derivative().value(x);
  };
  const unsigned int       dropped = is_standard ? 1 : 0;
  LAPACKFullMatrix<double> stiffness(degree * n_cells + 1 - dropped);
  LAPACKFullMatrix<double> mass(stiffness.m());
  const QGauss<1>          gauss(degree + 1);
  for (unsigned int cell = 0; cell < n_cells; ++cell)
    for (unsigned int i = cell == 0 ? dropped : 0; i <= degree; ++i)
      for (unsigned int j = cell == 0 ? dropped : 0; j <= degree; ++j)
        {
          const unsigned int row    = cell * degree + i - dropped;
          const unsigned int column = cell * degree + j - dropped;
          for (unsigned int q = 0; q < gauss.size(); ++q)
            {
              const double x      = gauss.point(q)[0];
              const double weight = gauss.weight(q) / n_cells;
              stiffness(row, column) += weight * slope(i, x) * slope(j, x);
              mass(row, column) +=
                weight * shapes[i].value(x) * shapes[j].value(x);
            }
          if (cell == 0)
            stiffness(row, column) += slope(i, 0) * shapes[j].value(0.) +
                                      shapes[i].value(0.) * slope(j, 0);
        }
  std::vector<Vector<double>> no_vectors;
  stiffness.compute_generalized_eigenvalues_symmetric(mass, no_vectors);
  check((stiffness.eigenvalue(0).real() < 0) != is_standard,
        "one negative eigenvalue");
  return stiffness.eigenvalue(5 - dropped).real();
}

void
fifth_eigenvalue()
{
  const auto fifth = [](const Basis         &basis,
                        const unsigned int   level,
                        const UnfittedMethod method) {
    return compute_eigenpairs(
             UnfittedSpace<1>(interval, unit_interval, basis, level),
             {nullptr, nullptr, nullptr, nullptr, {{1, {}}}},
             5,
             method)[4]
      .value;
  };
  unsigned int level = 4;
  for (const double reference : {200.086171, 199.871449, 199.860187})
    check_at_most(std::abs(fifth(SplineBasis(3), level++, both_methods[1]) -
                           reference),
                  5e-7,
                  "against the reference");
  check_at_most(std::abs(fifth(SplineBasis(2), 5, both_methods[1]) -
                         fifth_eigenvalue_of_elements(1, 32, false)),
                1e-9,
                "hats against linear elements");

  const double exact = std::pow(4.5 * pi, 2);
  for (const unsigned int degree : {1U, 2U})
    for (const bool is_standard : {true, false})
      check_rate(
        observed_rate(5,
                      7,
                      [&](const unsigned int l) {
                        return std::abs(fifth_eigenvalue_of_elements(
                                          degree, 1 << l, is_standard) -
                                        exact);
                      }),
        2 * degree,
        0.2,
        text("Table II, P", degree, is_standard ? "" : ", penalty-free"));
  for (const UnfittedMethod method : both_methods)
    for (const Basis &basis :
         std::vector<Basis>{SplineBasis(2), SplineBasis(3), DaubechiesBasis(3)})
      check_rate(observed_rate(6,
                               9,
                               [&](const unsigned int l) {
                                 return std::abs(fifth(basis, l, method) -
                                                 exact);
                               }),
                 2 * basis.order() - 2,
                 0.2,
                 "Table II, " + name_of(basis, method));
}

void
smooth_solutions()
{
  const Manufactured problem(cos_sin);
  const auto         error = [&](const Domain<2>     &domain,
                         const unsigned int   level,
                         const UnfittedMethod method) {
    return solve_and_compare(
             UnfittedSpace<2>(domain, unit_square, SplineBasis(3), level),
             problem.equation,
             *problem.exact,
             method)
      .errors.l2;
  };
  check_at_most(std::abs(error(square(0.1, 0.1, 0.7), 5, both_methods[1]) -
                         1.004e-7),
                5e-11,
                "the square against the reference");
  check_at_most(std::abs(error(pentagon(), 5, both_methods[1]) - 8.720e-8),
                5e-12,
                "the pentagon against the reference");

  for (const UnfittedMethod method : both_methods)
    for (const auto &[name, domain] :
         {std::pair("dyadic square", square(0.25, 0.25, 0.5)),
          {"square", square(0.1, 0.1, 0.7)},
          {"pentagon", pentagon()}})
      check_rate(
        observed_rate(5,
                      7,
                      [&, &domain = domain](const unsigned int level) {
                        return error(domain, level, method);
                      }),
        3,
        0.15,
        text("Table III, ", name, ", ", name_of(SplineBasis(3), method)));
}

void
boundary_layers()
{
  // The left edge is upright, and the data are singular all along it.
  const double a      = 0.5 - 0.4 * std::cos(pi / 5);
  const auto   domain = pentagon(0);
  for (const UnfittedMethod method : both_methods)
    for (const double epsilon : {0.1, 0.05, 0.01})
      {
        const Lambda<2> f([=](const Point<2> &p) {
          return -std::pow(p[0] - a, epsilon - 0.5);
        });
        const Lambda<2> u([=](const Point<2> &p) {
          return std::pow(std::abs(p[0] - a), 1.5 + epsilon) / (0.5 + epsilon) /
                 (1.5 + epsilon);
        });
        // The edge halves a cell on every level, so the constant stays the
        // same.
        check_rate(
          observed_rate(
            3,
            is_debug ? 5 : 7,
            [&](const unsigned int level) {
              const double left = a - std::ldexp(0.5, -static_cast<int>(level));
              const BoundingBox<2> box({{left, 0}, {left + 1, 1}});
              return solve_and_compare(
                       UnfittedSpace<2>(domain, box, SplineBasis(3), level),
                       {&f, &u, nullptr, nullptr, {}},
                       u,
                       method)
                .errors.l2;
            }),
          2 + epsilon,
          0.1,
          text("Table IV, ", epsilon, ", ", name_of(SplineBasis(3), method)));
      }
}

void
singular_position()
{
  const Manufactured problem(cos_sin);
  for (const double distance : {0., 1e-7})
    {
      const double           corner = (2 - 0.318885926977 + distance) / 16;
      const UnfittedSpace<2> space(square(corner, corner, 0.7),
                                   unit_square,
                                   SplineBasis(3),
                                   4);
      check_refuses(
        [&] { solve(space, problem.equation, {}, both_methods[1]); },
        "nearly singular");
      check_at_most(
        solve_and_compare(space, problem.equation, *problem.exact).errors.l2,
        1e-6,
        "with the ghost penalty");
    }
}

int
main()
{
  return run_checks({{"patch tests", patch_tests},
                     {"the fifth eigenvalue", fifth_eigenvalue},
                     {"smooth solutions", smooth_solutions},
                     {"boundary layers", boundary_layers},
                     {"a singular position", singular_position}});
}
