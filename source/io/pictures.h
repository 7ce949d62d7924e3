#ifndef dealii_wavelets_io_pictures_h
#define dealii_wavelets_io_pictures_h

#include <map>

#include "io/fields.h"
#include "mortar/layout.h"

// Self-contained SVG files.

namespace dealii::Wavelets::internal
{
  /** A function in colours, with the outlines of the subdomains. */
  void
  draw_field(const Patches &patches, const Layout &layout, std::ostream &out);

  /** The sizes of the wavelet coefficients of a spline, block by block. */
  void
  draw_wavelet_coefficients(const Space<2>       &space,
                            const Vector<double> &coefficients,
                            std::ostream         &out);

  /** Named quantities against the number of unknowns, on logarithmic axes. */
  void
  draw_convergence(const std::vector<double>                        &unknowns,
                   const std::map<std::string, std::vector<double>> &curves,
                   std::ostream                                     &out);
} // namespace dealii::Wavelets::internal

#endif
