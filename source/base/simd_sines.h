#ifndef dealii_wavelets_base_simd_sines_h
#define dealii_wavelets_base_simd_sines_h

#include <complex>

#include "base/simd.h"

namespace dealii::Wavelets::internal::simd
{
  /**
   * The fast transform y_k = scale_k sum_j x_j sin(pi (k + 1) (j + shift) / n),
   * of a strip of lines side by side. Each lane of a vector takes two lines, as
   * the parts of a complex one, through a Fourier transform of the length 2 n.
   * FFTW's sine transforms use no SIMD.
   */
  struct SineTransform
  {
    /** The number of lines in a strip. */
    static constexpr std::size_t width = 16;

    /** There is an x and a y for each of the `scales`, at most n. */
    SineTransform(unsigned int               n,
                  double                     shift,
                  const std::vector<double> &scales);

    /** In place. Entry j of line l is at j * width + l. */
    void
    apply(double *strip, bool transposed) const;

    /** The factors of 2 n, one for each stage. */
    std::vector<unsigned int> radices;
    /** exp(i pi k / n) for k < 2 n. */
    std::vector<std::complex<double>> roots;
    /** Where the last stage leaves each frequency. */
    std::vector<unsigned int> positions;
    /**
     * The weight of frequency k + 1 in y_k. That of -k - 1 is its conjugate.
     */
    std::vector<std::complex<double>> phases;
  };
} // namespace dealii::Wavelets::internal::simd

#endif
