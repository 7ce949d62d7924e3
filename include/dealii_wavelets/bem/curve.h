#ifndef dealii_wavelets_bem_curve_h
#define dealii_wavelets_bem_curve_h

#include <deal.II/base/point.h>

#include <functional>
#include <memory>
#include <vector>

namespace dealii
{
  template <int dim, int spacedim>
  class Manifold;
}

namespace dealii::Wavelets
{
  namespace internal
  {
    class CurveShape;
  }

  /**
   * A closed, piecewise smooth curve in the plane, with a parameter of period
   * one that runs counter-clockwise. A curve that is given clockwise is
   * reversed.
   *
   * @code
   * const Wavelets::Curve ellipse([](const double t) {
   *   return Point<2>(2 * std::cos(2 * numbers::PI * t),
   *                   std::sin(2 * numbers::PI * t));
   * });
   * const auto triangle = Wavelets::Curve::polygon({{0, 0}, {1, 0}, {0, 1}});
   * @endcode
   *
   * The curve keeps a piecewise polynomial copy, exact to rounding, and finds
   * its corners by itself. Construction throws if it is open, crosses itself,
   * stands still for a range of its parameter, or has a cusp.
   */
  class Curve
  {
  public:
    /** A function on [0, 1]. */
    using Parametrisation = std::function<Point<2>(double)>;

    /** One turn. */
    explicit Curve(const Parametrisation &parametrisation);

    /**
     * Parts that each start where the one before ends. They share the parameter
     * in proportion to their lengths.
     */
    explicit Curve(const std::vector<Parametrisation> &parts);

    /** Straight lines from each vertex to the next, and back to the first. */
    static Curve
    polygon(const std::vector<Point<2>> &vertices);

    /** The same along a manifold, as deal.II refines a face. */
    static Curve
    on_manifold(const std::vector<Point<2>> &vertices,
                const Manifold<2, 2>        &manifold);

    /** The point of a parameter. */
    Point<2>
    point(double t) const;

    /** Its derivative; at a corner, the one that leaves it. */
    Tensor<1, 2>
    derivative(double t) const;

    /** The parameter, in [0, 1], of the closest point. */
    double
    closest_parameter(const Point<2> &point) const;

    /** Whether a point is inside. On the curve, either answer may come. */
    bool
    encloses(const Point<2> &point) const;

    /** The perimeter. */
    double
    length() const;

  private:
    explicit Curve(std::shared_ptr<const internal::CurveShape> shape);

    std::shared_ptr<const internal::CurveShape> shape;

    friend class internal::CurveShape;
  };
} // namespace dealii::Wavelets

#endif
