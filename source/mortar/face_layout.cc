#include <dealii_wavelets/base/exceptions.h>

#include "base/format.h"
#include "mortar/face_layout.h"
#include "mortar/layout_checks.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Where two flat panels are parallel and close. */
    struct PanelOverlap
    {
      double area;
      /** On the larger one, and how far the other is in front of it. */
      Point<3>     centre;
      Tensor<1, 3> normal;
      double       gap;
    };

    std::optional<PanelOverlap>
    find_panel_overlap(const BoundaryPanel &a,
                       const BoundaryPanel &b,
                       const double         distance,
                       const double         tolerance)
    {
      const BoundaryPanel &large = a.area > b.area ? a : b;
      const BoundaryPanel &small = a.area > b.area ? b : a;
      if (std::max(a.warp, b.warp) > tolerance ||
          std::abs(a.normal * b.normal) < 0.9999)
        return std::nullopt;
      double gap = 0;
      for (const Point<3> &corner : small.corners)
        if (const double height = large.normal * (corner - large.corners[0]);
            std::abs(height) > std::abs(gap))
          gap = height;
      if (std::abs(gap) > distance)
        return std::nullopt;

      const auto frame = PlaneFrame::around(large.corners[0], large.normal);
      const ConvexPolygon common =
        small.project(frame).intersection(large.project(frame));
      if (!common.is_wider_than(tolerance))
        return std::nullopt;
      return PanelOverlap{common.area(),
                          frame.to_space(common.centre()),
                          large.normal,
                          gap};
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

    /** Find, by samples, what the comparison of flat panels cannot. */
    void
    check_surroundings(const BoundaryPanel   &panel,
                       const PanelSearch     &search,
                       const LayoutChecks<3> &checks)
    {
      const std::vector<double> samples =
        panel.patch != nullptr ?
          std::vector{0.01, 0.13, 0.29, 0.47, 0.61, 0.77, 0.89, 0.99} :
          std::vector{0.05, 0.41, 0.93};
      const unsigned int own = panel.subdomain;
      for (const double s : samples)
        for (const double t : samples)
          {
            const Point<3> point = panel.position({s, t}, 2 * checks.tolerance);
            const auto     other = search.subdomain_at(point, own);
            AssertThrow(!other,
                        panel.warp > checks.tolerance ?
                          checks.curved(own, *other, point) :
                          checks.overlap(own, *other, point));
          }
      if (panel.neighbours.empty())
        for (const double reach :
             {2 * checks.tolerance,
              std::min(checks.narrow[own], 0.02 * std::sqrt(panel.area))})
          {
            const Point<3> point = panel.position({0.37, 0.47}, -reach);
            const auto     other = search.subdomain_at(point, own);
            AssertThrow(!other || reach > checks.narrow[*other],
                        checks.curved(own, *other, point));
          }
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
                         std::vector<std::vector<MeshFace<3>>> mesh_boundaries)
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
            const Point<3> origin = panel.position({0, 0});
            panel.face            = faces.size();
            panel.outline = ConvexPolygon::rectangle({0, 0}, panel.lengths);
            faces.push_back(
              {static_cast<unsigned int>(panels.size() - 1),
               {origin,
                {{(panel.position({1, 0}) - origin) / panel.lengths[0],
                  (panel.position({0, 1}) - origin) / panel.lengths[1]}}}});
          }
        for (std::size_t p = first; p < panels.size(); ++p)
          {
            panels[p].subdomain = s;
            panels[p].piece =
              pieces.try_emplace({s, panels[p].mesh_face.piece}, pieces.size())
                .first->second;
          }
      }

    const PanelSearch     search(subdomains, panels);
    const LayoutChecks<3> checks(subdomains, search.bounds);
    tolerance = checks.tolerance;
    check_boxes(subdomains, checks);

    std::vector<double> covered(panels.size(), 0.);
    for (unsigned int a = 0; a < panels.size(); ++a)
      for (const unsigned int b :
           search.near(a, checks.narrow[panels[a].subdomain]))
        {
          // A patch may close on itself; a slit in a mesh stays open.
          const unsigned int own   = panels[a].subdomain;
          const unsigned int other = panels[b].subdomain;
          if (b <= a || (own == other && panels[a].patch == nullptr))
            continue;
          const auto overlap =
            find_panel_overlap(panels[a],
                               panels[b],
                               own == other ? tolerance :
                                              std::min(checks.narrow[own],
                                                       checks.narrow[other]),
                               tolerance);
          const bool facing = panels[a].normal * panels[b].normal < 0;
          if (overlap && std::abs(overlap->gap) <= tolerance)
            {
              AssertThrow(facing, checks.overlap(own, other, overlap->centre));
              add_contact(a, b, std::nullopt);
              covered[a] += overlap->area;
              covered[b] += overlap->area;
            }
          else if (overlap && facing)
            {
              AssertThrow(overlap->gap > 0,
                          checks.overlap(own, other, overlap->centre));
              AssertThrow(
                search.subdomain_at(overlap->centre +
                                      overlap->gap / 2.1 * overlap->normal,
                                    own),
                checks.gap(own, other, overlap->centre, overlap->gap));
            }
          else if (const auto map =
                     panels[a].warp > tolerance ?
                       match_whole_sides(panels[a], panels[b], tolerance) :
                       std::nullopt)
            {
              add_contact(a, b, map);
              covered[a] = covered[b] = std::numeric_limits<double>::max();
            }
        }

    for (unsigned int p = 0; p < panels.size(); ++p)
      {
        BoundaryPanel &panel = panels[p];
        if (panel.patch == nullptr && !panel.neighbours.empty())
          {
            std::vector<ConvexPolygon> covers;
            for (const auto &neighbour : panel.neighbours)
              covers.push_back(contact(p, neighbour));
            panel.is_outer =
              panel.outline.share_without(covers, 2 * tolerance) > 0;
          }
        else if (!panel.neighbours.empty())
          panel.is_outer = panel.area - covered[p] >
                           std::min(2 * tolerance * panel.outline.perimeter(),
                                    0.01 * panel.area);
        if (subdomains.size() > 1)
          check_surroundings(panel, search, checks);
        for (const auto &neighbour : panel.neighbours)
          if (auto &list =
                interfaces[neighbour.interface].panels[neighbour.which];
              list.empty() || list.back() != p)
            list.push_back(p);
      }
    find_rectangles();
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
        const Tensor<1, 3> normal =
          cross_product_3d(candidate.frame.axes[0], candidate.frame.axes[1]);
        return panels[candidate.first_panel].piece == panel.piece &&
               normal * panel.normal > 1 - 1e-6 &&
               std::abs(normal * (panel.corners[0] - candidate.frame.origin)) <
                 1e3 * tolerance;
      });
    panel.face = face - faces.begin();
    if (face == faces.end())
      faces.push_back(
        {p,
         PlaneFrame::around(panel.corners[0],
                            other.area > panel.area ? -other.normal :
                                                      panel.normal)});
    panel.outline = panel.project(faces[panel.face].frame);
  }

  void
  FaceLayout::add_contact(const unsigned int             a,
                          const unsigned int             b,
                          const std::optional<PlaneMap> &map)
  {
    assign_face(a, panels[b]);
    assign_face(b, panels[a]);
    const std::array<unsigned int, 2> pair = {{panels[a].face, panels[b].face}};
    const auto [entry, is_new] =
      interface_of_faces.try_emplace(pair, interfaces.size());
    if (is_new)
      {
        const PlaneMap forwards =
          map ? *map : faces[pair[0]].frame.map_to(faces[pair[1]].frame);
        interfaces.push_back({pair, {}, {{forwards, forwards.inverse()}}, {}});
      }
    panels[a].neighbours.push_back({b, entry->second, 0});
    panels[b].neighbours.push_back({a, entry->second, 1});
  }

  void
  FaceLayout::find_rectangles()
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
        if (sides[0]->patch == nullptr || sides[1]->patch == nullptr ||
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
      return faces[panel.face].frame.to_space(coordinates) -
             depth * panel.normal;
    return panel.position({coordinates[0] / panel.lengths[0],
                           coordinates[1] / panel.lengths[1]},
                          depth);
  }
} // namespace dealii::Wavelets::internal
