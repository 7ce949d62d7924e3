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
    outline = ConvexPolygon::rectangle({0, 0}, lengths);
    frame   = {corners[0],
               {{(corners[1] - corners[0]) / lengths[0],
                 (corners[3] - corners[0]) / lengths[1]}}};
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
    frame       = PlaneFrame::around(corners[0], normal);
    outline     = project(frame);
    is_in_frame = warp <= 1e-10 * std::sqrt(area);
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
    const Point<3> point =
      (patch != nullptr ? patch->unit_to_real(unit_point(u)) :
                          mesh_face.position(u)) +
      offset;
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
    return polygon.oriented();
  }

  Point<3>
  BoundaryPanel::point_at(const Point<2> &coordinates) const
  {
    if (is_in_frame)
      return frame.to_space(coordinates);
    if (patch == nullptr)
      {
        // On a triangle, the MeshFace's coordinates are those of a collapsed
        // square.
        Point<2> u = outline.to_unit(coordinates);
        if (corners.size() == 3)
          u[1] = std::abs(1 - u[0]) > 1e-12 ?
                   std::clamp(u[1] / (1 - u[0]), -20., 20.) :
                   0;
        return position(u);
      }

    // A patch's map need not exist beyond its cube, so it goes on along its
    // tangents.
    const Point<2> u(coordinates[0] / lengths[0], coordinates[1] / lengths[1]);
    const Point<2> inside(std::clamp(u[0], 0., 1.), std::clamp(u[1], 0., 1.));
    const Point<3> foot  = position(inside);
    Point<3>       point = foot;
    for (unsigned int d = 0; d < 2; ++d)
      if (const double step = u[d] < 0 ? 1e-6 : -1e-6; u[d] != inside[d])
        point += (u[d] - inside[d]) / step *
                 (position(inside + step * Point<2>::unit_vector(d)) - foot);
    return point;
  }

  PlaneFrame
  BoundaryPanel::tangent_frame(const Point<2> &coordinates) const
  {
    if (is_in_frame)
      return frame;
    const Point<3> point = point_at(coordinates);
    PlaneFrame     tangent{point, {}};
    for (unsigned int d = 0; d < 2; ++d)
      {
        const double step =
          1e-6 * (patch != nullptr ? lengths[d] : std::sqrt(area));
        tangent.axes[d] =
          (point_at(coordinates + step * Point<2>::unit_vector(d)) - point) /
          step;
        tangent.origin -= coordinates[d] * tangent.axes[d];
      }
    return tangent;
  }

  Point<2>
  BoundaryPanel::locate(const Point<3> &point, const PlaneFrame &tangent) const
  {
    const Point<2> target      = tangent.to_plane(point);
    Point<2>       coordinates = target;
    for (unsigned int iteration = 0; iteration < 30 && !is_in_frame;
         ++iteration)
      {
        const Tensor<1, 2> step =
          target - tangent.to_plane(point_at(coordinates));
        coordinates += step;
        if (step.norm_square() < 1e-20 * outline.area())
          break;
      }
    return coordinates;
  }

  PlaneFrame
  BoundaryPanel::frame_near(const Point<3> &point, const Point<2> &guess) const
  {
    PlaneFrame tangent     = frame;
    Point<2>   coordinates = guess;
    for (unsigned int iteration = 0; iteration < 30 && patch != nullptr;
         ++iteration)
      {
        tangent = tangent_frame(coordinates);
        if (const Point<2> last =
              std::exchange(coordinates, tangent.to_plane(point));
            last.distance_square(coordinates) < 1e-16 * outline.area())
          break;
      }
    return tangent;
  }

  BoundaryPanel
  BoundaryPanel::translated(const Tensor<1, 3> &shift) const
  {
    BoundaryPanel result = *this;
    result.offset += shift;
    result.frame.origin += shift;
    for (Point<3> &corner : result.corners)
      corner += shift;
    return result;
  }
} // namespace dealii::Wavelets::internal
