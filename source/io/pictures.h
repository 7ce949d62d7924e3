#ifndef dealii_wavelets_io_pictures_h
#define dealii_wavelets_io_pictures_h

#include <map>

#include "bem/symmetric_matrix.h"
#include "io/fields.h"


// Self-contained SVG files.

namespace dealii::Wavelets::internal
{
  /** Lines through points. */
  using Outlines = std::vector<std::vector<Point<2>>>;

  /** A function in colours. Later patches cover earlier ones. */
  void
  draw_field(const Patches     &patches,
             const Outlines    &outlines,
             std::ostream      &out,
             const std::string &title       = "Solution",
             const char        *line_colour = "black");

  /** The sizes of a matrix's entries, once its diagonal is scaled to one. */
  void
  draw_matrix(const SymmetricMatrix &matrix,
              const Vector<double>  &diagonal,
              std::ostream          &out);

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
