#include "bem/curve_quadrature.h"

namespace dealii::Wavelets::internal
{
  std::vector<double>
  cell_lengths(const BoundarySpace &space)
  {
    std::vector<double> lengths(space.n_dofs());
    for (unsigned int i = 0; i < lengths.size(); ++i)
      integrate_on_cell(space,
                        {space, i},
                        2,
                        [&](double,
                            const double            weight,
                            const BoundaryPoint<2> &at) {
                          lengths[i] += weight * at.normal.norm();
                        });
    return lengths;
  }

  SourceFunctions<2>
  as_sources(const BoundarySpace &space, const bool of_traces)
  {
    const std::vector<double>        lengths = cell_lengths(space);
    SourceFunctions<2>               functions;
    std::vector<SparseRows::Triplet> strengths;
    for (unsigned int i = 0; i < space.n_dofs(); ++i)
      {
        const BoundaryCell cell(space, i);
        integrate_on_cell(
          space,
          cell,
          2,
          [&](const double x, const double weight, const BoundaryPoint<2> &at) {
            const unsigned int source = functions.sources.size();
            if (!of_traces)
              {
                functions.sources.add(at.point);
                return strengths.push_back({i, source, weight});
              }
            const double speed = at.normal.norm();
            functions.sources.add(at.point, at.normal / speed);
            strengths.push_back({i, source, (1 - x) * weight * speed});
            strengths.push_back({cell.next(), source, x * weight * speed});
          });
        const double measure =
          of_traces ? (lengths[i] + lengths[cell.previous()]) / 2 : lengths[i];
        functions.measures.push_back(measure);
        functions.norms.push_back(std::sqrt(measure) /
                                  (of_traces ? 1 : measure * cell.n_cells));
      }
    functions.strengths =
      SparseRows(space.n_dofs(), functions.sources.size(), strengths);
    return functions;
  }

  SparseRows
  weighted_traces_as_fluxes(
    const BoundarySpace                                   &space,
    const std::function<double(const BoundaryPoint<2> &)> &function)
  {
    const std::vector<double>        lengths = cell_lengths(space);
    std::vector<SparseRows::Triplet> entries;
    for (unsigned int i = 0; i < space.n_dofs(); ++i)
      {
        const BoundaryCell cell(space, i);
        const double       share =
          lengths[i] /
          (lengths[i] + (lengths[cell.previous()] + lengths[cell.next()]) / 2);
        integrate_on_cell(
          space,
          cell,
          3,
          [&](const double x, const double weight, const BoundaryPoint<2> &at) {
            const double value = weight * cell.n_cells * function(at);
            for (const auto &[node, hat] :
                 {std::pair(i, 1 - x), {cell.next(), x}})
              {
                entries.push_back({i, node, hat * value});
                entries.push_back(
                  {cell.next(), node, (x - 0.5) * share * hat * value});
                entries.push_back(
                  {cell.previous(), node, (0.5 - x) * share * hat * value});
              }
          });
      }
    return {space.n_dofs(), space.n_dofs(), entries};
  }
} // namespace dealii::Wavelets::internal
