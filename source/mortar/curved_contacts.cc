#include <boost/pending/disjoint_sets.hpp>

#include "base/box_search.h"
#include "lac/tensor_product.h"
#include "mortar/curved_contacts.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The cosine of the angle up to which two faces belong to one smooth
     * surface: 46 degrees.
     */
    constexpr double gentle = 0.695;

    /**
     * The tiles along a patch's side. This is a power of two, so that tiles end
     * where cells do.
     */
    constexpr unsigned int n_tiles = 16;
  } // namespace

  CurvedSurfaces::CurvedSurfaces(const std::vector<BoundaryPanel> &panels,
                                 const double                      tolerance)
    : adjacent(panels.size())
    , panels(panels)
    , tolerance(tolerance)
    , bulges(panels.size(), 0.)
  {
    find_adjacent();
    estimate_bulges();
    for (unsigned int p = 0; p < panels.size(); ++p)
      {
        const BoundaryPanel &panel = panels[p];
        for_each_index(
          uniform_index<2>(panel.patch != nullptr ? n_tiles : 1),
          [&](const Index<2> &index) {
            Tile &tile = tiles.emplace_back(
              Tile{p, panel.outline, panel.corners, panel.normal});
            double bulge = bulges[p] + panel.warp;
            if (panel.patch != nullptr)
              {
                const auto at = [&](const unsigned int step) {
                  return Point<2>((index[0] + step) * panel.lengths[0] /
                                    n_tiles,
                                  (index[1] + step) * panel.lengths[1] /
                                    n_tiles);
                };
                tile.outline = ConvexPolygon::rectangle(at(0), at(1));
                for (unsigned int v = 0; v < 4; ++v)
                  tile.corners[v] = panel.point_at(tile.outline.vertices[v]);
                tile.normal =
                  cross_product_3d(tile.corners[2] - tile.corners[0],
                                   tile.corners[3] - tile.corners[1]);
                tile.normal /= panel.is_mirrored() ? -tile.normal.norm() :
                                                     tile.normal.norm();
                bulge =
                  2 * panel.point_at(tile.outline.centre())
                        .distance((tile.corners[0] + tile.corners[2]) / 2);
              }
            boxes.emplace_back(tile.corners).extend(bulge + tolerance);
          });
      }
  }

  void
  CurvedSurfaces::find_adjacent()
  {
    std::vector<BoundingBox<3>> corners;
    std::vector<unsigned int>   owners;
    for (unsigned int p = 0; p < panels.size(); ++p)
      for (const Point<3> &corner : panels[p].corners)
        {
          corners.emplace_back(std::pair(corner, corner));
          owners.push_back(p);
        }
    const BoxSearch<3> search(corners);
    for (std::size_t k = 0; k < corners.size(); ++k)
      for (const unsigned int other : search.near(corners[k], tolerance))
        if (auto &list = adjacent[owners[k]];
            owners[other] != owners[k] &&
            panels[owners[other]].subdomain == panels[owners[k]].subdomain &&
            std::count(list.begin(), list.end(), owners[other]) == 0)
          list.push_back(owners[other]);
  }

  void
  CurvedSurfaces::estimate_bulges()
  {
    // Refinement without a manifold makes many faces of one plane facet, which
    // stays as far from the surface as it was.
    boost::disjoint_sets_with_storage<> planes(panels.size());
    boost::disjoint_sets_with_storage<> smooth(panels.size());
    const auto for_each_gentle_pair = [&](const auto &f) {
      for (unsigned int a = 0; a < panels.size(); ++a)
        for (const unsigned int b : adjacent[a])
          if (panels[a].patch == nullptr &&
              panels[a].normal * panels[b].normal > gentle)
            f(a, b);
    };
    for_each_gentle_pair([&](const unsigned int a, const unsigned int b) {
      smooth.union_set(a, b);
      if ((panels[a].normal - panels[b].normal).norm() *
            std::sqrt(std::min(panels[a].area, panels[b].area)) <
          tolerance)
        planes.union_set(a, b);
    });
    std::map<std::size_t, std::vector<Point<3>>> corners_of_plane;
    for (unsigned int p = 0; p < panels.size(); ++p)
      {
        smooth_parts.push_back(smooth.find_set(p));
        std::vector<Point<3>> &corners = corners_of_plane[planes.find_set(p)];
        corners.insert(corners.end(),
                       panels[p].corners.begin(),
                       panels[p].corners.end());
      }

    // A facet of width w that turns by the angle a into its neighbours is w a /
    // 8 from a cylinder, and up to twice that from a sphere. A much narrower
    // neighbour says less.
    std::map<std::size_t, double>                 bulge_of_plane;
    std::set<std::pair<std::size_t, std::size_t>> seen;
    for_each_gentle_pair([&](const unsigned int a, const unsigned int b) {
      const std::pair<std::size_t, std::size_t> pair(planes.find_set(a),
                                                     planes.find_set(b));
      if (pair.first == pair.second || !seen.insert(pair).second)
        return;
      const Tensor<1, 3> turn = panels[b].normal - panels[a].normal;
      const auto         width_times_angle = [&](const std::size_t plane) {
        const std::vector<Point<3>> &corners = corners_of_plane[plane];
        const auto [low, high] =
          std::minmax_element(corners.begin(),
                              corners.end(),
                              [&](const Point<3> &p, const Point<3> &q) {
                                return (q - p) * turn > 0;
                              });
        return (*high - *low) * turn;
      };
      double &bulge = bulge_of_plane[pair.first];
      bulge         = std::max(bulge,
                       std::min(width_times_angle(pair.first),
                                4 * width_times_angle(pair.second)) /
                         3);
    });
    for (unsigned int p = 0; p < panels.size(); ++p)
      bulges[p] = bulge_of_plane[planes.find_set(p)];
  }

  std::array<ConvexPolygon, 2>
  CurvedSurfaces::overlap(const BoundaryPanel &host,
                          const Tile          &host_tile,
                          const BoundaryPanel &guest,
                          const Tile          &guest_tile,
                          double              &distortion)
  {
    ConvexPolygon image;
    for (const Point<2> &vertex : guest_tile.outline.vertices)
      {
        const Point<3> corner = guest.point_at(vertex);
        image.vertices.push_back(
          host.frame_near(corner, host_tile.outline.centre()).to_plane(corner));
      }
    std::array<ConvexPolygon, 2> regions = {
      {host_tile.outline.intersection(image.oriented()), {}}};
    if (host.patch == nullptr)
      {
        regions[1] = guest_tile.outline.intersection(host.project(guest.frame));
        return regions;
      }

    // The way back is by the corners, so that the parts of one tile fit
    // together exactly.
    for (const Point<2> &vertex : regions[0].vertices)
      regions[1].vertices.push_back(
        guest_tile.outline.from_unit(image.to_unit(vertex)));
    regions[1]            = regions[1].oriented();
    const Point<3> centre = guest.point_at(guest_tile.outline.centre());
    distortion =
      3 * image.centre().distance(
            host.frame_near(centre, image.centre()).to_plane(centre));
    return regions;
  }

  std::vector<CurvedContact>
  CurvedSurfaces::find_contacts(
    const std::function<bool(unsigned int, unsigned int)> &is_wanted,
    const Tensor<1, 3>                                    &shift) const
  {
    // Two approximations of one surface cross or touch somewhere, and stay
    // close wherever they face each other. Sides with a clearance do not touch,
    // and sides that only graze each other move apart.
    struct Candidate
    {
      std::vector<CurvedContact> contacts;
      bool                       touches     = false;
      bool                       stays_close = true;
    };
    std::map<std::pair<unsigned int, unsigned int>, Candidate> candidates;
    const BoxSearch<3>                                         search(boxes);
    for (std::size_t t = 0; t < tiles.size(); ++t)
      {
        std::optional<BoundaryPanel> moved;
        for (const unsigned int other :
             search.near(translated(boxes[t], shift)))
          {
            const std::array<const Tile *, 2> pair = {
              {&tiles[t], &tiles[other]}};
            const unsigned int a = pair[0]->panel;
            const unsigned int b = pair[1]->panel;
            if (!(pair[0]->normal * pair[1]->normal < -gentle) ||
                !is_wanted(a, b))
              continue;
            const std::array<const BoundaryPanel *, 2> sides = {
              {moved ? &*moved : &moved.emplace(panels[a].translated(shift)),
               &panels[b]}};
            const unsigned int h          = sides[1]->patch != nullptr ? 1 : 0;
            double             distortion = 0;
            auto               regions    = overlap(
              *sides[h], *pair[h], *sides[1 - h], *pair[1 - h], distortion);
            if (!regions[0].is_wider_than(tolerance) &&
                !regions[1].is_wider_than(tolerance))
              continue;

            Candidate &candidate =
              candidates[{smooth_parts[a], smooth_parts[b]}];
            std::vector<Point<2>> samples = regions[1].vertices;
            if (!samples.empty())
              samples.push_back(regions[1].centre());
            for (const Point<2> &sample : samples)
              {
                const Point<3> point = sides[1 - h]->point_at(sample);
                const Point<2> foot  = sides[h]->locate(
                  point,
                  sides[h]->frame_near(point, pair[h]->outline.centre()));
                const double gap =
                  (point - sides[h]->point_at(foot)) * pair[h]->normal;
                // Beyond its rim a patch goes on straight, which says nothing.
                if (sides[h]->patch != nullptr &&
                    (std::min(foot[0], foot[1]) < -tolerance ||
                     foot[0] > sides[h]->lengths[0] + tolerance ||
                     foot[1] > sides[h]->lengths[1] + tolerance))
                  continue;
                candidate.touches = candidate.touches || gap <= 2 * tolerance;
                candidate.stays_close =
                  candidate.stays_close &&
                  std::abs(gap) <= bulges[a] + bulges[b] + 2 * tolerance;
              }
            candidate.contacts.push_back({{{a, b}},
                                          {{regions[h], regions[1 - h]}},
                                          bulges[a] + bulges[b] + distortion});
          }
      }

    std::vector<CurvedContact> contacts;
    for (const auto &[parts, candidate] : candidates)
      if (candidate.touches && candidate.stays_close)
        contacts.insert(contacts.end(),
                        candidate.contacts.begin(),
                        candidate.contacts.end());
    return contacts;
  }
} // namespace dealii::Wavelets::internal
