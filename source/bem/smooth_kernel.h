#ifndef dealii_wavelets_bem_smooth_kernel_h
#define dealii_wavelets_bem_smooth_kernel_h

#include <dealii_wavelets/bem/curve.h>

#include <optional>

#include "base/fourier.h"

namespace dealii::Wavelets::internal
{
  /**
   * The Fourier series of what is left of LogMatrix's kernel between two
   * curves, once the unit circle's has been subtracted if they are the same.
   */
  class SmoothKernel
  {
  public:
    /** The most samples in one direction. */
    static constexpr unsigned int max_samples = 1024;

    /** Nothing, if those samples do not resolve the kernel to rounding. */
    static std::optional<SmoothKernel>
    make(const Curve            &first,
         const Curve            &second,
         const FourierTransform &fourier);

    /** With the roles of the curves exchanged. */
    SmoothKernel
    transpose() const;

    /** The modes run from -highest_mode() to highest_mode(). */
    int
    highest_mode() const
    {
      return static_cast<int>(coefficients.size() / 2);
    }

    /** By the mode on the first curve, and then that on the second. */
    std::vector<std::vector<Complex>> coefficients;
  };
} // namespace dealii::Wavelets::internal

#endif
