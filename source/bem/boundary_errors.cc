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
    struct CauchyData
    {
      double value;
      double derivative;
      double flux;
    };

    CauchyData
    cauchy_data(const CheckedFunction<2> &function,
                const Complex             z,
                const Complex             tangent,
                const double              step)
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
    add_point(const CauchyData &data,
              const double      weight,
              const double      speed,
              Norms            &norms,
              double           &flux)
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
    exact.require_components(1);
    const BoundarySpace  &space = solution.get_space();
    const Vector<double> &trace = solution.get_trace();
    const unsigned int    n     = space.n_cells();

    const auto add_cell = [&](const unsigned int i, BoundaryErrors &sums) {
      const double rise  = trace[next_on_curve(i, n)] - trace[i];
      const double start = 1. * (i % n) / n;
      CurveShape::of(space.get_curves()[i / n])
        .for_each_arc(
          start,
          start + 1. / n,
          [&](const CurvePiece &piece, const double begin, const double end) {
            for (const auto &[t, weight] : gauss_points(3, begin, end))
              {
                const Complex    tangent = piece.derivative(t);
                const CauchyData data =
                  cauchy_data(exact,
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
    const unsigned int          block = std::min(n, 256U);
    std::vector<BoundaryErrors> blocks(space.n_dofs() / block);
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
