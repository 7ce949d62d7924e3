#ifndef dealii_wavelets_tests_performance_boxes_h
#define dealii_wavelets_tests_performance_boxes_h

// The unit square or cube as 2^dim wavelet subdomains, and a solution on it.

#include <dealii_wavelets/problems/mortar_system.h>

#include <list>

#include "../tests.h"
#include "measurement.h"

/**
 * u = sin(8 pi x) sin(6 pi y) exp(x y), and in 3D sin(4 pi x) sin(3 pi y)
 * sin(2 pi z) exp(x y), for a = 1 or a = 1 + x^2 + 2 y^2.
 */
template <int dim>
struct Waves
{
  explicit Waves(const bool is_variable = false)
    : right_hand_side([is_variable](const Point<dim> &p) {
      const auto [value, gradient, laplacian] = derivatives(p);
      return is_variable ? -diffusion(p) * laplacian - 2 * p[0] * gradient[0] -
                             4 * p[1] * gradient[1] :
                           -laplacian;
    })
    , equation{&right_hand_side,
               nullptr,
               is_variable ? &coefficient : nullptr,
               nullptr,
               {}}
  {}

  static double
  diffusion(const Point<dim> &p)
  {
    return 1 + p[0] * p[0] + 2 * p[1] * p[1];
  }

  static std::tuple<double, std::array<double, 2>, double>
  derivatives(const Point<dim> &p)
  {
    const double a = (dim == 2 ? 8 : 4) * numbers::PI;
    const double b = (dim == 2 ? 6 : 3) * numbers::PI;
    const double c = dim == 2 ? 0 : 2 * numbers::PI;
    const double rest =
      std::exp(p[0] * p[1]) * (dim == 2 ? 1 : std::sin(c * p[dim - 1]));
    const double u   = rest * std::sin(a * p[0]) * std::sin(b * p[1]);
    const double u_x = rest * a * std::cos(a * p[0]) * std::sin(b * p[1]);
    const double u_y = rest * b * std::sin(a * p[0]) * std::cos(b * p[1]);
    return {u,
            {{u_x + p[1] * u, u_y + p[0] * u}},
            (p[0] * p[0] + p[1] * p[1] - a * a - b * b - c * c) * u +
              2 * (p[1] * u_x + p[0] * u_y)};
  }

  const Lambda<dim> exact{
    [](const Point<dim> &p) { return std::get<0>(derivatives(p)); }};
  const Lambda<dim>            coefficient{diffusion};
  const Lambda<dim>            right_hand_side;
  const DiffusionEquation<dim> equation;
};

/** Neighbours differ by one level, like the squares of a chessboard. */
template <int dim>
struct Boxes
{
  Boxes(const unsigned int order,
        const unsigned int lower_level,
        const unsigned int n_components = 1)
  {
    for (unsigned int b = 0; b < 1U << dim; ++b)
      coupling.add_subdomain(
        spaces.emplace_back(create_unit_bounding_box<dim>().child(b),
                            SplineBasis(order),
                            lower_level + (b + b / 2 + b / 4) % 2,
                            typename Space<dim>::AdditionalData{n_components}));
  }

  std::list<Space<dim>> spaces;
  MortarCoupling<dim>   coupling;
};

template <int dim>
Measurement
solve_on_boxes(const Waves<dim>  &problem,
               const unsigned int order,
               const unsigned int lower_level,
               const unsigned int n_runs)
{
  return fastest_of(n_runs, [&, error = std::optional<double>()]() mutable {
    Timer            construction;
    const Boxes<dim> boxes(order, lower_level);
    construction.stop();
    const auto [solution, statistics] =
      solve(boxes.coupling, problem.equation, {1e-10});
    if (!error)
      error =
        compute_errors(boxes.coupling, solution, problem.exact).absolute.l2;
    return Measurement{solution.size(),
                       statistics.iterations,
                       construction.wall_time() + statistics.setup_seconds,
                       statistics.solve_seconds,
                       *error};
  });
}

#endif
