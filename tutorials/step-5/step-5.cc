// Lesson 5: what a high order buys on a smooth solution, and what it takes to
// keep that gain at a singular corner. README.md has the equations.

#include <dealii_wavelets/problems/solve.h>

#include <deal.II/base/function.h>

#include <iomanip>
#include <iostream>
#include <list>

using namespace dealii;

namespace
{
  using Formula = ScalarFunctionFromFunctionObject<2>;

  // A space has repetitions times 2^level cells in a direction, so on level
  // zero the repetitions are the cells.
  Wavelets::Space<2>::AdditionalData
  with_cells(const unsigned int n_cells)
  {
    Wavelets::Space<2>::AdditionalData data;
    data.repetitions.fill(n_cells);
    return data;
  }

  // Solve Poisson's equation, and print the end of a row of the table. The
  // solver is chosen by the library.
  void
  solve_and_print(const Wavelets::MortarCoupling<2> &coupling,
                  const Function<2>                 &load,
                  const Function<2>                 &exact)
  {
    Wavelets::Form<2> form;
    form.add_diffusion(1.);
    form.add_load(load);
    form.set_dirichlet_elsewhere(exact);
    const auto [solution, statistics] =
      Wavelets::solve(coupling, form, {1e-12});
    std::cout
      << std::setw(10) << solution.size() << std::setw(12)
      << statistics.iterations << std::scientific << std::setprecision(1)
      << std::setw(10)
      << Wavelets::compute_errors(coupling, solution, exact).relative().l2
      << std::setw(10) << statistics.setup_seconds + statistics.solve_seconds
      << '\n';
  }

  // Eight by six waves on the unit square. Each order has about as many cells
  // as an error of 1e-6 takes, except the first, which would need 15,000.
  void
  smooth_solution()
  {
    const double  a = 16 * numbers::PI;
    const double  b = 12 * numbers::PI;
    const Formula exact([=](const Point<2> &p) {
      return std::sin(a * p[0]) * std::sin(b * p[1]);
    });
    const Formula load(
      [&](const Point<2> &p) { return (a * a + b * b) * exact.value(p); });

    std::cout << "order     cells  unknowns  iterations     error   seconds\n";
    for (const auto &[order, n_cells] :
         {std::pair(2U, 960U), {3, 960}, {4, 288}, {6, 90}, {8, 54}})
      {
        const Wavelets::Space<2>    space(BoundingBox<2>({{0, 0}, {1, 1}}),
                                       Wavelets::SplineBasis(order),
                                       0,
                                       with_cells(n_cells));
        Wavelets::MortarCoupling<2> coupling;
        coupling.add_subdomain(space);
        std::cout << std::setw(5) << order << std::setw(10) << n_cells;
        solve_and_print(coupling, load, exact);
      }
  }

  // Three squares form an L. The solution's gradient is infinite at the inner
  // corner, which is the origin.
  void
  singular_solution()
  {
    const Formula exact([](const Point<2> &p) {
      const double angle =
        std::atan2(p[0] - p[1], -p[0] - p[1]) + 0.75 * numbers::PI;
      return std::cbrt(p.square()) * std::sin(2 * angle / 3);
    });

    std::cout
      << "\norder   grading  unknowns  iterations     error   seconds\n";
    for (const auto &[order, grading] :
         {std::pair(2U, 1U), {6, 1}, {2, 1000}, {6, 1000}})
      {
        std::list<Wavelets::Space<2>> spaces;
        Wavelets::MortarCoupling<2>   coupling;
        for (const Point<2> &lower :
             {Point<2>(-1, -1), Point<2>(-1, 0), Point<2>(0, -1)})
          {
            // The sides are numbered as deal.II's faces. The cells get thinner
            // towards the two that meet at the origin.
            auto data = with_cells(32);
            for (unsigned int d = 0; d < 2; ++d)
              data.grading[2 * d + (lower[d] < 0 ? 1 : 0)] = grading;
            coupling.add_subdomain(spaces.emplace_back(
              BoundingBox<2>({lower, lower + Point<2>(1, 1)}),
              Wavelets::SplineBasis(order),
              0,
              data));
          }
        std::cout << std::setw(5) << order << std::setw(10) << grading;
        solve_and_print(coupling, Functions::ZeroFunction<2>(), exact);
      }
  }
} // namespace

int
main()
try
  {
    smooth_solution();
    singular_solution();
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
