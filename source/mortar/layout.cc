#include <dealii_wavelets/base/exceptions.h>

#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <set>

#include "mortar/layout.h"
#include "mortar/layout_checks.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    namespace index = boost::geometry::index;
    using Corner    = boost::geometry::model::d2::point_xy<double>;
    using Box       = boost::geometry::model::box<Corner>;

    struct SegmentOfSide
    {
      unsigned int         side;
      const Side::Segment *segment;
    };
    using Tree = index::rtree<std::pair<Box, SegmentOfSide>, index::linear<16>>;

    Box
    box_around(const Point<2> &a, const Point<2> &b, const double margin)
    {
      return {{std::min(a[0], b[0]) - margin, std::min(a[1], b[1]) - margin},
              {std::max(a[0], b[0]) + margin, std::max(a[1], b[1]) + margin}};
    }

    template <typename Function>
    void
    for_each_near(const Tree &tree, const Box &box, const Function &f)
    {
      for (auto entry = tree.qbegin(index::intersects(box));
           entry != tree.qend();
           ++entry)
        f(entry->second);
    }

    /** A face of a mesh may cut across a curved side like a chord. */
    double
    sagitta(const std::array<const Side *, 2>          &sides,
            const std::array<const Side::Segment *, 2> &segments)
    {
      double length = 0;
      for (unsigned int i = 0; i < 2; ++i)
        if (!sides[i]->faces.empty())
          length = std::max(length, segments[i]->length());
      return length * std::min(0.2,
                               0.25 * length *
                                 std::max(segments[0]->curvature,
                                          segments[1]->curvature));
    }

    /** Whether two segments cut through each other, and where. */
    std::optional<Point<2>>
    crossing(const Side::Segment &a,
             const Side::Segment &b,
             const double         margin)
    {
      const auto heights = [](const Side::Segment &base,
                              const Side::Segment &other) {
        const Tensor<1, 2> normal =
          cross_product_2d(base.points[1] - base.points[0]) / base.length();
        return std::pair(normal * (other.points[0] - base.points[0]),
                         normal * (other.points[1] - base.points[0]));
      };
      for (const auto &[h0, h1] : {heights(a, b), heights(b, a)})
        if (std::min(h0, h1) > -margin || std::max(h0, h1) < margin)
          return std::nullopt;
      const auto [h0, h1] = heights(a, b);
      return b.points[0] + h0 / (h0 - h1) * (b.points[1] - b.points[0]);
    }

    /** Another subdomain that holds a point, by counting a ray's crossings. */
    std::optional<unsigned int>
    enclosing_subdomain(const Tree              &tree,
                        const std::vector<Side> &sides,
                        const Point<2>          &point,
                        const unsigned int       own)
    {
      std::set<unsigned int> odd;
      const Point<2>         far(tree.bounds().max_corner().get<0>(), point[1]);
      for_each_near(
        tree, box_around(point, far, 0), [&](const SegmentOfSide &entry) {
          const auto &[a, b] = entry.segment->points;
          if (const unsigned int subdomain = sides[entry.side].subdomain;
              subdomain != own && (a[1] > point[1]) != (b[1] > point[1]) &&
              a[0] + (point[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]) >
                point[0] &&
              !odd.insert(subdomain).second)
            odd.erase(subdomain);
        });
      return odd.empty() ? std::nullopt : std::optional(*odd.begin());
    }

    BoundingBox<2>
    box_of(const std::vector<Side> &sides)
    {
      std::vector<Point<2>> points;
      for (const Side &side : sides)
        for (const auto &segment : side.segments)
          points.insert(points.end(),
                        segment.points.begin(),
                        segment.points.end());
      return BoundingBox<2>(points);
    }
  } // namespace

  Layout::Layout(const std::vector<Subdomain<2>>      &subdomains,
                 std::vector<std::vector<MeshFace<2>>> mesh_boundaries)
  {
    std::vector<BoundingBox<2>> bounds;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      {
        std::vector<Side> own = subdomains[s].space != nullptr ?
                                  find_sides(*subdomains[s].space) :
                                  find_sides(std::move(mesh_boundaries[s]));
        bounds.push_back(box_of(own));
        for (Side &side : own)
          sides.emplace_back(std::move(side)).subdomain = s;
      }
    const LayoutChecks<2>      checks(subdomains, bounds);
    const std::vector<double> &narrow = checks.narrow;
    tolerance                         = checks.tolerance;

    std::vector<Tree::value_type> entries;
    for (unsigned int s = 0; s < sides.size(); ++s)
      for (const auto &segment : sides[s].segments)
        entries.emplace_back(box_around(segment.points[0],
                                        segment.points[1],
                                        0.2 * segment.length() + tolerance),
                             SegmentOfSide{s, &segment});
    const Tree tree(entries);

    std::vector<Contact> contacts;
    std::vector<Contact> near_misses;
    for (const auto &entry : entries)
      {
        const SegmentOfSide &a   = entry.second;
        const unsigned int   own = sides[a.side].subdomain;
        for_each_near(
          tree,
          box_around(a.segment->points[0],
                     a.segment->points[1],
                     0.2 * a.segment->length() + narrow[own]),
          [&](const SegmentOfSide &b) {
            // A patch may close on itself; a slit in a mesh stays open.
            const unsigned int other = sides[b.side].subdomain;
            if (b.side <= a.side ||
                (other == own && subdomains[own].space == nullptr))
              return;
            const std::array<const Side *, 2> pair = {
              {&sides[a.side], &sides[b.side]}};
            const std::array<const Side::Segment *, 2> segments = {
              {a.segment, b.segment}};
            const double slack  = tolerance + sagitta(pair, segments);
            const bool   facing = pair[0]->outer_normal(*a.segment) *
                                  pair[1]->outer_normal(*b.segment) <
                                0;

            if (auto contact = find_contact(pair, segments, slack, tolerance))
              {
                AssertThrow(facing,
                            checks.overlap(own,
                                           other,
                                           pair[0]->position(
                                             contact->interval(0).centre())));
                contact->sides = {{a.side, b.side}};
                contacts.push_back(*contact);
              }
            else if (const double gap = std::min(narrow[own], narrow[other]);
                     own != other)
              {
                const double bulge = std::max(
                  a.segment->curvature * std::pow(a.segment->length(), 2),
                  b.segment->curvature * std::pow(b.segment->length(), 2));
                const auto point =
                  crossing(*a.segment, *b.segment, slack + bulge);
                AssertThrow(!point, checks.overlap(own, other, *point));
                if (auto miss =
                      facing ?
                        find_contact(pair, segments, slack + gap, tolerance) :
                        std::nullopt)
                  {
                    miss->sides = {{a.side, b.side}};
                    near_misses.push_back(*miss);
                  }
              }
          });
      }
    partition_sides(contacts);
    group_contacts(std::move(contacts));

    for (unsigned int s = 0; s < sides.size(); ++s)
      for (const auto &segment : sides[s].segments)
        if (const double t =
              (segment.parameters[0] + segment.parameters[1]) / 2;
            is_outer(s, t))
          {
            const Point<2> point =
              sides[s].position(t) -
              2 * tolerance * sides[s].outer_normal(segment);
            const auto other =
              enclosing_subdomain(tree, sides, point, sides[s].subdomain);
            AssertThrow(!other,
                        checks.overlap(sides[s].subdomain,
                                       *other,
                                       sides[s].position(t)));
          }

    for (const Contact &miss : near_misses)
      {
        const auto [a, b]    = miss.sides;
        const double   t     = miss.interval(0).centre();
        const Point<2> point = sides[a].position(t);
        const double   gap   = (sides[b].position(miss.across(0, t)) - point) *
                           sides[a].outer_normal(sides[a].segment_at(t));
        if (!is_outer(a, t) || !is_outer(b, miss.across(0, t)))
          continue;
        AssertThrow(gap > 0,
                    checks.overlap(sides[a].subdomain,
                                   sides[b].subdomain,
                                   point));
        AssertThrow(
          false,
          checks.gap(sides[a].subdomain, sides[b].subdomain, point, gap));
      }
  }

  void
  Layout::partition_sides(std::vector<Contact> &contacts)
  {
    std::vector<std::vector<std::pair<Contact *, unsigned int>>> on_side(
      sides.size());
    for (Contact &contact : contacts)
      for (unsigned int which = 0; which < 2; ++which)
        on_side[contact.sides[which]].emplace_back(&contact, which);

    outer_parts.resize(sides.size());
    for (unsigned int s = 0; s < sides.size(); ++s)
      {
        const Side &side = sides[s];
        auto       &list = on_side[s];
        std::sort(list.begin(), list.end(), [](const auto &a, const auto &b) {
          return a.first->interval(a.second).begin <
                 b.first->interval(b.second).begin;
        });

        auto next = list.begin();
        for (const auto &segment : side.segments)
          {
            const auto [t0, t1]  = segment.parameters;
            const double slack   = 4 * tolerance / side.speed((t0 + t1) / 2);
            double       covered = t0;
            const auto   leave_outside = [&](const double end) {
              auto &parts = outer_parts[s];
              if (!parts.empty() && parts.back().interval.end == covered &&
                  parts.back().boundary_id == segment.boundary_id)
                parts.back().interval.end = end;
              else
                parts.push_back({{covered, end}, segment.boundary_id});
            };

            for (; next != list.end() &&
                   next->first->interval(next->second).centre() < t1;
                 ++next)
              {
                const auto [contact, which] = *next;
                const Interval interval     = contact->interval(which);
                if (interval.begin > covered + slack)
                  leave_outside(interval.begin);
                else
                  contact->move_end(which, interval.begin, covered);
                covered = interval.end < t1 - slack ? interval.end : t1;
                contact->move_end(which, interval.end, covered);
              }
            if (covered < t1)
              leave_outside(t1);
          }
      }
  }

  void
  Layout::group_contacts(std::vector<Contact> contacts)
  {
    std::sort(contacts.begin(),
              contacts.end(),
              [](const Contact &a, const Contact &b) {
                return std::pair(a.sides, a.interval(0).begin) <
                       std::pair(b.sides, b.interval(0).begin);
              });
    for (Contact &contact : contacts)
      {
        const std::array<Interval, 2> intervals = {
          {contact.interval(0), contact.interval(1)}};
        const auto continues = [&](const Interface &last) {
          return last.sides == contact.sides &&
                 last.intervals[0].end == intervals[0].begin &&
                 (last.intervals[1].end == intervals[1].begin ||
                  last.intervals[1].begin == intervals[1].end);
        };
        if (interfaces.empty() || !continues(interfaces.back()))
          interfaces.push_back({contact.sides, intervals, {}});
        Interface &interface = interfaces.back();
        for (unsigned int which = 0; which < 2; ++which)
          interface.intervals[which] = {
            std::min(interface.intervals[which].begin, intervals[which].begin),
            std::max(interface.intervals[which].end, intervals[which].end)};
        interface.contacts.push_back(std::move(contact));
      }
  }

  bool
  Layout::is_outer(const unsigned int side, const double t) const
  {
    return std::any_of(outer_parts[side].begin(),
                       outer_parts[side].end(),
                       [t](const OuterPart &part) {
                         return part.interval.begin <= t &&
                                t <= part.interval.end;
                       });
  }
} // namespace dealii::Wavelets::internal
