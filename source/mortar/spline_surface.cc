
#include "mortar/patch_surface.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  SideFunctions::SideFunctions(const Subdomain<3>  &subdomain,
                               const BoundaryPanel &panel,
                               const unsigned int   component)
  {
    const WaveletGrid<3> &grid   = *subdomain.grid;
    const unsigned int    normal = panel.side / 2;
    first = subdomain.first_index + component * grid.size() +
            panel.side % 2 * (grid.extents[normal] - 1) *
              product(grid.extents, normal);
    for (unsigned int d = 0; d < 2; ++d)
      {
        strides[d] = product(grid.extents, panel.directions()[d]);
        knots[d]   = grid.knots[panel.directions()[d]];
      }
  }

  namespace
  {
    class SplineSurface final : public PatchSurface
    {
    public:
      SplineSurface(const FaceLayout   &layout,
                    const Subdomain<3> &subdomain,
                    const unsigned int  first_panel,
                    const unsigned int  component)
        : PatchSurface(layout, *subdomain.space, subdomain.grid->order)

        , grid(*subdomain.grid)
        , first_panel(first_panel)
        , first_dof(subdomain.first_index + component * grid.size())
      {

        for (unsigned int side = 0; side < 6; ++side)
          sides.emplace_back(subdomain,
                             layout.panels[first_panel + side],
                             component);
      }

      std::vector<Facet>
      facets_near(const unsigned int   panel,
                  const ConvexPolygon &region) const override
      {
        const auto [lower, upper] = region.bounds();
        Index<2> first;
        Index<2> counts;
        for (unsigned int d = 0; d < 2; ++d)
          {
            const Knots &knots = side_of(panel).knots[d];
            first[d] = knots.cell_of(lower[d] / width(panel, d) + 1e-10);
            counts[d] =
              std::max(first[d],
                       knots.cell_of(upper[d] / width(panel, d) - 1e-10)) +
              1 - first[d];
          }
        std::vector<Facet> facets;
        for_each_index(counts, [&](const Index<2> &offset) {
          facets.push_back(
            facet_at(panel, first[0] + offset[0], first[1] + offset[1]));
        });
        return facets;
      }

      ConvexPolygon
      polygon(const Facet &facet) const override
      {
        const auto [i, j]  = cell_of(facet);
        const double a     = width(facet.panel, 0);
        const double b     = width(facet.panel, 1);
        const auto &[x, y] = side_of(facet.panel).knots;
        return ConvexPolygon::rectangle({x[i] * a, y[j] * b},
                                        {x[i + 1] * a, y[j + 1] * b});
      }

      ShapeTerms
      terms(const Facet &facet) const override
      {
        const auto [i, j] = cell_of(facet);
        ShapeTerms result;
        for (unsigned int k = 0; k < n_shapes; ++k)
          result.push_back(
            {k, side_of(facet.panel).dof(i + k % order, j + k / order), 1.});
        return result;
      }

      unsigned int
      n_facets_of(const unsigned int dof) const override
      {
        const Index<3> index   = unflatten(dof - first_dof, grid.extents);
        const auto     n_cells = [&](const unsigned int d) {
          const auto [begin, end] = grid.functions(d % 3).support(index[d % 3]);
          return end - begin;
        };
        unsigned int count = 0;
        for (unsigned int d = 0; d < 3; ++d)
          if (index[d] == 0 || index[d] + 1 == grid.extents[d])
            count += n_cells(d + 1) * n_cells(d + 2);
        return count;
      }

      Values
      values(const Facet &facet, const Point<2> &point) const override
      {
        const auto along = [&](const unsigned int d) {
          const BSplines     line = splines(facet.panel, d);
          const unsigned int cell = cell_of(facet)[d];
          return line.evaluate(cell,
                               (point[d] / width(facet.panel, d) -
                                line.knots[cell]) /
                                 line.knots.width(cell));
        };
        return products(along(0), along(1));
      }

      Point<3>
      position(const Point<3> &unit_point) const override
      {
        return unit_to_real(space, unit_point);
      }

      void
      interpolate(
        const unsigned int                               panel,
        const OuterShares                               *shares,
        const std::function<double(const Point<3> &)>   &function,
        const std::function<void(unsigned int, double)> &set) const override
      {
        const SideFunctions &side = side_of(panel);
        const WaveletGrid<2> face(grid.basis, side.knots);
        std::vector<double>  coefficients(face.size(), 0.);
        if (function && shares == nullptr)
          {
            for (std::size_t k = 0; k < face.size(); ++k)
              coefficients[k] =
                function(layout.panels[panel].position(face.greville_point(k)));
            face.interpolate(coefficients.data());
          }

        std::vector<bool> is_outer(face.size(), shares == nullptr);
        if (shares != nullptr)
          for (const auto &entry : *shares)
            for_each_index(uniform_index<2>(order), [&](const Index<2> &local) {
              is_outer[face.dof(cell_of(entry.first), local)] = true;
            });
        for (std::size_t k = 0; k < face.size(); ++k)
          if (const Index<2> index = unflatten(k, face.extents); is_outer[k])
            set(side.dof(index[0], index[1]),
                function && shares != nullptr ?
                  extrapolate(panel, index, *shares, function) :
                  coefficients[k]);
      }

      double
      cell_size(const std::vector<unsigned int> &panels) const override
      {
        return std::sqrt(width(panels[0], 0) * width(panels[0], 1));
      }

    private:
      double
      extrapolate(const unsigned int                             panel,
                  const Index<2>                                &index,
                  const OuterShares                             &shares,
                  const std::function<double(const Point<3> &)> &function) const
      {
        const std::array<BSplines, 2> lines = {
          {splines(panel, 0), splines(panel, 1)}};
        return fit_on_outer_cells(
          lines,
          index,
          [&](const Index<2> &cell) {
            const auto share = shares.find(facet_at(panel, cell[0], cell[1]));
            return share == shares.end() ? 0 : share->second;
          },
          [&](const double x, const double y) {
            return function(position(layout.panels[panel].unit_point(
              {x / lines[0].n_cells, y / lines[1].n_cells})));
          });
      }

      const SideFunctions &
      side_of(const unsigned int panel) const
      {
        return sides[panel - first_panel];
      }

      BSplines
      splines(const unsigned int panel, const unsigned int d) const
      {
        return {order, side_of(panel).knots[d]};
      }

      /** The mean width of a cell. */
      double
      width(const unsigned int panel, const unsigned int d) const
      {
        return layout.panels[panel].lengths[d] /
               side_of(panel).knots[d].n_cells;
      }

      Facet
      facet_at(const unsigned int panel,
               const unsigned int i,
               const unsigned int j) const
      {
        return {panel, j * side_of(panel).knots[0].n_cells + i};
      }

      Index<2>
      cell_of(const Facet &facet) const
      {
        const unsigned int n = side_of(facet.panel).knots[0].n_cells;
        return {{facet.cell % n, facet.cell / n}};
      }

      WaveletGrid<3>             grid;
      unsigned int               first_panel;
      unsigned int               first_dof;
      std::vector<SideFunctions> sides;
    };
  } // namespace

  std::shared_ptr<const Surface>
  make_spline_surface(const FaceLayout   &layout,
                      const Subdomain<3> &subdomain,
                      const unsigned int  first_panel,
                      const unsigned int  component)
  {
    return std::make_shared<SplineSurface>(layout,
                                           subdomain,
                                           first_panel,
                                           component);
  }
} // namespace dealii::Wavelets::internal
