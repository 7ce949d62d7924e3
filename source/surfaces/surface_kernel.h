#ifndef dealii_wavelets_surfaces_surface_kernel_h
#define dealii_wavelets_surfaces_surface_kernel_h

#include "clusters/skeleton.h"

namespace dealii::Wavelets::internal
{
  /** A part of the fundamental solution exp(i k r) / (4 pi r). */
  class SurfaceKernel : public RadialKernel
  {
  public:
    enum Part
    {
      real,
      imaginary,
      /** The real part less Laplace's. It is continuous. */
      remainder
    };

    /** For derivatives, a distance counts as at least `least_distance`. */
    SurfaceKernel(const double wave_number,
                  const Part   part,
                  const double least_distance = 0)
      : k(wave_number)
      , part(part)
      , least_distance(least_distance)
    {}

    void
    evaluate(unsigned int             order,
             const ArrayView<double> &values) const override;

  private:
    double k;
    Part   part;
    double least_distance;
  };

  /** The real and the imaginary part. */
  struct SurfaceKernels
  {
    explicit SurfaceKernels(const double wave_number)
      : wave_number(wave_number)
      , parts{{{wave_number, SurfaceKernel::real},
               {wave_number, SurfaceKernel::imaginary}}}
    {}

    /** It refers to this object. */
    FarZone
    far_zone(const double accuracy) const
    {
      FarZone zone{{parts.data(), parts.data() + 1}, wave_number, accuracy};
      zone.probes.resize(wave_number > 0 ? 2 : 1);
      return zone;
    }

    double                       wave_number;
    std::array<SurfaceKernel, 2> parts;
  };

  /** The cosines and the sines of some angles. */
  void
  unit_phasors(double                        *cosines,
               double                        *sines,
               const ArrayView<const double> &angles);
} // namespace dealii::Wavelets::internal

#endif
