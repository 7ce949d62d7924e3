#include <dealii_wavelets/base/exceptions.h>

#include <set>

#include "base/format.h"
#include "base/memory.h"
#include "lac/sparse_rows.h"
#include "parallel/threads.h"
#include "surfaces/surface_mesh.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr unsigned int no_number = numbers::invalid_unsigned_int;

    /** The distance below which two things touch. */
    double
    rounding_near(const Triangle &cell)
    {
      return 1e-9 * cell.width() + 1e-15 * cell.centre.norm();
    }

    /** Whether two cells have a point in common beyond their shared vertices.
     */
    bool
    cross(const Triangle &a, const Triangle &b)
    {
      const auto has = [](const Triangle &cell, const unsigned int vertex) {
        return cell.vertices[0] == vertex || cell.vertices[1] == vertex ||
               cell.vertices[2] == vertex;
      };
      if (std::count_if(a.vertices.begin(),
                        a.vertices.end(),
                        [&](const unsigned int v) { return has(b, v); }) >= 2)
        return (a.normal() + b.normal()).norm_square() < 1e-14;
      const double tolerance = std::min(rounding_near(a), rounding_near(b));
      for (const auto &[cell, other] : {std::pair(&a, &b), {&b, &a}})
        for (unsigned int k = 0; k < 3; ++k)
          if (!has(*other, cell->vertices[k]) &&
              !has(*other, cell->vertices[(k + 1) % 3]) &&
              other->meets(cell->corners[k],
                           cell->corners[(k + 1) % 3],
                           tolerance))
            return true;
      return false;
    }
  } // namespace

  void
  require_surface_memory(const double n_cells)
  {
    require_memory(600 * n_cells,
                   sentence("A surface of ", n_cells, " triangles"));
  }

  SurfaceMesh::SurfaceMesh(const std::vector<Point<3>> &points,
                           const Polygons              &polygons)
  {
    AssertThrow(
      !polygons.empty(),
      ExcInvalidInput(
        "The surface has no cells. Give it triangles or quadrilaterals."));
    triangulate(points, polygons);
    box = BoundingBox<3>(vertices);
    connect();
    std::vector<BoundingBox<3>> boxes;
    boxes.reserve(cells.size());
    for (const Triangle &cell : cells)
      boxes.emplace_back(cell.corners).extend(rounding_near(cell));
    search.emplace(boxes);
    require_no_crossing();
    orient();
  }

  void
  SurfaceMesh::triangulate(const std::vector<Point<3>> &points,
                           const Polygons              &polygons)
  {
    std::vector<unsigned int> numbers(points.size(), no_number);
    std::size_t               n_cells = 0;
    for (const std::vector<unsigned int> &polygon : polygons)
      {
        AssertThrow(
          polygon.size() >= 3 &&
            *std::max_element(polygon.begin(), polygon.end()) < points.size(),
          ExcInvalidInput("A cell of the surface has the vertices (",
                          list_of(polygon),
                          "). It needs at least three, with numbers below ",
                          points.size(),
                          "."));
        for (const unsigned int v : polygon)
          numbers[v] = 0;
        n_cells += polygon.size() > 4 ? polygon.size() : polygon.size() - 2;
      }
    for (std::size_t v = 0; v < points.size(); ++v)
      if (numbers[v] != no_number)
        {
          AssertThrow(
            std::isfinite(points[v].norm_square()) && points[v].norm() < 1e30,
            ExcInvalidInput("The surface has the vertex ",
                            describe(points[v]),
                            ". Its coordinates must be numbers below 1e30."));
          numbers[v] = vertices.size();
          vertices.push_back(points[v]);
        }

    require_surface_memory(n_cells);
    cells.reserve(n_cells);
    for (unsigned int p = 0; p < polygons.size(); ++p)
      {
        const unsigned int n      = polygons[p].size();
        const auto         corner = [&](const unsigned int k) {
          return numbers[polygons[p][k % n]];
        };
        const auto chord = [&](const unsigned int from, const unsigned int to) {
          return vertices[corner(to)] - vertices[corner(from)];
        };
        // The signed area of the triangle around a corner, over its size.
        const auto quality = [&](const unsigned int k) {
          return cross_product_3d(chord(k, k + 1), chord(k, k + 3)) *
                 cross_product_3d(chord(0, 2), chord(1, 3)) /
                 (chord(k, k + 1).norm_square() +
                  chord(k, k + 3).norm_square() +
                  chord(k + 1, k + 3).norm_square() + 1e-300);
        };
        if (n == 3)
          add_cell({{corner(0), corner(1), corner(2)}}, p);
        else if (n == 4)
          {
            const unsigned int k =
              std::min(quality(0), quality(2)) >
                  1.000001 * std::min(quality(1), quality(3)) ?
                1 :
                0;
            add_cell({{corner(k), corner(k + 1), corner(k + 2)}}, p);
            add_cell({{corner(k), corner(k + 2), corner(k + 3)}}, p);
          }
        else
          {
            Point<3> centre;
            for (unsigned int k = 0; k < n; ++k)
              centre += vertices[corner(k)] / n;
            const unsigned int middle = vertices.size();
            vertices.push_back(centre);
            for (unsigned int k = 0; k < n; ++k)
              add_cell({{corner(k), corner(k + 1), middle}}, p);
          }
      }
  }

  void
  SurfaceMesh::add_cell(const std::array<unsigned int, 3> &corners,
                        const unsigned int                 polygon)
  {
    const Point<3> &a = vertices[corners[0]];
    const Point<3> &b = vertices[corners[1]];
    const Point<3> &c = vertices[corners[2]];
    const double    length =
      std::max({a.distance(b), b.distance(c), c.distance(a)});
    AssertThrow(
      cross_product_3d(b - a, c - a).norm() >
        length * (1e-7 * length + 1e-12 * a.norm() + 1e-30),
      ExcInvalidInput("The surface has a degenerate cell, with the corners ",
                      describe(a),
                      ", ",
                      describe(b),
                      " and ",
                      describe(c),
                      ". Its width must be at least 1e-7 of its length. Remove "
                      "it, or mesh the surface again."));
    cells.emplace_back(vertices, corners);
    polygon_of_cell.push_back(polygon);
  }

  void
  SurfaceMesh::flip(const unsigned int cell)
  {
    const auto [a, b, c] = cells[cell].vertices;
    cells[cell]          = Triangle(vertices, {{a, c, b}});
  }

  void
  SurfaceMesh::connect()
  {
    std::vector<SparseRows::Triplet> corners;
    for (unsigned int i = 0; i < cells.size(); ++i)
      for (const unsigned int v : cells[i].vertices)
        corners.push_back({v, i, 1});
    const SparseRows cells_at(vertices.size(), cells.size(), corners);
    const auto       position = [&](const unsigned int i,
                              const unsigned int v) -> unsigned int {
      return std::find(cells[i].vertices.begin(), cells[i].vertices.end(), v) -
             cells[i].vertices.begin();
    };
    // The other cell on the edge between two vertices.
    const auto neighbour = [&](const unsigned int i,
                               const unsigned int a,
                               const unsigned int b) {
      unsigned int found = 0;
      unsigned int count = 0;
      for (const auto &entry : cells_at.row(a))
        if (entry.column != i && position(entry.column, b) < 3)
          std::tie(found, count) = std::pair(entry.column, count + 1);
      AssertThrow(count == 1,
                  ExcInvalidInput(
                    count == 0 ? "The surface is open, and not closed" :
                                 "The surface is not a manifold",
                    ": the edge from ",
                    describe(vertices[a]),
                    " to ",
                    describe(vertices[b]),
                    " has ",
                    count + 1,
                    count == 0 ? " cell in place of 2. Close the hole, or "
                                 "merge the duplicate vertices of the mesh." :
                                 " cells in place of 2. Remove inner walls and "
                                 "repeated cells, and move bodies apart."));
      return found;
    };

    surface_of_cell.assign(cells.size(), no_number);
    surface_of_vertex.resize(vertices.size());
    for (unsigned int first = 0; first < cells.size(); ++first)
      if (surface_of_cell[first] == no_number)
        {
          const unsigned int surface = surface_of_cell[first] = outsides.size();
          outsides.push_back(surface);
          for (std::vector<unsigned int> open = {first}; !open.empty();)
            {
              const unsigned int i = open.back();
              open.pop_back();
              for (unsigned int k = 0; k < 3; ++k)
                {
                  const unsigned int a     = cells[i].vertices[k];
                  const unsigned int b     = cells[i].vertices[(k + 1) % 3];
                  const unsigned int other = neighbour(i, a, b);
                  surface_of_vertex[a]     = surface;
                  const bool agrees =
                    (position(other, b) + 1) % 3 == position(other, a);
                  AssertThrow(
                    agrees || surface_of_cell[other] == no_number,
                    ExcInvalidInput(
                      "The surface has only one side near ",
                      describe(vertices[a]),
                      ", so it crosses itself. Give the boundary of a solid."));
                  if (!agrees)
                    flip(other);
                  if (std::exchange(surface_of_cell[other], surface) ==
                      no_number)
                    open.push_back(other);
                }
            }
        }

    for (unsigned int v = 0; v < vertices.size(); ++v)
      {
        const unsigned int first = cells_at.row(v).front().column;
        std::size_t        count = 0;
        for (unsigned int i = first; count == 0 || i != first; ++count)
          i = neighbour(i, v, cells[i].vertices[(position(i, v) + 1) % 3]);
        AssertThrow(count == cells_at.row(v).size(),
                    ExcInvalidInput("The surface is not a manifold: two parts "
                                    "of it touch in the vertex ",
                                    describe(vertices[v]),
                                    ". Move them apart."));
      }
  }

  void
  SurfaceMesh::require_no_crossing() const
  {
    std::vector<char> crosses(cells.size());
    parallel_for(cells.size(),
                 2000,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t i = begin; i < end; ++i)
                     for (const unsigned int k :
                          search->near(BoundingBox<3>(cells[i].corners)))
                       if (k > i && cross(cells[i], cells[k]))
                         {
                           crosses[i] = 1;
                           return;
                         }
                 });
    const std::size_t first =
      std::find(crosses.begin(), crosses.end(), 1) - crosses.begin();
    AssertThrow(
      first == cells.size(),
      ExcInvalidInput("The surface crosses or touches itself or another near ",
                      describe(cells[first].centre),
                      ". Surfaces must not intersect: move them apart, or mesh "
                      "the union of their solids."));
  }

  void
  SurfaceMesh::orient()
  {
    std::vector<double>   volumes(outsides.size());
    std::vector<Point<3>> origins(outsides.size());
    for (unsigned int v = 0; v < vertices.size(); ++v)
      origins[surface_of_vertex[v]] = vertices[v];
    for (unsigned int i = 0; i < cells.size(); ++i)
      volumes[surface_of_cell[i]] +=
        cells[i].area * cells[i].normal() *
        (cells[i].centre - origins[surface_of_cell[i]]);

    for (unsigned int s = 0; s < outsides.size() && outsides.size() > 1; ++s)
      {
        std::vector<unsigned int> around = surfaces_around(origins[s], s);
        if (around.size() % 2 == 1)
          outsides[s] =
            *std::min_element(around.begin(),
                              around.end(),
                              [&](const unsigned int a, const unsigned int b) {
                                return std::abs(volumes[a]) <
                                       std::abs(volumes[b]);
                              });
      }
    for (unsigned int i = 0; i < cells.size(); ++i)
      if (const unsigned int s = surface_of_cell[i];
          (volumes[s] > 0) != (outsides[s] == s))
        flip(i);
  }

  std::vector<unsigned int>
  SurfaceMesh::surfaces_around(const Point<3>    &point,
                               const unsigned int ignored) const
  {
    // A ray leaves those an odd number of times. If it grazes an edge, another
    // one is taken.
    std::set<unsigned int> around;
    for (unsigned int attempt = 1; attempt < 20 && box.point_inside(point);
         ++attempt)
      {
        around.clear();
        const Point<3> ray(1,
                           0.1 * std::sin(attempt),
                           0.1 * std::cos(1.7 * attempt));
        bool           is_clear = true;
        for (const unsigned int i :
             search->along(point, point + 1.1 * diameter() * ray))
          if (const unsigned int s = surface_of_cell[i]; s != ignored)
            {
              const double distance = (cells[i].centre - point) *
                                      cells[i].normal() /
                                      (ray * cells[i].normal() + 1e-100);
              const Barycentric shapes =
                cells[i].shapes_at(point + distance * ray);
              const double depth = std::min({shapes[0], shapes[1], shapes[2]});
              is_clear = is_clear && (distance <= 0 || std::abs(depth) > 1e-7);
              if (distance > 0 && depth > 0 && around.erase(s) == 0)
                around.insert(s);
            }
        if (is_clear)
          break;
      }
    return {around.begin(), around.end()};
  }

  std::optional<unsigned int>
  SurfaceMesh::closest_cell(const Point<3> &point, double distance) const
  {
    std::optional<unsigned int> closest;
    for (const unsigned int i : search->near(point, distance))
      if (const double own = point.distance(cells[i].closest_point(point));
          own <= distance)
        std::tie(closest, distance) = std::pair(i, own);
    return closest;
  }

  std::optional<unsigned int>
  SurfaceMesh::cell_at(const Point<3> &point) const
  {
    for (const unsigned int i : search->near(point))
      if (point.distance(cells[i].closest_point(point)) <=
          rounding_near(cells[i]))
        return i;
    return std::nullopt;
  }

  std::optional<unsigned int>
  SurfaceMesh::cell_beside(const Point<3> &point) const
  {
    std::optional<unsigned int> cell = cell_at(point);
    if (!cell && surfaces_around(point).size() % 2 == 1)
      for (int power = -10; !cell; ++power)
        cell = closest_cell(point, std::ldexp(diameter(), power));
    return cell;
  }
} // namespace dealii::Wavelets::internal
