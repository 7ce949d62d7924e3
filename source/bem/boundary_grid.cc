#include "bem/boundary_grid.h"

namespace dealii::Wavelets::internal
{
  Vector<double>
  CellDifference::apply(const Vector<double> &trace) const
  {
    Vector<double> result(trace.size());
    for (std::size_t i = 0; i < trace.size(); ++i)
      result[i] = left * trace[i] + right * trace[next_on_curve(i, n_cells)];
    return result;
  }

  Vector<double>
  CellDifference::apply_transpose(const Vector<double> &on_cells) const
  {
    Vector<double> result(on_cells.size());
    for (std::size_t i = 0; i < on_cells.size(); ++i)
      result[i] =
        left * on_cells[i] + right * on_cells[previous_on_curve(i, n_cells)];
    return result;
  }

  void
  apply_inverse_mass(const unsigned int n_cells, Vector<double> &values)
  {
    // The mass matrix is the stencil (1, 4, 1) / (6 n), and z + 4 + 1/z =
    // -(1 - r z)(1 - r / z) / r. Each factor is inverted by a recurrence, which
    // forgets its start after 30 steps.
    const double r = std::sqrt(3.) - 2;
    for (double *curve = values.begin(); curve != values.end();
         curve += n_cells)
      for (unsigned int pass = 0; pass < 2; ++pass)
        {
          double sum = 0;
          for (unsigned int i = 30; i > 0; --i)
            sum = r * sum + curve[(n_cells - i) % n_cells];
          for (unsigned int i = 0; i < n_cells; ++i)
            curve[i] = sum = r * sum + curve[i];
          std::reverse(curve, curve + n_cells);
        }
    values *= -6 * r * n_cells;
  }

  CurveTransform::CurveTransform(const SplineBasis &basis,
                                 const unsigned int level)
    : transform(basis, {{level}}, {{{{{End::periodic, End::periodic}}}}, 0})
  {}

  template <typename Direction>
  Vector<double>
  CurveTransform::apply(const Direction       direction,
                        const Vector<double> &src) const
  {
    Vector<double> result(src.size());
    Vector<double> part(transform.size());
    for (std::size_t first = 0; first < src.size(); first += part.size())
      {
        std::copy_n(src.begin() + first, part.size(), part.begin());
        (transform.*direction)(part, part);
        std::copy(part.begin(), part.end(), result.begin() + first);
      }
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
