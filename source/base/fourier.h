#ifndef dealii_wavelets_base_fourier_h
#define dealii_wavelets_base_fourier_h

#include <vector>

#include "base/complex.h"

namespace dealii::Wavelets::internal
{
  /**
   * The fast Fourier transform, for sizes that are powers of two. At the sizes
   * 16 to 1024 FFTW saves 0.1 to 13 microseconds of each transform, but first
   * takes 5 ms to plan them, and its planner is not thread-safe.
   */
  class FourierTransform
  {
  public:
    /** It serves this size and all smaller ones. */
    explicit FourierTransform(unsigned int largest_size);

    /** Replace x_n by the sum over k of x_k exp(2 pi i k n / size). */
    void
    apply(Complex *values, unsigned int size) const;

    /**
     * The values at k / n_points of a series with the modes -m to m, where 2 m
     * is below the largest size. The work is O(n_points log m).
     */
    void
    evaluate(const std::vector<Complex> &series,
             unsigned int                n_points,
             std::vector<Complex>       &values) const;

  private:
    /** Those for size n start at n / 2. */
    std::vector<Complex> roots;
  };
} // namespace dealii::Wavelets::internal

#endif
