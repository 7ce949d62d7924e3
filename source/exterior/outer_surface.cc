#include <set>

#include "exterior/outer_surface.h"

namespace dealii::Wavelets::internal
{
  void
  OuterSurface::add(const Facet                      &facet,
                    const ConvexPolygon              &polygon,
                    const std::vector<ConvexPolygon> &covers,
                    const unsigned int                n)
  {
    const auto divide = [&](const ConvexPolygon &part) {
      const auto at = [&](const double i, const double k) {
        return part.from_unit({i / n, k / n});
      };
      for (unsigned int k = 0; k < n; ++k)
        for (unsigned int i = 0; i < n; ++i)
          if (part.vertices.size() == 4)
            pieces.push_back(
              {facet,
               {at(i, k), at(i + 1, k), at(i + 1, k + 1), at(i, k + 1)}});
          else if (i + k < n)
            pieces.push_back({facet, {at(i, k), at(i + 1, k), at(i, k + 1)}});
          else
            pieces.push_back(
              {facet,
               {at(n - i, n - k), at(n - i - 1, n - k), at(n - i, n - k - 1)}});
    };
    if (covers.empty())
      return divide(polygon);
    const double tolerance =
      std::max(2 * layout.tolerance, layout.panels[facet.panel].slack);
    for (const ConvexPolygon &part : polygon.without(covers, tolerance))
      {
        // Clipping leaves corners that are none.
        std::vector<Point<2>> corners = part.vertices;
        for (std::size_t v = corners.size(); v-- > 0 && corners.size() > 3;)
          if (!ConvexPolygon{
                {corners[(v + corners.size() - 1) % corners.size()],
                 corners[v],
                 corners[(v + 1) % corners.size()]}}
                 .is_wider_than(layout.tolerance))
            corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(v));
        if (corners.size() == 4)
          divide({corners});
        for (std::size_t v = 1; v + 1 < corners.size() && corners.size() != 4;
             ++v)
          divide({{corners[0], corners[v], corners[v + 1]}});
      }
  }

  void
  OuterSurface::merge_vertices()
  {
    std::vector<Point<3>>             points;
    std::vector<double>               radii;
    std::vector<const Tensor<1, 3> *> normals;
    std::vector<BoundingBox<3>>       boxes;
    for (const auto &[facet, coordinates] : pieces)
      {
        const ConvexPolygon polygon{coordinates};
        const double        width = 2 * polygon.area() / polygon.perimeter();
        for (const Point<2> &point : coordinates)
          {
            points.push_back(layout.position(facet.panel, point));
            normals.push_back(&layout.panels[facet.panel].normal);
            radii.push_back(std::min(2 * layout.tolerance +
                                       layout.panels[facet.panel].slack +
                                       1e-3 * width,
                                     width / 2));
            boxes.emplace_back(std::pair(points.back(), points.back()))
              .extend(radii.back());
          }
      }
    const BoxSearch<3>        search(boxes);
    std::vector<unsigned int> numbers(points.size(),
                                      numbers::invalid_unsigned_int);
    for (unsigned int i = 0; i < points.size(); ++i)
      if (numbers[i] == numbers::invalid_unsigned_int)
        {
          // The two sides of a thin plate or gap stay apart.
          for (const unsigned int k : search.near(points[i]))
            if (points[i].distance(points[k]) <=
                (*normals[i] * *normals[k] < -0.99 ?
                   2 * layout.tolerance :
                   std::min(radii[i], radii[k])))
              numbers[k] = std::min<std::size_t>(numbers[k], vertices.size());
          vertices.push_back(points[i]);
        }

    auto next = numbers.begin();
    for (const Piece &piece : pieces)
      {
        const auto first = std::exchange(
          next, next + static_cast<std::ptrdiff_t>(piece.coordinates.size()));
        polygons.emplace_back(first, next);
      }
  }

  void
  OuterSurface::split_open_edges(const double bend)
  {
    std::set<std::pair<unsigned int, unsigned int>> open;
    for (const std::vector<unsigned int> &polygon : polygons)
      for (std::size_t k = 0; k < polygon.size(); ++k)
        if (const std::pair<unsigned int, unsigned int> edge =
              std::minmax(polygon[k], polygon[(k + 1) % polygon.size()]);
            open.erase(edge) == 0)
          open.insert(edge);
    std::set<unsigned int> ends;
    for (const auto &[a, b] : open)
      ends.insert({a, b});
    const std::vector<unsigned int> candidates(ends.begin(), ends.end());
    std::vector<BoundingBox<3>>     boxes;
    boxes.reserve(candidates.size());
    for (const unsigned int v : candidates)
      boxes.emplace_back(std::pair(vertices[v], vertices[v]));
    const BoxSearch<3> search(boxes);

    for (std::size_t p = 0; p < polygons.size() && !open.empty(); ++p)
      {
        const std::vector<unsigned int> polygon =
          std::exchange(polygons[p], {});
        const std::vector<Point<2>> corners =
          std::exchange(pieces[p].coordinates, {});
        for (std::size_t k = 0; k < polygon.size(); ++k)
          {
            const std::size_t  next  = (k + 1) % polygon.size();
            const Point<3>    &start = vertices[polygon[k]];
            const Tensor<1, 3> edge  = vertices[polygon[next]] - start;
            std::map<double, unsigned int> stations = {{0., polygon[k]}};
            if (open.count(std::minmax(polygon[k], polygon[next])) > 0)
              for (const unsigned int c :
                   search.near(start + edge / 2, edge.norm() / 2))
                {
                  const Tensor<1, 3> chord = vertices[candidates[c]] - start;
                  const double       t     = chord * edge / edge.norm_square();
                  if (t > 0 && t < 1 &&
                      std::count(polygon.begin(),
                                 polygon.end(),
                                 candidates[c]) == 0 &&
                      (chord - t * edge).norm() <
                        bend * t * (1 - t) * edge.norm() + layout.tolerance)
                    stations.emplace(t, candidates[c]);
                }
            for (const auto &[t, vertex] : stations)
              {
                polygons[p].push_back(vertex);
                pieces[p].coordinates.push_back(
                  corners[k] + t * (corners[next] - corners[k]));
              }
          }
      }
  }

  SurfaceSpace
  OuterSurface::close()
  {
    merge_vertices();
    for (const double bend : {1e-3, 0.1, 0.7})
      split_open_edges(bend);
    try
      {
        return {vertices, polygons};
      }
    catch (const ExcInvalidInput &error)
      {
        throw ExcInvalidInput(
          "The outer boundary of the subdomains cannot carry "
          "boundary elements. Subdomains must meet in whole "
          "faces, and match along the rims of curved ones. ",
          error.message());
      }
  }
} // namespace dealii::Wavelets::internal
