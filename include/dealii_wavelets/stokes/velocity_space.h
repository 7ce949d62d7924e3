#ifndef dealii_wavelets_stokes_velocity_space_h
#define dealii_wavelets_stokes_velocity_space_h

#include <dealii_wavelets/base/complete_function.h>
#include <dealii_wavelets/space/errors.h>
#include <dealii_wavelets/space/wavelet_transform.h>

namespace dealii
{
  template <typename Number>
  class AffineConstraints;
}

namespace dealii::Wavelets
{
  /**
   * The velocities that form a stable pair with a Space of pressures on a box,
   * after Dahmen, Kunoth and Urban.
   *
   * Component i has the pressure's splines, of order m, except in direction i,
   * where it has their integrals, of order m + 1. So the divergence is a
   * difference of coefficients, and lies in the pressure's space. A discrete
   * flow is then divergence-free at every point.
   *
   * Boundary values fix one layer of coefficients, and two in a component's own
   * direction. The pressures that are tested with leave out one layer; of
   * those, only the constant is orthogonal to all divergences.
   *
   * The unknowns are numbered as a Space's, one component after the other.
   * FEValues works as there, on the pressure's cells and with its mapping.
   */
  template <int dim>
  class VelocitySpace : public internal::Observable
  {
  public:
    /** Throws unless the pressures are scalar, on a box, with m + 2 cells. */
    explicit VelocitySpace(const Space<dim> &pressures);

    /** The pressures. */
    const Space<dim> &
    get_pressure_space() const
    {
      return pressures;
    }

    /** The number of unknowns, of all components together. */
    types::global_dof_index
    n_dofs() const;

    /** The element for FEValues, with `dim` components. */
    const FiniteElement<dim, dim> &
    get_fe() const;

    /** The unknowns on one of the pressure's cells, in the element's order. */
    template <typename CellIterator>
    void
    get_dof_indices(const CellIterator                   &cell,
                    std::vector<types::global_dof_index> &indices) const
    {
      // The pressure's space checks the cell, and knows where it is.
      pressures.get_dof_indices(cell, indices);
      get_dof_indices_from(indices[0], indices);
    }

    /**
     * The wavelet transform of a component's unknowns within the fixed layers.
     */
    WaveletTransform<dim>
    make_transform(unsigned int component) const;

    /** The coefficients of the divergence in the pressure's space. */
    Vector<double>
    divergence(const Vector<double> &velocity) const;

  private:
    void
    get_dof_indices_from(types::global_dof_index               first_pressure,
                         std::vector<types::global_dof_index> &indices) const;

    Space<dim> pressures;

    mutable std::shared_ptr<const FiniteElement<dim, dim>> fe;
  };

  /**
   * A divergence-free velocity with these boundary values, projected side by
   * side. Where they jump at a corner, as a lid's do, the wall at rest stays at
   * rest.
   *
   * Throws if their net flux is over 0.1% of the flux in and out, or 1% in 3D.
   * Less is taken for a quadrature error, and removed; solve() says so in its
   * notes.
   */
  template <int dim>
  Vector<double>
  lift_boundary_values(const VelocitySpace<dim> &space,
                       const Function<dim>      &values);

  /**
   * Constrain the fixed layers to those of that lifting, and the outer layer of
   * pressures, which are numbered after the velocities, to zero.
   */
  template <int dim>
  void
  interpolate_boundary_values(const VelocitySpace<dim>  &space,
                              const Function<dim>       &values,
                              AffineConstraints<double> &constraints);

  /** The best approximation in L2, without regard to the divergence. */
  template <int dim>
  void
  project(const VelocitySpace<dim> &space,
          const Function<dim>      &function,
          Vector<double>           &velocity);

  /** The velocity at a point. Throws if that is outside the box. */
  template <int dim>
  Tensor<1, dim>
  point_value(const VelocitySpace<dim> &space,
              const Vector<double>     &velocity,
              const Point<dim>         &point);

  /** The error of a velocity against a function's first `dim` components. */
  template <int dim>
  Errors
  compute_errors(const VelocitySpace<dim> &space,
                 const Vector<double>     &velocity,
                 const Function<dim>      &exact_solution);

  /**
   * The function \f$\psi\f$ with \f$u = (\partial_y\psi, -\partial_x\psi)\f$
   * that is zero at the lower corner, for a divergence-free velocity in the
   * plane.
   */
  class StreamFunction : public internal::CompleteFunction<2>
  {
  public:
    /** It is a spline of order m + 1. */
    StreamFunction(const VelocitySpace<2> &space,
                   const Vector<double>   &velocity);

    /** The value at a point of the box. */
    double
    value(const Point<2> &point, unsigned int component = 0) const override;

    /** The gradient, which is the velocity turned to the left. */
    Tensor<1, 2>
    gradient(const Point<2> &point, unsigned int component = 0) const override;

    /** The second derivatives. Their trace is minus the vorticity. */
    SymmetricTensor<2, 2>
    hessian(const Point<2> &point, unsigned int component = 0) const override;

    /** Where it is smallest in a part of the box. */
    Point<2>
    find_minimum(const BoundingBox<2> &part) const;

  private:
    /** The derivative of the given orders in x and in y. */
    double
    derivative(const Point<2>                    &point,
               unsigned int                       component,
               const std::array<unsigned int, 2> &orders) const;

    Space<2>            pressures;
    std::vector<double> coefficients;
  };
} // namespace dealii::Wavelets

#endif
