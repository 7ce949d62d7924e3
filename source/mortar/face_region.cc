#include "mortar/face_region.h"

namespace dealii::Wavelets::internal
{
  FaceRegion::FaceRegion(const Surface  &surface,
                         FacetOverlaps &&all_overlaps,
                         const double    tolerance)
    : SlaveRegion(surface.order, false)
    , surface(surface)
  {
    std::vector<unsigned int> n_covered;
    for (auto &[facet, parts] : all_overlaps)
      {
        add_cell(surface.terms(facet));
        n_covered.resize(functions.size(), 0);
        if (surface.polygon(facet).share_without(polygons_of(parts),
                                                 2 * tolerance) == 0)
          for (const unsigned int k : cells.back().functions)
            ++n_covered[k];
        facets.push_back(facet);
        overlaps.push_back(std::move(parts));
      }
    for (unsigned int k = 0; k < functions.size(); ++k)
      if (n_covered[k] == surface.n_facets_of(functions[k].dof))
        add_slave(functions[k].dof);
  }

  SlaveRegion::Frame
  FaceRegion::frame(const unsigned int cell) const
  {
    const ConvexPolygon polygon = surface.polygon(facets[cell]);
    const auto [lower, upper]   = polygon.bounds();
    return {(lower + upper) / 2, (upper - lower) / 2, polygon.area()};
  }

  void
  FaceRegion::for_each_overlap(
    const unsigned int                          cell,
    const std::function<void(const Overlap &)> &visit) const
  {
    const Facet &facet = facets[cell];
    const Frame  own   = frame(cell);
    for (const FacetOverlap &part : overlaps[cell])
      {
        const Surface     &other = *part.other_surface;
        Overlap            overlap{other.terms(part.other)};
        const unsigned int n_points =
          (surface.total_degree +
           std::max(surface.total_degree, other.total_degree) + 3) /
            2 +
          std::max(surface.n_extra_points(facet),
                   other.n_extra_points(part.other));
        part.polygon.integrate(
          std::min(n_points, max_gauss_points),
          [&](const Point<2> &point, const double weight) {
            overlap.points.emplace_back((point[0] - own.centre[0]) /
                                          own.scale[0],
                                        (point[1] - own.centre[1]) /
                                          own.scale[1]);
            overlap.weights.push_back(weight *
                                      surface.area_element(facet, point));
            std::copy_n(surface.values(facet, point).begin(),
                        surface.n_shapes,
                        std::back_inserter(overlap.values));
            std::copy_n(other.values(part.other, part.to_other(point)).begin(),
                        other.n_shapes,
                        std::back_inserter(overlap.master_values));
          });
        if (!overlap.points.empty())
          visit(overlap);
      }
  }

  std::optional<Facet>
  FaceRegion::stranded_facet() const
  {
    std::vector<bool>         is_reached(cells.size(), false);
    std::vector<unsigned int> front = slaves;
    while (!front.empty())
      for (const unsigned int k : std::exchange(front, {}))
        for (const unsigned int c : functions[k].cells)
          if (!is_reached[c])
            {
              is_reached[c] = true;
              front.insert(front.end(),
                           cells[c].functions.begin(),
                           cells[c].functions.end());
            }
    const auto stranded =
      std::find(is_reached.begin(), is_reached.end(), false);
    if (stranded == is_reached.end())
      return std::nullopt;
    return facets[stranded - is_reached.begin()];
  }

  std::optional<std::array<Trace::Range, 2>>
  FaceRegion::slave_ranges(const SideFunctions &side) const
  {
    std::array<Trace::Range, 2> ranges;
    ranges.fill({numbers::invalid_unsigned_int, 0});
    for (const unsigned int k : slaves)
      for (unsigned int d = 0; d < 2; ++d)
        {
          const unsigned int i = side.index(functions[k].dof)[d];
          ranges[d]            = {std::min(ranges[d].first, i),
                                  std::max(ranges[d].second, i + 1)};
        }
    bool is_rectangle =
      !slaves.empty() &&
      slaves.size() == std::size_t(ranges[0].second - ranges[0].first) *
                         (ranges[1].second - ranges[1].first);
    for (const Function &function : functions)
      for (unsigned int d = 0; d < 2; ++d)
        {
          const unsigned int i = side.index(function.dof)[d];
          is_rectangle = is_rectangle && i + surface.order >= ranges[d].first &&
                         i < ranges[d].second + surface.order;
        }
    return is_rectangle ? std::optional(ranges) : std::nullopt;
  }
} // namespace dealii::Wavelets::internal
