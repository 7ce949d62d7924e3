#include <dealii_wavelets/base/exceptions.h>

#include <boost/math/special_functions/beta.hpp>

#include "base/memory.h"
#include "bem/curve_nodes.h"
#include "bem/curve_shape.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The share by which the derivative jumps at a sharp corner. */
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

    Curve
    with_corners_on_nodes(const Curve &curve, const unsigned int n)
    {
      // Sharp corners come first. Between close ones the speed would change so
      // much that the wavelets lose their vanishing moments in space.
      std::vector<CurvePiece> pieces = CurveShape::of(curve).pieces;
      if (corners_of(pieces).empty())
        return curve;
      snap(corners_of(pieces, sharp_corner), n, 1, pieces);
      snap(corners_of(pieces), n, 2, pieces);
      return CurveShape::make_curve(CurveShape(std::move(pieces)));
    }

    /** A piecewise linear, increasing function of [0, 1] onto itself. */
    struct Stretch
    {
      double
      operator()(const double x) const
      {
        const std::size_t i =
          std::upper_bound(from.begin() + 1, from.end() - 1, x) - from.begin();
        return to[i - 1] + (x - from[i - 1]) / (from[i] - from[i - 1]) *
                             (to[i] - to[i - 1]);
      }

      std::vector<double> from = {0.};
      std::vector<double> to   = {0.};
    };

    /** The stretch that spaces the stations evenly. */
    Stretch
    counting(const std::vector<double> &stations)
    {
      Stretch stretch;
      for (const double t : stations)
        if (t > stretch.from.back() + 1e-12 && t < 1 - 1e-12)
          stretch.from.push_back(t);
      stretch.from.push_back(1);
      const auto n = static_cast<double>(stretch.from.size() - 1);
      while (stretch.to.size() < stretch.from.size())
        stretch.to.push_back(static_cast<double>(stretch.to.size()) / n);
      return stretch;
    }

    /** A node that stays where it is. */
    struct Anchor
    {
      double       t;
      unsigned int node;
      bool         is_corner;
    };

    /**
     * The start, the sharp corners that get a node of their own, and the end.
     */
    std::vector<Anchor>
    find_anchors(const CurveShape  &shape,
                 const unsigned int n,
                 const Stretch     &count)
    {
      const auto turns = [&](const CurvePiece &before,
                             const CurvePiece &after) {
        return std::abs(angle(before.derivative(before.end),
                              after.derivative(after.begin))) > sharp_corner;
      };
      const bool starts_at_corner = turns(shape.pieces.back(), shape.pieces[0]);
      std::vector<Anchor> anchors = {{0, 0, starts_at_corner}};
      for (std::size_t p = 1; p < shape.pieces.size(); ++p)
        if (turns(shape.pieces[p - 1], shape.pieces[p]))
          {
            const double t = shape.pieces[p].begin;
            // Close corners may take a few nodes from the cells behind them.
            const auto wanted =
              static_cast<unsigned int>(std::lround(n * count(t)));
            const unsigned int node = std::max(wanted, anchors.back().node + 1);
            if (node < n && node <= wanted + 2)
              anchors.push_back({t, node, true});
          }
      anchors.push_back({1, n, starts_at_corner});
      return anchors;
    }

    std::vector<double>
    find_nodes(const CurveShape          &shape,
               const unsigned int         n,
               const double               grading,
               const std::vector<double> &stations)
    {
      const Stretch count = counting(stations);
      const Stretch place{count.to, count.from};
      // The ends of a smaller cell would differ in too few digits.
      const double smallest =
        1e-8 * std::max(1., modulus(shape.vertices[0]) / shape.length);

      const std::vector<Anchor> anchors = find_anchors(shape, n, count);
      std::vector<double>       nodes;
      for (std::size_t a = 1; a < anchors.size(); ++a)
        {
          const Anchor      &from    = anchors[a - 1];
          const Anchor      &to      = anchors[a];
          const unsigned int n_cells = to.node - from.node;
          const double       even =
            std::min(1., n_cells * smallest / (to.t - from.t));
          nodes.push_back(from.t);
          for (unsigned int k = 1; k < n_cells; ++k)
            {
              // The incomplete beta function is smooth, and a power at each
              // end.
              const double x = 1. * k / n_cells;
              const double graded =
                boost::math::ibeta(from.is_corner ? grading : 1,
                                   to.is_corner ? grading : 1,
                                   x);
              nodes.push_back(even * (from.t + x * (to.t - from.t)) +
                              (1 - even) *
                                place(count(from.t) +
                                      graded * (count(to.t) - count(from.t))));
            }
        }
      nodes.push_back(1);
      return nodes;
    }
  } // namespace

  void
  require_valid_cells(const std::size_t                n_curves,
                      const std::vector<unsigned int> &levels,
                      const double                     grading)
  {
    AssertThrow(levels.size() == n_curves,
                ExcInvalidInput("There are ",
                                n_curves,
                                " curves and ",
                                levels.size(),
                                " levels. Give one level for each curve."));
    AssertThrow(grading >= 1 && grading <= 5,
                ExcInvalidInput("The grading towards corners is ",
                                grading,
                                ". It must lie between 1 and 5."));
    double n_cells = 0;
    for (const unsigned int level : levels)
      {
        AssertThrow(
          level >= 2,
          ExcInvalidInput("Level ",
                          level,
                          " is too coarse for boundary elements. Use at "
                          "least level 2."));
        n_cells += std::exp2(std::min(level, 100U));
        require_memory((grading > 1 ? 400 : 100) * n_cells,
                       "A boundary of level " + std::to_string(level));
      }
  }

  Curve
  place_nodes(const Curve               &curve,
              const unsigned int         n,
              const double               grading,
              const std::vector<double> &stations)
  {
    const CurveShape &shape = CurveShape::of(curve);
    if (shape.n_graded_cells == n)
      return curve;
    if (stations.empty())
      if (const auto anchors = find_anchors(shape, n, counting({}));
          grading == 1 || (anchors.size() == 2 && !anchors[0].is_corner))
        return with_corners_on_nodes(curve, n);

    const std::vector<double> nodes = find_nodes(shape, n, grading, stations);
    const double rounding = 2e-16 * (modulus(shape.vertices[0]) + shape.length);
    std::vector<CurvePiece> pieces;
    for (unsigned int k = 0; k < n; ++k)
      shape.for_each_arc(
        nodes[k],
        nodes[k + 1],
        [&](const CurvePiece &whole, const double begin, const double end) {
          CurvePiece piece = whole.part(begin, end, rounding);
          piece.begin      = pieces.empty() ? 0 : pieces.back().end;
          piece.end    = (k + (end - nodes[k]) / (nodes[k + 1] - nodes[k])) / n;
          piece.is_arc = true;
          pieces.push_back(std::move(piece));
        });
    CurveShape graded(std::move(pieces));
    graded.n_graded_cells = n;
    return CurveShape::make_curve(std::move(graded));
  }
} // namespace dealii::Wavelets::internal
