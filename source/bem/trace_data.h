#ifndef dealii_wavelets_bem_trace_data_h
#define dealii_wavelets_bem_trace_data_h

#include <dealii_wavelets/bem/boundary_space.h>

#include "bem/boundary_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * What the boundary operators need to know of a function on the boundary. A
   * functional of such functions has the same two parts.
   */
  struct TraceData
  {
    void
    add(const double factor, const TraceData &other)
    {
      trace.add(factor, other.trace);
      integrals.add(factor, other.integrals);
    }

    /** Its projection onto the traces. */
    Vector<double> trace;
    /** Its integrals against the fluxes. */
    Vector<double> integrals;
  };

  /** A quadrature point on a curve. */
  struct CurvePoint
  {
    unsigned int curve;
    Point<2>     point;
    /** The outer normal, times the speed. */
    Tensor<1, 2> normal;
  };

  /** A function of a point on a curve, and of a component. */
  using CurveFunction = std::function<double(const CurvePoint &, unsigned int)>;

  /** The data of each of a function's components in turn. */
  TraceData
  project_on_curves(const BoundarySpace &space,
                    unsigned int         n_components,
                    const CurveFunction &function);

  /**
   * Call `f(x, weight, point)` for n Gauss points on each arc of a cell. The
   * weights are for the parameter, and x is in the unit cell.
   */
  void
  integrate_on_cell(
    const BoundarySpace                                           &space,
    const BoundaryCell                                            &cell,
    unsigned int                                                   n,
    const std::function<void(double, double, const CurvePoint &)> &f);
} // namespace dealii::Wavelets::internal

#endif
