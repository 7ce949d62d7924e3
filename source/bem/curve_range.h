#ifndef dealii_wavelets_bem_curve_range_h
#define dealii_wavelets_bem_curve_range_h

#include <dealii_wavelets/bem/curve.h>

#include <optional>

namespace dealii::Wavelets::internal
{
  /** How far a point on a curve may be from it, as a share of its length. */
  constexpr double curve_tolerance = 1e-5;

  /** A part of one of several curves. The end may exceed one. */
  struct CurveRange
  {
    unsigned int curve;
    double       begin;
    double       end;
  };

  /** The part that runs from one point to another, if both lie on a curve. */
  inline std::optional<CurveRange>
  find_range(const std::vector<Curve> &curves,
             const Point<2>           &from,
             const Point<2>           &to)
  {
    for (unsigned int c = 0; c < curves.size(); ++c)
      {
        const double tolerance = curve_tolerance * curves[c].length();
        const double begin     = curves[c].closest_parameter(from);
        if (curves[c].point(begin).distance(from) > tolerance)
          continue;
        const double end = curves[c].closest_parameter(to);
        if (curves[c].point(end).distance(to) <= tolerance)
          return CurveRange{c, begin, end < begin ? end + 1 : end};
      }
    return std::nullopt;
  }

  /**
   * The middle of a boundary edge, if that follows a curve. `inside` is the
   * centre of its cell.
   */
  inline std::optional<Point<2>>
  middle_on_curve(const std::vector<Curve> &curves,
                  Point<2>                  from,
                  Point<2>                  to,
                  const Point<2>           &inside)
  {
    if (cross_product_2d(to - from) * (inside - from) > 0)
      std::swap(from, to);
    // Curves run counter-clockwise, so around a hole they run against the edge.
    for (const bool is_hole : {false, true})
      if (const auto range = is_hole ? find_range(curves, to, from) :
                                       find_range(curves, from, to))
        {
          // An interface may cut across, from one point of a curve to another.
          const Curve   &curve  = curves[range->curve];
          const Point<2> middle = curve.point((range->begin + range->end) / 2);
          if (middle.distance((from + to) / 2) <= 0.4 * from.distance(to) &&
              !(is_hole && curve.encloses(inside)))
            return middle;
        }
    return std::nullopt;
  }

} // namespace dealii::Wavelets::internal

#endif
