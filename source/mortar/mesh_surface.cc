#include <unordered_map>

#include "mortar/surface.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class MeshSurface final : public Surface
    {
    public:
      MeshSurface(const FaceLayout   &layout,
                  const Subdomain<3> &subdomain,
                  const unsigned int  first_panel,
                  const unsigned int  component)
        : layout(layout)
        , first_index(subdomain.first_index)
        , component(component)
        , nodes(face_nodes(subdomain, component))
        , has_triangles(layout.panels[first_panel].corners.size() == 3)
      {
        n_shapes = nodes.size();
        while (order < n_shapes && nodes[order][1] < 1e-12)
          ++order;
        total_degree = (has_triangles ? 1 : 2) * (order - 1);

        for (unsigned int p = first_panel;
             p < layout.panels.size() &&
             layout.panels[p].subdomain == layout.panels[first_panel].subdomain;
             ++p)
          {
            std::set<unsigned int> dofs;
            for (const ShapeTerm &term : terms({p, 0}))
              if (dofs.insert(term.dof).second)
                ++n_facets[term.dof];
          }
      }

      std::vector<Facet>
      facets_near(const unsigned int panel,
                  const ConvexPolygon &) const override
      {
        return {{panel, 0}};
      }

      ConvexPolygon
      polygon(const Facet &facet) const override
      {
        return layout.panels[facet.panel].outline;
      }

      ShapeTerms
      terms(const Facet &facet) const override
      {
        ShapeTerms result;
        for (const auto &term : layout.panels[facet.panel].mesh_face.terms)
          if (term.component == component)
            result.push_back({term.node, first_index + term.dof, term.weight});
        return result;
      }

      unsigned int
      n_facets_of(const unsigned int dof) const override
      {
        return n_facets.at(dof);
      }

      Values
      values(const Facet &facet, const Point<2> &point) const override
      {
        return unit_values(layout.panels[facet.panel].outline.to_unit(point));
      }

      double
      area_element(const Facet &facet, const Point<2> &point) const override
      {
        const BoundaryPanel &panel = layout.panels[facet.panel];
        if (panel.is_in_frame)
          return 1;
        const auto axes = panel.tangent_frame(point).axes;
        return cross_product_3d(axes[0], axes[1]).norm();
      }

      PlaneMap
      transition(const Facet &from, const Facet &to) const override
      {
        const BoundaryPanel &panel = layout.panels[from.panel];
        return layout.faces[panel.face].is_curved ?
                 panel.frame.map_to(layout.panels[to.panel].frame) :
                 Surface::transition(from, to);
      }

      // The inverse of the bilinear map is singular where its Jacobian would
      // vanish, which bounds the convergence of Gauss's rule.
      unsigned int
      n_extra_points(const Facet &facet) const override
      {
        if (has_triangles)
          return 0;
        const auto &corners = layout.panels[facet.panel].outline.vertices;
        std::array<double, 4> jacobians{};
        for (unsigned int v = 0; v < 4; ++v)
          jacobians[v] = cross_product_2d(corners[(v + 3) % 4] - corners[v]) *
                         (corners[(v + 1) % 4] - corners[v]);
        const auto [low, high] =
          std::minmax_element(jacobians.begin(), jacobians.end());
        const double rate =
          std::clamp((*high - *low) / (*high + *low), 1e-300, 0.9);
        return static_cast<unsigned int>(-15 / std::log(rate) + 0.4);
      }

      std::vector<WeightedPoint>
      quadrature(const Facet &facet, const ConvexPolygon *part) const override
      {
        std::vector<WeightedPoint> points;
        const MeshFace<3>         &face = layout.panels[facet.panel].mesh_face;
        if (part != nullptr)
          part->integrate(std::min(total_degree + 2 + n_extra_points(facet),
                                   max_gauss_points),
                          [&](const Point<2> &point, const double weight) {
                            points.push_back(
                              {layout.position(facet.panel, point),
                               weight * area_element(facet, point),
                               values(facet, point),
                               layout.panels[facet.panel].normal});
                          });
        else
          ConvexPolygon::rectangle({0, 0}, {1, 1})
            .integrate(order + 1, [&](const Point<2> &u, const double weight) {
              const Tensor<1, 3> across =
                cross_product_3d(face.position(u, 0), face.position(u, 1));
              points.push_back(
                {face.position(u),
                 weight * across.norm(),
                 unit_values({u[0], u[1] * (has_triangles ? 1 - u[0] : 1)}),
                 across / across.norm()});
            });
        return points;
      }

      void
      interpolate(
        const unsigned int panel,
        const OuterShares *,
        const std::function<double(const Point<3> &)>   &function,
        const std::function<void(unsigned int, double)> &set) const override
      {
        for (const auto &term : layout.panels[panel].mesh_face.terms)
          if (term.component == component)
            set(first_index + term.dof,
                function ? function(term.support_point) : 0);
      }

      double
      cell_size(const std::vector<unsigned int> &panels) const override
      {
        double area = 0;
        for (const unsigned int p : panels)
          area += layout.panels[p].area;
        return std::sqrt((has_triangles ? 2 : 1) * area / panels.size());
      }

    private:
      /** On the unit square or triangle. */
      Values
      unit_values(const Point<2> &u) const
      {
        Values result{};
        if (has_triangles)
          {
            const auto [s, t] = std::pair(u[0], u[1]);
            const double r    = 1 - s - t;
            Assert(order <= 3, ExcNotImplemented());
            return order == 2 ? Values{{r, s, t}} :
                                Values{{r * (2 * r - 1),
                                        4 * r * s,
                                        s * (2 * s - 1),
                                        4 * r * t,
                                        4 * s * t,
                                        t * (2 * t - 1)}};
          }
        std::array<Values, 2> factors{};
        for (unsigned int d = 0; d < 2; ++d)
          for (unsigned int i = 0; i < order; ++i)
            {
              factors[d][i] = 1;
              for (unsigned int j = 0; j < order; ++j)
                if (j != i)
                  factors[d][i] *=
                    (u[d] - nodes[j][0]) / (nodes[i][0] - nodes[j][0]);
            }
        for (unsigned int k = 0; k < n_shapes; ++k)
          result[k] = factors[0][k % order] * factors[1][k / order];
        return result;
      }

      const FaceLayout                              &layout;
      unsigned int                                   first_index;
      unsigned int                                   component;
      std::vector<Point<2>>                          nodes;
      bool                                           has_triangles;
      std::unordered_map<unsigned int, unsigned int> n_facets;
    };
  } // namespace

  std::shared_ptr<const Surface>
  make_mesh_surface(const FaceLayout   &layout,
                    const Subdomain<3> &subdomain,
                    const unsigned int  first_panel,
                    const unsigned int  component)
  {
    return std::make_shared<MeshSurface>(layout,
                                         subdomain,
                                         first_panel,
                                         component);
  }
} // namespace dealii::Wavelets::internal
