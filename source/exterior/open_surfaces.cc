#include "base/format.h"
#include "exterior/open_boundary.h"
#include "exterior/outer_surface.h"
#include "mortar/face_discretisation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    const FaceDiscretisation &
    faces_of(const CouplingState<3> &subdomains,
             const unsigned int      component = 0)
    {
      return static_cast<const FaceDiscretisation &>(
        subdomains.get_discretisation(component));
    }

    /** For each panel, whether it faces infinity, or may face any cavity. */
    std::vector<bool>
    find_open_panels(const FaceLayout &layout, const bool with_cavities)
    {
      std::vector<bool> result(layout.panels.size(), with_cavities);
      if (with_cavities)
        return result;
      OuterSurface outer(layout);
      for (unsigned int p = 0; p < layout.panels.size(); ++p)
        if (const BoundaryPanel &panel = layout.panels[p]; panel.is_outer)
          {
            std::vector<ConvexPolygon> covers;
            for (const auto &neighbour : panel.neighbours)
              covers.push_back(layout.contact(p, neighbour));
            outer.add({p, 0},
                      panel.outline,
                      covers,
                      panel.patch != nullptr && !panel.patch->get_box() ? 32 :
                                                                          1);
          }
      const SurfaceSpace           space = outer.close();
      const SurfaceMesh           &mesh  = SurfaceMesh::of(space);
      std::map<unsigned int, bool> is_outermost;
      std::vector<bool>            is_seen(result.size());

      for (unsigned int i = 0; i < mesh.cells.size(); ++i)
        {
          const unsigned int s = mesh.surface_of_cell[i];
          if (is_outermost.count(s) == 0)
            is_outermost[s] =
              mesh.surfaces_around(mesh.cells[i].centre, s).empty();
          const unsigned int p =
            outer.pieces[mesh.polygon_of_cell[i]].facet.panel;
          AssertThrow(
            !is_seen[p] || result[p] == is_outermost[s],
            ExcInvalidInput(
              "Near ",
              describe(mesh.cells[i].centre),
              ", one side of a box or face of a mesh borders both the outside "
              "and a closed cavity. Divide it, or open the cavities."));
          is_seen[p] = true;
          result[p]  = is_outermost[s];
        }
      return result;
    }

    /** The pieces of the chosen panels. Returns the widest spacing of their
     * unknowns. */
    double
    add_facets(const FaceDiscretisation                &faces,
               const std::function<bool(unsigned int)> &is_chosen,
               const unsigned int                       refinements,
               const double                             wave_number,
               OuterSurface                            &outer)
    {
      const FaceLayout &layout         = *faces.layout;
      const auto        for_each_facet = [&](const auto &f) {
        for (unsigned int p = 0; p < layout.panels.size(); ++p)
          if (layout.panels[p].is_outer && is_chosen(p))
            for (const auto &[facet, overlaps] : faces.covered_parts(p))
              f(facet,
                faces.surface_of(p).polygon(facet),
                overlaps,
                layout.panels[p].patch != nullptr ?
                         1 :
                         faces.surface_of(p).order - 1);
      };
      double spacing = 0;
      double longest = 0;
      double n_cells = 0;
      for_each_facet([&](const Facet         &facet,
                         const ConvexPolygon &polygon,
                         const auto &,
                         const unsigned int n) {
        spacing = std::max(spacing,
                           std::sqrt((polygon.vertices.size() == 3 ? 2 : 1) *
                                     polygon.area()) /
                             n);
        n_cells += (static_cast<double>(polygon.vertices.size()) - 2) * n * n;
        for (const Point<2> &a : polygon.vertices)
          for (const Point<2> &b : polygon.vertices)
            longest = std::max(longest,
                               layout.position(facet.panel, a)
                                   .distance(layout.position(facet.panel, b)) /
                                 n);
      });
      // A wave gets the cells that it needs, if the subdomains nearly have
      // them.
      const double factor =
        std::max(std::exp2(refinements),
                 std::min(std::ceil(wave_number * longest / 1.5), 3.));
      require_surface_memory(3 * factor * factor * n_cells);
      for_each_facet([&](const Facet         &facet,
                         const ConvexPolygon &polygon,
                         const auto          &overlaps,
                         const unsigned int   n) {
        outer.add(facet,
                  polygon,
                  polygons_of(overlaps),
                  n * static_cast<unsigned int>(factor));
      });
      return spacing;
    }

    /** Add the integrals of a part's functions over a cell, which is in a
     * piece. */
    void
    add_cell_terms(const SurfaceMesh             &mesh,
                   const unsigned int             i,
                   const std::array<Point<2>, 3> &corners,
                   const Surface                 &surface,
                   const Facet                   &facet,
                   const unsigned int             part,
                   BoundaryTrace<3>::Terms       &terms)
    {
      const Triangle                &cell = mesh.cells[i];
      std::array<Surface::Values, 3> moments{};
      ConvexPolygon{{{0, 0}, {1, 0}, {0, 1}}}.integrate(
        surface.total_degree / 2 + 2,
        [&](const Point<2> &u, const double weight) {
          const Barycentric     hats = {{1 - u[0] - u[1], u[0], u[1]}};
          const Surface::Values values =
            surface.values(facet,
                           hats[0] * corners[0] + hats[1] * corners[1] +
                             hats[2] * corners[2]);
          for (unsigned int k = 0; k < 3; ++k)
            for (unsigned int s = 0; s < surface.n_shapes; ++s)
              moments[k][s] += 2 * cell.area * weight * hats[k] * values[s];
        });
      const unsigned int first_point = terms.points.size();
      for (const auto &point : triangle_rule(false))
        terms.points.push_back(
          {{mesh.surface_of_cell[i], cell.at(point.first), cell.normal()},
           part});
      for (const auto &[shape, dof, weight] : surface.terms(facet))
        {
          const double sum = weight * (moments[0][shape] + moments[1][shape] +
                                       moments[2][shape]);
          terms.on_cells.push_back(
            {static_cast<unsigned int>(part * mesh.cells.size() + i),
             dof,
             sum});
          for (unsigned int k = 0; k < 3; ++k)
            {
              terms.on_hats.push_back(
                {static_cast<unsigned int>(part * mesh.vertices.size() +
                                           cell.vertices[k]),
                 dof,
                 weight * moments[k][shape]});
              // The linear function that is one at point k and zero at the
              // others is 2 hat - 1 / 3.
              terms.at_points.push_back(
                {first_point + k,
                 dof,
                 2 * weight * moments[k][shape] - sum / 3});
            }
        }
    }

    /** `pieces` has the number of each polygon of the space, if that is a
     * piece. */
    void
    set_trace(const CouplingState<3>                         &subdomains,
              const OuterSurface                             &outer,
              const SurfaceMesh                              &mesh,
              const std::vector<std::optional<unsigned int>> &pieces,
              BoundaryTrace<3>                               &trace)
    {
      BoundaryTrace<3>::Terms terms;
      trace.is_coupled.resize(mesh.outsides.size());
      for (unsigned int i = 0; i < mesh.cells.size(); ++i)
        if (const std::optional<unsigned int> &p =
              pieces[mesh.polygon_of_cell[i]])
          {
            // The piece's vertices have kept their numbers, and any other is
            // its centre.
            trace.is_coupled[mesh.surface_of_cell[i]] = true;
            const auto &[facet, coordinates]          = outer.pieces[*p];
            const std::vector<unsigned int> &polygon  = outer.polygons[*p];
            std::array<Point<2>, 3>          corners;
            for (unsigned int k = 0; k < 3; ++k)
              {
                const std::size_t at = std::find(polygon.begin(),
                                                 polygon.end(),
                                                 mesh.cells[i].vertices[k]) -
                                       polygon.begin();
                corners[k] = at < polygon.size() ?
                               coordinates[at] :
                               ConvexPolygon{coordinates}.centre();
              }
            for (unsigned int part = 0; part < subdomains.n_components();
                 ++part)
              add_cell_terms(mesh,
                             i,
                             corners,
                             faces_of(subdomains, part).surface_of(facet.panel),
                             facet,
                             part,
                             terms);
          }
      trace.set_matrices(std::move(terms),
                         subdomains.n_components() * mesh.cells.size(),
                         subdomains.n_components() * mesh.vertices.size());
      for (unsigned int s = 0; s < mesh.outsides.size(); ++s)
        AssertThrow(
          trace.is_coupled[s] == trace.is_coupled[mesh.outsides[s]],
          ExcInvalidInput(
            "Surface ",
            s + 1,
            " lies in the solid of surface ",
            mesh.outsides[s] + 1,
            ", but only one of them bounds subdomains. Move it out, or if it "
            "is in a hole of the subdomains, open their cavities."));
    }

    /**
     * For each surface of one mesh, that of the other which all its vertices
     * are near, and how near. Two meshes of one shape cross or touch, unlike
     * the sides of a narrow gap, of which one is inside the other.
     */
    std::vector<std::optional<std::pair<unsigned int, double>>>
    follow(const SurfaceMesh &from, const SurfaceMesh &to)
    {
      std::vector<double> tolerances(from.outsides.size());
      for (unsigned int i = 0; i < from.cells.size(); ++i)
        tolerances[from.surface_of_cell[i]] += from.cells[i].area;
      for (double &tolerance : tolerances)
        tolerance = 0.04 * std::sqrt(tolerance);

      std::vector<std::optional<std::pair<unsigned int, double>>> found(
        tolerances.size());
      std::vector<bool> is_inside(found.size(), true);
      for (unsigned int v = 0; v < from.vertices.size(); ++v)
        if (const unsigned int s = from.surface_of_vertex[v]; tolerances[s] > 0)
          {
            const Point<3>             &point = from.vertices[v];
            std::optional<unsigned int> k;
            for (int power = -8; !k && power <= 0; power += 2)
              k = to.closest_cell(point, std::ldexp(tolerances[s], power));
            auto &match = found[s];
            if (!k || (match && match->first != to.surface_of_cell[*k]))
              {
                tolerances[s] = 0;
                continue;
              }
            const double distance =
              point.distance(to.cells[*k].closest_point(point));
            match = {to.surface_of_cell[*k],
                     std::max(distance, match ? match->second : 0)};
            if (is_inside[s])
              {
                const std::vector<unsigned int> around =
                  to.surfaces_around(point);
                is_inside[s] = distance > 1e-5 * tolerances[s] &&
                               std::count(around.begin(),
                                          around.end(),
                                          to.surface_of_cell[*k]) > 0;
              }
          }
      for (unsigned int s = 0; s < found.size(); ++s)
        if (tolerances[s] == 0 || is_inside[s])
          found[s].reset();
      return found;
    }

    /** The given surfaces and the subdomains' own, in their order. */
    SurfaceSpace
    with_obstacles(const OuterSurface                       &outer,
                   const SurfaceSpace                       &own_space,
                   const SurfaceSpace                       &given_space,
                   const ExteriorEquation<3>                &equation,
                   std::vector<std::optional<unsigned int>> &pieces,
                   std::vector<std::string>                 &notes)
    {
      const SurfaceMesh &own     = SurfaceMesh::of(own_space);
      const SurfaceMesh &given   = SurfaceMesh::of(given_space);
      const auto         matches = match_surfaces(given_space, own_space);
      std::vector<unsigned int> numbers =
        index_range(matches.size(), matches.size() + own.outsides.size());
      std::vector<bool> is_obstacle(matches.size(), true);
      for (unsigned int s = 0; s < matches.size(); ++s)
        if (!names_body(equation, s) &&
            equation.floating_conductors.count(given.outsides[s]) == 0)
          {
            const auto &match = matches[s];
            AssertThrow(
              match && numbers[match->first] >= matches.size(),
              ExcInvalidInput(
                "Surface ",
                s + 1,
                " does not match the mesh: the outer boundary does not follow "
                "it. Correct the surface, give none to take that boundary, or "
                "give it a condition if it is an obstacle."));
            numbers[match->first] = s;
            is_obstacle[s]        = false;
            notes.push_back(sentence("Surface ",
                                     s + 1,
                                     " is within ",
                                     match->second,
                                     " of the subdomains' boundary, whose "
                                     "faces are used in its place."));
          }

      std::multimap<
        unsigned int,
        std::pair<std::vector<unsigned int>, std::optional<unsigned int>>>
        sorted;
      for (unsigned int p = 0; p < outer.polygons.size(); ++p)
        sorted.insert({numbers[own.surface_of_vertex[outer.polygons[p][0]]],
                       {outer.polygons[p], p}});
      const unsigned int n = outer.vertices.size();
      for (unsigned int i = 0; i < given.cells.size(); ++i)
        if (const auto [a, b, c] = given.cells[i].vertices;
            is_obstacle[given.surface_of_cell[i]])
          sorted.insert(
            {given.surface_of_cell[i], {{n + a, n + b, n + c}, std::nullopt}});
      Polygons polygons;
      pieces.clear();
      for (auto &entry : sorted)
        {
          polygons.push_back(std::move(entry.second.first));
          pieces.push_back(entry.second.second);
        }
      std::vector<Point<3>> vertices = outer.vertices;
      vertices.insert(vertices.end(),
                      given.vertices.begin(),
                      given.vertices.end());
      return {vertices, polygons};
    }
  } // namespace

  std::vector<std::optional<std::pair<unsigned int, double>>>
  match_surfaces(const SurfaceSpace &given, const SurfaceSpace &others)
  {
    auto matches    = follow(SurfaceMesh::of(given), SurfaceMesh::of(others));
    const auto back = follow(SurfaceMesh::of(others), SurfaceMesh::of(given));
    for (unsigned int s = 0; s < matches.size(); ++s)
      if (auto &match = matches[s])
        {
          if (const auto &reverse = back[match->first];
              reverse && reverse->first == s)
            match->second = std::max(match->second, reverse->second);
          else
            match.reset();
        }
    return matches;
  }

  SurfaceSpace
  open_surfaces(const CouplingState<3> &subdomains, const bool with_cavities)
  {
    const FaceDiscretisation &faces = faces_of(subdomains);
    const std::vector<bool>   is_open =
      find_open_panels(*faces.layout, with_cavities);
    OuterSurface outer(*faces.layout);
    add_facets(
      faces, [&](const unsigned int p) { return is_open[p]; }, 0, 0, outer);
    return outer.close();
  }

  void
  claim_boundary(FaceLayout                                &layout,
                 const ExteriorCoupling<3>::AdditionalData &data)
  {
    const std::vector<bool> is_open =
      find_open_panels(layout, data.open_cavities);
    for (unsigned int p = 0; p < layout.panels.size(); ++p)
      if (is_open[p] && layout.panels[p].is_outer)
        layout.panels[p].boundary_id = attached_id;
  }

  SurfaceOperators
  make_boundary(const CouplingState<3>                    &subdomains,
                const ExteriorCoupling<3>::AdditionalData &data,
                bool,
                BoundaryTrace<3> &trace)
  {
    if (subdomains.subdomains.empty())
      {
        AssertThrow(
          data.surfaces,
          ExcInvalidInput(
            "There is neither a subdomain nor a surface. Give at least one."));
        AssertThrow(data.refinements == 0,
                    ExcInvalidInput(
                      "The refinements are those of the subdomains' faces, but "
                      "there is no subdomain. Use SurfaceSpace::refined()."));
        trace.is_coupled.resize(data.surfaces->n_surfaces());
        return {*data.surfaces,
                data.operators,
                subdomains.communicator.original,
                data.progress};
      }

    const FaceDiscretisation &faces = faces_of(subdomains);
    OuterSurface              outer(*faces.layout);
    trace.widest_spacing = add_facets(
      faces,
      [&](const unsigned int p) {
        return faces.layout->panels[p].boundary_id == attached_id;
      },
      data.refinements,
      data.operators.wave_number,
      outer);
    trace.require_resolved(data.operators.wave_number);
    SurfaceSpace                    space = outer.close();
    const std::vector<unsigned int> all   = index_range(0, outer.pieces.size());
    std::vector<std::optional<unsigned int>> pieces(all.begin(), all.end());
    if (data.surfaces)
      space = with_obstacles(
        outer, space, *data.surfaces, data.equation, pieces, trace.notes);
    set_trace(subdomains, outer, SurfaceMesh::of(space), pieces, trace);
    return {space,
            data.operators,
            subdomains.communicator.original,
            data.progress};
  }
} // namespace dealii::Wavelets::internal

namespace dealii::Wavelets
{
  SurfaceSpace
  outer_boundary(const MortarCoupling<3> &subdomains)
  {
    return internal::open_surfaces(*internal::CouplingState<3>::of(subdomains),
                                   false);
  }
} // namespace dealii::Wavelets
