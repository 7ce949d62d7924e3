#include "mortar/patch_surface.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The sides of an adaptive space. A facet's `cell` is a leaf's number. */
    class TreeSurface final : public PatchSurface
    {
    public:
      TreeSurface(const FaceLayout   &layout,
                  const Subdomain<3> &subdomain,
                  const unsigned int  first_panel,
                  const unsigned int  component)
        : PatchSurface(layout, *subdomain.space, subdomain.tree->order)
        , tree(*subdomain.tree)
        , first_dof(subdomain.first_index + component * tree.size())
        , n_facets(tree.size(), 0)
      {
        std::vector<unsigned int> last_facet(tree.size(), 0);
        unsigned int              count = 0;
        for (unsigned int side = 0; side < 6; ++side)
          for (const unsigned int leaf : tree.leaves_on(side))
            {
              AssertThrow(polygon({first_panel + side, leaf})
                            .is_wider_than(5 * layout.tolerance),
                          ExcInvalidInput(
                            "The cells on the boundary of ",
                            subdomain.name,
                            " near ",
                            describe(tree.position(leaf, {})),
                            " are too small to be told apart: in 3D they need "
                            "1e-6 of the domain's diameter. Refine less."));
              ++count;
              tree.for_each_side_term(
                leaf, side, [&](unsigned int, const unsigned int k, double) {
                  n_facets[k] +=
                    std::exchange(last_facet[k], count) != count ? 1 : 0;
                });
            }
      }

      std::vector<Facet>
      facets_near(const unsigned int   p,
                  const ConvexPolygon &region) const override
      {
        const BoundaryPanel &panel = layout.panels[p];
        const auto [lower, upper]  = region.bounds();
        const auto corner = [&](const Point<2> &point, const double margin) {
          return panel.unit_point({point[0] / panel.lengths[0] + margin,
                                   point[1] / panel.lengths[1] + margin});
        };
        std::vector<Facet> facets;
        for (const unsigned int leaf :
             tree.leaves_in(corner(lower, 1e-12), corner(upper, -1e-12)))
          facets.push_back({p, leaf});
        return facets;
      }

      ConvexPolygon
      polygon(const Facet &facet) const override
      {
        const BoundaryPanel &panel  = layout.panels[facet.panel];
        const auto           corner = [&](const double x) {
          const Point<3> point =
            tree.unit_point(tree.leaves[facet.cell], {x, x, x});
          return Point<2>(point[panel.directions()[0]] * panel.lengths[0],
                          point[panel.directions()[1]] * panel.lengths[1]);
        };
        return ConvexPolygon::rectangle(corner(0), corner(1));
      }

      ShapeTerms
      terms(const Facet &facet) const override
      {
        ShapeTerms result;
        tree.for_each_side_term(
          facet.cell,
          layout.panels[facet.panel].side,
          [&](const unsigned int shape,
              const unsigned int k,
              const double       weight) {
            result.push_back({shape, first_dof + k, weight});
          });
        return result;
      }

      unsigned int
      n_facets_of(const unsigned int dof) const override
      {
        return n_facets[dof - first_dof];
      }

      Values
      values(const Facet &facet, const Point<2> &point) const override
      {
        const BoundaryPanel &panel = layout.panels[facet.panel];
        const auto          &leaf  = tree.leaves[facet.cell];
        const auto           along = [&](const unsigned int d) {
          const LongLine &line =
            tree.levels[leaf.level].lines[panel.directions()[d]];
          const std::int64_t cell = leaf.site[panel.directions()[d]];
          return line.evaluate(cell,
                               point[d] / panel.lengths[d] *
                                   static_cast<double>(line.n_cells) -
                                 static_cast<double>(cell));
        };
        return products(along(0), along(1));
      }

      void
      interpolate(
        const unsigned int                               p,
        const OuterShares                               *shares,
        const std::function<double(const Point<3> &)>   &function,
        const std::function<void(unsigned int, double)> &set) const override
      {
        const unsigned int side = layout.panels[p].side;
        if (function && shares == nullptr)
          return tree.interpolate(
            [&](const Point<3> &point, double *value) {
              *value = function(space.get_patch().unit_to_real(point));
            },
            1,
            side,
            [&](const unsigned int k, const double *value) {
              set(first_dof + k, *value);
            });

        std::vector<bool> is_outer(tree.size(), shares == nullptr);
        if (shares != nullptr)
          for (const auto &entry : *shares)
            for (const ShapeTerm &term : terms(entry.first))
              is_outer[term.dof - first_dof] = true;
        for (const auto &level : tree.levels)
          tree.active_on(level, side)
            .for_each([&](const Site<3> &site, unsigned int) {
              if (const unsigned int k = level.number_of(site); is_outer[k])
                set(first_dof + k,
                    function ? extrapolate(p, level, site, *shares, function) :
                               0);
            });
      }

      double
      cell_size(const std::vector<unsigned int> &panels) const override
      {
        const BoundaryPanel &panel = layout.panels[panels[0]];
        const Site<3>        cells = tree.levels[0].extents();
        return std::sqrt(panel.lengths[0] * panel.lengths[1] /
                         static_cast<double>(cells[panel.directions()[0]] *
                                             cells[panel.directions()[1]]));
      }

    private:
      Point<3>
      position(const Point<3> &unit_point) const override
      {
        return tree.unit_to_real(unit_point);
      }

      double
      extrapolate(const unsigned int                             p,
                  const SplineTree<3>::Level                    &level,
                  const Site<3>                                 &site,
                  const OuterShares                             &shares,
                  const std::function<double(const Point<3> &)> &function) const
      {
        const BoundaryPanel &panel      = layout.panels[p];
        const auto           directions = panel.directions();
        const auto start = for_each_direction<2>([&](const unsigned int d) {
          return level.lines[directions[d]].window_start(site[directions[d]]);
        });
        // From the cells of the lines' windows to the unit square.
        const auto to_unit = [&](Point<2> point) {
          for (unsigned int d = 0; d < 2; ++d)
            point[d] = (static_cast<double>(start[d]) + point[d]) /
                       static_cast<double>(level.lines[directions[d]].n_cells);
          return point;
        };
        return fit_on_outer_cells(
          {{level.lines[directions[0]].window,
            level.lines[directions[1]].window}},
          for_each_direction<2>([&](const unsigned int d) -> unsigned int {
            return site[directions[d]] - start[d];
          }),
          [&](const Index<2> &cell) {
            const auto corner = [&](const double x) {
              return Point<2>(schur_product(to_unit({cell[0] + x, cell[1] + x}),
                                            panel.lengths));
            };
            double outer = 0;
            double all   = 0;
            for (const Facet &facet :
                 facets_near(p, ConvexPolygon::rectangle(corner(0), corner(1))))
              {
                const double area =
                  std::pow(0.25, tree.leaves[facet.cell].level);
                const auto share = shares.find(facet);
                outer += share == shares.end() ? 0 : area * share->second;
                all += area;
              }
            return outer / all;
          },
          [&](const double x, const double y) {
            return function(panel.position(to_unit({x, y})));
          });
      }

      const SplineTree<3>      &tree;
      const unsigned int        first_dof;
      std::vector<unsigned int> n_facets;
    };
  } // namespace

  std::shared_ptr<const Surface>
  make_tree_surface(const FaceLayout   &layout,
                    const Subdomain<3> &subdomain,
                    const unsigned int  first_panel,
                    const unsigned int  component)
  {
    return std::make_shared<TreeSurface>(layout,
                                         subdomain,
                                         first_panel,
                                         component);
  }
} // namespace dealii::Wavelets::internal
