#ifndef dealii_wavelets_bem_trace_data_h
#define dealii_wavelets_bem_trace_data_h

#include <dealii_wavelets/bem/boundary_space.h>

#include "bem/boundary_grid.h"
#include "potentials/boundary_elements.h"

namespace dealii::Wavelets::internal
{


  /** The data of each of a function's components in turn. */
  TraceData
  project_on_curves(const BoundarySpace       &space,
                    unsigned int               n_components,
                    const BoundaryFunction<2> &function);

  /**
   * Call `f(x, weight, point)` for n Gauss points on each arc of a cell. The
   * weights are for the parameter, and x is in the unit cell.
   */
  void
  integrate_on_cell(
    const BoundarySpace                                                 &space,
    const BoundaryCell                                                  &cell,
    unsigned int                                                         n,
    const std::function<void(double, double, const BoundaryPoint<2> &)> &f);
} // namespace dealii::Wavelets::internal

#endif
