#ifndef dealii_wavelets_surfaces_surface_mesh_h
#define dealii_wavelets_surfaces_surface_mesh_h

#include <dealii_wavelets/bem/surface_space.h>

#include <optional>

#include "base/box_search.h"
#include "surfaces/triangle.h"

namespace dealii::Wavelets::internal
{
  using Polygons = std::vector<std::vector<unsigned int>>;

  /** Throws unless a SurfaceMesh of so many cells can fit in memory. */
  void
  require_surface_memory(double n_cells);

  /** The checked and oriented triangles of a SurfaceSpace. */
  class SurfaceMesh
  {
  public:
    SurfaceMesh(const std::vector<Point<3>> &points, const Polygons &polygons);

    static const SurfaceMesh &
    of(const SurfaceSpace &space)
    {
      return *space.mesh;
    }

    /** The surfaces that have a point inside them, whatever they bound. */
    std::vector<unsigned int>
    surfaces_around(const Point<3> &point,
                    unsigned int ignored = numbers::invalid_unsigned_int) const;

    /** The cell that is closest to a point, if one is within a distance. */
    std::optional<unsigned int>
    closest_cell(const Point<3> &point, double distance) const;

    /** The cell on which a point lies, up to rounding. */
    std::optional<unsigned int>
    cell_at(const Point<3> &point) const;

    /** The cell that is closest to a point on a surface or in a solid. */
    std::optional<unsigned int>
    cell_beside(const Point<3> &point) const;

    double
    diameter() const
    {
      return box.get_boundary_points().first.distance(
        box.get_boundary_points().second);
    }

    std::vector<Point<3>> vertices;
    std::vector<Triangle> cells;
    /** For each cell, the given polygon that it is a part of. */
    std::vector<unsigned int> polygon_of_cell;
    std::vector<unsigned int> surface_of_cell;
    std::vector<unsigned int> surface_of_vertex;
    /** For each surface, the outside of its solid. Only a cavity's is another.
     */
    std::vector<unsigned int> outsides;
    BoundingBox<3>            box;

  private:
    void
    triangulate(const std::vector<Point<3>> &points, const Polygons &polygons);

    void
    add_cell(const std::array<unsigned int, 3> &corners, unsigned int polygon);

    void
    flip(unsigned int cell);

    /** Number the surfaces, and turn the cells of each alike. */
    void
    connect();

    void
    require_no_crossing() const;

    /** Find the cavities, and turn the normals out of the solids. */
    void
    orient();

    std::optional<BoxSearch<3>> search;
  };
} // namespace dealii::Wavelets::internal

#endif
