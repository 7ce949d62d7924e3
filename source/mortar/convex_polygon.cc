#include <algorithm>

#include "mortar/convex_polygon.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Clipping leaves edges so short that they have no direction. */
    template <typename Function>
    void
    for_each_true_edge(const ConvexPolygon &polygon, const Function &f)
    {
      const double shortest = 1e-7 * polygon.perimeter();
      for (std::size_t v = 0, n = polygon.vertices.size(); v < n; ++v)
        if (const Point<2> &from = polygon.vertices[v],
            &to                  = polygon.vertices[(v + 1) % n];
            from.distance(to) > shortest)
          f(from, to);
    }
  } // namespace

  double
  ConvexPolygon::area() const
  {
    double sum = 0;
    for (std::size_t v = 2; v < vertices.size(); ++v)
      sum += cross_product_2d(vertices[v] - vertices[0]) *
             (vertices[v - 1] - vertices[0]);
    return sum / 2;
  }

  double
  ConvexPolygon::perimeter() const
  {
    double sum = 0;
    for (std::size_t v = 0; v < vertices.size(); ++v)
      sum += vertices[v].distance(vertices[(v + 1) % vertices.size()]);
    return sum;
  }

  Point<2>
  ConvexPolygon::centre() const
  {
    Point<2> sum;
    for (const Point<2> &vertex : vertices)
      sum += vertex;
    return sum / static_cast<double>(vertices.size());
  }

  std::pair<Point<2>, Point<2>>
  ConvexPolygon::bounds() const
  {
    std::pair corners(vertices[0], vertices[0]);
    for (const Point<2> &vertex : vertices)
      for (unsigned int d = 0; d < 2; ++d)
        {
          corners.first[d]  = std::min(corners.first[d], vertex[d]);
          corners.second[d] = std::max(corners.second[d], vertex[d]);
        }
    return corners;
  }

  ConvexPolygon
  ConvexPolygon::image(const PlaneMap &map) const
  {
    ConvexPolygon result = *this;
    std::transform(vertices.begin(),
                   vertices.end(),
                   result.vertices.begin(),
                   map);
    if (determinant(map.matrix) < 0)
      std::reverse(result.vertices.begin(), result.vertices.end());
    return result;
  }

  void
  ConvexPolygon::clip(const Point<2> &from, const Point<2> &to)
  {
    const Tensor<1, 2> left = cross_product_2d(from - to);
    if (std::all_of(vertices.begin(),
                    vertices.end(),
                    [&](const Point<2> &vertex) {
                      return left * (vertex - from) >= 0;
                    }))
      return;
    ConvexPolygon result;
    result.vertices.reserve(vertices.size() + 1);
    for (std::size_t v = 0; v < vertices.size(); ++v)
      {
        const Point<2> &here        = vertices[v];
        const Point<2> &next        = vertices[(v + 1) % vertices.size()];
        const double    height      = left * (here - from);
        const double    next_height = left * (next - from);
        if (height >= 0)
          result.vertices.push_back(here);
        if (height * next_height < 0)
          result.vertices.push_back(here + height / (height - next_height) *
                                             (next - here));
      }
    vertices.swap(result.vertices);
  }

  ConvexPolygon
  ConvexPolygon::intersection(const ConvexPolygon &other) const
  {
    ConvexPolygon result = *this;
    for_each_true_edge(other, [&](const Point<2> &from, const Point<2> &to) {
      result.clip(from, to);
    });
    return result;
  }

  std::vector<ConvexPolygon>
  ConvexPolygon::without(const std::vector<ConvexPolygon> &others,
                         const double                      tolerance) const
  {
    std::vector<ConvexPolygon> parts = {*this};
    for (const ConvexPolygon &other : others)
      for (ConvexPolygon &part : std::exchange(parts, {}))
        if (!part.intersection(other).is_wider_than(tolerance))
          parts.push_back(std::move(part));
        else
          for_each_true_edge(other,
                             [&](const Point<2> &from, const Point<2> &to) {
                               parts.emplace_back(part).clip(to, from);
                               if (!parts.back().is_wider_than(tolerance))
                                 parts.pop_back();
                               part.clip(from, to);
                             });
    return parts;
  }

  double
  ConvexPolygon::share_without(const std::vector<ConvexPolygon> &others,
                               const double tolerance) const
  {
    double share = 1;
    for (const ConvexPolygon &other : others)
      share -= other.area() / area();
    // Only a small rest may be a long, narrow one.
    if (share < 1e-11 || (share * area() < 2 * tolerance * perimeter() &&
                          without(others, tolerance).empty()))
      return 0;
    return share;
  }

  Point<2>
  ConvexPolygon::from_unit(const Point<2> &u) const
  {
    const Tensor<1, 2> b = vertices.back() - vertices[0];
    const Tensor<1, 2> twist =
      vertices.size() == 3 ? Tensor<1, 2>() : vertices[2] - vertices[1] - b;
    return vertices[0] + u[0] * (vertices[1] - vertices[0] + u[1] * twist) +
           u[1] * b;
  }

  Point<2>
  ConvexPolygon::to_unit(const Point<2> &point) const
  {
    // Newton's method for point = corner + s a + t b + s t twist.
    const Tensor<1, 2> a = vertices[1] - vertices[0];
    const Tensor<1, 2> b = vertices.back() - vertices[0];
    const Tensor<1, 2> twist =
      vertices.size() == 3 ? Tensor<1, 2>() : vertices[2] - vertices[1] - b;
    Point<2> u(0.5, 0.5);
    for (unsigned int iteration = 0; iteration < 30; ++iteration)
      {
        const Tensor<1, 2> along  = a + u[1] * twist;
        const Tensor<1, 2> across = b + u[0] * twist;
        const Tensor<1, 2> defect =
          point - vertices[0] - u[0] * along - u[1] * b;
        const Point<2> step = Point<2>(cross_product_2d(across) * defect,
                                       cross_product_2d(defect) * along) /
                              (cross_product_2d(across) * along);
        u += step;
        if (vertices.size() == 3 || step.norm_square() < 1e-17)
          break;
      }
    return u;
  }
} // namespace dealii::Wavelets::internal
