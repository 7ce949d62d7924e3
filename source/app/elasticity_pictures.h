#ifndef dealii_wavelets_app_elasticity_pictures_h
#define dealii_wavelets_app_elasticity_pictures_h

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/base/table.h>

#include <iosfwd>

namespace dealii::Wavelets::internal
{
  /** The colours stop short of the peak at a point load or a corner. */
  void
  draw_stress(Table<2, float> pixels, std::ostream &out);

  /** The levels of the wavelets of both components. */
  void
  draw_wavelet_levels(const std::array<Table<2, float>, 2> &levels,
                      std::ostream                         &out);

  /** A point of a line. The exact stress is NaN if it is not known. */
  struct StressSample
  {
    double                distance;
    SymmetricTensor<2, 2> computed;
    SymmetricTensor<2, 2> exact;
  };

  /** The curves are broken between samples that are over `gap` apart. */
  void
  draw_stress_line(const std::vector<StressSample> &samples,
                   double                           gap,
                   const std::string               &title,
                   std::ostream                    &out);
} // namespace dealii::Wavelets::internal

#endif
