#include <numeric>

#include "basis/semiorthogonal.h"
#include "mortar/face_discretisation.h"
#include "mortar/face_region.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  std::vector<ConvexPolygon>
  polygons_of(const std::vector<FacetOverlap> &overlaps)
  {
    std::vector<ConvexPolygon> polygons(overlaps.size());
    std::transform(overlaps.begin(),
                   overlaps.end(),
                   polygons.begin(),
                   std::mem_fn(&FacetOverlap::polygon));
    return polygons;
  }

  FaceDiscretisation::FaceDiscretisation(
    std::shared_ptr<const FaceLayout> shared_layout,
    std::vector<Subdomain<3>>         new_subdomains,
    const unsigned int                component,
    const FaceDiscretisation         *sibling)
    : Discretisation<3>(std::move(new_subdomains), component)
    , layout(std::move(shared_layout))
  {
    bounding_box = layout->bounding_box;
    for (unsigned int p = 0; p < layout->panels.size(); ++p)
      {
        const BoundaryPanel &panel     = layout->panels[p];
        const Subdomain<3>  &subdomain = subdomains[panel.subdomain];
        if (panel.piece == pieces.size())
          pieces.push_back({panel.subdomain, panel.corners[0], {}});
        if (panel.is_outer)
          pieces[panel.piece].boundary_ids.insert(panel.boundary_id);
        if (panel.subdomain < surfaces.size())
          continue;
        if (subdomain.tree)
          surfaces.push_back(
            make_tree_surface(*layout, subdomain, p, component));
        else if (subdomain.grid)
          {
            require_splines(subdomain.space->get_basis(),
                            "The mortar coupling in 3D");
            surfaces.push_back(
              make_spline_surface(*layout, subdomain, p, component));
          }
        else if (sibling != nullptr && sibling->component == component)
          surfaces.push_back(sibling->surfaces[panel.subdomain]);
        else
          surfaces.push_back(
            make_mesh_surface(*layout, subdomain, p, component));
      }

    for (const auto &interface : layout->interfaces)
      {
        if (interface.shift.norm() > 0)
          periods.emplace_back(layout->panels[interface.panels[0][0]].piece,
                               interface.shift);
        auto &sides = interfaces.emplace_back();
        for (unsigned int which = 0; which < 2; ++which)
          {
            const BoundaryPanel &panel =
              layout->panels[interface.panels[which][0]];
            const Surface &surface = *surfaces[panel.subdomain];
            const double   size    = surface.cell_size(interface.panels[which]);
            const bool     is_whole =
              panel.patch != nullptr && !panel.is_outer &&
              std::all_of(panel.neighbours.begin(),
                          panel.neighbours.end(),
                          [&](const auto &neighbour) {
                            return neighbour.interface + 1 == interfaces.size();
                          });
            sides[which] = {panel.piece,
                            panel.subdomain,
                            size,
                            panel.patch != nullptr ? size :
                                                     size / (surface.order - 1),
                            is_whole,
                            panel.patch != nullptr ?
                              subdomains[panel.subdomain]
                                .space->get_additional_data()
                                .material_id :
                              panel.mesh_face.material_id,
                            panel.is_outer ?
                              std::nullopt :
                              std::optional(interface.faces[which])};
          }
      }
  }

  std::unique_ptr<Discretisation<3>>
  FaceDiscretisation::variant(std::vector<Subdomain<3>> others,
                              const unsigned int        other_component) const
  {
    return std::make_unique<FaceDiscretisation>(layout,
                                                std::move(others),
                                                other_component,
                                                this);
  }

  void
  FaceDiscretisation::add_overlaps(const Surface                  &surface,
                                   const unsigned int              panel,
                                   const BoundaryPanel::Neighbour &neighbour,
                                   const bool     with_other_facets,
                                   FacetOverlaps &overlaps) const
  {
    const ConvexPolygon region = layout->contact(panel, neighbour);
    if (!region.is_wider_than(layout->tolerance / 2))
      return;
    const Surface               &other = surface_of(neighbour.panel);
    const FaceLayout::Interface &interface =
      layout->interfaces[neighbour.interface];
    const BoundaryPanel &own_panel   = layout->panels[panel];
    const BoundaryPanel &other_panel = layout->panels[neighbour.panel];
    for (const Facet &facet : surface.facets_near(panel, region))
      if (const ConvexPolygon part =
            region.intersection(surface.polygon(facet));
          part.is_wider_than(layout->tolerance / 2))
        {
          PlaneMap forwards  = interface.across[neighbour.which];
          PlaneMap backwards = interface.across[1 - neighbour.which];
          std::function<Point<2>(const Point<2> &)> to_other = forwards;
          if (interface.is_curved && with_other_facets)
            {
              // The tangent planes say which facet is opposite, and the exact
              // projection where on it.
              const Tensor<1, 3> shift =
                neighbour.which == 0 ? interface.shift : -interface.shift;
              PlaneFrame own = own_panel.tangent_frame(part.centre());
              own.origin += shift;
              const PlaneFrame tangent =
                other_panel.frame_near(own.to_space(part.centre()),
                                       neighbour.opposite);
              forwards  = own.map_to(tangent);
              backwards = forwards.inverse();
              to_other  = [&own_panel, &other_panel, shift, tangent](
                           const Point<2> &point) {
                return other_panel.locate(own_panel.point_at(point) + shift,
                                          tangent);
              };
            }
          if (!with_other_facets ||
              (interface.is_curved && other_panel.patch == nullptr))
            overlaps[facet].push_back(
              {part, {neighbour.panel, 0}, &other, to_other});
          else
            for (const Facet &opposite :
                 other.facets_near(neighbour.panel, part.image(forwards)))
              if (ConvexPolygon common =
                    part.intersection(other.polygon(opposite).image(backwards));
                  common.is_wider_than(1e-6 * layout->tolerance))
                overlaps[facet].push_back(
                  {std::move(common), opposite, &other, to_other});
        }
  }

  void
  FaceDiscretisation::close_slivers(const Surface &surface,
                                    FacetOverlaps &overlaps) const
  {
    for (auto &[facet, parts] : overlaps)
      if (const double slack = layout->panels[facet.panel].slack;
          slack > 0 && !parts.empty())
        {
          const ConvexPolygon              polygon   = surface.polygon(facet);
          const std::vector<ConvexPolygon> covers    = polygons_of(parts);
          double                           uncovered = polygon.area();
          for (const ConvexPolygon &cover : covers)
            uncovered -= cover.area();
          if (uncovered >
              std::min(slack * polygon.perimeter() / 2, 0.5 * polygon.area()))
            continue;
          for (const ConvexPolygon &sliver :
               polygon.without(covers, layout->tolerance / 2))
            {
              const auto nearest =
                std::min_element(covers.begin(),
                                 covers.end(),
                                 [centre =
                                    sliver.centre()](const ConvexPolygon &a,
                                                     const ConvexPolygon &b) {
                                   return a.centre().distance_square(centre) <
                                          b.centre().distance_square(centre);
                                 });
              FacetOverlap overlap = parts[nearest - covers.begin()];
              overlap.polygon      = sliver;
              parts.push_back(std::move(overlap));
            }
        }
  }

  void
  FaceDiscretisation::add_overlaps(const Surface         &surface,
                                   const SideOfInterface &side,
                                   const bool             with_other_facets,
                                   FacetOverlaps         &overlaps) const
  {
    for (const unsigned int panel :
         layout->interfaces[side.first].panels[side.second])
      for (const auto &neighbour : layout->panels[panel].neighbours)
        if (neighbour.interface == side.first)
          add_overlaps(surface, panel, neighbour, with_other_facets, overlaps);
  }

  FacetOverlaps
  FaceDiscretisation::covered_parts(const unsigned int panel) const
  {
    FacetOverlaps overlaps;
    for (const Facet &facet :
         surface_of(panel).facets_near(panel, layout->panels[panel].outline))
      overlaps[facet];
    for (const auto &neighbour : layout->panels[panel].neighbours)
      add_overlaps(surface_of(panel), panel, neighbour, false, overlaps);
    close_slivers(surface_of(panel), overlaps);
    return overlaps;
  }

  bool
  FaceDiscretisation::has_enough_slaves(const Surface         &surface,
                                        const SideOfInterface &side) const
  {
    FacetOverlaps overlaps;
    add_overlaps(surface, side, false, overlaps);
    close_slivers(surface, overlaps);
    const FaceRegion region(surface, std::move(overlaps), layout->tolerance);
    const BoundaryPanel &panel =
      layout->panels[layout->interfaces[side.first].panels[side.second][0]];
    if (subdomains[panel.subdomain].grid &&
        surface.order > max_biorthogonal_order)
      {
        const auto ranges =
          region.slave_ranges({subdomains[panel.subdomain], panel, component});
        return ranges && std::all_of(ranges->begin(),
                                     ranges->end(),
                                     [&](const Trace::Range &range) {
                                       return range.second - range.first >=
                                              2 * (surface.order - 1);
                                     });
      }
    return !region.stranded_facet() &&
           2 * region.slaves.size() >= surface.order * (surface.order - 1);
  }

  bool
  FaceDiscretisation::can_be_slave(const unsigned int interface,
                                   const unsigned int which) const
  {
    const unsigned int panel = layout->interfaces[interface].panels[which][0];
    if (interfaces[interface][which].is_whole)
      return true;
    if (const auto &rectangle = layout->interfaces[interface].rectangle)
      return rectangle_has_slaves(panel, (*rectangle)[which]);
    return has_enough_slaves(surface_of(panel), {interface, which});
  }

  Index<3>
  FaceDiscretisation::fewest_slave_cells(const unsigned int interface,
                                         const unsigned int which) const
  {
    if (interfaces[interface][which].is_whole)
      return {};
    const unsigned int   p     = layout->interfaces[interface].panels[which][0];
    const BoundaryPanel &panel = layout->panels[p];
    Subdomain<3>         trial = subdomains[panel.subdomain];
    Index<3>             cells{};
    if (const auto &rectangle = layout->interfaces[interface].rectangle)
      {
        for (unsigned int d = 0; d < 2; ++d)
          if (const auto [begin, end] = (*rectangle)[which][d]; end - begin < 1)
            cells[panel.directions()[d]] = static_cast<unsigned int>(
              std::ceil((2. * surface_of(p).order - 1) / (end - begin)));
        return cells;
      }

    // The first grid, from below, on which the region has enough slaves.
    const WaveletGrid<3> finest = *trial.grid;
    for (unsigned int drop = boost::integer_log2(
           *std::max_element(finest.cells.begin(), finest.cells.end()) / 4 + 1);
         ;
         --drop)
      {
        std::array<Knots, 3> knots = finest.knots;
        for (const unsigned int d : panel.directions())
          knots[d] =
            Knots(cells[d] = std::max(4U, ((finest.cells[d] - 1) >> drop) + 1));
        trial.grid = std::make_shared<WaveletGrid<3>>(finest.with_knots(knots));
        if (drop == 0 || has_enough_slaves(*make_spline_surface(
                                             *layout, trial, p - panel.side, 0),
                                           {interface, which}))
          return cells;
      }
  }

  std::vector<Point<3>>
  FaceDiscretisation::points_behind(const unsigned int interface,
                                    const unsigned int which) const
  {
    // The samples are spread over the side with more panels.
    const auto        &panels = layout->interfaces[interface].panels;
    const unsigned int first = layout->interfaces[interface].is_curved ? which :
                               panels[0].size() < panels[1].size()     ? 1 :
                                                                         0;
    std::vector<Point<3>> points;
    for (std::size_t i = 0; i < panels[first].size();
         i += panels[first].size() / 16 + 1)
      for (const auto &neighbour : layout->panels[panels[first][i]].neighbours)
        if (neighbour.interface == interface)
          layout->contact(panels[first][i], neighbour)
            .integrate(2, [&](const Point<2> &point, double) {
              points.push_back(
                which == first ?
                  layout->position(panels[first][i],
                                   point,
                                   5 * layout->tolerance +
                                     layout->panels[panels[first][i]].slack) :
                  layout->position(neighbour.panel,
                                   layout->interfaces[interface].across[first](
                                     point),
                                   5 * layout->tolerance));
            });
    return points;
  }

  std::vector<std::pair<unsigned int, Point<3>>>
  FaceDiscretisation::dofs_within(const unsigned int interface,
                                  const unsigned int which) const
  {
    const Surface &surface = *surfaces[interfaces[interface][which].subdomain];
    FacetOverlaps  overlaps;
    add_overlaps(surface, {interface, which}, false, overlaps);
    close_slivers(surface, overlaps);
    const FaceRegion region(surface, std::move(overlaps), layout->tolerance);
    std::vector<std::pair<unsigned int, Point<3>>> dofs;
    for (const unsigned int k : region.slaves)
      {
        const Facet &facet = region.facets[region.functions[k].cells[0]];
        dofs.emplace_back(region.functions[k].dof,
                          layout->position(facet.panel,
                                           surface.polygon(facet).centre()));
      }
    return dofs;
  }

  void
  FaceDiscretisation::interpolate_outer_parts(
    const IdFilter                                  &selected,
    const std::function<double(const Point<3> &)>   &function,
    const IndexSet                                  &wanted,
    const std::function<void(unsigned int, double)> &set) const
  {
    const std::function<void(unsigned int, double)> set_wanted =
      [&](const unsigned int dof, const double value) {
        if (wanted.is_element(dof))
          set(dof, value);
      };
    // Whole sides come first, since they agree on their edges.
    for (const bool whole : {true, false})
      for (unsigned int p = 0; p < layout->panels.size(); ++p)
        if (const BoundaryPanel &panel = layout->panels[p];
            panel.is_outer && panel.neighbours.empty() == whole &&
            selected(panel.boundary_id) && has_any(panel.subdomain, wanted))
          {
            Surface::OuterShares shares;
            for (const auto &[facet, overlaps] :
                 whole ? FacetOverlaps() : covered_parts(p))
              if (const double share =
                    surface_of(p).polygon(facet).share_without(
                      polygons_of(overlaps), 2 * layout->tolerance);
                  share > 0)
                shares.emplace_hint(shares.end(), facet, share);
            surface_of(p).interpolate(p,
                                      whole ? nullptr : &shares,
                                      function,
                                      set_wanted);
          }
  }

  std::vector<unsigned int>
  FaceDiscretisation::boundary_dofs(const IdFilter &selected,
                                    const IndexSet &wanted) const
  {
    std::vector<unsigned int> dofs;
    interpolate_outer_parts(selected,
                            {},
                            wanted,
                            [&](const unsigned int dof, double) {
                              dofs.push_back(dof);
                            });
    return dofs;
  }

  std::map<unsigned int, double>
  FaceDiscretisation::boundary_values(const IdFilter           &selected,
                                      const CheckedFunction<3> &function,
                                      const IndexSet           &wanted) const
  {
    std::map<unsigned int, double> values;
    interpolate_outer_parts(
      selected,
      [&](const Point<3> &point) { return function(point, component); },
      wanted,
      [&](const unsigned int dof, const double value) {
        values.emplace(dof, value);
      });
    return values;
  }

  void
  FaceDiscretisation::for_each_boundary_cell(
    const types::boundary_id                         id,
    const IndexSet                                  &wanted,
    const std::function<void(const BoundaryCell &)> &visit) const
  {
    for (unsigned int p = 0; p < layout->panels.size(); ++p)
      if (const BoundaryPanel &panel = layout->panels[p];
          panel.is_outer && panel.boundary_id == id &&
          has_any(panel.subdomain, wanted))
        for (const auto &[facet, overlaps] : covered_parts(p))
          {
            const Surface   &surface = surface_of(p);
            const ShapeTerms terms   = surface.terms(facet);
            BoundaryCell     cell{panel.piece, {}, {}, {}, {}};
            for (const auto &term : terms)
              cell.dofs.push_back(term.dof);
            if (std::none_of(cell.dofs.begin(),
                             cell.dofs.end(),
                             [&](const unsigned int dof) {
                               return wanted.is_element(dof);
                             }))
              continue;

            const auto add = [&, facet = facet](const ConvexPolygon *part) {
              for (const auto &[position, weight, values, normal] :
                   surface.quadrature(facet, part))
                {
                  cell.points.push_back(position);
                  cell.weights.push_back(weight);
                  cell.normals.push_back(normal);
                  for (const auto &term : terms)
                    cell.values.push_back(term.weight * values[term.shape]);
                }
            };
            const std::vector<ConvexPolygon> covers = polygons_of(overlaps);
            if (covers.empty())
              add(nullptr);
            else if (surface.polygon(facet).share_without(
                       covers, 2 * layout->tolerance) > 0)
              for (const ConvexPolygon &part :
                   surface.polygon(facet).without(covers,
                                                  1e-4 * layout->tolerance))
                add(&part);
            visit(cell);
          }
  }

  std::vector<std::vector<Point<3>>>
  FaceDiscretisation::shape_of_interface(const unsigned int interface) const
  {
    std::vector<std::vector<Point<3>>> polygons;
    const auto add = [&](const unsigned int p, const ConvexPolygon &polygon) {
      polygons.emplace_back();
      for (const Point<2> &vertex : polygon.vertices)
        polygons.back().push_back(layout->position(p, vertex));
    };
    for (const unsigned int p : layout->interfaces[interface].panels[0])
      for (const auto &neighbour : layout->panels[p].neighbours)
        if (neighbour.interface == interface &&
            (layout->panels[p].warp <= layout->tolerance ||
             layout->interfaces[interface].is_curved))
          add(p, layout->contact(p, neighbour));
        else if (neighbour.interface == interface)
          for (const Facet &facet :
               surface_of(p).facets_near(p, layout->panels[p].outline))
            add(p, surface_of(p).polygon(facet));
    return polygons;
  }

  double
  FaceDiscretisation::max_jump(
    const std::function<double(unsigned int)> &coefficient) const
  {
    const auto shape_coefficients = [&](const Surface &surface,
                                        const Facet   &facet) {
      Surface::Values sums{};
      for (const auto &[shape, dof, weight] : surface.terms(facet))
        sums[shape] += weight * coefficient(dof);
      return sums;
    };
    double jump = 0;
    for (unsigned int i = 0; i < interfaces.size(); ++i)
      {
        const Surface &surface = *surfaces[interfaces[i][0].subdomain];
        FacetOverlaps  overlaps;
        add_overlaps(surface, {i, 0}, true, overlaps);
        for (const auto &[facet, parts] : overlaps)
          {
            const Surface::Values own = shape_coefficients(surface, facet);
            for (const auto &[polygon, other, other_surface, to_other] : parts)
              {
                const Surface::Values opposite =
                  shape_coefficients(*other_surface, other);
                auto points = polygon.vertices;
                points.push_back(polygon.centre());
                for (const Point<2> &point : points)
                  jump = std::max(
                    jump,
                    std::abs(
                      std::inner_product(own.begin(),
                                         own.end(),
                                         surface.values(facet, point).begin(),
                                         0.) -
                      std::inner_product(
                        opposite.begin(),
                        opposite.end(),
                        other_surface->values(other, to_other(point)).begin(),
                        0.)));
              }
          }
      }
    return jump;
  }
} // namespace dealii::Wavelets::internal
