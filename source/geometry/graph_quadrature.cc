#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include "geometry/graph_quadrature.h"
#include "geometry/level_set_patch.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The graphs give a height, along the direction `up`, for each abscissa.
     */
    class Graphs
    {
    public:
      Graphs(const Domain<2>::LevelSet &level_set,
             const BoundingBox<2>      &box,
             const unsigned int         up)
        : level_set(level_set)
        , box(box)
        , up(up)
        , rounding(1e-14 * (box.center().norm() + box.side_length(0)))
      {}

      std::optional<CutQuadrature<2>>
      integrate(const Quadrature<1> &rule)
      {
        // A graph can end only at the top or the bottom of the box.
        std::vector<double> breaks = {box.lower_bound(1 - up),
                                      box.upper_bound(1 - up)};
        for (const double height : {box.lower_bound(up), box.upper_bound(up)})
          if (is_grazed(height) || !add_zeros(1 - up, height, breaks))
            return std::nullopt;
        std::sort(breaks.begin(), breaks.end());
        // Just outside the box, so that a boundary on its face shows as a jump.
        reached = length_inside(breaks.front() - rounding);
        for (std::size_t i = 1; i < breaks.size(); ++i)
          if (breaks[i] - breaks[i - 1] > rounding &&
              !add_strip(breaks[i - 1], breaks[i] - breaks[i - 1], rule))
            return std::nullopt;
        if (!continues(length_inside(breaks.back() + rounding)))
          return std::nullopt;
        return std::move(result);
      }

    private:
      static Point<2>
      on_line(const unsigned int direction,
              const double       across,
              const double       along)
      {
        return direction == 0 ? Point<2>(along, across) :
                                Point<2>(across, along);
      }

      /**
       * Append the sign changes on a line through the box, ascending. Returns
       * false if they cannot be told apart.
       */
      bool
      add_zeros(const unsigned int   direction,
                const double         across,
                std::vector<double> &zeros) const
      {
        const auto is_inside = [&](const double x) {
          return level_set(on_line(direction, across, x)) < 0;
        };
        std::vector<std::pair<double, double>> stack = {
          {box.lower_bound(direction), box.upper_bound(direction)}};
        for (unsigned int step = 0; step < 400 && !stack.empty(); ++step)
          {
            auto [from, to] = stack.back();
            stack.pop_back();
            const LevelSetPatch<1> patch(
              [&](const Point<1> &x) {
                return level_set(on_line(direction, across, x[0]));
              },
              BoundingBox<1>(std::pair(Point<1>(from), Point<1>(to))));
            const bool starts_inside = is_inside(from);
            if (patch.location() == Location::cut && !patch.is_simple() &&
                to - from > rounding)
              stack.insert(stack.end(),
                           {{(from + to) / 2, to}, {from, (from + to) / 2}});
            else if (starts_inside != is_inside(to))
              {
                while (to - from > 0.01 * rounding && (from + to) / 2 > from &&
                       (from + to) / 2 < to)
                  (is_inside((from + to) / 2) == starts_inside ? from : to) =
                    (from + to) / 2;
                zeros.push_back((from + to) / 2);
              }
          }
        return stack.empty();
      }

      /**
       * Whether the boundary is nearly tangent to the top or the bottom. Two
       * boxes would then disagree on which of them has a short chord.
       */
      bool
      is_grazed(const double height) const
      {
        std::vector<double> below;
        std::vector<double> above;
        const double        shift = 100 * rounding;
        return !add_zeros(1 - up, height - shift, below) ||
               !add_zeros(1 - up, height + shift, above) ||
               !std::equal(below.begin(),
                           below.end(),
                           above.begin(),
                           above.end(),
                           [&](const double a, const double b) {
                             return std::abs(a - b) < 100 * shift;
                           });
      }

      /**
       * How much of a line along `up` is inside, given the heights of its
       * zeros.
       */
      double
      length_inside(const bool                 starts_inside,
                    const std::vector<double> &zeros) const
      {
        double length =
          starts_inside == (zeros.size() % 2 == 0) ? box.side_length(up) : 0;
        for (std::size_t i = 0; i < zeros.size(); ++i)
          length += (starts_inside == (i % 2 == 0) ? 1 : -1) *
                    (zeros[i] - box.lower_bound(up));
        return length;
      }

      /** The same at an abscissa, or NaN if the zeros cannot be found. */
      double
      length_inside(const double x) const
      {
        std::vector<double> zeros;
        return add_zeros(up, x, zeros) ?
                 length_inside(level_set(on_line(up, x, box.lower_bound(up))) <
                                 0,
                               zeros) :
                 NAN;
      }

      /**
       * That length jumps where the boundary runs along `up`, and so is no
       * graph.
       */
      bool
      continues(const double length) const
      {
        return std::abs(length - reached) < 100 * rounding;
      }

      /**
       * Integrate over the abscissae from `start` on. Returns false unless
       * polynomials give the graphs there.
       */
      bool
      add_strip(const double         start,
                const double         width,
                const Quadrature<1> &rule)
      {
        static const std::vector<Point<1>> nodes = QGauss<1>(8).get_points();
        static const auto                  lagrange =
          Polynomials::generate_complete_Lagrange_basis(nodes);
        const double bottom = box.lower_bound(up);
        const double top    = box.upper_bound(up);

        // A graph on a face is left to the rule that says which of the two
        // boxes has it.
        std::vector<std::vector<double>> heights(nodes.size());
        for (std::size_t i = 0; i < nodes.size(); ++i)
          if (auto &zeros = heights[i];
              !add_zeros(up, start + width * nodes[i][0], zeros) ||
              zeros.size() != heights[0].size() ||
              (!zeros.empty() &&
               std::min(zeros.front() - bottom, top - zeros.back()) < rounding))
            return false;
        const auto height_and_slope = [&](const std::size_t graph,
                                          const double      t) {
          std::pair<double, double> sums(heights[0][graph], 0);
          for (std::size_t i = 1; i < nodes.size(); ++i)
            {
              std::array<double, 2> values{};
              lagrange[i].value(t, 1, values.data());
              sums.first += (heights[i][graph] - heights[0][graph]) * values[0];
              sums.second +=
                (heights[i][graph] - heights[0][graph]) * values[1] / width;
            }
          return sums;
        };

        // The polynomials are least accurate at the ends.
        for (const double t : {1e-6, 1 - 1e-6})
          {
            std::vector<double> zeros;
            if (!add_zeros(up, start + width * t, zeros) ||
                zeros.size() != heights[0].size())
              return false;
            for (std::size_t graph = 0; graph < zeros.size(); ++graph)
              if (const auto [height, slope] = height_and_slope(graph, t);
                  std::abs(height - zeros[graph]) > 10 * rounding ||
                  std::abs(slope) > 2)
                return false;
          }

        const bool starts_inside =
          level_set(on_line(up, start + width * nodes[0][0], bottom)) < 0;
        const auto length_at = [&](const double t) {
          std::vector<double> zeros(heights[0].size());
          for (std::size_t graph = 0; graph < zeros.size(); ++graph)
            zeros[graph] = height_and_slope(graph, t).first;
          return length_inside(starts_inside, zeros);
        };
        if (!continues(length_at(0)))
          return false;
        reached = length_at(1);

        for (unsigned int q = 0; q < rule.size(); ++q)
          {
            const double x      = start + width * rule.point(q)[0];
            const double weight = width * rule.weight(q);
            double       from   = bottom;
            for (std::size_t graph = 0; graph <= heights[0].size(); ++graph)
              {
                const bool is_inside = starts_inside == (graph % 2 == 0);
                const auto [to, slope] =
                  graph < heights[0].size() ?
                    height_and_slope(graph, rule.point(q)[0]) :
                    std::pair(top, 0.);
                for (unsigned int p = 0;
                     p < rule.size() && is_inside && to > from;
                     ++p)
                  result.volume.push_back(
                    {on_line(up, x, from + (to - from) * rule.point(p)[0]),
                     weight * (to - from) * rule.weight(p)});
                if (const double stretch = std::hypot(1, slope);
                    graph < heights[0].size())
                  result.boundary.push_back(
                    {on_line(up, x, to),
                     weight * stretch,
                     (is_inside ? 1 : -1) / stretch * on_line(up, -slope, 1),
                     0});
                from = to;
              }
          }
        return true;
      }

      const Domain<2>::LevelSet &level_set;
      const BoundingBox<2>      &box;
      const unsigned int         up;
      const double               rounding;
      CutQuadrature<2>           result;
      /** The length inside at the end of the last strip. */
      double reached = 0;
    };
  } // namespace

  std::optional<CutQuadrature<2>>
  integrate_between_graphs(const Domain<2>::LevelSet &level_set,
                           const BoundingBox<2>      &box,
                           const Quadrature<1>       &rule)
  {
    auto result = Graphs(level_set, box, 0).integrate(rule);
    return result ? result : Graphs(level_set, box, 1).integrate(rule);
  }
} // namespace dealii::Wavelets::internal
