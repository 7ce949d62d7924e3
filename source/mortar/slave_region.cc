#include <unordered_map>

#include "mortar/slave_region.h"

namespace dealii::Wavelets::internal
{
  SlaveRegion::SlaveRegion(const Surface  &surface,
                           FacetOverlaps &&overlaps,
                           const double    tolerance)
    : surface(surface)
  {
    std::unordered_map<unsigned int, unsigned int> positions;
    std::vector<unsigned int>                      n_covered;
    for (auto &[facet, parts] : overlaps)
      {
        const bool is_covered =
          surface.polygon(facet).share_without(polygons_of(parts),
                                               2 * tolerance) == 0;
        const unsigned int c = cells.size();
        cells.push_back({facet, std::move(parts), {}});
        for (const auto &term : surface.terms(facet))
          {
            const unsigned int k =
              positions.try_emplace(term.dof, functions.size()).first->second;
            if (k == functions.size())
              {
                functions.push_back({term.dof, {}});
                n_covered.push_back(0);
              }
            else if (functions[k].cells.back() == c)
              continue;
            functions[k].cells.push_back(c);
            cells[c].functions.push_back(k);
            n_covered[k] += is_covered ? 1 : 0;
          }
      }
    for (unsigned int k = 0; k < functions.size(); ++k)
      if (n_covered[k] == surface.n_facets_of(functions[k].dof))
        {
          functions[k].is_slave = true;
          slaves.push_back(k);
        }
  }

  void
  SlaveRegion::widen(std::vector<unsigned int> &some_cells) const
  {
    for (const unsigned int c : std::exchange(some_cells, {}))
      for (const unsigned int k : cells[c].functions)
        some_cells.insert(some_cells.end(),
                          functions[k].cells.begin(),
                          functions[k].cells.end());
    std::sort(some_cells.begin(), some_cells.end());
    some_cells.erase(std::unique(some_cells.begin(), some_cells.end()),
                     some_cells.end());
  }

  std::optional<Facet>
  SlaveRegion::stranded_facet() const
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
    return cells[stranded - is_reached.begin()].facet;
  }

  std::optional<std::array<Trace::Range, 2>>
  SlaveRegion::slave_ranges(const SideFunctions &side) const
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
