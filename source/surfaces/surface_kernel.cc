#include "base/simd_math.h"
#include "base/simd_potentials.h"
#include "surfaces/surface_kernel.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    void
    apply_circular(const bool        is_sine,
                   double           *dst,
                   const double     *angles,
                   const std::size_t n)
    {
      if (!simd::evaluate(is_sine ? simd::Operation::sin : simd::Operation::cos,
                          dst,
                          n,
                          {angles, false},
                          {}))
        for (std::size_t i = 0; i < n; ++i)
          dst[i] = is_sine ? std::sin(angles[i]) : std::cos(angles[i]);
    }
  } // namespace

  void
  unit_phasors(double                        *cosines,
               double                        *sines,
               const ArrayView<const double> &angles)
  {
    apply_circular(false, cosines, angles.data(), angles.size());
    apply_circular(true, sines, angles.data(), angles.size());
  }

  void
  SurfaceKernel::evaluate(const unsigned int       order,
                          const ArrayView<double> &values) const
  {
    const std::size_t n      = values.size();
    double *const     dst    = values.data();
    const double      factor = (order == 0 ? 1 :
                                order == 1 ? -1 :
                                             3) /
                          (4 * numbers::PI);
    if (k == 0)
      return simd::inverse_powers(dst, n, 2 * order + 1, factor);

    // With x = k r, the result is Laplace's times exp(i x) (a - i b x), where
    // (a, b) is (1, 0), (1, 1) or (1 - x^2 / 3, 1).
    thread_local simd::Buffer buffer;
    double *const             x       = simd::room_in(buffer, 3 * n);
    double *const             cosines = x + n;
    double *const             sines   = cosines + n;
    // The continuous parts would otherwise divide rounding errors by zero.
    const double least =
      Utilities::fixed_power<2>(std::max(order > 0 ? least_distance : 0,
                                         part == real ? 1e-50 : 1e-6 / k));
    for (std::size_t i = 0; i < n; ++i)
      x[i] = dst[i] = std::max(dst[i], least);
    simd::inverse_powers(x, n, 1, k);
    simd::multiply(x, n, x, dst);
    simd::inverse_powers(dst, n, 2 * order + 1, factor);

    double *const along  = part == imaginary ? sines : cosines;
    double *const across = part == imaginary ? cosines : sines;
    apply_circular(part == imaginary, along, x, n);
    for (std::size_t i = 0; i < n && order == 2; ++i)
      along[i] *= 1 - x[i] * x[i] / 3;
    for (std::size_t i = 0; i < n && part == remainder; ++i)
      along[i] -= 1;
    if (order > 0)
      {
        apply_circular(part != imaginary, across, x, n);
        simd::multiply(
          along, n, across, x, part == imaginary ? -1 : 1, simd::Store::add);
      }
    simd::multiply(dst, n, dst, along);
  }
} // namespace dealii::Wavelets::internal
