#ifndef dealii_wavelets_bem_wave_kernels_h
#define dealii_wavelets_bem_wave_kernels_h

#include "clusters/kernel.h"

namespace dealii::Wavelets::internal
{
  /**
   * The parts of Helmholtz's fundamental solution in the plane,
   *   i/4 H_0(k r) = -log(r) / (2 pi) + real remainder + i J_0(k r) / 4.
   * The real remainder is a constant plus a multiple of r^2 log r near zero.
   */
  class WaveKernel : public RadialKernel
  {
  public:
    enum Part
    {
      logarithm,
      real_remainder,
      imaginary
    };

    WaveKernel(const double wave_number, const Part part)
      : k(wave_number)
      , part(part)
    {}

    void
    evaluate(unsigned int             order,
             const ArrayView<double> &values) const override;

  private:
    double k;
    Part   part;
  };
} // namespace dealii::Wavelets::internal

#endif
