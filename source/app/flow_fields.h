#ifndef dealii_wavelets_app_flow_fields_h
#define dealii_wavelets_app_flow_fields_h

#include <dealii_wavelets/stokes/stokes_solver.h>

#include <iosfwd>

#include "io/vtu.h"

namespace dealii::Wavelets::internal
{
  /** On a grid of up to 2^10 intervals a direction, or 2^6 in 3D. */
  template <int dim>
  FieldPatches<dim>
  sample_flow(const VelocitySpace<dim> &space, const StokesResult &flow);

  /** The names of the fields in the rows of a flow's patches. */
  template <int dim>
  inline const FieldNames flow_field_names = {{"velocity", dim},
                                              {"pressure", 1}};

  /** The speed and streamlines in the plane of the first and last direction. */
  template <int dim>
  void
  draw_flow(const VelocitySpace<dim> &space,
            const Vector<double>     &velocity,
            std::ostream             &out);
} // namespace dealii::Wavelets::internal

#endif
