#ifndef dealii_wavelets_app_unfitted_fields_h
#define dealii_wavelets_app_unfitted_fields_h

#include "app/pictures.h"
#include "unfitted/cut_grid.h"

// The functions take an array of coefficients, and sample it at up to
// 2^max_level intervals in a direction, which are cut off at the boundary.

namespace dealii::Wavelets::internal
{
  /** The patches, and the pieces of the boundary that were found. */
  std::pair<Patches, Outlines>
  sample_unfitted(const CutGrid<2>     &cells,
                  const Vector<double> &array,
                  unsigned int          max_level);

  /** The points (x, u) of each interval of the domain. */
  Outlines
  sample_unfitted(const CutGrid<1>     &cells,
                  const Vector<double> &array,
                  unsigned int          max_level);

  void
  write_graph_as_vtu(const Outlines &pieces, std::ostream &out);
} // namespace dealii::Wavelets::internal

#endif
