#ifndef dealii_wavelets_exterior_curve_trace_h
#define dealii_wavelets_exterior_curve_trace_h

#include "bem/trace_data.h"
#include "exterior/boundary_trace.h"
#include "mortar/side_discretisation.h"

namespace dealii::Wavelets::internal
{
  /** The outermost boundaries of subdomains, as they represent them. */
  std::vector<Curve>
  outermost_curves(const Layout &layout);

  /** The lowest level with as many cells as any of those has unknowns. */
  unsigned int
  matching_level(const SideDiscretisation &discretisation);

  /**
   * For each curve, the ascending parameters of the subdomains' vertices on it.
   */
  std::vector<std::vector<double>>
  vertices_on_curves(const SideDiscretisation &discretisation,
                     const std::vector<Curve> &curves);

  /**
   * A cell of a subdomain is identified with the part of a curve between its
   * ends. There is a discretisation for each part of a trace. Throws unless the
   * outermost boundaries are the space's curves, less some obstacles.
   */
  BoundaryTrace<2>
  trace_on_curves(const std::vector<const SideDiscretisation *> &parts,
                  const BoundarySpace                           &space,
                  const std::function<bool(unsigned int)> &may_be_obstacle);
} // namespace dealii::Wavelets::internal

#endif
