#include "base/fourier.h"

namespace dealii::Wavelets::internal
{
  FourierTransform::FourierTransform(const unsigned int largest_size)
    : roots(largest_size)
  {
    for (unsigned int half = 1; half < largest_size; half *= 2)
      for (unsigned int k = 0; k < half; ++k)
        roots[half + k] = std::polar(1., numbers::PI * k / half);
  }

  void
  FourierTransform::apply(Complex *values, const unsigned int size) const
  {
    AssertIndexRange(size - 1, roots.size());
    for (unsigned int i = 1, reversed = 0; i < size; ++i)
      {
        unsigned int bit = size;
        do
          reversed ^= bit /= 2;
        while ((reversed & bit) == 0);
        if (i < reversed)
          std::swap(values[i], values[reversed]);
      }
    for (unsigned int half = 1; half < size; half *= 2)
      for (Complex *block = values; block != values + size; block += 2UL * half)
        for (unsigned int k = 0; k < half; ++k)
          {
            const Complex odd = roots[half + k] * block[half + k];
            block[half + k]   = block[k] - odd;
            block[k] += odd;
          }
  }

  void
  FourierTransform::evaluate(const std::vector<Complex> &series,
                             const unsigned int          n_points,
                             std::vector<Complex>       &values) const
  {
    const int    highest = static_cast<int>(series.size() / 2);
    unsigned int size    = 1;
    while (size < series.size() && size < n_points)
      size *= 2;

    // A transform gives every stride-th point; the series is then shifted.
    const unsigned int   stride  = n_points / size;
    std::vector<Complex> shifted = series;
    std::vector<Complex> steps;
    for (int n = -highest; stride > 1 && n <= highest; ++n)
      steps.push_back(std::polar(1., 2 * numbers::PI * n / n_points));

    values.resize(n_points);
    std::vector<Complex> folded(size);
    for (unsigned int first = 0; first < stride; ++first)
      {
        std::fill(folded.begin(), folded.end(), 0.);
        for (unsigned int i = 0; i < shifted.size(); ++i)
          folded[(i - highest) & (size - 1)] += shifted[i];
        apply(folded.data(), size);
        for (unsigned int k = 0; k < size; ++k)
          values[first + k * stride] = folded[k];
        for (unsigned int i = 0; i < steps.size(); ++i)
          shifted[i] *= steps[i];
      }
  }
} // namespace dealii::Wavelets::internal
