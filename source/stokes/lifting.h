#ifndef dealii_wavelets_stokes_lifting_h
#define dealii_wavelets_stokes_lifting_h

#include "stokes/spline_pair.h"

// The two steps of lift_boundary_values().

namespace dealii::Wavelets::internal
{
  /**
   * Set the fixed layers of a velocity such that the divergence vanishes in the
   * pressure's outer layer, and has the integral zero. A null function is zero.
   * Returns a note if a net flux had to be removed.
   */
  template <int dim>
  std::vector<std::string>
  set_boundary_layers(const Space<dim>    &pressures,
                      const Function<dim> *function,
                      Vector<double>      &velocity);

  /**
   * Then take out the rest of it, by running sums in one direction at a time.
   */
  template <int dim>
  void
  remove_divergence(const Space<dim> &pressures, Vector<double> &velocity);
} // namespace dealii::Wavelets::internal

#endif
