#ifndef dealii_wavelets_surfaces_triangle_h
#define dealii_wavelets_surfaces_triangle_h

#include <deal.II/base/point.h>

#include "base/simd_potentials.h"

namespace dealii::Wavelets::internal
{
  /** The values of a triangle's three shape functions. */
  using Barycentric = std::array<double, 3>;

  /** A symmetric quadrature rule, whose weights add up to one. */
  using TriangleRule = std::vector<std::pair<Barycentric, double>>;

  /** Three points for the degree 2, or seven for the degree 5. */
  const TriangleRule &
  triangle_rule(bool is_fine);

  /** A cell of a surface. */
  struct Triangle
  {
    Triangle(const std::vector<Point<3>>       &points,
             const std::array<unsigned int, 3> &vertices);

    Point<3>
    at(const Barycentric &shapes) const
    {
      return corners[0] + shapes[1] * (corners[1] - corners[0]) +
             shapes[2] * (corners[2] - corners[0]);
    }

    const Tensor<1, 3> &
    normal() const
    {
      return axes[2];
    }

    /** A point's coordinates along the `axes`, from the first corner. */
    Point<3>
    local(const Point<3> &point) const
    {
      const Tensor<1, 3> chord = point - corners[0];
      return {axes[0] * chord, axes[1] * chord, axes[2] * chord};
    }

    /** The gradient of a shape function, along the first two axes. */
    Tensor<1, 2>
    slope(const unsigned int k) const
    {
      const auto &outwards = plane.normals[(k + 1) % 3];
      return -plane.lengths[(k + 1) % 3] / (2 * area) *
             Point<2>(outwards[0], outwards[1]);
    }

    /** Those at the foot of a point. */
    Barycentric
    shapes_at(const Point<3> &point) const;

    Point<3>
    closest_point(const Point<3> &point) const;

    double
    longest_edge() const
    {
      return std::max({plane.lengths[0], plane.lengths[1], plane.lengths[2]});
    }

    /** The smallest height. */
    double
    width() const
    {
      return 2 * area / longest_edge();
    }

    /** Whether a line between two points comes within a tolerance of it. */
    bool
    meets(const Point<3> &from, const Point<3> &to, double tolerance) const;

    /** A ball around its centroid. */
    Point<3> centre;
    double   radius = 0;
    double   area;

    std::array<unsigned int, 3> vertices;
    std::array<Point<3>, 3>     corners;
    /** Orthonormal, with the normal last. */
    std::array<Tensor<1, 3>, 3> axes;
    simd::PlaneTriangle         plane{};
  };
} // namespace dealii::Wavelets::internal

#endif
