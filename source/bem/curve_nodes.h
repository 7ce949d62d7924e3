#ifndef dealii_wavelets_bem_curve_nodes_h
#define dealii_wavelets_bem_curve_nodes_h

#include <dealii_wavelets/bem/curve.h>

// Cells always divide a curve's parameter evenly, as the wavelets need. They
// get other sizes when the parameter is stretched, linearly within each cell.

namespace dealii::Wavelets::internal
{
  /**
   * Throws unless each curve has a level that fits, and the grading is valid.
   */
  void
  require_valid_cells(std::size_t                      n_curves,
                      const std::vector<unsigned int> &levels,
                      double                           grading);

  /**
   * The same curve with a parameter for n cells: its corners are nodes where
   * they fit, and the cells are graded towards the sharp ones. If there are
   * `stations`, which are ascending parameters in [0, 1), the cells are as
   * dense as those.
   */
  Curve
  place_nodes(const Curve               &curve,
              unsigned int               n,
              double                     grading,
              const std::vector<double> &stations = {});
} // namespace dealii::Wavelets::internal

#endif
