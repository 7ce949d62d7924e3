#include "bem/curve_shape.h"
#include "bem/smooth_kernel.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** At s = -i / n and t = -(k + 1/2) / n, which never coincide. */
    std::vector<Complex>
    sample_kernel(const CurveShape  &first,
                  const CurveShape  &second,
                  const unsigned int n)
    {
      const bool           is_same = &first == &second;
      std::vector<Complex> points(2UL * n);
      std::vector<Complex> on_circle(points.size());
      for (unsigned int i = 0; i < points.size(); ++i)
        {
          points[i]    = (i % 2 == 0 ? first : second).point(1 - 0.5 * i / n);
          on_circle[i] = std::polar(1., -numbers::PI * i / n);
        }

      std::vector<Complex> values(std::size_t(n) * n);
      parallel_for(
        n, 50UL * n, [&](const std::size_t begin, const std::size_t end) {
          for (std::size_t i = begin; i < end; ++i)
            for (std::size_t k = 0; k < n; ++k)
              values[i * n + k] = logarithm(
                (points[2 * i] - points[2 * k + 1]) /
                (is_same ? on_circle[2 * i] - on_circle[2 * k + 1] : 1.));
        });

      // Follow one branch of the logarithm.
      for (std::size_t i = 1; i < values.size(); ++i)
        if (const double jump =
              values[i % n == 0 ? i - n : i - 1].imag() - values[i].imag();
            std::abs(jump) > numbers::PI)
          values[i] +=
            Complex(0, 2 * numbers::PI * std::round(jump / (2 * numbers::PI)));
      return values;
    }

    void
    transform_square(const FourierTransform &fourier,
                     const unsigned int      n,
                     std::vector<Complex>   &values)
    {
      for (unsigned int pass = 0; pass < 2; ++pass)
        {
          for (std::size_t i = 0; i < n; ++i)
            fourier.apply(&values[i * n], n);
          for (std::size_t i = 0; i < n; ++i)
            for (std::size_t k = 0; k < i; ++k)
              std::swap(values[i * n + k], values[k * n + i]);
        }
    }
  } // namespace

  std::optional<SmoothKernel>
  SmoothKernel::make(const Curve            &first,
                     const Curve            &second,
                     const FourierTransform &fourier)
  {
    const CurveShape &a = CurveShape::of(first);
    const CurveShape &b = CurveShape::of(second);
    const double      rounding =
      2e-15 * (1 + (modulus(a.point(0)) + modulus(b.point(0))) /
                     std::min(a.length, b.length));

    // Fewer samples than arcs might miss a small feature.
    unsigned int n = 32;
    while (n < max_samples &&
           8 * n < std::max(a.breaks.size(), b.breaks.size()))
      n *= 2;
    for (; n <= max_samples; n *= 2)
      {
        std::vector<Complex> values = sample_kernel(a, b, n);
        const Complex        offset = values[0];
        for (Complex &value : values)
          value = (value - offset) / (1. * n * n);
        transform_square(fourier, n, values);
        values[0] += offset;

        int highest = 0;
        for (unsigned int i = 0; i < values.size(); ++i)
          if (square_modulus(values[i]) > rounding * rounding)
            highest = std::max<int>({highest,
                                     int(std::min(i / n, n - i / n)),
                                     int(std::min(i % n, n - i % n))});
        if (highest > 0.45 * n)
          continue;

        SmoothKernel kernel;
        for (int i = -highest; i <= highest; ++i)
          kernel.coefficients.emplace_back(2 * highest + 1);
        for (int k = -highest; k <= highest; ++k)
          {
            const Complex half_step = std::polar(1., numbers::PI * k / n);
            for (int i = -highest; i <= highest; ++i)
              kernel.coefficients[i + highest][k + highest] =
                half_step * values[(i + n) % n * n + (k + n) % n];
          }
        return kernel;
      }
    return std::nullopt;
  }

  SmoothKernel
  SmoothKernel::transpose() const
  {
    SmoothKernel result = *this;
    for (std::size_t i = 0; i < coefficients.size(); ++i)
      for (std::size_t k = 0; k < coefficients.size(); ++k)
        result.coefficients[i][k] = coefficients[k][i];
    return result;
  }
} // namespace dealii::Wavelets::internal
