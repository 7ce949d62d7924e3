#ifndef dealii_wavelets_mortar_panel_h
#define dealii_wavelets_mortar_panel_h

#include "mortar/convex_polygon.h"
#include "mortar/mesh_boundary.h"

namespace dealii::Wavelets::internal
{
  /** Coordinates on a plane in space. */
  struct PlaneFrame
  {
    /** An orthonormal one, counter-clockwise around a unit normal. */
    static PlaneFrame
    around(const Point<3> &origin, const Tensor<1, 3> &normal);

    Point<3>
    to_space(const Point<2> &point) const
    {
      return origin + point[0] * axes[0] + point[1] * axes[1];
    }

    /** Of the nearest point on the plane. */
    Point<2>
    to_plane(const Point<3> &point) const;

    /** From these coordinates to another frame's. */
    PlaneMap
    map_to(const PlaneFrame &other) const;

    Point<3>                    origin;
    std::array<Tensor<1, 3>, 2> axes;
  };

  inline BoundingBox<3>
  translated(const BoundingBox<3> &box, const Tensor<1, 3> &shift)
  {
    return BoundingBox<3>(std::pair(box.get_boundary_points().first + shift,
                                    box.get_boundary_points().second + shift));
  }

  /** A side of a patch, or a boundary face of a mesh, in space. */
  struct BoundaryPanel
  {
    /** Where it lies on another. */
    struct Neighbour
    {
      unsigned int panel;
      unsigned int interface;
      /** This panel's side of the interface. */
      unsigned int which;
      /**
       * On a curved interface: where they lie on each other, and the
       * neighbour's coordinates of a point there. A pair of panels may have
       * several such parts.
       */
      ConvexPolygon region   = {};
      Point<2>      opposite = {};
    };

    BoundaryPanel(const Space<3> &space, unsigned int side);

    explicit BoundaryPanel(MeshFace<3> face);

    /** The directions of a patch that run along its side. */
    std::array<unsigned int, 2>
    directions() const
    {
      return {{side < 2 ? 1U : 0U, side < 4 ? 2U : 1U}};
    }

    /** Whether the panel's coordinates are clockwise from outside. */
    bool
    is_mirrored() const
    {
      return patch != nullptr && (side % 2 == 0) != (side / 2 == 1);
    }

    /** The point of a patch's unit cube over one of the unit square. */
    Point<3>
    unit_point(const Point<2> &u) const;

    /** The image of a point of the unit square, or of one just inside. */
    Point<3>
    position(const Point<2> &u, double depth = 0) const;

    /**
     * The point at some of the panel's coordinates, also a little beyond its
     * rim. Those of a patch are its parameters times its `lengths`. Those of a
     * mesh's face are in the plane of its `frame`, and are lifted to a curved
     * face by the corners' shape functions.
     */
    Point<3>
    point_at(const Point<2> &coordinates) const;

    /** The frame whose to_space() is tangent to point_at() there. */
    PlaneFrame
    tangent_frame(const Point<2> &coordinates) const;

    /**
     * The coordinates of the panel's point that a tangent frame projects to the
     * same place as `point`.
     */
    Point<2>
    locate(const Point<3> &point, const PlaneFrame &tangent) const;

    /**
     * The tangent frame at the panel's nearest point, from a guess of its
     * coordinates.
     */
    PlaneFrame
    frame_near(const Point<3> &point, const Point<2> &guess) const;

    /** A copy that is moved. */
    BoundaryPanel
    translated(const Tensor<1, 3> &shift) const;

    /** The corners in a frame's coordinates. */
    ConvexPolygon
    project(const PlaneFrame &frame) const;

    unsigned int       subdomain = 0;
    types::boundary_id boundary_id;
    /** Null on a mesh. */
    const Patch<3> *patch = nullptr;
    unsigned int    side  = 0;
    MeshFace<3>     mesh_face{};

    /** Around the panel. */
    std::vector<Point<3>> corners;
    /** Outwards, and the mean if the panel is not flat. */
    Tensor<1, 3> normal;
    double       area = 0;
    /** How far it is from a plane polygon, or for a patch a parallelogram. */
    double warp = 0;
    /** Of a patch in its `directions()`. */
    Point<2> lengths;

    /** What FaceLayout finds. */
    unsigned int  piece = 0;
    unsigned int  face  = numbers::invalid_unsigned_int;
    ConvexPolygon outline;
    PlaneFrame    frame;
    /** Whether point_at() is the frame's to_space(). */
    bool is_in_frame = false;
    /**
     * How far the panel may be from its neighbours, beside a curved interface.
     */
    double                 slack = 0;
    std::vector<Neighbour> neighbours;
    bool                   is_outer = true;

  private:
    void
    set_normal();

    /** The shift by which translated() has moved the panel. */
    Tensor<1, 3> offset;
  };
} // namespace dealii::Wavelets::internal

#endif
