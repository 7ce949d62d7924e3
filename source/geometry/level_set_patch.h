#ifndef dealii_wavelets_geometry_level_set_patch_h
#define dealii_wavelets_geometry_level_set_patch_h

#include <deal.II/base/function.h>

#include "geometry/domain_shape.h"

namespace dealii::Wavelets::internal
{
  /**
   * The Chebyshev interpolant of a level set function on a box, as a function
   * on the unit box with slopes of about one. Neighbours agree on their common
   * face. It is shifted by a few rounding errors, so that a straight boundary
   * on a face moves into the box on its inner side, and a curved one that
   * touches a face moves away from it.
   */
  template <int dim>
  class LevelSetPatch : public Function<dim>
  {
  public:
    LevelSetPatch(const typename Domain<dim>::LevelSet &level_set,
                  const BoundingBox<dim>               &box);

    Location
    location() const;

    /**
     * Whether it has the function's zeros up to rounding, on a line so flat
     * that Gauss rules converge fast.
     */
    bool
    is_simple() const;

    double
    value(const Point<dim> &point, unsigned int = 0) const override;

    Tensor<1, dim>
    gradient(const Point<dim> &point, unsigned int = 0) const override;

    SymmetricTensor<2, dim>
    hessian(const Point<dim> &point, unsigned int = 0) const override;

  private:
    static constexpr unsigned int n = 9;

    /** With one row in 1D. */
    using Series = std::array<std::array<double, n>, dim == 1 ? 1 : n>;

    static double &
    entry(Series      &series,
          unsigned int direction,
          unsigned int line,
          unsigned int k)
    {
      return dim == 1 || direction == 0 ? series[line][k] : series[k][line];
    }

    static Series
    differentiate(Series series, unsigned int direction);

    /** Whether the boundary bends like that of a hole. */
    bool
    is_concave() const;

    /** A bound for the distance from the constant term. */
    static double
    variation(const Series &series);

    double
    evaluate(const Series &series, const Point<dim> &point) const;

    Series                  coefficients{};
    std::array<Series, dim> derivatives{};
    /** Beyond so many terms in a direction there is only rounding. */
    unsigned int n_terms = 1;
    /** An estimate of the interpolation error. */
    double error = 0;
    /** The change of the value over a rounding error of the coordinates. */
    double rounding = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
