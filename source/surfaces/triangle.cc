#include <deal.II/base/quadrature_lib.h>

#include "surfaces/triangle.h"

namespace dealii::Wavelets::internal
{
  const TriangleRule &
  triangle_rule(const bool is_fine)
  {
    static const TriangleRule coarse = {{{{4 / 6., 1 / 6., 1 / 6.}}, 1 / 3.},
                                        {{{1 / 6., 4 / 6., 1 / 6.}}, 1 / 3.},
                                        {{{1 / 6., 1 / 6., 4 / 6.}}, 1 / 3.}};
    static const TriangleRule fine   = [] {
      const QWitherdenVincentSimplex<2> rule(3);
      TriangleRule                      result;
      for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const Point<2> &p = rule.point(q);
          result.emplace_back(Barycentric{{1 - p[0] - p[1], p[0], p[1]}},
                              2 * rule.weight(q));
        }
      return result;
    }();
    return is_fine ? fine : coarse;
  }

  Triangle::Triangle(const std::vector<Point<3>>       &points,
                     const std::array<unsigned int, 3> &vertices)
    : vertices(vertices)
    , corners{{points[vertices[0]], points[vertices[1]], points[vertices[2]]}}
  {
    centre  = at({{1 / 3., 1 / 3., 1 / 3.}});
    axes[0] = corners[1] - corners[0];
    axes[2] = cross_product_3d(axes[0], corners[2] - corners[0]);
    area    = axes[2].norm() / 2;
    axes[0] /= axes[0].norm();
    axes[2] /= 2 * area;
    axes[1] = cross_product_3d(axes[2], axes[0]);
    for (unsigned int k = 0; k < 3; ++k)
      {
        const Point<3>     corner = local(corners[k]);
        const Tensor<1, 3> edge   = corners[(k + 1) % 3] - corners[k];
        plane.corners[k]          = {{corner[0], corner[1]}};
        plane.lengths[k]          = edge.norm();
        plane.normals[k]          = {{axes[1] * edge / plane.lengths[k],
                                      -(axes[0] * edge) / plane.lengths[k]}};
        radius = std::max(radius, centre.distance(corners[k]));
      }
  }

  Barycentric
  Triangle::shapes_at(const Point<3> &point) const
  {
    const Point<3> x = local(point);
    const Point<2> foot(x[0], x[1]);
    return {{1 + slope(0) * foot, slope(1) * foot, slope(2) * foot}};
  }

  Point<3>
  Triangle::closest_point(const Point<3> &point) const
  {
    if (const Barycentric shapes = shapes_at(point);
        std::min({shapes[0], shapes[1], shapes[2]}) >= 0)
      return at(shapes);
    Point<3> closest = corners[0];
    for (unsigned int k = 0; k < 3; ++k)
      {
        const Tensor<1, 3> edge = corners[(k + 1) % 3] - corners[k];
        const Point<3>     foot =
          corners[k] +
          std::clamp((point - corners[k]) * edge / edge.norm_square(), 0., 1.) *
            edge;
        if (point.distance_square(foot) < point.distance_square(closest))
          closest = foot;
      }
    return closest;
  }

  bool
  Triangle::meets(const Point<3> &from,
                  const Point<3> &to,
                  const double    tolerance) const
  {
    // Five half-spaces cut the line down to what lies in a thin prism.
    double     begin         = 0;
    double     end           = 1;
    const auto keep_negative = [&](const double first, const double last) {
      if (first > tolerance)
        begin = last > tolerance ?
                  2 :
                  std::max(begin, (first - tolerance) / (first - last));
      else if (last > tolerance)
        end = std::min(end, (first - tolerance) / (first - last));
      return begin <= end;
    };
    const Point<3> a      = local(from);
    const Point<3> b      = local(to);
    const auto     beyond = [&](const unsigned int k, const Point<3> &x) {
      return plane.normals[k][0] * (x[0] - plane.corners[k][0]) +
             plane.normals[k][1] * (x[1] - plane.corners[k][1]);
    };
    for (unsigned int k = 0; k < 3; ++k)
      if (!keep_negative(beyond(k, a), beyond(k, b)))
        return false;
    return keep_negative(a[2], b[2]) && keep_negative(-a[2], -b[2]);
  }
} // namespace dealii::Wavelets::internal
