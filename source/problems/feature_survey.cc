#include <deal.II/base/quadrature_lib.h>

#include "base/memory.h"
#include "problems/feature_survey.h"
#include "space/leaf_values.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  FeatureSurvey<dim>::FeatureSurvey(const SplineTree<dim> &tree,
                                    const WeakForm<dim>   &form,
                                    const double           spacing,
                                    const double           tolerance)
    : tolerance(tolerance)
  {
    std::vector<Survey> data;
    for (const Datum<dim> &coefficient : form.data)
      data.push_back({coefficient, false});
    for (Datum<dim> load : form.loads)
      for (load.component = 0; load.component < form.n_components;
           ++load.component)
        data.push_back({load, true});
    data.erase(std::remove_if(
                 data.begin(),
                 data.end(),
                 [&](const Survey &survey) {
                   const Datum<dim> &datum = survey.datum;
                   return !datum.acts_in(
                            tree.coarse->get_additional_data().material_id) ||
                          datum.function.constant_value();
                 }),
               data.end());
    if (data.empty())
      return;

    double width = 0;
    for (unsigned int k = 0; k < tree.leaves.size(); ++k)
      for (unsigned int d = 0; d < dim; ++d)
        width = std::max(width,
                         tree.position(k, {}, d).norm() *
                           std::exp2(tree.leaves[k].level));
    for (Index<dim> cells = WaveletGrid<dim>(*tree.coarse).cells;
         width > spacing;
         width /= 2)
      {
        require_memory(2. * sizeof(Range) *
                         static_cast<double>(product(cells) * data.size()),
                       sentence("Sampling the data for features of the size ",
                                spacing));
        grids.push_back(cells);
        for (unsigned int &n : cells)
          n *= 2;
      }
    if (!grids.empty())
      for (const Survey &survey : data)
        add(tree, survey);
  }

  template <int dim>
  void
  FeatureSurvey<dim>::add(const SplineTree<dim> &tree, Survey survey)
  {
    const Datum<dim> &datum = survey.datum;
    for (const Index<dim> &cells : grids)
      survey.ranges.emplace_back(product(cells));
    const Index<dim> &finest = grids.back();
    parallel_for(product(finest),
                 50U << dim,
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t k = begin; k < end; ++k)
                     for_each_index(
                       uniform_index<dim>(2),
                       [&,
                        cell = unflatten(k, finest)](const Index<dim> &half) {
                         Point<dim> point;
                         for (unsigned int d = 0; d < dim; ++d)
                           point[d] =
                             (cell[d] + 0.25 + 0.5 * half[d]) / finest[d];
                         const double value =
                           datum.function(unit_to_real(*tree.coarse, point),
                                          datum.component);
                         survey.ranges.back()[k].include(value, value);
                       });
                 });

    for (std::size_t l = grids.size() - 1; l > 0; --l)
      for_each_index(grids[l], [&](Index<dim> cell) {
        const Range &range = survey.ranges[l][flatten(cell, grids[l])];
        for (unsigned int &coordinate : cell)
          coordinate /= 2;
        survey.ranges[l - 1][flatten(cell, grids[l - 1])].include(
          range.lowest, range.highest);
      });
    Range all;
    for (const Range &range : survey.ranges.back())
      {
        all.include(range.lowest, range.highest);
        survey.size += std::max(range.highest, -range.lowest) /
                       static_cast<double>(product(finest));
      }
    if (all.highest > all.lowest)
      surveys.push_back(std::move(survey));
  }

  template <int dim>
  std::vector<unsigned int>
  FeatureSurvey<dim>::blind_leaves(const SplineTree<dim> &tree) const
  {
    std::vector<unsigned int> blind;
    LeafValues<dim>           cell(tree, QGauss<1>(tree.order));
    for (unsigned int k = 0; !surveys.empty() && k < tree.leaves.size() &&
                             tree.leaves[k].level < grids.size();
         ++k)
      {
        const unsigned int level = tree.leaves[k].level;
        Index<dim>         index;
        std::copy_n(tree.leaves[k].site.begin(), dim, index.begin());
        cell.reinit(k);
        cell.find_geometry();
        if (std::any_of(
              surveys.begin(), surveys.end(), [&](const Survey &survey) {
                Range seen;
                for (const Point<dim> &point : cell.points)
                  {
                    const double value = survey.datum(point, cell.material_id);
                    seen.include(value, value);
                  }
                const double scale =
                  survey.is_load ?
                    survey.size :
                    std::max({seen.highest, -seen.lowest, 1e-9 * survey.size});
                // Smooth data go a little beyond what the Gauss points see.
                const Range &sampled =
                  survey.ranges[level][flatten(index, grids[level])];
                return std::max(sampled.highest - seen.highest,
                                seen.lowest - sampled.lowest) >
                       seen.highest - seen.lowest + tolerance * scale;
              }))
          blind.push_back(k);
      }
    return blind;
  }

  template class FeatureSurvey<2>;
  template class FeatureSurvey<3>;
} // namespace dealii::Wavelets::internal
