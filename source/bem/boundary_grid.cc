#include "base/checks.h"
#include "bem/boundary_grid.h"

namespace dealii::Wavelets::internal
{
  BoundaryCell::BoundaryCell(const BoundarySpace &space,
                             const unsigned int   index)
    : index(index)
    , curve(0)
  {
    for (unsigned int end = space.get_levels().size(); end > curve + 1;)
      {
        const unsigned int middle                        = (curve + end) / 2;
        (space.first_dof(middle) <= index ? curve : end) = middle;
      }
    first   = space.first_dof(curve);
    n_cells = space.first_dof(curve + 1) - first;
  }

  Vector<double>
  CellDifference::apply(const Vector<double> &trace) const
  {
    Vector<double> result(trace.size());
    for_each_curve(levels,
                   trace.size(),
                   [&](const std::size_t first, const unsigned int n) {
                     const double factor = std::pow(n, power);
                     for (unsigned int k = 0; k < n; ++k)
                       result[first + k] =
                         factor * (left * trace[first + k] +
                                   right * trace[first + ((k + 1) & (n - 1))]);
                   });
    return result;
  }

  Vector<double>
  CellDifference::apply_transpose(const Vector<double> &on_cells) const
  {
    Vector<double> result(on_cells.size());
    for_each_curve(levels,
                   result.size(),
                   [&](const std::size_t first, const unsigned int n) {
                     const double factor = std::pow(n, power);
                     for (unsigned int k = 0; k < n; ++k)
                       result[first + k] =
                         factor *
                         (left * on_cells[first + k] +
                          right * on_cells[first + ((k - 1) & (n - 1))]);
                   });
    return result;
  }

  void
  apply_inverse_mass(const BoundarySpace &space, Vector<double> &values)
  {
    // The mass matrix is the stencil (1, 4, 1) / (6 n), and z + 4 + 1/z =
    // -(1 - r z)(1 - r / z) / r. Each factor is inverted by a recurrence, which
    // forgets its start after 30 steps.
    const double r = std::sqrt(3.) - 2;
    for_each_curve(space.get_levels(),
                   values.size(),
                   [&](const std::size_t first, const unsigned int n) {
                     double *const curve = values.begin() + first;
                     for (const double factor : {1., -6 * r * n})
                       {
                         double sum = 0;
                         for (unsigned int i = 30; i > 0; --i)
                           sum = r * sum + curve[(n - i) % n];
                         for (unsigned int i = 0; i < n; ++i)
                           {
                             sum      = r * sum + curve[i];
                             curve[i] = factor * sum;
                           }
                         std::reverse(curve, curve + n);
                       }
                   });
  }

  CurveTransform::CurveTransform(const SplineBasis        &basis,
                                 std::vector<unsigned int> new_levels)
    : levels(std::move(new_levels))
  {
    for (const unsigned int level : levels)
      if (transforms.count(1U << level) == 0)
        transforms.emplace(
          1U << level,
          WaveletTransform<1>(basis,
                              {{level}},
                              {{{{{End::periodic, End::periodic}}}}, 0}));
  }

  template <typename Direction>
  Vector<double>
  CurveTransform::apply(const Direction       direction,
                        const Vector<double> &src) const
  {
    Vector<double> result(src.size());
    for_each_curve(
      levels, src.size(), [&](const std::size_t first, const unsigned int n) {
        Vector<double> part(src.begin() + first, src.begin() + first + n);
        (transforms.at(n).*direction)(part, part);
        std::copy(part.begin(), part.end(), result.begin() + first);
      });
    return result;
  }

  Vector<double>
  CurveTransform::forward(const Vector<double> &src) const
  {
    return apply(&WaveletTransform<1>::forward, src);
  }

  Vector<double>
  CurveTransform::inverse(const Vector<double> &src) const
  {
    return apply(&WaveletTransform<1>::inverse, src);
  }

  Vector<double>
  CurveTransform::forward_transpose(const Vector<double> &src) const
  {
    return apply(&WaveletTransform<1>::forward_transpose, src);
  }

  Vector<double>
  CurveTransform::inverse_transpose(const Vector<double> &src) const
  {
    return apply(&WaveletTransform<1>::inverse_transpose, src);
  }
} // namespace dealii::Wavelets::internal
