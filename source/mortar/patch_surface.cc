#include "mortar/patch_surface.h"

namespace dealii::Wavelets::internal
{
  PatchSurface::PatchSurface(const FaceLayout  &layout,
                             const Space<3>    &space,
                             const unsigned int spline_order)
    : layout(layout)
    , space(space)
  {
    order        = spline_order;
    n_shapes     = order * order;
    total_degree = 2 * (order - 1);
  }

  Surface::Values
  PatchSurface::products(const BSplines::OnCell<> &first,
                         const BSplines::OnCell<> &second) const
  {
    Values result{};
    for (unsigned int b = 0; b < order; ++b)
      for (unsigned int a = 0; a < order; ++a)
        result[b * order + a] = first[a] * second[b];
    return result;
  }

  std::vector<Surface::WeightedPoint>
  PatchSurface::quadrature(const Facet &facet, const ConvexPolygon *part) const
  {
    const BoundaryPanel &panel    = layout.panels[facet.panel];
    const auto           position = [&](const Point<2> &point) {
      return this->position(panel.unit_point(
        {point[0] / panel.lengths[0], point[1] / panel.lengths[1]}));
    };
    const ConvexPolygon        whole  = polygon(facet);
    const Tensor<1, 2>         widths = whole.vertices[2] - whole.vertices[0];
    std::vector<WeightedPoint> points;
    (part != nullptr ? *part : whole)
      .integrate(
        part != nullptr ? 2 * order : order + 1,
        [&](const Point<2> &point, const double weight) {
          auto tangents = panel.frame.axes;
          for (unsigned int d = 0; d < 2 && panel.warp > layout.tolerance; ++d)
            {
              const Point<2> step = 1e-4 * widths[d] * Point<2>::unit_vector(d);
              tangents[d] =
                (position(point + step) - position(Point<2>(point - step))) /
                (2 * step[d]);
            }
          const Tensor<1, 3> across =
            cross_product_3d(tangents[0], tangents[1]);
          points.push_back(
            {position(point),
             weight * across.norm(),
             values(facet, point),
             across / (panel.is_mirrored() ? -across.norm() : across.norm())});
        });
    return points;
  }

  double
  PatchSurface::fit_on_outer_cells(
    const std::array<BSplines, 2>                 &lines,
    const Index<2>                                &index,
    const std::function<double(const Index<2> &)> &outer_share,
    const std::function<double(double, double)>   &function) const
  {
    Index<2>     best{};
    double       best_score = std::numeric_limits<double>::lowest();
    unsigned int best_size  = 1;
    for (unsigned int size = lines[0].interpolation_cells();
         size > 0 && best_score < 0;
         size /= 2)
      for_each_index(uniform_index<2>(order + size + 1), [&](Index<2> cell) {
        // The candidates are squares of cells, by their first one.
        double distance = 0;
        for (unsigned int d = 0; d < 2; ++d)
          {
            cell[d] = static_cast<unsigned int>(
              std::clamp(1. + index[d] + cell[d] - order - size,
                         0.,
                         1. * lines[d].n_cells - size));
            distance += std::pow(cell[d] + size / 2. -
                                   lines[d].knots.to_cells(
                                     lines[d].greville_point(index[d]) /
                                     lines[d].n_cells),
                                 2);
          }
        double least_share = 1;
        for (unsigned int corner = 0; corner < 4 && least_share > 0; ++corner)
          least_share =
            std::min(least_share,
                     outer_share({{cell[0] + corner % 2 * (size - 1),
                                   cell[1] + corner / 2 * (size - 1)}}));
        if (const double score = 100 * std::round(1e4 * least_share) - distance;
            least_share > (size > 1 ? 0.9999 : 0) && score > best_score)
          std::tie(best, best_score, best_size) = std::tuple(cell, score, size);
      });

    const auto rule = [&](const unsigned int d) {
      return lines[d].local_interpolation(index[d],
                                          lines[d].knots[best[d]],
                                          lines[d].knots[best[d] + best_size]);
    };
    const auto inner = rule(0);
    double     sum   = 0;
    for (const auto &[y, y_weight] : rule(1))
      for (const auto &[x, x_weight] : inner)
        sum += x_weight * y_weight * function(x, y);
    return sum;
  }

} // namespace dealii::Wavelets::internal
