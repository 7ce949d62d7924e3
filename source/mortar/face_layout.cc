#include <dealii_wavelets/base/exceptions.h>

#include "base/box_search.h"
#include "base/format.h"
#include "lac/tensor_product.h"
#include "mortar/face_layout.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A point at which two flat panels lie on each other. */
    std::optional<Point<3>>
    find_panel_overlap(const BoundaryPanel &a,
                       const BoundaryPanel &b,
                       const double         tolerance)
    {
      const BoundaryPanel &large = a.area > b.area ? a : b;
      const BoundaryPanel &small = a.area > b.area ? b : a;
      if (std::max(a.warp, b.warp) > tolerance ||
          std::abs(a.normal * b.normal) < 0.9999)
        return std::nullopt;
      for (const Point<3> &corner : small.corners)
        if (std::abs(large.normal * (corner - large.corners[0])) > tolerance)
          return std::nullopt;

      const auto frame = PlaneFrame::around(large.corners[0], large.normal);
      const ConvexPolygon common =
        small.project(frame).intersection(large.project(frame));
      if (!common.is_wider_than(tolerance))
        return std::nullopt;
      return frame.to_space(common.centre());
    }

    /**
     * For sides of patches that are the same but for a symmetry of the square.
     */
    std::optional<PlaneMap>
    match_whole_sides(const BoundaryPanel &a,
                      const BoundaryPanel &b,
                      const double         tolerance)
    {
      if (a.patch == nullptr || b.patch == nullptr)
        return std::nullopt;
      for (unsigned int symmetry = 0; symmetry < 8; ++symmetry)
        {
          PlaneMap map;
          for (unsigned int d = 0; d < 2; ++d)
            {
              map.shift[d]                          = (symmetry >> d) % 2;
              map.matrix[d][(d + symmetry / 4) % 2] = 1 - 2 * map.shift[d];
            }
          bool agree = true;
          for (const double s : {0., 1., 0.23, 0.57, 0.81})
            for (const double t : {0., 1., 0.17, 0.47, 0.73})
              agree = agree && a.position({s, t}).distance(
                                 b.position(map({s, t}))) <= tolerance;
          if (!agree)
            continue;
          for (unsigned int d = 0; d < 2; ++d)
            {
              map.shift[d] *= b.lengths[d];
              for (unsigned int e = 0; e < 2; ++e)
                map.matrix[d][e] *= b.lengths[d] / a.lengths[e];
            }
          return map;
        }
      return std::nullopt;
    }

    /**
     * For each direction of a patch, into how many parts its edges must be
     * divided to be straight to within `deviation`. All its sides take the
     * same, so that their triangles leave no cracks.
     */
    Index<3>
    count_divisions(const Patch<3> &patch, const double deviation)
    {
      Index<3> counts = uniform_index<3>(4);
      for (unsigned int d = 0; d < 3 && !patch.get_box(); ++d)
        {
          constexpr unsigned int n     = 16;
          double                 bulge = 0;
          for_each_index(Index<3>{{n, 3, 3}}, [&](const Index<3> &index) {
            const auto at = [&](const double share) {
              Point<3> point;
              point[d]           = (index[0] + share) / n;
              point[(d + 1) % 3] = index[1] / 2.;
              point[(d + 2) % 3] = index[2] / 2.;
              return patch.unit_to_real(point);
            };
            bulge = std::max(bulge, at(0.5).distance((at(0) + at(1)) / 2));
          });
          counts[d] = static_cast<unsigned int>(
            std::clamp(n * std::sqrt(bulge / deviation), 8., 128.));
        }
      return counts;
    }

    /** Append the triangles of a panel that is divided into a grid. */
    void
    add_triangles(const BoundaryPanel       &panel,
                  const Index<2>            &counts,
                  FlatFacet<3>               facet,
                  std::vector<FlatFacet<3>> &facets)
    {
      for_each_index(counts, [&](const Index<2> &cell) {
        const auto at = [&](const double s, const double t) {
          return panel.position(
            {(cell[0] + s) / counts[0], (cell[1] + t) / counts[1]});
        };
        std::array<Point<3>, 4> corners = {
          {at(0, 0), at(1, 0), at(1, 1), at(0, 1)}};
        if (panel.is_mirrored())
          std::swap(corners[1], corners[3]);
        const auto add = [&](const unsigned int second) {
          facet.corners = {{corners[0], corners[second], corners[second + 1]}};
          facets.push_back(facet);
        };

        const Tensor<1, 3> normal =
          cross_product_3d(corners[2] - corners[0], corners[3] - corners[1]);
        facet.deviation = panel.slack;
        if (panel.warp > 0)
          for (const Point<3> &point : {corners[1],
                                        at(0.5, 0.5),
                                        at(0.5, 0),
                                        at(0.5, 1),
                                        at(0, 0.5),
                                        at(1, 0.5)})
            facet.deviation =
              std::max(facet.deviation,
                       panel.slack + 1.3 *
                                       std::abs(normal * (point - corners[0])) /
                                       normal.norm());
        // On a triangle of a mesh, the second and third corner are one.
        if (panel.corners.size() == 4)
          add(1);
        add(2);
      });
    }

    std::vector<FlatFacet<3>>
    make_triangles(const std::vector<BoundaryPanel> &panels,
                   const LayoutChecks<3>            &checks)
    {
      std::vector<FlatFacet<3>> facets;
      Index<3>                  divisions{};
      for (unsigned int p = 0; p < panels.size(); ++p)
        {
          const BoundaryPanel &panel     = panels[p];
          Index<2>             counts    = {{1, 1}};
          double               cell_area = panel.area;
          if (panel.patch != nullptr)
            {
              if (panel.side == 0)
                divisions =
                  count_divisions(*panel.patch, 2e-4 * checks.diameter);
              cell_area = 1;
              for (unsigned int d = 0; d < 2; ++d)
                {
                  counts[d] = divisions[panel.directions()[d]];
                  cell_area *=
                    panel.lengths[d] /
                    WaveletGrid<3>(*checks.subdomains[panel.subdomain].space)
                      .resolution(panel.directions()[d]);
                }
            }
          add_triangles(panel,
                        counts,
                        {{},
                         0,
                         std::sqrt((panel.corners.size() == 3 ? 2 : 1) *
                                   cell_area),
                         panel.subdomain,
                         p,
                         panel.boundary_id,
                         panel.is_outer},
                        facets);
        }
      return facets;
    }

    void
    check_boxes(const std::vector<Subdomain<3>> &subdomains,
                const LayoutChecks<3>           &checks)
    {
      const auto box_of = [&](const unsigned int s) {
        return subdomains[s].space != nullptr ?
                 subdomains[s].space->get_patch().get_box() :
                 std::nullopt;
      };
      for (unsigned int a = 0; a < subdomains.size(); ++a)
        for (unsigned int b = a + 1; b < subdomains.size(); ++b)
          if (const auto first = box_of(a), second = box_of(b); first && second)
            {
              Point<3> centre;
              bool     are_apart = false;
              for (unsigned int d = 0; d < 3; ++d)
                {
                  const double low =
                    std::max(first->lower_bound(d), second->lower_bound(d));
                  const double high =
                    std::min(first->upper_bound(d), second->upper_bound(d));
                  centre[d] = (low + high) / 2;
                  are_apart = are_apart || high - low <= checks.tolerance;
                }
              AssertThrow(are_apart, checks.overlap(a, b, centre));
            }
    }
  } // namespace

  FaceLayout::FaceLayout(const std::vector<Subdomain<3>>      &subdomains,
                         std::vector<std::vector<MeshFace<3>>> mesh_boundaries,
                         const MortarCoupling<3>::AdditionalData &data)
  {
    std::map<std::pair<unsigned int, unsigned int>, unsigned int> pieces;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      {
        const std::size_t first = panels.size();
        if (subdomains[s].space == nullptr)
          for (MeshFace<3> &face : std::exchange(mesh_boundaries[s], {}))
            panels.emplace_back(std::move(face));
        for (unsigned int side = 0; subdomains[s].space != nullptr && side < 6;
             ++side)
          {
            BoundaryPanel &panel =
              panels.emplace_back(*subdomains[s].space, side);
            panel.face = faces.size();
            faces.push_back({static_cast<unsigned int>(panels.size() - 1)});
          }
        for (std::size_t p = first; p < panels.size(); ++p)
          {
            panels[p].subdomain = s;
            panels[p].piece =
              pieces.try_emplace({s, panels[p].mesh_face.piece}, pieces.size())
                .first->second;
          }
      }

    std::vector<BoundingBox<3>> bounds;
    for (const BoundaryPanel &panel : panels)
      {
        BoundingBox<3> box(panel.corners);
        box.extend(panel.warp);
        if (panel.subdomain == bounds.size())
          bounds.push_back(box);
        bounds.back().merge_with(box);
      }

    const LayoutChecks<3> checks(subdomains, bounds, data.gap_boundary_ids);
    tolerance    = checks.tolerance;
    bounding_box = checks.bounding_box;
    check_boxes(subdomains, checks);

    // A patch may close on itself; a slit in a mesh stays open.
    const auto are_two = [this](const unsigned int a, const unsigned int b) {
      return a < b && (panels[a].subdomain != panels[b].subdomain ||
                       panels[a].patch != nullptr);
    };
    add_exact_contacts(are_two, {}, checks);
    find_outer_panels();
    add_curved_contacts(are_two, {}, checks);
    for (const auto &ids : data.periodic_boundary_ids)
      {
        const Tensor<1, 3> period = checks.find_period(
          ids, {{outer_points(ids.first), outer_points(ids.second)}});
        const auto are_paired = [&](const unsigned int a,
                                    const unsigned int b) {
          return panels[a].boundary_id == ids.first &&
                 panels[b].boundary_id == ids.second && panels[a].is_outer &&
                 panels[b].is_outer;
        };
        add_exact_contacts(are_paired, period, checks);
        find_outer_panels();
        add_curved_contacts(are_paired, period, checks);
        for (const types::boundary_id id : {ids.first, ids.second})
          AssertThrow(outer_points(id).empty(),
                      checks.not_periodic(ids, outer_points(id)[0]));
      }

    for (unsigned int p = 0; p < panels.size(); ++p)
      for (const auto &neighbour : panels[p].neighbours)
        if (auto &list =
              interfaces[neighbour.interface].panels[neighbour.which];
            list.empty() || list.back() != p)
          list.push_back(p);
    openings =
      inspect_surroundings(make_triangles(panels, checks),
                           checks,
                           [this](unsigned int a, unsigned int b) {
                             if (panels[a].neighbours.size() >
                                 panels[b].neighbours.size())
                               std::swap(a, b);
                             return std::any_of(panels[a].neighbours.begin(),
                                                panels[a].neighbours.end(),
                                                [b](const auto &neighbour) {
                                                  return neighbour.panel == b;
                                                });
                           });
    find_rectangles(subdomains);
  }

  void
  FaceLayout::add_exact_contacts(const Filter          &is_wanted,
                                 const Tensor<1, 3>    &shift,
                                 const LayoutChecks<3> &checks)
  {
    std::vector<BoundingBox<3>> boxes;
    for (const BoundaryPanel &panel : panels)
      boxes.emplace_back(panel.corners).extend(panel.warp);
    const BoxSearch<3> search(boxes);
    const bool         is_periodic = shift.norm() > 0;
    for (unsigned int a = 0; a < panels.size(); ++a)
      for (const unsigned int b :
           search.near(translated(boxes[a], shift), tolerance))
        {
          if (!is_wanted(a, b))
            continue;
          const BoundaryPanel moved = panels[a].translated(shift);
          const auto overlap = find_panel_overlap(moved, panels[b], tolerance);
          std::optional<PlaneMap> map =
            !overlap && moved.warp > tolerance ?
              match_whole_sides(moved, panels[b], tolerance) :
              std::nullopt;
          if (!overlap && !map)
            continue;

          // Sides that face the same way belong to subdomains that overlap.
          const Point<2> u(0.4 * moved.lengths[0], 0.4 * moved.lengths[1]);
          const bool     is_facing =
            overlap ? moved.normal * panels[b].normal < 0 :
                          moved.position({0.4, 0.4}, 10 * tolerance)
                          .distance(position(b, (*map)(u), 10 * tolerance)) >
                        10 * tolerance;
          AssertThrow(is_facing || is_periodic,
                      checks.overlap(panels[a].subdomain,
                                     panels[b].subdomain,
                                     overlap ? *overlap : moved.point_at(u)));
          if (!is_facing)
            continue;
          assign_face(a, panels[b]);
          assign_face(b, panels[a]);
          if (const auto [interface, is_new] = join({{a, b}}, {}, shift, false);
              is_new)
            {
              const PlaneMap forwards =
                map ? *map :
                      panels[a].translated(shift).frame.map_to(panels[b].frame);
              const unsigned int which     = panels[a].neighbours.back().which;
              interface->across[which]     = forwards;
              interface->across[1 - which] = forwards.inverse();
            }
        }
  }

  void
  FaceLayout::add_curved_contacts(const Filter          &is_wanted,
                                  const Tensor<1, 3>    &shift,
                                  const LayoutChecks<3> &checks)
  {

    const auto is_warped_side = [this](const unsigned int p) {
      return panels[p].patch != nullptr && panels[p].warp > tolerance;
    };
    const auto is_free_face = [this](const unsigned int p) {
      return panels[p].patch == nullptr && panels[p].neighbours.empty();
    };
    bool has_candidates = false;
    for (unsigned int p = 0; p < panels.size(); ++p)
      has_candidates = has_candidates || is_warped_side(p) || is_free_face(p);
    if (!has_candidates || (checks.subdomains.size() == 1 && shift.norm() == 0))
      return;
    const CurvedSurfaces surfaces(panels, tolerance);
    const auto           contacts = surfaces.find_contacts(
      [&](const unsigned int a, const unsigned int b) {
        return is_wanted(a, b) && panels[a].is_outer && panels[b].is_outer &&
               (is_warped_side(a) || is_warped_side(b) ||
                (is_free_face(a) && is_free_face(b))) &&
               !checks.is_gap_meant(panels[a].boundary_id,
                                    panels[b].boundary_id);
      },
      shift);

    std::map<unsigned int, unsigned int> face_of_part;
    for (const auto &[pair, regions, slack] : contacts)
      {
        for (const unsigned int p : pair)
          {
            if (panels[p].face == numbers::invalid_unsigned_int)
              {
                panels[p].face =
                  face_of_part
                    .try_emplace(surfaces.smooth_parts[p], faces.size())
                    .first->second;
                if (panels[p].face == faces.size())
                  faces.push_back({p, true});
              }
            // The rims of the plane interfaces next to this one do not quite
            // agree either.
            panels[p].slack = std::max(panels[p].slack, slack);
            for (const unsigned int next : surfaces.adjacent[p])
              panels[next].slack = std::max(panels[next].slack, slack);
          }
        const auto centre =
          [&, &pair = pair, &regions = regions](const unsigned int k) {
            return (regions[k].vertices.empty() ? panels[pair[k]].outline :
                                                  regions[k])
              .centre();
          };
        join(pair,
             {{{0, 0, 0, regions[0], centre(1)},
               {0, 0, 0, regions[1], centre(0)}}},
             shift,
             true);
      }
    if (!contacts.empty())
      find_outer_panels();
  }

  void
  FaceLayout::find_outer_panels()
  {
    for (unsigned int p = 0; p < panels.size(); ++p)
      if (BoundaryPanel &panel = panels[p]; !panel.neighbours.empty())
        {
          std::vector<ConvexPolygon> covers;
          double                     uncovered = panel.outline.area();
          for (const auto &neighbour : panel.neighbours)
            uncovered -= covers.emplace_back(contact(p, neighbour)).area();
          const double sliver =
            std::max(std::min(2 * tolerance * panel.outline.perimeter(),
                              0.01 * panel.outline.area()),
                     std::min(panel.slack * panel.outline.perimeter() / 2,
                              (panel.patch != nullptr ? 0.02 : 0.9) *
                                panel.outline.area()));
          panel.is_outer =
            panel.patch == nullptr && panel.slack == 0 ?
              panel.outline.share_without(covers, 2 * tolerance) > 0 :
              uncovered > sliver;
        }
  }

  std::vector<Point<3>>
  FaceLayout::outer_points(const types::boundary_id id) const
  {
    std::vector<Point<3>> points;
    for (const BoundaryPanel &panel : panels)
      if (panel.is_outer && panel.boundary_id == id)
        points.insert(points.end(), panel.corners.begin(), panel.corners.end());
    return points;
  }

  void
  FaceLayout::assign_face(const unsigned int p, const BoundaryPanel &other)
  {
    BoundaryPanel &panel = panels[p];
    if (panel.face != numbers::invalid_unsigned_int)
      return;

    // The plane of a small panel is much less accurate than its corners.
    const auto face =
      std::find_if(faces.begin(), faces.end(), [&](const Face &candidate) {
        const PlaneFrame  &frame = panels[candidate.first_panel].frame;
        const Tensor<1, 3> normal =
          cross_product_3d(frame.axes[0], frame.axes[1]);
        return !candidate.is_curved &&
               panels[candidate.first_panel].piece == panel.piece &&
               normal * panel.normal > 1 - 1e-6 &&
               std::abs(normal * (panel.corners[0] - frame.origin)) <
                 1e3 * tolerance;
      });
    panel.face  = face - faces.begin();
    panel.frame = face != faces.end() ?
                    panels[face->first_panel].frame :
                    PlaneFrame::around(panel.corners[0],
                                       other.area > panel.area ? -other.normal :
                                                                 panel.normal);
    if (face == faces.end())
      faces.push_back({p});
    panel.outline     = panel.project(panel.frame);
    panel.is_in_frame = true;
  }

  std::pair<FaceLayout::Interface *, bool>
  FaceLayout::join(std::array<unsigned int, 2>             pair,
                   std::array<BoundaryPanel::Neighbour, 2> neighbours,
                   Tensor<1, 3>                            shift,
                   const bool                              is_curved)
  {
    // Within one mesh, the order of the faces decides.
    const auto key = [&](const unsigned int p) {
      return std::pair(panels[p].subdomain, panels[p].face);
    };
    const unsigned int first = key(pair[0]) < key(pair[1]) ? 0 : 1;
    const std::array<unsigned int, 2> both = {
      {panels[pair[first]].face, panels[pair[1 - first]].face}};
    const auto [entry, is_new] = interface_of_faces.try_emplace(
      {{both[0], both[1], shift.norm() > 0 ? 1U : 0U}}, interfaces.size());
    if (is_new)
      interfaces.push_back(
        {both, {}, {}, {}, is_curved, first == 0 ? shift : -shift});
    for (unsigned int k = 0; k < 2; ++k)
      panels[pair[k]].neighbours.push_back({pair[1 - k],
                                            entry->second,
                                            k == first ? 0U : 1U,
                                            neighbours[k].region,
                                            neighbours[k].opposite});
    return {&interfaces[entry->second], is_new};
  }

  void
  FaceLayout::find_rectangles(const std::vector<Subdomain<3>> &subdomains)
  {
    std::vector<std::array<std::vector<double>, 2>> breaks(
      faces.size(), {{{0., 1.}, {0., 1.}}});
    for (unsigned int i = 0; i < interfaces.size(); ++i)
      {
        Interface                                 &interface = interfaces[i];
        const std::array<const BoundaryPanel *, 2> sides     = {
              {&panels[interface.panels[0][0]], &panels[interface.panels[1][0]]}};
        Tensor<2, 2>       matrix = interface.across[0].matrix;
        const unsigned int swap =
          std::abs(matrix[0][1]) > std::abs(matrix[0][0]) ? 1 : 0;
        if (interface.is_curved || !subdomains[sides[0]->subdomain].grid ||
            !subdomains[sides[1]->subdomain].grid ||
            std::abs(matrix[0][1 - swap]) * sides[0]->lengths[1 - swap] +
                std::abs(matrix[1][swap]) * sides[0]->lengths[swap] >
              tolerance)
          continue;

        auto &ranges = interface.rectangle.emplace();
        for (unsigned int which = 0; which < 2; ++which)
          for (unsigned int d = 0; d < 2; ++d)
            {
              const double length = sides[which]->lengths[d];
              const auto   snap   = [&](const double x) {
                auto      &known = breaks[interface.faces[which]][d];
                const auto same =
                  std::find_if(known.begin(), known.end(), [&](const double t) {
                    return std::abs(t * length - x) <= tolerance;
                  });
                return same != known.end() ? *same :
                                                 known.emplace_back(x / length);
              };
              const auto [lower, upper] =
                contact(interface.panels[which][0],
                        {interface.panels[1 - which][0], i, which})
                  .bounds();
              ranges[which][d] = {snap(lower[d]), snap(upper[d])};
            }

        // The map must take one rectangle exactly to the other.
        PlaneMap map;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const unsigned int e    = (d + swap) % 2;
            const Interval    &from = ranges[0][e];
            const Interval    &to   = ranges[1][d];
            map.matrix[d][e] =
              std::copysign((to.end - to.begin) * sides[1]->lengths[d] /
                              ((from.end - from.begin) * sides[0]->lengths[e]),
                            matrix[d][e]);
            map.shift[d] =
              to.centre() * sides[1]->lengths[d] -
              map.matrix[d][e] * from.centre() * sides[0]->lengths[e];
          }
        interface.across = {{map, map.inverse()}};
      }
  }

  ConvexPolygon
  FaceLayout::contact(const unsigned int              panel,
                      const BoundaryPanel::Neighbour &neighbour) const
  {
    if (interfaces[neighbour.interface].is_curved)
      return neighbour.region;
    return panels[panel].outline.intersection(
      panels[neighbour.panel].outline.image(
        interfaces[neighbour.interface].across[1 - neighbour.which]));
  }

  Point<3>
  FaceLayout::position(const unsigned int p,
                       const Point<2>    &coordinates,
                       const double       depth) const
  {
    const BoundaryPanel &panel = panels[p];
    if (panel.patch == nullptr)
      return panel.point_at(coordinates) - depth * panel.normal;
    return panel.position({coordinates[0] / panel.lengths[0],
                           coordinates[1] / panel.lengths[1]},
                          depth);
  }
} // namespace dealii::Wavelets::internal
