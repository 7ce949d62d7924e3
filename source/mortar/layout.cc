#include <dealii_wavelets/base/exceptions.h>

#include <set>

#include "mortar/contact_search.h"
#include "mortar/layout.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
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

  Layout::Layout(const std::vector<Subdomain<2>>         &subdomains,
                 std::vector<std::vector<MeshFace<2>>>    mesh_boundaries,
                 const MortarCoupling<2>::AdditionalData &data)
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
    const LayoutChecks<2> checks(subdomains, bounds, data.gap_boundary_ids);
    tolerance    = checks.tolerance;
    bounding_box = checks.bounding_box;

    std::vector<Contact> contacts = find_contacts(sides, checks);
    partition_sides(contacts);
    for (const auto &ids : data.periodic_boundary_ids)
      {
        const std::vector<Contact> periodic = find_periodic_contacts(
          sides,
          checks,
          ids,
          checks.find_period(
            ids, {{outer_points(ids.first), outer_points(ids.second)}}));
        contacts.insert(contacts.end(), periodic.begin(), periodic.end());
        partition_sides(contacts);
        for (const types::boundary_id id : {ids.first, ids.second})
          AssertThrow(outer_points(id).empty(),
                      checks.not_periodic(ids, outer_points(id)[0]));
      }

    std::map<const Side::Segment *, double> sagittas;
    for (const Contact &contact : contacts)
      for (unsigned int which = 0; which < 2; ++which)
        if (const Side &side = sides[contact.sides[which]];
            !side.faces.empty() && contact.slack > 0)
          {
            double &known =
              sagittas[&side.segment_at(contact.interval(which).centre())];
            known = std::max(known, contact.slack);
          }
    group_contacts(std::move(contacts));
    openings =
      inspect_surroundings(make_facets(subdomains, sagittas),
                           checks,
                           [](unsigned int, unsigned int) { return false; });
  }

  std::vector<Point<2>>
  Layout::outer_points(const types::boundary_id id) const
  {
    std::vector<Point<2>> points;
    for (unsigned int s = 0; s < sides.size(); ++s)
      for (const auto &[interval, own_id] : outer_parts[s])
        if (own_id == id)
          points.insert(points.end(),
                        {sides[s].position(interval.begin),
                         sides[s].position(interval.end)});
    return points;
  }

  void
  Layout::partition_sides(std::vector<Contact> &contacts)
  {
    std::vector<std::vector<std::pair<Contact *, unsigned int>>> on_side(
      sides.size());
    for (Contact &contact : contacts)
      for (unsigned int which = 0; which < 2; ++which)
        on_side[contact.sides[which]].emplace_back(&contact, which);

    outer_parts.assign(sides.size(), {});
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
                  const Tensor<1, 2> gap =
                    other.position(across) - side.position(t) -
                    (next->second == 0 ? 1. : -1.) * next->first->shift;
                  return (4 * tolerance + gap.norm() +
                          0.01 * next->first->slack) /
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
                   WaveletGrid<2>(*subdomain.space).resolution(1 - side.number / 2) :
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
