#include "base/gauss_points.h"
#include "bem/curve_shape.h"
#include "bem/trace_data.h"

namespace dealii::Wavelets::internal
{
  void
  integrate_on_cell(
    const BoundarySpace                                                 &space,
    const BoundaryCell                                                  &cell,
    const unsigned int                                                   n,
    const std::function<void(double, double, const BoundaryPoint<2> &)> &f)
  {
    const double start = cell.index - cell.first;
    CurveShape::of(space.get_curves()[cell.curve])
      .for_each_arc(
        cell.parameter(0),
        cell.parameter(1),
        [&](const CurvePiece &piece, const double begin, const double end) {
          // In the cell's coordinate, where the hats are exact.
          for (const auto &[x, weight] : gauss_points(
                 n, begin * cell.n_cells - start, end * cell.n_cells - start))
            {
              const double t = cell.parameter(x);
              f(x,
                weight / cell.n_cells,
                {cell.curve,
                 to_point(piece.point(t)),
                 to_point(Complex(0, -1) * piece.derivative(t))});
            }
        });
  }

  TraceData
  project_on_curves(const BoundarySpace       &space,
                    const unsigned int         n_components,
                    const BoundaryFunction<2> &function)
  {
    const unsigned int n = space.n_dofs();
    TraceData          data{Vector<double>(n_components * n),
                   Vector<double>(n_components * n)};
    for (unsigned int i = 0; i < n; ++i)
      {
        const BoundaryCell cell(space, i);
        integrate_on_cell(space,
                          cell,
                          cell.n_cells < 1024 ? 6 : 3,
                          [&](const double            x,
                              const double            weight,
                              const BoundaryPoint<2> &at) {
                            for (unsigned int c = 0; c < n_components; ++c)
                              {
                                const double value = weight * function(at, c);
                                data.trace[c * n + i] += (1 - x) * value;
                                data.trace[c * n + cell.next()] += x * value;
                                data.integrals[c * n + i] += value;
                              }
                          });
      }
    apply_inverse_mass(space, data.trace);
    return data;
  }
} // namespace dealii::Wavelets::internal
