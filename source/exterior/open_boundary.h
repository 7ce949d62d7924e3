#ifndef dealii_wavelets_exterior_open_boundary_h
#define dealii_wavelets_exterior_open_boundary_h

#include <dealii_wavelets/problems/exterior_coupling.h>

#include "exterior/boundary_trace.h"
#include "mortar/coupling_state.h"

// What differs between the plane and space, when subdomains are opened.

namespace dealii::Wavelets::internal
{
  /** Whether an equation gives a body a condition, and so makes it an obstacle.
   */
  template <int dim>
  bool
  names_body(const ExteriorEquation<dim> &equation, const unsigned int body)
  {
    return equation.dirichlet_values.count(body) +
             equation.floating_conductors.count(body) +
             equation.sound_hard.count(body) >
           0;
  }

  /** Give the boundary that faces the exterior the `attached_id`. */
  void
  claim_boundary(Layout                                    &layout,
                 const ExteriorCoupling<2>::AdditionalData &data);

  void
  claim_boundary(FaceLayout                                &layout,
                 const ExteriorCoupling<3>::AdditionalData &data);

  /**
   * Assemble the boundary elements, and fill the trace onto them. If the
   * subdomains have been adapted, the cells must follow them.
   */
  BoundaryOperators
  make_boundary(const CouplingState<2>                    &subdomains,
                const ExteriorCoupling<2>::AdditionalData &data,
                bool                                       is_adapted,
                BoundaryTrace<2>                          &trace);

  SurfaceOperators
  make_boundary(const CouplingState<3>                    &subdomains,
                const ExteriorCoupling<3>::AdditionalData &data,
                bool                                       is_adapted,
                BoundaryTrace<3>                          &trace);

  /** The surfaces that subdomains would give the exterior. */
  SurfaceSpace
  open_surfaces(const CouplingState<3> &subdomains, bool with_cavities);

  /** For each given surface, one of the others that it follows, and how
   * closely. */
  std::vector<std::optional<std::pair<unsigned int, double>>>
  match_surfaces(const SurfaceSpace &given, const SurfaceSpace &others);
} // namespace dealii::Wavelets::internal

#endif
