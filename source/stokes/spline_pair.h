#ifndef dealii_wavelets_stokes_spline_pair_h
#define dealii_wavelets_stokes_spline_pair_h

#include <dealii_wavelets/stokes/velocity_space.h>

#include "space/box_splines.h"

namespace dealii::Wavelets::internal
{
  /**
   * The splines of a velocity's components and of its divergence: all of them,
   * or only those within the fixed layers.
   */
  template <int dim>
  struct SplinePair
  {
    enum Part
    {
      whole,
      interior
    };

    SplinePair(const Space<dim> &pressures, Part part);

    std::size_t
    n_velocities() const
    {
      return offsets[dim];
    }

    /** A component's term in the divergence, or its transpose. */
    TensorProduct<dim>
    difference(unsigned int component, bool transposed = false) const;

    Vector<double>
    divergence(const Vector<double> &velocity) const;

    BoxSplines<dim>                  pressure;
    std::array<BoxSplines<dim>, dim> components;
    /** Where each component starts, and the last one ends. */
    std::array<std::size_t, dim + 1> offsets = {};
  };

  /**
   * The pressure, with the mean zero, from its integrals against the interior
   * B-splines. It lacks the first and the last knot, and so keeps its order.
   */
  template <int dim>
  Vector<double>
  recover_pressure(const Space<dim> &pressures, Vector<double> moments);
} // namespace dealii::Wavelets::internal

#endif
