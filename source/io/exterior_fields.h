#ifndef dealii_wavelets_io_exterior_fields_h
#define dealii_wavelets_io_exterior_fields_h

#include <dealii_wavelets/bem/surface_solution.h>

#include "io/fields.h"

// Solutions outside curves and surfaces, as patches. Each has the first
// `n_components`, and then the subdomain zero.

namespace dealii::Wavelets::internal
{
  /**
   * On a grid around the curves, and fitted to them. Only the first process
   * gets any.
   */
  Patches
  sample_exterior(const ExteriorSolution &solution,
                  unsigned int            n_components,
                  const Communicator     &communicator);

  /**
   * The same around surfaces, in the plane where one coordinate has a value.
   * The patches have the two coordinates that follow that one. Each process
   * gets some.
   */
  Patches
  sample_plane(const SurfaceSolution &solution,
               unsigned int           n_components,
               unsigned int           axis,
               double                 position,
               const Communicator    &communicator);

  /** Such planes through the middle of the surfaces, as triangles in space. */
  FieldPatches<3>
  sample_exterior(const SurfaceSolution &solution,
                  unsigned int           n_components,
                  const Communicator    &communicator);

  /**
   * A process's share of the surfaces' cells. Their rows are the trace's
   * components, the flux's, and the surface's number from one.
   */
  FieldPatches<3>
  sample_surfaces(const SurfaceSolution &solution,
                  const Communicator    &communicator);
} // namespace dealii::Wavelets::internal

#endif
