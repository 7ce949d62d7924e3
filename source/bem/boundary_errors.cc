#include <dealii_wavelets/bem/exterior_solution.h>

#include "base/checked_function.h"
#include "base/gauss_points.h"
#include "bem/boundary_grid.h"
#include "bem/curve_shape.h"
#include "parallel/threads.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** A function with its derivatives by the parameter, and as a flux. */
    struct PointData
    {
      double value;
      double derivative;
      double flux;
    };

    PointData
    cauchy_data(const std::function<double(const Point<2> &)> &function,
                const Complex                                  z,
                const Complex                                  tangent,
                const double                                   step)
    {
      // One-sided differences of fourth order, along two rays that point out.
      const double value = function(to_point(z));
      const auto   slope = [&](const Complex direction) {
        double       sum = 0;
        unsigned int k   = 0;
        for (const double weight : {48., -36., 16., -3.})
          sum +=
            weight * (function(to_point(z + ++k * step * direction)) - value);
        return sum / (12 * step);
      };
      const double flux = slope(Complex(0, -1) * tangent);
      return {value, 2 * (slope(Complex(0.5, -1) * tangent) - flux), flux};
    }

    /** `norms` and `flux` hold squares. */
    void
    add_point(const PointData &data,
              const double     weight,
              const double     speed,
              Norms           &norms,
              double          &flux)
    {
      const double square = weight * speed * data.value * data.value;
      norms.l2 += square;
      norms.h1 +=
        square + weight / speed *
                   (data.derivative * data.derivative + data.flux * data.flux);
      norms.max = std::max(norms.max, std::abs(data.value));
      flux += weight * data.flux * data.flux;
    }
  } // namespace

  BoundaryErrors
  compute_errors(const ExteriorSolution &solution,
                 const Function<2>      &exact_solution)
  {
    const CheckedFunction<2> exact{&exact_solution, "Exact solution"};
    exact.require_components(solution.n_components);
    const BoundarySpace  &space = solution.get_space();
    const Vector<double> &trace = solution.get_trace();


    const auto add_cell = [&](const unsigned int i, BoundaryErrors &sums) {
      const unsigned int part = i / space.n_dofs();
      const BoundaryCell cell(space, i % space.n_dofs());
      const double       n     = cell.n_cells;
      const double       rise  = trace[i - cell.index + cell.next()] - trace[i];
      const double       start = cell.parameter(0);
      CurveShape::of(space.get_curves()[cell.curve])
        .for_each_arc(
          start,
          start + 1. / n,
          [&](const CurvePiece &piece, const double begin, const double end) {
            for (const auto &[t, weight] : gauss_points(3, begin, end))
              {
                const Complex   tangent = piece.derivative(t);
                const PointData data    = cauchy_data(
                  [&](const Point<2> &point) { return exact(point, part); },
                  piece.point(t),
                  tangent,
                  std::clamp(0.01 / n, 1e-6, 1e-5));
                add_point(data,
                          weight,
                          modulus(tangent),
                          sums.function.exact,
                          sums.exact_flux);
                add_point({trace[i] + (t - start) * n * rise - data.value,
                           n * rise - data.derivative,
                           solution.get_flux()[i] - data.flux},
                          weight,
                          modulus(tangent),
                          sums.function.absolute,
                          sums.flux);
              }
          });
    };

    // Sums over fixed blocks, so that threads do not change the result.
    const unsigned int          block = std::gcd(space.n_dofs(), 256U);
    std::vector<BoundaryErrors> blocks(trace.size() / block);
    parallel_for(blocks.size(),
                 1000UL * block,
                 [&](const unsigned int begin, const unsigned int end) {
                   for (unsigned int i = begin * block; i < end * block; ++i)
                     add_cell(i, blocks[i / block]);
                 });

    BoundaryErrors errors;
    for (BoundaryErrors &sums : blocks)
      {
        for (Norms *norms : {&sums.function.absolute, &sums.function.exact})
          *norms = {std::sqrt(norms->l2), std::sqrt(norms->h1), norms->max};
        errors.function += sums.function;
        errors.flux = std::hypot(errors.flux, std::sqrt(sums.flux));
        errors.exact_flux =
          std::hypot(errors.exact_flux, std::sqrt(sums.exact_flux));
      }
    return errors;
  }
} // namespace dealii::Wavelets
