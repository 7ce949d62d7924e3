#ifndef dealii_wavelets_space_tools_h
#define dealii_wavelets_space_tools_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/space/space.h>

#include <deal.II/base/function.h>
#include <deal.II/fe/component_mask.h>
#include <deal.II/lac/vector.h>

/**
 * @file
 * What DoFTools and VectorTools do for a DoFHandler, for a wavelet subdomain.
 * Vectors that receive a result are resized. Functions must have the space's
 * number of components and finite values, or an exception is thrown. So it is
 * if a DaubechiesBasis meets sparsity patterns, constraints or embed().
 */

namespace dealii
{
  template <typename Number>
  class AffineConstraints;
  class DynamicSparsityPattern;
} // namespace dealii

namespace dealii::Wavelets
{
  /**
   * Add the entries that `distribute_local_to_global()` writes with these
   * constraints. The space's unknowns start at `first_index`.
   */
  template <int dim>
  void
  make_sparsity_pattern(const Space<dim>                &space,
                        DynamicSparsityPattern          &pattern,
                        const AffineConstraints<double> &constraints,
                        types::global_dof_index          first_index = 0);

  /**
   * Constrain the unknowns on the sides with this boundary id so that they
   * interpolate `values` at the Greville points. Unknowns that are already
   * constrained stay as they are.
   */
  template <int dim>
  void
  interpolate_boundary_values(const Space<dim>          &space,
                              types::boundary_id         boundary_id,
                              const Function<dim>       &values,
                              AffineConstraints<double> &constraints,
                              const ComponentMask &mask = ComponentMask());

  /**
   * The spline that agrees with a function at the Greville points. For a
   * DaubechiesBasis this is project().
   */
  template <int dim>
  void
  interpolate(const Space<dim>    &space,
              const Function<dim> &function,
              Vector<double>      &coefficients);

  /** The best approximation in L2. */
  template <int dim>
  void
  project(const Space<dim>    &space,
          const Function<dim> &function,
          Vector<double>      &coefficients);

  /** The integrals of a function against the scaling functions. */
  template <int dim>
  void
  create_right_hand_side(const Space<dim>    &space,
                         const Function<dim> &function,
                         Vector<double>      &load);

  /** The value at a point. Throws if that is outside the patch. */
  template <int dim>
  double
  point_value(const Space<dim>     &space,
              const Vector<double> &coefficients,
              const Point<dim>     &point,
              unsigned int          component = 0);

  /**
   * The same function, exactly, as a finite element vector for DataOut,
   * `integrate_difference()` and the rest of deal.II. The DoFHandler lives on
   * the space's triangulation, with an FE_Q of at least degree `order - 1` for
   * each component. Use it with the space's mapping.
   */
  template <int dim>
  void
  embed(const Space<dim>           &space,
        const Vector<double>       &coefficients,
        const DoFHandler<dim, dim> &dof_handler,
        Vector<double>             &embedded);
} // namespace dealii::Wavelets

#endif
