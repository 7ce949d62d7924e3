#include <dealii_wavelets/base/exceptions.h>

#include "base/format.h"
#include "bem/curve_shape.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Shares by which the derivative jumps. */
    constexpr double faint_corner = 1e-6;
    constexpr double sharp_corner = 0.3;

    /**
     * Move each corner that is `spacing` cells from its neighbours to a node.
     */
    void
    snap(std::vector<double>      corners,
         const unsigned int       n_cells,
         const double             spacing,
         std::vector<CurvePiece> &pieces)
    {
      corners.insert(corners.begin(), 0.);
      corners.push_back(1.);
      std::vector<double> targets = corners;
      for (std::size_t i = 1; i + 1 < corners.size(); ++i)
        if (n_cells * std::min(corners[i] - corners[i - 1],
                               corners[i + 1] - corners[i]) >
            spacing - 1e-6)
          targets[i] = std::floor(corners[i] * n_cells + 0.5001) / n_cells;

      double      reached = 0;
      std::size_t i       = 1;
      for (CurvePiece &piece : pieces)
        {
          i += piece.end > corners[i] ? 1 : 0;
          piece.begin = reached;
          piece.end = reached = targets[i] - (corners[i] - piece.end) /
                                               (corners[i] - corners[i - 1]) *
                                               (targets[i] - targets[i - 1]);
        }
    }

    std::vector<double>
    corners_of(const std::vector<CurvePiece> &pieces, const double share)
    {
      std::vector<double> corners;
      for (std::size_t i = 1; i < pieces.size(); ++i)
        if (const Complex before = pieces[i - 1].derivative(pieces[i].begin),
            after                = pieces[i].derivative(pieces[i].begin);
            modulus(after - before) > share * modulus(after))
          corners.push_back(pieces[i].begin);
      return corners;
    }
  } // namespace

  CurveShape::CurveShape(std::vector<CurvePiece> given)
    : pieces(std::move(given))
  {
    for (const CurvePiece &piece : pieces)
      length += piece.length();
    AssertThrow(length > 1e-9 * modulus(point(0)),
                ExcInvalidInput("The curve is degenerate: it stays at ",
                                describe(to_point(point(0))),
                                ". It must go once around a region."));
    close_gaps();
    divide_into_arcs();
    if (directions.back() < directions.front())
      {
        std::reverse(pieces.begin(), pieces.end());
        for (CurvePiece &piece : pieces)
          piece.reverse();
        divide_into_arcs();
      }
    search = PolygonSearch(vertices);
    require_simple();
  }

  void
  CurveShape::close_gaps()
  {
    for (std::size_t i = 0; i < pieces.size(); ++i)
      {
        const CurvePiece &next = pieces[(i + 1) % pieces.size()];
        const Complex     from = pieces[i].point(pieces[i].end);
        const Complex     to   = next.point(next.begin);
        AssertThrow(modulus(to - from) <= 1e-6 * length,
                    ExcInvalidInput("The curve is open between ",
                                    describe(to_point(from)),
                                    " and ",
                                    describe(to_point(to)),
                                    ". It must make one closed turn as t goes "
                                    "from 0 to 1."));
        pieces[i].move_end(to - from);
      }
  }

  void
  CurveShape::divide_into_arcs()
  {
    breaks   = {0.};
    vertices = {point(0)};
    for (const CurvePiece &piece : pieces)
      add_arcs(piece, piece.begin, piece.end);
    vertices.back() = vertices.front();

    // There is one direction too many, which closes the turn.
    const std::size_t n = breaks.size() - 1;
    distances           = {0.};
    directions          = {std::arg(vertices[1] - vertices[0])};
    for (std::size_t i = 0; i < n; ++i)
      {
        const Complex chord = vertices[i + 1] - vertices[i];
        const double  turn =
          angle(chord, vertices[(i + 1) % n + 1] - vertices[i + 1]);
        AssertThrow(
          std::abs(turn) < numbers::PI - 1e-3,
          ExcInvalidInput("The curve is degenerate: it turns back at ",
                          describe(to_point(vertices[i + 1])),
                          ". Its corners must be wider than 0.001."));
        distances.push_back(distances.back() + modulus(chord));
        directions.push_back(directions.back() + turn);
      }
  }

  void
  CurveShape::add_arcs(const CurvePiece &piece,
                       const double      begin,
                       const double      end)
  {
    const double  middle     = (begin + end) / 2;
    const Complex derivative = piece.derivative(middle);
    // The speed may vanish at single parameters, as at the trailing edge of an
    // airfoil with cosine spacing. The arc around such a point never gets an
    // even speed, but it gets negligible.
    const bool is_negligible =
      (end - begin) * (modulus(piece.derivative(begin)) + modulus(derivative) +
                       modulus(piece.derivative(end))) <
      3e-8 * length;
    AssertThrow(
      !is_negligible || end - begin < 0.01,
      ExcInvalidInput("The curve is degenerate: it stands still at ",
                      describe(to_point(piece.point(middle))),
                      " for t from ",
                      begin,
                      " to ",
                      end,
                      ". Its speed may vanish only at single values of t."));
    if (piece.is_straight() || is_negligible ||
        (end - begin < 0.2 * (piece.end - piece.begin) &&
         modulus(piece.derivative(begin) - derivative) +
             modulus(piece.derivative(end) - derivative) <
           0.04 * modulus(derivative)))
      {
        breaks.push_back(end);
        vertices.push_back(piece.point(end));
        return;
      }
    add_arcs(piece, begin, middle);
    add_arcs(piece, middle, end);
  }

  void
  CurveShape::require_simple() const
  {
    const auto crossing = search.self_crossing();
    AssertThrow(!crossing,
                ExcInvalidInput("The curve crosses or touches itself near ",
                                describe(to_point(*crossing)),
                                ". It must go once around a region."));
    const double n_turns =
      std::round((directions.back() - directions.front()) / (2 * numbers::PI));
    AssertThrow(n_turns == 1,
                ExcInvalidInput("The curve crosses itself, since it makes ",
                                n_turns,
                                " turns. It must go once around a region."));
  }

  Curve
  CurveShape::with_corners_on_grid(const Curve &curve, const unsigned int n)
  {
    // Sharp corners come first. Between close ones the speed would change so
    // much that the wavelets lose their vanishing moments in space.
    if (!of(curve).has_corners())
      return curve;
    std::vector<CurvePiece> pieces = of(curve).pieces;
    snap(corners_of(pieces, sharp_corner), n, 1, pieces);
    snap(corners_of(pieces, faint_corner), n, 2, pieces);
    return Curve(std::make_shared<const CurveShape>(std::move(pieces)));
  }

  double
  CurveShape::total_turning() const
  {
    double sum = 0;
    for (std::size_t i = 1; i < directions.size(); ++i)
      sum += std::abs(directions[i] - directions[i - 1]);
    return sum;
  }

  bool
  CurveShape::has_corners() const
  {
    return !corners_of(pieces, faint_corner).empty();
  }

  const CurvePiece &
  CurveShape::piece_at(const double t) const
  {
    return *std::partition_point(pieces.begin(),
                                 pieces.end() - 1,
                                 [t](const CurvePiece &piece) {
                                   return piece.end <= t;
                                 });
  }

  unsigned int
  CurveShape::arc_at(const double t) const
  {
    return std::upper_bound(breaks.begin() + 1, breaks.end() - 1, t) -
           breaks.begin() - 1;
  }

  double
  CurveShape::swept_between(const Complex      z,
                            const unsigned int first,
                            const unsigned int last) const
  {
    // The chords lie in an ellipse whose foci are their two ends.
    const Complex from = vertices[first] - z;
    const Complex to   = vertices[last] - z;
    if (last <= first + 1 || modulus(from) + modulus(to) >
                               1.000001 * (distances[last] - distances[first]))
      return angle(from, to);
    const unsigned int middle = (first + last) / 2;
    return swept_between(z, first, middle) + swept_between(z, middle, last);
  }

  double
  CurveShape::swept_angle(const Complex z, const double t) const
  {
    const unsigned int arc = arc_at(t);
    return swept_between(z, 0, arc) + angle(vertices[arc] - z, point(t) - z);
  }

  double
  CurveShape::chord_direction(const double s, const double t) const
  {
    const Complex      z     = point(t);
    const Complex      chord = point(s) - z;
    const unsigned int first = arc_at(t + std::min(1e-11, (s - t) / 2));
    const unsigned int last  = arc_at(s);
    double             rough = directions[first];
    if (last > first)
      rough +=
        swept_between(z, first + 1, last) + angle(vertices[last] - z, chord);
    return rough + std::remainder(std::arg(chord) - rough, 2 * numbers::PI);
  }

  double
  CurveShape::closest_parameter(const Complex z) const
  {
    double closest  = 0;
    double distance = std::numeric_limits<double>::infinity();
    for (const unsigned int arc : search.nearest_edges(z, 3))
      {
        double            t     = (breaks[arc] + breaks[arc + 1]) / 2;
        const CurvePiece &piece = piece_at(t);
        // The secant method for the zero of the distance's derivative, which is
        // nearly linear along an arc.
        const auto slope = [&](const double s) {
          return ((piece.point(s) - z) * std::conj(piece.derivative(s))).real();
        };
        double before       = breaks[arc];
        double slope_before = slope(before);
        for (unsigned int step = 0;
             step < (piece.is_straight() ? 1 : 8) && t != before;
             ++step)
          {
            const double slope_here = slope(t);
            const double bend = (slope_here - slope_before) / (t - before);
            if (!(bend > 0) && step > 0)
              break;
            before       = t;
            slope_before = slope_here;
            // Beyond the centre of curvature, the closest point is an end.
            t = bend > 0 ? std::clamp(t - slope_here / bend,
                                      breaks[arc],
                                      breaks[arc + 1]) :
                           breaks[slope_here > 0 ? arc : arc + 1];
          }
        if (modulus(z - piece.point(t)) < distance)
          {
            distance = modulus(z - piece.point(t));
            closest  = t;
          }
      }
    return closest;
  }
} // namespace dealii::Wavelets::internal
