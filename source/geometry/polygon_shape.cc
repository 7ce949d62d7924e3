#include <dealii_wavelets/base/exceptions.h>

#include <boost/geometry/algorithms/intersection.hpp>
#include <boost/geometry/algorithms/intersects.hpp>
#include <boost/geometry/geometries/geometries.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "base/format.h"
#include "geometry/polygon_shape.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class PolygonShape : public DomainShape<2>
    {
    public:
      PolygonShape(const Domain<2>::Polygon              &rings,
                   const std::vector<types::boundary_id> &boundary_ids);

      bool
      contains(const Point<2> &point) const override
      {
        return !edges_near(point, point, 1e5 * rounding).empty() ||
               is_enclosed(point);
      }

      std::vector<Point<2>>
      vertices() const override
      {
        std::vector<Point<2>> points;
        for (const Edge &edge : edges)
          points.push_back(edge.start);
        return points;
      }

      bool
      encloses(const Point<2> &point) const override
      {
        return is_enclosed(point);
      }

      Location
      locate(const BoundingBox<2> &box) const override
      {
        const auto &[lower, upper] = box.get_boundary_points();
        if (tree.qbegin(boost::geometry::index::intersects(
              widen(lower, upper, rounding))) != tree.qend())
          return Location::cut;
        return is_enclosed(box.center()) ? Location::inside : Location::outside;
      }

      CutQuadrature<2>
      quadrature(const BoundingBox<2> &box,
                 const Quadrature<1>  &rule) const override;

    private:
      using XY      = boost::geometry::model::d2::point_xy<double>;
      using XYBox   = boost::geometry::model::box<XY>;
      using Segment = boost::geometry::model::segment<XY>;
      using Line    = boost::geometry::model::linestring<XY>;
      using Entry   = std::pair<Segment, unsigned int>;

      /** The domain is on its left. */
      struct Edge
      {
        Segment
        segment() const
        {
          return {{start[0], start[1]}, {end[0], end[1]}};
        }

        double
        height_at(const double x) const
        {
          return start[1] +
                 (x - start[0]) / (end[0] - start[0]) * (end[1] - start[1]);
        }

        Point<2>           start;
        Point<2>           end;
        types::boundary_id id;
        unsigned int       ring;
      };

      static XYBox
      widen(const Point<2> &lower, const Point<2> &upper, const double margin)
      {
        return {{lower[0] - margin, lower[1] - margin},
                {upper[0] + margin, upper[1] + margin}};
      }

      std::vector<Entry>
      edges_near(const Point<2> &lower,
                 const Point<2> &upper,
                 const double    margin) const
      {
        std::vector<Entry> found;
        tree.query(boost::geometry::index::intersects(
                     widen(lower, upper, margin)),
                   std::back_inserter(found));
        return found;
      }

      /** Whether an odd number of rings, other than one, surround a point. */
      bool
      is_enclosed(
        const Point<2> &point,
        unsigned int    other_than = numbers::invalid_unsigned_int) const;

      /** The edges of a ring are those from `begin` to `end`. */
      void
      check_ring(unsigned int begin, unsigned int end) const;

      void
      orient_ring(unsigned int begin, unsigned int end);

      /** Add the trapezoids between `pieces` from x = left to right. */
      void
      add_slab(const BoundingBox<2> &box,
               std::vector<Edge>     pieces,
               double                left,
               double                right,
               const Quadrature<1>  &rule,
               CutQuadrature<2>     &result) const;

      std::vector<Edge> edges;
      /** The largest coordinate, and the distance that counts as none. */
      double extent   = 0;
      double rounding = 0;
      boost::geometry::index::rtree<Entry, boost::geometry::index::linear<16>>
        tree;
    };

    PolygonShape::PolygonShape(
      const Domain<2>::Polygon              &rings,
      const std::vector<types::boundary_id> &boundary_ids)
    {
      AssertThrow(!rings.empty(),
                  ExcInvalidInput("The polygon has no vertices, so the domain "
                                  "is empty. Give at least three."));
      std::vector<unsigned int> ring_starts = {0};
      std::size_t               n_listed    = 0;
      for (const auto &ring : rings)
        {
          // The first vertex may be repeated at the end.
          const std::size_t n =
            ring.size() - (ring.size() > 1 && ring.front() == ring.back());
          for (std::size_t k = 0; k < n; ++k, ++n_listed)
            {
              AssertThrow(std::isfinite(ring[k].norm()),
                          ExcInvalidInput("The polygon has the vertex ",
                                          describe(ring[k]),
                                          ". Give finite coordinates."));
              extent = std::max(extent, ring[k].norm());
              if (ring[k] != ring[(k + 1) % n])
                edges.push_back(
                  {ring[k],
                   ring[(k + 1) % n],
                   n_listed < boundary_ids.size() ? boundary_ids[n_listed] : 0,
                   static_cast<unsigned int>(ring_starts.size() - 1)});
            }
          AssertThrow(edges.size() >= ring_starts.back() + 3,
                      ExcInvalidInput("A ring of the polygon has fewer than "
                                      "three different vertices, so it is "
                                      "empty. Give at least three."));
          ring_starts.push_back(edges.size());
        }
      AssertThrow(boundary_ids.empty() || boundary_ids.size() == n_listed,
                  ExcInvalidInput("There are ",
                                  boundary_ids.size(),
                                  " boundary ids for ",
                                  n_listed,
                                  " edges. Give one for each edge."));
      rounding = 4e-15 * extent;

      std::vector<Entry> entries;
      for (unsigned int e = 0; e < edges.size(); ++e)
        entries.emplace_back(edges[e].segment(), e);
      tree = decltype(tree)(entries);
      for (unsigned int r = 0; r < rings.size(); ++r)
        check_ring(ring_starts[r], ring_starts[r + 1]);
      for (unsigned int r = 0; r < rings.size(); ++r)
        orient_ring(ring_starts[r], ring_starts[r + 1]);
    }

    void
    PolygonShape::check_ring(const unsigned int begin,
                             const unsigned int end) const
    {
      for (unsigned int e = begin; e < end; ++e)
        {
          const Edge        &edge     = edges[e];
          const unsigned int next     = e + 1 < end ? e + 1 : begin;
          const unsigned int previous = e > begin ? e - 1 : end - 1;
          const Tensor<1, 2> along    = edge.end - edge.start;
          const Tensor<1, 2> onwards  = edges[next].end - edges[next].start;
          AssertThrow(along * onwards > 0 ||
                        std::abs(cross_product_2d(along) * onwards) >
                          rounding * (along.norm() + onwards.norm()),
                      ExcInvalidInput("The polygon turns back on itself at ",
                                      describe(edge.end),
                                      ", and is empty there. Move or remove "
                                      "this vertex."));

          // Scaled, since Boost's comparisons have absolute tolerances.
          const auto scaled = [&](const Edge &other) {
            return Edge{Point<2>((other.start - edge.start) / along.norm()),
                        Point<2>((other.end - edge.start) / along.norm()),
                        0,
                        0}
              .segment();
          };
          const BoundingBox<2> bounds(std::vector{edge.start, edge.end});
          for (const auto &[segment, f] :
               edges_near(bounds.get_boundary_points().first,
                          bounds.get_boundary_points().second,
                          rounding))
            AssertThrow(
              f == e || f == next || f == previous ||
                !boost::geometry::intersects(scaled(edge), scaled(edges[f])),
              ExcInvalidInput("The polygon crosses or touches itself: the edge "
                              "from ",
                              describe(edge.start),
                              " to ",
                              describe(edge.end),
                              " meets the one from ",
                              describe(edges[f].start),
                              " to ",
                              describe(edges[f].end),
                              ". List the vertices in their order along the "
                              "boundary."));
        }
    }

    void
    PolygonShape::orient_ring(const unsigned int begin, const unsigned int end)
    {
      double area = 0;
      for (unsigned int e = begin; e < end; ++e)
        area += cross_product_2d(edges[e].end - edges[e].start) *
                (edges[e].start - edges[begin].start);
      const bool is_hole = is_enclosed(edges[begin].start, edges[begin].ring);
      if ((area > 0) == is_hole)
        for (unsigned int e = begin; e < end; ++e)
          std::swap(edges[e].start, edges[e].end);
    }

    bool
    PolygonShape::is_enclosed(const Point<2>    &point,
                              const unsigned int other_than) const
    {
      bool odd = false;
      for (const auto &[segment, e] :
           edges_near(point, {point[0], std::max(point[1], extent)}, rounding))
        if (const Edge &edge = edges[e];
            edge.ring != other_than &&
            (edge.start[0] <= point[0]) != (edge.end[0] <= point[0]) &&
            edge.height_at(point[0]) > point[1])
          odd = !odd;
      return odd;
    }

    CutQuadrature<2>
    PolygonShape::quadrature(const BoundingBox<2> &box,
                             const Quadrature<1>  &rule) const
    {
      const Point<2> lower = box.get_boundary_points().first;
      const Point<2> upper = box.get_boundary_points().second;
      const auto     snap  = [&](Point<2> point) {
        for (unsigned int d = 0; d < 2; ++d)
          for (const double face : {lower[d], upper[d]})
            if (std::abs(point[d] - face) <= rounding)
              point[d] = face;
        return point;
      };

      CutQuadrature<2>    result;
      std::vector<Edge>   pieces;
      std::vector<double> breaks = {lower[0], upper[0]};
      for (const auto &[segment, e] : edges_near(lower, upper, rounding))
        {
          const Point<2>     start             = snap(edges[e].start);
          const Point<2>     end               = snap(edges[e].end);
          const Tensor<1, 2> normal            = cross_product_2d(end - start);
          bool               is_the_neighbours = false;
          for (unsigned int d = 0; d < 2; ++d)
            is_the_neighbours |=
              start[d] == end[d] &&
              start[d] == (normal[d] > 0 ? lower[d] : upper[d]);

          std::vector<Line> clipped;
          boost::geometry::intersection(widen(lower, upper, 0),
                                        Line{{start[0], start[1]},
                                             {end[0], end[1]}},
                                        clipped);
          if (is_the_neighbours || clipped.empty())
            continue;
          const Edge   piece{snap(
                             {clipped[0].front().x(), clipped[0].front().y()}),
                           snap({clipped[0].back().x(), clipped[0].back().y()}),
                           edges[e].id,
                           edges[e].ring};
          const double length = piece.start.distance(piece.end);
          if (length <= rounding)
            continue;

          for (unsigned int q = 0; q < rule.size(); ++q)
            result.boundary.push_back(
              {piece.start + rule.point(q)[0] * (piece.end - piece.start),
               length * rule.weight(q),
               normal / normal.norm(),
               piece.id});
          pieces.push_back(piece);
          breaks.insert(breaks.end(), {piece.start[0], piece.end[0]});
        }

      std::sort(breaks.begin(), breaks.end());
      for (unsigned int k = 0; k + 1 < breaks.size(); ++k)
        if (breaks[k + 1] - breaks[k] > rounding)
          add_slab(box, pieces, breaks[k], breaks[k + 1], rule, result);
      return result;
    }

    void
    PolygonShape::add_slab(const BoundingBox<2> &box,
                           std::vector<Edge>     pieces,
                           const double          left,
                           const double          right,
                           const Quadrature<1>  &rule,
                           CutQuadrature<2>     &result) const
    {
      const double middle = (left + right) / 2;
      pieces.erase(std::remove_if(pieces.begin(),
                                  pieces.end(),
                                  [&](const Edge &piece) {
                                    return (piece.start[0] < middle) ==
                                           (piece.end[0] < middle);
                                  }),
                   pieces.end());
      std::sort(pieces.begin(),
                pieces.end(),
                [&](const Edge &a, const Edge &b) {
                  return a.height_at(middle) < b.height_at(middle);
                });

      // Below an edge that runs to the left is the domain.
      bool is_inside = pieces.empty() ? is_enclosed({middle, box.center()[1]}) :
                                        pieces[0].end[0] < pieces[0].start[0];
      for (unsigned int k = 0; k <= pieces.size(); ++k, is_inside = !is_inside)
        for (unsigned int i = 0; is_inside && i < rule.size(); ++i)
          {
            const double x = left + rule.point(i)[0] * (right - left);
            const double bottom =
              k > 0 ? pieces[k - 1].height_at(x) : box.lower_bound(1);
            const double top =
              k < pieces.size() ? pieces[k].height_at(x) : box.upper_bound(1);
            for (unsigned int j = 0; top - bottom > rounding && j < rule.size();
                 ++j)
              result.volume.push_back(
                {{x, bottom + rule.point(j)[0] * (top - bottom)},
                 (right - left) * rule.weight(i) * (top - bottom) *
                   rule.weight(j)});
          }
    }
  } // namespace

  std::shared_ptr<const DomainShape<2>>
  make_polygon_shape(const Domain<2>::Polygon              &rings,
                     const std::vector<types::boundary_id> &boundary_ids)
  {
    return std::make_shared<PolygonShape>(rings, boundary_ids);
  }
} // namespace dealii::Wavelets::internal
