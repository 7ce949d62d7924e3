#include <dealii_wavelets/base/exceptions.h>

#include "base/format.h"
#include "bem/curve_shape.h"

namespace dealii::Wavelets::internal
{
  CurveShape::CurveShape(std::vector<CurvePiece> given)
    : pieces(std::move(given))
  {
    for (const CurvePiece &piece : pieces)
      length += piece.length();
    const Complex start = pieces[0].point(0);
    AssertThrow(length > 1e-9 * modulus(start),
                ExcInvalidInput("The curve is degenerate: it stays at ",
                                describe(to_point(start)),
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
    vertices = {pieces[0].point(0)};
    pieces_of_arcs.clear();
    for (unsigned int p = 0; p < pieces.size(); ++p)
      {
        add_arcs(pieces[p], pieces[p].begin, pieces[p].end);
        pieces_of_arcs.resize(breaks.size() - 1, p);
      }
    vertices.back() = vertices.front();

    // There is one direction too many, which closes the turn.
    const std::size_t n = breaks.size() - 1;
    distances           = {0.};
    turning             = {0.};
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
        turning.push_back(turning.back() + std::abs(turn));
      }

    // With a power of two, arc_at() finds its place on the grid without
    // rounding.
    const double n_intervals = std::exp2(std::ceil(std::log2(n)));
    arcs_on_grid.resize(static_cast<std::size_t>(n_intervals) + 1);
    for (unsigned int k = 0; k < arcs_on_grid.size(); ++k)
      arcs_on_grid[k] = std::upper_bound(breaks.begin() + 1,
                                         breaks.end() - 1,
                                         k / n_intervals) -
                        breaks.begin() - 1;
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
    if (piece.is_straight() || piece.is_arc || is_negligible ||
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

  double
  CurveShape::distance_along(const double t) const
  {
    const double       turns = std::floor(t);
    const unsigned int arc   = arc_at(t - turns);
    return turns * distances.back() + distances[arc] +
           modulus(point(t - turns) - vertices[arc]);
  }

  unsigned int
  CurveShape::arc_at(const double t) const
  {
    const auto last = static_cast<double>(arcs_on_grid.size() - 2);
    const auto k =
      static_cast<std::size_t>(std::clamp(t * (last + 1), 0., last));
    return std::upper_bound(breaks.begin() + arcs_on_grid[k] + 1,
                            breaks.begin() + arcs_on_grid[k + 1] + 1,
                            t) -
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
  CurveShape::rough_direction(const double s, const double t) const
  {
    const unsigned int first = arc_at(t + std::min(1e-11, (s - t) / 2));
    const unsigned int last  = arc_at(s);
    if (turning[last] - turning[first] < 1)
      return directions[first];
    const Complex z = point(t);
    return directions[first] + swept_between(z, first + 1, last) +
           angle(vertices[last] - z, point(s) - z);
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
