#include "lac/small_matrix.h"
#include "mortar/surface.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  SideFunctions::SideFunctions(const Subdomain<3>  &subdomain,
                               const BoundaryPanel &panel,
                               const unsigned int   component)
  {
    const WaveletGrid<3> grid(subdomain.space->get_basis(), subdomain.levels);
    const unsigned int   normal = panel.side / 2;
    first = subdomain.first_index + component * grid.size() +
            panel.side % 2 * (grid.extents[normal] - 1) *
              product(grid.extents, normal);
    for (unsigned int d = 0; d < 2; ++d)
      {
        strides[d] = product(grid.extents, panel.directions()[d]);
        levels[d]  = grid.levels[panel.directions()[d]];
      }
  }

  namespace
  {
    class SplineSurface final : public Surface
    {
    public:
      SplineSurface(const FaceLayout   &layout,
                    const Subdomain<3> &subdomain,
                    const unsigned int  first_panel,
                    const unsigned int  component)
        : layout(layout)
        , space(*subdomain.space)
        , grid(space.get_basis(), subdomain.levels)
        , first_panel(first_panel)
        , first_dof(subdomain.first_index + component * grid.size())
      {
        order        = grid.order;
        n_shapes     = order * order;
        total_degree = 2 * (order - 1);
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
            first[d] =
              splines(panel, d).cell_of(lower[d] / width(panel, d) + 1e-10);
            counts[d] = std::max(first[d],
                                 splines(panel, d).cell_of(
                                   upper[d] / width(panel, d) - 1e-10)) +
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
        const auto [i, j] = cell_of(facet);
        const double a    = width(facet.panel, 0);
        const double b    = width(facet.panel, 1);
        return ConvexPolygon::rectangle({i * a, j * b},
                                        {(i + 1) * a, (j + 1) * b});
      }

      Terms
      terms(const Facet &facet) const override
      {
        const auto [i, j] = cell_of(facet);
        Terms result;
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
        const auto [i, j] = cell_of(facet);
        const auto first  = splines(facet.panel, 0)
                             .evaluate(i, point[0] / width(facet.panel, 0) - i);
        const auto second =
          splines(facet.panel, 1)
            .evaluate(j, point[1] / width(facet.panel, 1) - j);
        Values result{};
        for (unsigned int b = 0; b < order; ++b)
          for (unsigned int a = 0; a < order; ++a)
            result[b * order + a] = first[a] * second[b];
        return result;
      }

      std::vector<WeightedPoint>
      quadrature(const Facet &facet, const ConvexPolygon *part) const override
      {
        const BoundaryPanel &panel    = layout.panels[facet.panel];
        const auto           position = [&](const Point<2> &point) {
          return unit_to_real(space,
                              panel.unit_point({point[0] / panel.lengths[0],
                                                point[1] / panel.lengths[1]}));
        };
        std::vector<WeightedPoint> points;
        (part != nullptr ? *part : polygon(facet))
          .integrate(part != nullptr ? 2 * order : order + 1,
                     [&](const Point<2> &point, const double weight) {
                       auto tangents = panel.frame.axes;
                       for (unsigned int d = 0;
                            d < 2 && panel.warp > layout.tolerance;
                            ++d)
                         {
                           const Point<2> step = 1e-4 * width(facet.panel, d) *
                                                 Point<2>::unit_vector(d);
                           tangents[d] = (position(point + step) -
                                          position(Point<2>(point - step))) /
                                         (2 * step[d]);
                         }
                       const Tensor<1, 3> across =
                         cross_product_3d(tangents[0], tangents[1]);
                       points.push_back(
                         {position(point),
                          weight * across.norm(),
                          values(facet, point),
                          across / (panel.is_mirrored() ? -across.norm() :
                                                          across.norm())});
                     });
        return points;
      }

      void
      interpolate(
        const unsigned int                               panel,
        const OuterShares                               *shares,
        const std::function<double(const Point<3> &)>   &function,
        const std::function<void(unsigned int, double)> &set) const override
      {
        const SideFunctions &side = side_of(panel);
        const WaveletGrid<2> face(grid.basis, side.levels);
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
      /**
       * On an interface the data mean nothing. A coefficient is therefore that
       * of the polynomial which interpolates on the nearest outer cell.
       */
      double
      extrapolate(const unsigned int                             panel,
                  const Index<2>                                &index,
                  const OuterShares                             &shares,
                  const std::function<double(const Point<3> &)> &function) const
      {
        const std::array<BSplines, 2> lines = {
          {splines(panel, 0), splines(panel, 1)}};
        Index<2> best{};
        double   best_score = std::numeric_limits<double>::lowest();
        for_each_index(uniform_index<2>(order + 2), [&](Index<2> cell) {
          double distance = 0;
          for (unsigned int d = 0; d < 2; ++d)
            {
              cell[d] = lines[d].cell_of(1. * index[d] + cell[d] - order);
              distance +=
                std::pow(cell[d] + 0.5 - lines[d].greville_point(index[d]), 2);
            }
          const auto share = shares.find(facet_at(panel, cell[0], cell[1]));
          if (share == shares.end())
            return;
          if (const double score =
                100 * std::round(1e4 * share->second) - distance;
              score > best_score)
            std::tie(best, best_score) = std::pair(cell, score);
        });

        std::array<SmallMatrix<double>, 2> weights;
        for (unsigned int d = 0; d < 2; ++d)
          {
            SmallMatrix<double> shapes(order, order);
            SmallMatrix<double> blossoms(order, 1);
            BSplines::OnCell<>  knots{};
            for (unsigned int i = 0; i < order; ++i)
              knots[i] =
                lines[d].knot(index[d] + 1 + i) - static_cast<int>(best[d]);
            const auto at_knots = lines[d].blossoms(best[d], knots);
            for (unsigned int i = 0; i < order; ++i)
              {
                blossoms(i, 0) = at_knots[i];
                const auto at_node =
                  lines[d].evaluate(best[d], i / (order - 1.));
                for (unsigned int k = 0; k < order; ++k)
                  shapes(k, i) = at_node[k];
              }
            weights[d] = shapes.solve(blossoms);
          }
        double sum = 0;
        for_each_index(uniform_index<2>(order), [&](const Index<2> &node) {
          const auto parameter = [&](const unsigned int d) {
            return (best[d] + node[d] / (order - 1.)) / lines[d].n_cells;
          };
          sum += weights[0](node[0], 0) * weights[1](node[1], 0) *
                 function(unit_to_real(space,
                                       layout.panels[panel].unit_point(
                                         {parameter(0), parameter(1)})));
        });
        return sum;
      }

      const SideFunctions &
      side_of(const unsigned int panel) const
      {
        return sides[panel - first_panel];
      }

      BSplines
      splines(const unsigned int panel, const unsigned int d) const
      {
        return {order, side_of(panel).levels[d]};
      }

      double
      width(const unsigned int panel, const unsigned int d) const
      {
        return layout.panels[panel].lengths[d] / splines(panel, d).n_cells;
      }

      Facet
      facet_at(const unsigned int panel,
               const unsigned int i,
               const unsigned int j) const
      {
        return {panel, j * splines(panel, 0).n_cells + i};
      }

      Index<2>
      cell_of(const Facet &facet) const
      {
        const unsigned int n = splines(facet.panel, 0).n_cells;
        return {{facet.cell % n, facet.cell / n}};
      }

      const FaceLayout          &layout;
      const Space<3>            &space;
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
