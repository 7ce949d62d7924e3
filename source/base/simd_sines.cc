#include <cmath>

#include "base/simd_sines.h"

namespace dealii::Wavelets::internal::simd
{
  SineTransform::SineTransform(const unsigned int         n,
                               const double               shift,
                               const std::vector<double> &scales)
    : roots(2UL * n)
    , positions(2UL * n, 0)
    , phases(scales.size())
  {
    unsigned int rest = 2 * n;
    for (; rest % 4 == 0; rest /= 4)
      radices.push_back(4);
    for (unsigned int radix = 2; rest > 1; ++radix)
      for (; rest % radix == 0; rest /= radix)
        radices.push_back(radix);

    for (unsigned int k = 0; k < 2 * n; ++k)
      {
        roots[k] = std::polar(1., M_PI * k / n);
        // The digits of the frequency, reversed.
        unsigned int digits = k;
        for (const unsigned int radix : radices)
          positions[k] = positions[k] * radix +
                         std::exchange(digits, digits / radix) % radix;
      }
    for (unsigned int k = 0; k < phases.size(); ++k)
      phases[k] = std::polar(scales[k] / 2, M_PI * ((k + 1) * shift / n - 0.5));
  }
} // namespace dealii::Wavelets::internal::simd
