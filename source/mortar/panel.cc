#include "mortar/panel.h"

namespace dealii::Wavelets::internal
{
  PlaneFrame
  PlaneFrame::around(const Point<3> &origin, const Tensor<1, 3> &normal)
  {
    Tensor<1, 3> first = cross_product_3d(
      Point<3>::unit_vector(std::abs(normal[0]) < 0.62 ? 0 : 1), normal);
    first /= first.norm();
    return {origin, {{first, cross_product_3d(normal, first)}}};
  }

  Point<2>
  PlaneFrame::to_plane(const Point<3> &point) const
  {
    const Tensor<1, 3> normal = cross_product_3d(axes[0], axes[1]);
    return Point<2>(cross_product_3d(point - origin, axes[1]) * normal,
                    cross_product_3d(axes[0], point - origin) * normal) /
           normal.norm_square();
  }

  PlaneMap
  PlaneFrame::map_to(const PlaneFrame &other) const
  {
    const PlaneFrame directions{{}, other.axes};
    PlaneMap         map{{}, other.to_plane(origin)};
    for (unsigned int d = 0; d < 2; ++d)
      map.matrix[d] = directions.to_plane(Point<3>(axes[d]));
    map.matrix = transpose(map.matrix);
    return map;
  }

  BoundaryPanel::BoundaryPanel(const Space<3> &space, const unsigned int side)
    : boundary_id(space.get_additional_data().boundary_ids[side])
    , patch(&space.get_patch())
    , side(side)
  {
    for (const Point<2> &u : ConvexPolygon::rectangle({0, 0}, {1, 1}).vertices)
      corners.push_back(position(u));

    // The samples avoid the symmetries that a map is likely to have.
    constexpr std::array<double, 6> samples = {{0, 0.19, 0.43, 0.61, 0.87, 1}};
    for (unsigned int i = 0; i < samples.size(); ++i)
      for (const double t : samples)
        {
          const double s = samples[i];
          warp           = std::max(warp,
                          position({s, t}).distance(
                            corners[0] + s * (corners[1] - corners[0]) +
                            t * (corners[3] - corners[0])));
          if (i > 0)
            lengths +=
              Point<2>(position({s, t}).distance(position({samples[i - 1], t})),
                       position({t, s}).distance(
                         position({t, samples[i - 1]}))) /
              static_cast<double>(samples.size());
        }
    if (is_mirrored())
      std::swap(corners[1], corners[3]);
    set_normal();
  }

  BoundaryPanel::BoundaryPanel(MeshFace<3> face)
    : boundary_id(face.boundary_id)
    , mesh_face(std::move(face))
  {
    for (const Point<2> &u : ConvexPolygon::rectangle({0, 0}, {1, 1}).vertices)
      corners.push_back(position(u));
    const MeshFace<3> straight{0,
                               0,
                               {corners[0], corners[1], corners[3], corners[2]},
                               {}};
    if (corners[1].distance(corners[2]) <
        1e-9 * corners[0].distance(corners[3]))
      corners.erase(corners.begin() + 2);
    set_normal();

    warp = std::abs(normal * (corners[1] - corners[0]));
    if (mesh_face.is_curved())
      for (const Point<2> &u :
           {Point<2>(0.4, 0), {0.4, 1}, {0, 0.4}, {1, 0.4}, {0.4, 0.4}})
        warp = std::max(warp, position(u).distance(straight.position(u)));
  }

  void
  BoundaryPanel::set_normal()
  {
    normal =
      cross_product_3d(corners[2] - corners[0], corners.back() - corners[1]) /
      2;
    area = normal.norm();
    if (area > 0)
      normal /= area;
  }

  Point<3>
  BoundaryPanel::unit_point(const Point<2> &u) const
  {
    Point<3> point;
    point[side / 2]        = side % 2;
    point[directions()[0]] = u[0];
    point[directions()[1]] = u[1];
    return point;
  }

  Point<3>
  BoundaryPanel::position(const Point<2> &u, const double depth) const
  {
    const Point<3> point = patch != nullptr ?
                             patch->unit_to_real(unit_point(u)) :
                             mesh_face.position(u);
    if (depth == 0)
      return point;

    std::array<Tensor<1, 3>, 2> tangents;
    for (unsigned int d = 0; d < 2; ++d)
      {
        const double step = u[d] < 0.5 ? 1e-3 : -1e-3;
        tangents[d] =
          (position(u + step * Point<2>::unit_vector(d)) - point) / step;
      }
    const Tensor<1, 3> across = cross_product_3d(tangents[0], tangents[1]);
    return point - (is_mirrored() ? -depth : depth) / across.norm() * across;
  }

  ConvexPolygon
  BoundaryPanel::project(const PlaneFrame &frame) const
  {
    ConvexPolygon polygon;
    for (const Point<3> &corner : corners)
      polygon.vertices.push_back(frame.to_plane(corner));
    if (polygon.area() < 0)
      std::reverse(polygon.vertices.begin(), polygon.vertices.end());
    return polygon;
  }
} // namespace dealii::Wavelets::internal
