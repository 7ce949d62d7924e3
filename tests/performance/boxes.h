#ifndef dealii_wavelets_tests_performance_boxes_h
#define dealii_wavelets_tests_performance_boxes_h

// The unit square or cube as one or 2^dim wavelet subdomains, and a solution on
// it.

#include <dealii_wavelets/problems/solve.h>

#include <list>

#include "../tests.h"
#include "measurement.h"

enum class Medium
{
  uniform,
  /** a = 1 + x^2 + 2 y^2. */
  variable,
  /** The unit square is mapped to the quarter ring 1 < r < 2. */
  ring
};

/**
 * u = sin(4 K pi x) sin(3 K pi y) exp(x y), in 3D times sin(2 K pi z). On the
 * ring, x and y are the coordinates of the unit square. All functions take a
 * point of the unit cube, where the equation is -div(A grad u) = density f with
 * a diagonal A.
 */
template <int dim>
struct Waves
{
  double
  solution(const Point<dim> &p) const
  {
    return derivatives(p)[0][0];
  }

  double
  density(const Point<dim> &p) const
  {
    return medium == Medium::ring ? numbers::PI_2 * (1 + p[0]) : 1;
  }

  double
  diffusion(const Point<dim> &p, const unsigned int d) const
  {
    return medium == Medium::variable ? 1 + p[0] * p[0] + 2 * p[1] * p[1] :
           d == 0                     ? density(p) :
                                        1 / density(p);
  }

  double
  load(const Point<dim> &p) const
  {
    const auto u   = derivatives(p);
    double     sum = medium == Medium::variable ?
                       2 * p[0] * u[0][1] + 4 * p[1] * u[1][1] :
                     medium == Medium::ring ? numbers::PI_2 * u[0][1] :
                                              0;
    for (unsigned int d = 0; d < dim; ++d)
      sum += diffusion(p, d) * u[d][2];
    return -sum / density(p);
  }

  /** In each direction, u and its first two derivatives. */
  std::array<std::array<double, 3>, dim>
  derivatives(const Point<dim> &p) const
  {
    std::array<double, dim> k{};
    std::array<double, dim> sines{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        k[d]     = (4 - d) * K * numbers::PI;
        sines[d] = std::sin(k[d] * p[d]);
      }
    const double                           growth = std::exp(p[0] * p[1]);
    std::array<std::array<double, 3>, dim> result{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double rest =
          growth * sines[(d + 1) % dim] * (dim == 3 ? sines[(d + 2) % dim] : 1);
        const double rate  = d < 2 ? p[1 - d] : 0;
        const double slope = k[d] * std::cos(k[d] * p[d]);
        result[d]          = {
                   {rest * sines[d],
                    rest * (slope + rate * sines[d]),
                    rest * (2 * rate * slope + (rate * rate - k[d] * k[d]) * sines[d])}};
      }
    return result;
  }

  double K;
  Medium medium = Medium::uniform;
};

/**
 * One box, or a chessboard of 2^dim whose other colour has `n_other` cells in
 * each direction.
 */
template <int dim>
struct Boxes
{
  Boxes(const unsigned int order,
        const unsigned int n_cells,
        const unsigned int n_other,
        const unsigned int n_components = 1,
        const Medium       medium       = Medium::uniform)
  {
    for (unsigned int b = 0; b < (n_other == 0 ? 1 : 1U << dim); ++b)
      {
        typename Space<dim>::AdditionalData data{n_components};
        data.repetitions.fill((b + b / 2 + b / 4) % 2 == 0 ? n_cells : n_other);
        const BoundingBox<dim> box  = n_other == 0 ?
                                        create_unit_bounding_box<dim>() :
                                        create_unit_bounding_box<dim>().child(b);
        const auto             bend = [box](Point<dim> p) {
          p = box.unit_to_real(p);
          std::tie(p[0], p[1]) =
            std::pair((1 + p[0]) * std::cos(numbers::PI_2 * p[1]),
                      (1 + p[0]) * std::sin(numbers::PI_2 * p[1]));
          return p;
        };
        coupling.add_subdomain(spaces.emplace_back(medium == Medium::ring ?
                                                     Patch<dim>(bend) :
                                                     Patch<dim>(box),
                                                   SplineBasis(order),
                                                   0,
                                                   data));
      }
  }

  std::list<Space<dim>> spaces;
  MortarCoupling<dim>   coupling;
};

/** The spaces are timed too. */
template <int dim>
Measurement
solve_on_boxes(const Waves<dim>  &problem,
               const unsigned int order,
               const unsigned int n_cells,
               const unsigned int n_other,
               const bool         with_error = true)
{
  const auto to_unit = [&](Point<dim> p) {
    if (problem.medium == Medium::ring)
      std::tie(p[0], p[1]) =
        std::pair(p.norm() - 1, std::atan2(p[1], p[0]) / numbers::PI_2);
    return p;
  };
  const Lambda<dim> load(
    [&](const Point<dim> &p) { return problem.load(to_unit(p)); });
  const Lambda<dim> exact(
    [&](const Point<dim> &p) { return problem.solution(to_unit(p)); });
  const Lambda<dim> coefficient(
    [&](const Point<dim> &p) { return problem.diffusion(p, 0); });

  Timer            construction;
  const Boxes<dim> boxes(order, n_cells, n_other, 1, problem.medium);
  construction.stop();
  const auto [solution, statistics] =
    solve(boxes.coupling,
          DiffusionEquation<dim>{&load,
                                 nullptr,
                                 problem.medium == Medium::variable ?
                                   &coefficient :
                                   nullptr,
                                 nullptr,
                                 {}},
          {1e-10});
  return {solution.size(),
          statistics.iterations,
          construction.wall_time() + statistics.setup_seconds,
          statistics.solve_seconds,
          with_error ?
            compute_errors(boxes.coupling, solution, exact).absolute.l2 :
            0};
}

#endif
