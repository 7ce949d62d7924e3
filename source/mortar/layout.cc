#include <dealii_wavelets/base/exceptions.h>

#include <set>

#include "base/box_search.h"
#include "mortar/layout.h"

namespace dealii::Wavelets::internal
{
  namespace
  {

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
                 std::vector<std::vector<MeshFace<2>>> mesh_boundaries,
                 const std::set<types::boundary_id>   &gap_ids)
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
    const LayoutChecks<2> checks(subdomains, bounds, gap_ids);
    tolerance    = checks.tolerance;
    bounding_box = checks.bounding_box;

    std::vector<std::pair<unsigned int, const Side::Segment *>> entries;
    std::vector<BoundingBox<2>>                                 boxes;
    for (unsigned int s = 0; s < sides.size(); ++s)
      for (const auto &segment : sides[s].segments)
        {
          entries.emplace_back(s, &segment);
          boxes.emplace_back(segment.points)
            .extend(0.2 * segment.length() + tolerance);
        }
    const BoxSearch<2> search(boxes);

    std::vector<Contact>                    contacts;
    std::map<const Side::Segment *, double> sagittas;
    for (unsigned int a = 0; a < entries.size(); ++a)
      for (const unsigned int b : search.near(boxes[a]))
        {
          const std::array<const Side *, 2> pair = {
            {&sides[entries[a].first], &sides[entries[b].first]}};
          const std::array<const Side::Segment *, 2> segments = {
            {entries[a].second, entries[b].second}};
          // A patch may close on itself; a slit in a mesh stays open.
          const unsigned int own   = pair[0]->subdomain;
          const unsigned int other = pair[1]->subdomain;
          if (pair[1] <= pair[0] ||
              (other == own && subdomains[own].space == nullptr))
            continue;

          const double slack = checks.is_gap_meant(segments[0]->boundary_id,
                                                   segments[1]->boundary_id) ?
                                 0 :
                                 sagitta(pair, segments);
          if (auto contact =
                find_contact(pair, segments, tolerance + slack, tolerance))
            {
              AssertThrow(pair[0]->outer_normal(*segments[0]) *
                              pair[1]->outer_normal(*segments[1]) <
                            0,
                          checks.overlap(own,
                                         other,
                                         pair[0]->position(
                                           contact->interval(0).centre())));
              contact->sides = {{entries[a].first, entries[b].first}};
              contacts.push_back(*contact);
              // Meshes come first.
              if (slack > 0)
                sagittas[segments[0]] = std::max(sagittas[segments[0]], slack);
            }
        }
    partition_sides(contacts);
    group_contacts(std::move(contacts));
    openings =
      inspect_surroundings(make_facets(subdomains, sagittas),
                           checks,
                           [](unsigned int, unsigned int) { return false; });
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
            const auto [t0, t1] = segment.parameters;

            double     covered       = t0;
            const auto leave_outside = [&](const double end) {
              auto &parts = outer_parts[s];
              if (!parts.empty() && parts.back().interval.end == covered &&
                  parts.back().boundary_id == segment.boundary_id)
                parts.back().interval.end = end;
              else
                parts.push_back({{covered, end}, segment.boundary_id});
            };

            const auto is_in_segment = [&, end = t1](const auto entry) {
              return entry != list.end() &&
                     entry->first->interval(entry->second).centre() < end;
            };
            for (; is_in_segment(next); ++next)
              {
                const auto [contact, which] = *next;
                const Interval interval     = contact->interval(which);
                // Where the sides are a little apart, the end of one is
                // projected beside the end of the other. The sliver between
                // them is no outer boundary.
                const Side &other = sides[contact->sides[1 - which]];
                const auto  slack = [&](const double t) {
                  const double across = next->first->across(next->second, t);
                  return (4 * tolerance +
                          side.position(t).distance(other.position(across))) /
                         side.speed(t);
                };
                const bool reaches_end =
                  !is_in_segment(next + 1) &&
                  interval.end + slack(interval.end) >= t1;
                if (interval.begin > covered + slack(interval.begin))
                  leave_outside(interval.begin);
                else
                  contact->move_end(which, interval.begin, covered);
                covered = reaches_end ? t1 : interval.end;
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

  std::vector<FlatFacet<2>>
  Layout::make_facets(
    const std::vector<Subdomain<2>>               &subdomains,
    const std::map<const Side::Segment *, double> &sagittas) const
  {
    std::vector<FlatFacet<2>> facets;
    for (unsigned int s = 0; s < sides.size(); ++s)
      {
        const Side         &side      = sides[s];
        const Subdomain<2> &subdomain = subdomains[side.subdomain];
        const double        cells_per_parameter =
          side.faces.empty() ?
                   std::exp2(subdomain.levels[1 - side.number / 2]) :
                   1;

        // A straight side of a patch is one segment, and is divided to be
        // looked at in more places.
        std::set<double>  breaks;
        const std::size_t n =
          side.faces.empty() ? std::max<std::size_t>(side.segments.size(), 16) :
                               side.segments.size();
        for (std::size_t i = 0; i <= n; ++i)
          breaks.insert(side.end() * i / n);
        for (const OuterPart &part : outer_parts[s])
          breaks.insert({part.interval.begin, part.interval.end});

        auto   part  = outer_parts[s].begin();
        double begin = 0;
        for (const double end : breaks)
          if (side.position(begin).distance(side.position(end)) > tolerance)
            {
              const double t = (begin + end) / 2;
              while (part != outer_parts[s].end() && part->interval.end < t)
                ++part;
              const Side::Segment &segment = side.segment_at(t);
              const auto           known   = sagittas.find(&segment);
              FlatFacet<2>        &facet   = facets.emplace_back(FlatFacet<2>{
                         {{side.position(std::exchange(begin, end)),
                           side.position(end)}},
                         std::max(segment.curvature * std::pow(segment.length(), 2) / 6,
                         known != sagittas.end() ? known->second : 0),
                         side.speed(t) / cells_per_parameter,
                         side.subdomain,
                         s,
                         segment.boundary_id,
                         part != outer_parts[s].end() && part->interval.begin < t});
              if (!side.subdomain_on_left)
                std::swap(facet.corners[0], facet.corners[1]);
            }
      }
    return facets;
  }
} // namespace dealii::Wavelets::internal
