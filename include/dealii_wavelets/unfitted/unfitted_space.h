#ifndef dealii_wavelets_unfitted_unfitted_space_h
#define dealii_wavelets_unfitted_unfitted_space_h

#include <dealii_wavelets/geometry/domain.h>
#include <dealii_wavelets/space/errors.h>

namespace dealii::Wavelets
{
  namespace internal
  {
    template <int dim>
    class CutGrid;
  }

  /**
   * The translates of a scaling function, on the grid of a box, that meet a
   * Domain within it. They ignore the boundary; those that only touch it are
   * left out. They are numbered with x running fastest. Copies share their
   * data.
   *
   * @code
   * const Wavelets::UnfittedSpace<2> space(
   *   disc, BoundingBox<2>({{-1, -1}, {1, 1}}), Wavelets::SplineBasis(3), 6);
   * const auto result = Wavelets::solve(space, equation);
   * @endcode
   */
  template <int dim>
  class UnfittedSpace
  {
  public:
    /**
     * The box has \f$2^j\f$ cells in a direction with level \f$j\f$. Throws if
     * the domain is empty or leaves the box, which it may touch; if the basis
     * has no square integrable derivatives; and if Daubechies's functions meet
     * a boundary that is not parallel to the axes.
     */
    UnfittedSpace(const Domain<dim>                   &domain,
                  const BoundingBox<dim>              &box,
                  const Basis                         &basis,
                  const std::array<unsigned int, dim> &levels);

    /** The same level in each direction. */
    UnfittedSpace(const Domain<dim>      &domain,
                  const BoundingBox<dim> &box,
                  const Basis            &basis,
                  unsigned int            level);

    /** The number of functions. */
    types::global_dof_index
    n_dofs() const;

    /** The domain. */
    const Domain<dim> &
    get_domain() const;

  private:
    std::shared_ptr<const internal::CutGrid<dim>> cut_grid;

    friend class internal::CutGrid<dim>;
  };

  /** The value of a function at a point of the domain. Throws elsewhere. */
  template <int dim>
  double
  point_value(const UnfittedSpace<dim> &space,
              const Vector<double>     &coefficients,
              const Point<dim>         &point);

  /**
   * The error in the domain. The exact solution is evaluated only there, and
   * needs no gradient.
   */
  template <int dim>
  Errors
  compute_errors(const UnfittedSpace<dim> &space,
                 const Vector<double>     &coefficients,
                 const Function<dim>      &exact_solution);
} // namespace dealii::Wavelets

#endif
