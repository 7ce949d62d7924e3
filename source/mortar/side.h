#ifndef dealii_wavelets_mortar_side_h
#define dealii_wavelets_mortar_side_h

#include <deal.II/base/point.h>

#include <functional>
#include <optional>
#include <vector>

#include "mortar/mesh_boundary.h"

namespace dealii::Wavelets::internal
{
  /**
   * A smooth part of a subdomain's boundary in the plane: a side of a patch,
   * with a parameter in [0, 1], or a chain of mesh faces between two corners,
   * with a parameter that counts them. It does not depend on the level.
   */
  struct Side
  {
    /**
     * A straight run of a mesh's faces, which may be a chord of a curve.
     * Refinement without a manifold makes several faces of one chord.
     */
    struct Chord
    {
      /** The point of that curve beside a point of the chord. */
      Point<2>
      lift(const Point<2> &point) const;

      /** About the largest distance between the chord and its curve. */
      double
      bulge() const
      {
        return std::max(std::abs(curvatures[0]), std::abs(curvatures[1])) *
               ends[0].distance_square(ends[1]) / 8;
      }

      std::array<Point<2>, 2> ends;
      /**
       * The curvatures at the chord's ends: those of the circles through the
       * neighbouring corners. They are positive where the mesh is convex.
       */
      std::array<double, 2> curvatures;
      /**
       * The numbers, within the mesh, of the chord and of those before and
       * after it.
       */
      std::array<unsigned int, 3> numbers;
    };

    /** A part that is straight, or turns only a little. */
    struct Segment
    {
      double
      length() const
      {
        return points[0].distance(points[1]);
      }

      std::array<double, 2>   parameters;
      std::array<Point<2>, 2> points;
      types::boundary_id      boundary_id;
      /** Whether the position is an affine function of the parameter. */
      bool                 is_affine = true;
      double               curvature = 0;
      std::optional<Chord> chord     = std::nullopt;
    };

    double
    end() const
    {
      return segments.back().parameters[1];
    }

    const Segment &
    segment_at(const double t) const
    {
      const auto n = static_cast<double>(segments.size());
      return segments[static_cast<std::size_t>(
        std::clamp(t / end() * n, 0., n - 0.5))];
    }

    Point<2>
    position(const double t) const
    {
      const Segment &segment = segment_at(t);
      if (!segment.is_affine)
        return curve(t);
      const auto [t0, t1] = segment.parameters;
      return segment.points[0] +
             (t - t0) / (t1 - t0) * (segment.points[1] - segment.points[0]);
    }

    /** The length that one unit of the parameter has near t. */
    double
    speed(const double t) const
    {
      const Segment &segment = segment_at(t);
      return segment.length() / (segment.parameters[1] - segment.parameters[0]);
    }

    Tensor<1, 2>
    outer_normal(const Segment &segment) const
    {
      return (subdomain_on_left ? 1. : -1.) *
             cross_product_2d(segment.points[1] - segment.points[0]) /
             segment.length();
    }

    unsigned int subdomain = 0;
    /** The connected piece of the subdomain that this side bounds. */
    unsigned int piece = 0;
    /** For a patch, the number of the side. */
    unsigned int number            = 0;
    bool         subdomain_on_left = true;

    /** They divide the parameter evenly. */
    std::vector<Segment> segments;
    /** For a mesh, one for each segment. */
    std::vector<MeshFace<2>>        faces;
    std::function<Point<2>(double)> curve;
  };

  /** The sides of a patch. Their `subdomain` is left to the caller. */
  std::vector<Side>
  find_sides(const Space<2> &space);

  /** The same for the boundary of a mesh. */
  std::vector<Side>
  find_sides(std::vector<MeshFace<2>> faces);
} // namespace dealii::Wavelets::internal

#endif
