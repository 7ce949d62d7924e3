#ifndef dealii_wavelets_mortar_convex_polygon_h
#define dealii_wavelets_mortar_convex_polygon_h

#include <deal.II/base/point.h>

#include <vector>

#include "base/gauss_points.h"

namespace dealii::Wavelets::internal
{
  struct PlaneMap
  {
    Point<2>
    operator()(const Point<2> &point) const
    {
      return shift + matrix * point;
    }

    PlaneMap
    inverse() const
    {
      return {invert(matrix), Point<2>(-(invert(matrix) * shift))};
    }

    Tensor<2, 2> matrix;
    Point<2>     shift;
  };

  /** Counter-clockwise, and possibly empty. */
  struct ConvexPolygon
  {
    static ConvexPolygon
    rectangle(const Point<2> &lower, const Point<2> &upper)
    {
      return {{lower, {upper[0], lower[1]}, upper, {lower[0], upper[1]}}};
    }

    double
    area() const;

    double
    perimeter() const;

    /** The mean of the vertices. */
    Point<2>
    centre() const;

    /** The lower and the upper corner of the bounding box. */
    std::pair<Point<2>, Point<2>>
    bounds() const;

    bool
    is_wider_than(const double width) const
    {
      return 2 * area() > width * perimeter();
    }

    ConvexPolygon
    image(const PlaneMap &map) const;

    /** The same corners, counter-clockwise even if they were not. */
    ConvexPolygon
    oriented() const
    {
      return area() >= 0 ? *this :
                           ConvexPolygon{{vertices.rbegin(), vertices.rend()}};
    }

    /**
     * For a triangle or a quadrilateral, the image of a point of the unit
     * triangle or square.
     */
    Point<2>
    from_unit(const Point<2> &u) const;

    /** The inverse of from_unit(). */
    Point<2>
    to_unit(const Point<2> &point) const;

    /** Keep the part on the left of the line through two points. */
    void
    clip(const Point<2> &from, const Point<2> &to);

    ConvexPolygon
    intersection(const ConvexPolygon &other) const;

    /** What the others leave of it, without parts narrower than `tolerance`. */
    std::vector<ConvexPolygon>
    without(const std::vector<ConvexPolygon> &others, double tolerance) const;

    /** The share of the area that this is, if the others do not overlap. */
    double
    share_without(const std::vector<ConvexPolygon> &others,
                  double                            tolerance) const;

    /** Call `f(point, weight)` for a rule of the degree 2 n - 2. */
    template <typename Function>
    void
    integrate(const unsigned int n, const Function &f) const
    {
      const auto rule = gauss_points(n, 0, 1);
      for (std::size_t v = 1; v + 1 < vertices.size(); v += 2)
        {
          // A quadrilateral, or a triangle whose last two corners coincide.
          const Tensor<1, 2> a = vertices[v] - vertices[0];
          const Tensor<1, 2> b =
            vertices[std::min(v + 2, vertices.size() - 1)] - vertices[0];
          const Tensor<1, 2> twist = vertices[v + 1] - vertices[0] - a - b;
          for (const auto &[t, t_weight] : rule)
            for (const auto &[s, s_weight] : rule)
              f(vertices[0] + s * (a + t * twist) + t * b,
                s_weight * t_weight *
                  (cross_product_2d(b + s * twist) * (a + t * twist)));
        }
    }

    std::vector<Point<2>> vertices;
  };
} // namespace dealii::Wavelets::internal

#endif
