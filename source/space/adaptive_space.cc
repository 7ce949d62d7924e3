#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/lac/affine_constraints.h>

#include "space/spline_tree.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * In version 1, each run of refined cells follows as its level, its first
     * cell and its end. The coordinates are the control points of a mapped
     * patch.
     */
    constexpr std::int64_t tree_record_version = 1;

    template <int dim>
    std::shared_ptr<const Space<dim>>
    checked_copy(const Space<dim> &coarse)
    {
      require_splines(coarse.get_basis(), "An adaptive space");
      AssertThrow(WaveletGrid<dim>(coarse).is_uniform(),
                  ExcInvalidInput("An adaptive space cannot start from graded "
                                  "cells. Leave out the grading, since the "
                                  "refinement takes its place."));
      return std::make_shared<Space<dim>>(coarse);
    }
  } // namespace

  template <int dim>
  AdaptiveSpace<dim>::AdaptiveSpace(const Space<dim> &coarse)
    : tree(std::make_shared<SplineTree<dim>>(
        checked_copy(coarse),
        typename SplineTree<dim>::Refinement()))
  {}

  template <int dim>
  AdaptiveSpace<dim>::AdaptiveSpace(std::shared_ptr<const SplineTree<dim>> tree)
    : tree(std::move(tree))
  {}

  template <int dim>
  AdaptiveSpace<dim>
  AdaptiveSpace<dim>::refined(
    const std::function<bool(const BoundingBox<dim> &)> &is_wanted) const
  {
    std::vector<unsigned int> wanted;
    for (unsigned int k = 0; k < tree->leaves.size(); ++k)
      if (is_wanted(tree->bounds(k)))
        wanted.push_back(k);
    return AdaptiveSpace(
      std::make_shared<SplineTree<dim>>(tree->coarse,
                                        tree->refinement_with(wanted)));
  }

  template <int dim>
  const Space<dim> &
  AdaptiveSpace<dim>::get_coarse_space() const
  {
    return *tree->coarse;
  }

  template <int dim>
  types::global_dof_index
  AdaptiveSpace<dim>::n_dofs() const
  {
    return tree->size() * tree->coarse->get_additional_data().n_components;
  }

  template <int dim>
  types::global_dof_index
  AdaptiveSpace<dim>::n_active_dofs() const
  {
    return n_dofs() / tree->size() * (tree->size() - tree->hanging.size());
  }

  template <int dim>
  unsigned int
  AdaptiveSpace<dim>::n_levels() const
  {
    return tree->levels.size();
  }

  template <int dim>
  void
  AdaptiveSpace<dim>::make_hanging_node_constraints(
    AffineConstraints<double> &constraints) const
  {
    tree->add_constraints(0, complete_index_set(n_dofs()), constraints);
  }

  template <int dim>
  typename AdaptiveSpace<dim>::Record
  AdaptiveSpace<dim>::to_record() const
  {
    Record record{*tree->coarse, {tree_record_version}, {}};
    for (unsigned int l = 0; l < tree->refined.size(); ++l)
      for (const auto &[first, end] : tree->refined[l].get_runs())
        {
          record.integers.push_back(l);
          record.integers.insert(record.integers.end(),
                                 first.begin(),
                                 first.end());
          record.integers.push_back(end);
        }
    for (const Point<dim> &point : tree->control_points)
      for (unsigned int d = 0; d < dim; ++d)
        record.coordinates.push_back(point[d]);
    return record;
  }

  template <int dim>
  void
  AdaptiveSpace<dim>::from_record(const Record &record)
  {
    const auto &[coarse, integers, coordinates] = record;
    const ExcInvalidInput damaged(
      "A stored adaptive space is damaged. Restore it from a copy.");
    AssertThrow(!integers.empty(), damaged);
    AssertThrow(integers[0] <= tree_record_version,
                ExcInvalidInput("A stored adaptive space has format ",
                                integers[0],
                                ", but this library reads only up to ",
                                tree_record_version,
                                ". Use a newer release."));
    AssertThrow(integers.size() % (dim + 2) == 1, damaged);

    const Index<dim> n_cells = WaveletGrid<dim>(coarse).cells;
    std::vector<std::vector<typename LatticeSet<dim>::Run>> runs;
    for (auto next = integers.begin() + 1; next != integers.end();
         next += dim + 2)
      {
        const std::int64_t            level = next[0];
        typename LatticeSet<dim>::Run run{{}, next[dim + 1]};
        std::copy_n(next + 1, dim, run.first.begin());
        AssertThrow(level >= 0 && level < 64 && run.end > run.first[0],
                    damaged);
        for (unsigned int d = 0; d < dim; ++d)
          AssertThrow(run.first[d] >= 0 &&
                        (d == 0 ? run.end - 1 : run.first[d]) >> level <
                          n_cells[d],
                      damaged);
        runs.resize(std::max<std::size_t>(runs.size(), level + 1));
        runs[level].push_back(run);
      }
    std::vector<Point<dim>> points(coordinates.size() / dim);
    for (std::size_t i = 0; i < points.size() * dim; ++i)
      points[i / dim][i % dim] = coordinates[i];

    const auto make_tree = [&](const Space<dim> &shape) {
      return std::make_shared<const SplineTree<dim>>(
        checked_copy(shape),
        typename SplineTree<dim>::Refinement(runs.begin(), runs.end()),
        points);
    };
    const auto stored = make_tree(coarse);
    AssertThrow(points.size() ==
                  (coarse.get_patch().get_box() ? 0 : stored->size()),
                damaged);
    // The stored geometry is finer than the coarse space's, and becomes the
    // patch.
    tree = points.empty() ?
             stored :
             make_tree({Patch<dim>([stored](const Point<dim> &unit_point) {
                          return stored->unit_to_real(unit_point);
                        }),
                        coarse.get_basis(),
                        coarse.get_levels(),
                        coarse.get_additional_data()});
  }

  template class AdaptiveSpace<2>;
  template class AdaptiveSpace<3>;
} // namespace dealii::Wavelets
