#include "base/box_search.h"
#include "mortar/contact_search.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Copies of sides with each point moved to `move(segment, point)`. */
    std::vector<Side>
    moved_sides(const std::vector<Side>                         &sides,
                const std::function<Point<2>(const Side::Segment &,
                                             const Point<2> &)> &move)
    {
      std::vector<Side> result = sides;
      for (std::size_t s = 0; s < sides.size(); ++s)
        {
          result[s].curve = [&side = sides[s], move](const double t) {
            return move(side.segment_at(t), side.position(t));
          };
          for (Side::Segment &segment : result[s].segments)
            for (unsigned int end = 0; end < 2; ++end)
              segment.points[end] = move(segment, segment.points[end]);
        }
      return result;
    }

    /**
     * Finds the contacts between two lists of the same sides, of which the
     * first may have been moved.
     */
    class ContactSearch
    {
    public:
      /**
       * Says whether a pair is wanted, given the numbers of two sides and a
       * segment of each.
       */
      using Filter = std::function<bool(unsigned int,
                                        unsigned int,
                                        const Side::Segment &,
                                        const Side::Segment &)>;

      ContactSearch(const std::array<const std::vector<Side> *, 2> &lists,
                    const LayoutChecks<2>                          &checks,
                    Filter                                          is_wanted)
        : lists(lists)
        , checks(checks)
        , is_wanted(std::move(is_wanted))
      {}

      std::vector<Contact>
      find() const
      {
        std::vector<Contact> contacts = search(lists, false);

        // A chord that is not covered yet may stand for a curve that the other
        // side approximates too. Those that lie exactly on a straight neighbour
        // do not.
        const auto         shares = covered_shares(contacts);
        std::set<ChordKey> settled;
        for (const Contact &contact : contacts)
          for (unsigned int which = 0; which < 2; ++which)
            if (const auto key = key_of(contact, which);
                key && (contact.slack == 0 || shares.at(*key) > whole))
              settled.insert(*key);
        const std::array<std::vector<Side>, 2> curves = {
          {lift(*lists[0], settled), lift(*lists[1], settled)}};
        const std::vector<Contact> along_curves =
          keep_plausible(search({{&curves[0], &curves[1]}}, true), shares);

        const auto replaced = covered_shares(along_curves);
        contacts.erase(
          std::remove_if(contacts.begin(),
                         contacts.end(),
                         [&](const Contact &contact) {
                           return replaced.count(
                                    key_of(contact, 0).value_or(no_chord)) +
                                    replaced.count(
                                      key_of(contact, 1).value_or(no_chord)) >
                                  0;
                         }),
          contacts.end());
        contacts.insert(contacts.end(),
                        along_curves.begin(),
                        along_curves.end());
        return contacts;
      }

    private:
      /** A subdomain, and the number of one of its chords. */
      using ChordKey = std::pair<unsigned int, unsigned int>;
      static constexpr ChordKey no_chord = {numbers::invalid_unsigned_int, 0};
      /**
       * A chord of which this share is covered counts as whole; the rest are
       * slivers.
       */
      static constexpr double whole = 0.999;

      const Side &
      side_of(const Contact &contact, const unsigned int which) const
      {
        return (*lists[which])[contact.sides[which]];
      }

      const Side::Segment &
      segment_of(const Contact &contact, const unsigned int which) const
      {
        return side_of(contact, which)
          .segment_at(contact.interval(which).centre());
      }

      /**
       * The key of the contact's chord, or of one of that chord's neighbours.
       */
      std::optional<ChordKey>
      key_of(const Contact     &contact,
             const unsigned int which,
             const unsigned int neighbour = 0) const
      {
        const auto &chord = segment_of(contact, which).chord;
        return chord ? std::optional(ChordKey(side_of(contact, which).subdomain,
                                              chord->numbers[neighbour])) :
                       std::nullopt;
      }

      std::map<ChordKey, double>
      covered_shares(const std::vector<Contact> &contacts) const
      {
        std::map<ChordKey, double> shares;
        for (const Contact &contact : contacts)
          for (unsigned int which = 0; which < 2; ++which)
            if (const Side::Segment &segment = segment_of(contact, which);
                segment.chord)
              shares[*key_of(contact, which)] +=
                (contact.interval(which).end - contact.interval(which).begin) *
                segment.length() /
                segment.chord->ends[0].distance(segment.chord->ends[1]);
        return shares;
      }

      /** Replace the chords that are not settled by their curves. */
      static std::vector<Side>
      lift(const std::vector<Side> &sides, const std::set<ChordKey> &settled)
      {
        std::vector<Side> result =
          moved_sides(sides,
                      [](const Side::Segment &segment, const Point<2> &point) {
                        return segment.chord ? segment.chord->lift(point) :
                                               point;
                      });
        for (std::size_t s = 0; s < sides.size(); ++s)
          for (std::size_t i = 0; i < sides[s].segments.size(); ++i)
            if (Side::Segment &segment = result[s].segments[i];
                segment.chord &&
                settled.count(
                  {sides[s].subdomain, segment.chord->numbers[0]}) == 0)
              segment.is_affine = false;
            else
              {
                segment = sides[s].segments[i];
                segment.chord.reset();
              }
        return result;
      }

      /** A face of a mesh may cut across a curved side like a chord. */
      static double
      sagitta(const std::array<const Side *, 2>          &sides,
              const std::array<const Side::Segment *, 2> &segments)
      {
        double length = 0;
        for (unsigned int i = 0; i < 2; ++i)
          if (!sides[i]->faces.empty())
            length = std::max(length, segments[i]->length());
        return length *
               std::min(
                 0.2,
                 0.25 * length *
                   std::max(segments[0]->is_affine ? 0 : segments[0]->curvature,
                            segments[1]->is_affine ? 0 :
                                                     segments[1]->curvature));
      }

      std::vector<Contact>
      search(const std::array<const std::vector<Side> *, 2> &sides,
             const bool                                      are_lifted) const
      {
        const auto bulge = [&](const Side::Segment &segment) {
          return are_lifted && segment.chord ? segment.chord->bulge() : 0;
        };
        const auto box_of = [&](const Side::Segment &segment) {
          BoundingBox<2> box(segment.points);
          box.extend(0.2 * segment.length() + bulge(segment) +
                     checks.tolerance);
          return box;
        };
        std::vector<std::pair<unsigned int, const Side::Segment *>> entries;
        std::vector<BoundingBox<2>>                                 boxes;
        for (unsigned int s = 0; s < sides[1]->size(); ++s)
          for (const Side::Segment &segment : (*sides[1])[s].segments)
            {
              entries.emplace_back(s, &segment);
              boxes.push_back(box_of(segment));
            }
        const BoxSearch<2> tree(boxes);

        std::vector<Contact> contacts;
        for (unsigned int s = 0; s < sides[0]->size(); ++s)
          for (const Side::Segment &segment : (*sides[0])[s].segments)
            for (const unsigned int k : tree.near(box_of(segment)))
              {
                const auto [other, opposite]           = entries[k];
                const std::array<const Side *, 2> pair = {
                  {&(*sides[0])[s], &(*sides[1])[other]}};
                const double bulges = bulge(segment) + bulge(*opposite);
                const bool   is_meant =
                  checks.is_gap_meant(segment.boundary_id,
                                      opposite->boundary_id);
                if (!is_wanted(s, other, segment, *opposite) ||
                    (are_lifted && (bulges == 0 || is_meant)))
                  continue;
                const double slack =
                  is_meant   ? 0 :
                  are_lifted ? bulges / 2 :
                               sagitta(pair, {{&segment, opposite}});
                auto       contact   = find_contact(pair,
                                            {{&segment, opposite}},
                                            checks.tolerance + slack,
                                            checks.tolerance);
                const bool is_facing = pair[0]->outer_normal(segment) *
                                         pair[1]->outer_normal(*opposite) <
                                       0;
                AssertThrow(!contact || is_facing || are_lifted ||
                              lists[0] != lists[1],
                            checks.overlap(pair[0]->subdomain,
                                           pair[1]->subdomain,
                                           pair[0]->position(
                                             contact->interval(0).centre())));
                if (contact && is_facing)
                  {
                    contact->sides = {{s, other}};
                    contact->slack = are_lifted ? 3 * slack : slack;
                    contacts.push_back(*contact);
                  }
              }
        return contacts;
      }

      /**
       * Two polygons in one curve cross or touch along every chord of the
       * coarser, and cover each other. Sides with a clearance do not touch, and
       * sides that only graze each other cover no whole chord.
       */
      std::vector<Contact>
      keep_plausible(const std::vector<Contact>       &contacts,
                     const std::map<ChordKey, double> &earlier_shares) const
      {
        const auto         shares = covered_shares(contacts);
        std::set<ChordKey> touching;
        for (const Contact &contact : contacts)
          for (const std::size_t end :
               {std::size_t(0), contact.parameters[0].size() - 1})
            if (const Tensor<1, 2> gap =
                  side_of(contact, 1).position(contact.parameters[1][end]) -
                  side_of(contact, 0).position(contact.parameters[0][end]);
                gap *
                  side_of(contact, 0).outer_normal(segment_of(contact, 0)) <=
                2 * checks.tolerance)
              for (unsigned int k = 0; k < 6; ++k)
                touching.insert(
                  key_of(contact, k % 2, k / 2).value_or(no_chord));
        touching.erase(no_chord);

        const auto share_in = [](const std::map<ChordKey, double> &list,
                                 const ChordKey                   &key) {
          return list.count(key) > 0 ? list.at(key) : 0;
        };
        std::vector<Contact> kept;
        for (const Contact &contact : contacts)
          {
            bool touches    = false;
            bool is_covered = true;
            for (unsigned int which = 0; which < 2; ++which)
              if (const auto key = key_of(contact, which))
                {
                  touches = touches || touching.count(*key) > 0;
                  // At the end of an interface, a chord beside a covered one
                  // may be covered in part.
                  double best = 0;
                  for (unsigned int k = 0; k < 3; ++k)
                    best = std::max(
                      {best,
                       share_in(shares, *key_of(contact, which, k)),
                       share_in(earlier_shares, *key_of(contact, which, k))});
                  is_covered =
                    is_covered && best > whole &&
                    shares.at(*key) > share_in(earlier_shares, *key) +
                                        (shares.at(*key) > whole ? 0 : 1e-2);
                }
            if (touches && is_covered)
              kept.push_back(contact);
          }
        return kept;
      }

      const std::array<const std::vector<Side> *, 2> lists;
      const LayoutChecks<2>                         &checks;
      const Filter                                   is_wanted;
    };
  } // namespace

  std::vector<Contact>
  find_contacts(const std::vector<Side> &sides, const LayoutChecks<2> &checks)
  {
    // A patch may close on itself; a slit in a mesh stays open.
    return ContactSearch({{&sides, &sides}},
                         checks,
                         [&](const unsigned int a,
                             const unsigned int b,
                             const auto &,
                             const auto &) {
                           return a < b &&
                                  (sides[a].subdomain != sides[b].subdomain ||
                                   sides[a].faces.empty());
                         })
      .find();
  }

  std::vector<Contact>
  find_periodic_contacts(
    const std::vector<Side>                                 &sides,
    const LayoutChecks<2>                                   &checks,
    const std::pair<types::boundary_id, types::boundary_id> &ids,
    const Tensor<1, 2>                                      &period)
  {
    std::vector<Side> moved =
      moved_sides(sides,
                  [period](const Side::Segment &, const Point<2> &point) {
                    return point + period;
                  });
    for (Side &side : moved)
      for (Side::Segment &segment : side.segments)
        for (unsigned int end = 0; end < 2 && segment.chord; ++end)
          segment.chord->ends[end] += period;
    std::vector<Contact> contacts =
      ContactSearch({{&moved, &sides}},
                    checks,
                    [&](unsigned int,
                        unsigned int,
                        const Side::Segment &a,
                        const Side::Segment &b) {
                      return a.boundary_id == ids.first &&
                             b.boundary_id == ids.second;
                    })
        .find();
    for (Contact &contact : contacts)
      {
        contact.shift = period;
        if (contact.sides[0] > contact.sides[1])
          {
            std::swap(contact.sides[0], contact.sides[1]);
            std::swap(contact.parameters[0], contact.parameters[1]);
            contact.shift *= -1;
          }
      }
    return contacts;
  }
} // namespace dealii::Wavelets::internal
