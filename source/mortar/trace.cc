#include "base/gauss_points.h"
#include "mortar/trace.h"

namespace dealii::Wavelets::internal
{
  unsigned int
  Trace::cell_of(const double t) const
  {
    return static_cast<unsigned int>(
      std::clamp(to_cells(t), 0., n_cells - 0.5));
  }

  double
  Trace::slack(const double t) const
  {
    const unsigned int cell = cell_of(t);
    return std::min(tolerance / side->speed(t) /
                      (to_parameter(cell + 1) - to_parameter(cell)),
                    1e-3);
  }

  Trace::Range
  Trace::cells_in(const Interval &interval) const
  {
    const auto first = static_cast<unsigned int>(to_cells(interval.begin) +
                                                 slack(interval.begin));
    const auto end   = static_cast<unsigned int>(
      std::max(0., std::ceil(to_cells(interval.end) - slack(interval.end))));
    return {std::min(first, n_cells - 1),
            std::clamp(end, std::min(first + 1, n_cells), n_cells)};
  }

  ShapeTerms
  DualTrace::terms(const unsigned int cell) const
  {
    const auto [first, end] = functions_on(cell);
    ShapeTerms result;
    for (unsigned int k = first; k < end; ++k)
      result.push_back({k - first, dofs[k], 1.});
    return result;
  }

  Trace::Range
  DualTrace::functions_in(const Interval &interval) const
  {
    const auto [first, end] = cells_in(interval);
    return {first_function(first), functions_on(end - 1).second};
  }

  Trace::Range
  DualTrace::functions_within(const Interval &interval) const
  {
    const unsigned int first =
      interval.begin > 0 ? functions_in({0, interval.begin}).second : 1;
    const unsigned int end = interval.end < side->end() ?
                               functions_in({interval.end, side->end()}).first :
                               dofs.size() - 1;
    return {first, std::max(first, end)};
  }

  LongMatrix
  Trace::polynomial_values(const unsigned int cell,
                           double,
                           double,
                           const std::vector<double> &points) const
  {
    LongMatrix values(points.size(), order);
    for (unsigned int q = 0; q < points.size(); ++q)
      std::copy_n(shape_values(cell, points[q]).begin(), order, &values(q, 0));
    return values.transpose();
  }

  LongMatrix
  Trace::gauss_values(const unsigned int cell,
                      const double       x0,
                      const double       x1,
                      const unsigned int n_points) const
  {
    std::vector<double> points;
    for (const GaussPoint &point : gauss_points(n_points, x0, x1))
      points.push_back(point.position);
    return polynomial_values(cell, x0, x1, points);
  }

  LongMatrix
  DualTrace::generator_products(const unsigned int generator_cell,
                                const double       x0,
                                const double       x1) const
  {
    const unsigned int n    = generator_cells_per_cell;
    const unsigned int part = generator_cell % n;
    return generator_weights(generator_cell, x0, x1, order) *
           gauss_values(generator_cell / n,
                        (part + x0) / n,
                        (part + x1) / n,
                        order)
             .transpose();
  }

  Point<2>
  DualTrace::position(const unsigned int cell,
                      const double       x,
                      const unsigned int derivative) const
  {
    Point<2>     point;
    unsigned int k = first_function(cell);
    for (const double shape : shape_values(cell, x, derivative))
      point += shape * control_points[k++];
    return point;
  }

  double
  Trace::value(const std::function<double(unsigned int)> &coefficient,
               const double                               t) const
  {
    const unsigned int        cell   = cell_of(t);
    const std::vector<double> shapes = shape_values(cell, to_cells(t) - cell);
    double                    sum    = 0;
    for (const auto &[shape, dof, weight] : terms(cell))
      sum += weight * shapes[shape] * coefficient(dof);
    return sum;
  }
} // namespace dealii::Wavelets::internal
