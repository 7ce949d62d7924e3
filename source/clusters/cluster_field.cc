#include <future>

#include "clusters/cluster_field.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  ClusterField<dim>::ClusterField(ClusterTree<dim>            new_tree,
                                  const SourceFunctions<dim> &basis,
                                  const Vector<double>       &functions,
                                  const FarZone              &zone)
    : tree(std::move(new_tree))
    , far(tree.clusters.size())
    , near(tree.clusters.size())
  {
    const unsigned int n_functions   = functions.size() / tree.order.size();
    const auto         candidates_of = [&](const unsigned int c) {
      Sources all;
      if (const auto [a, b] = tree.clusters[c].children; a != b)
        {
          all.sources = far[a].sources;
          all.sources.append(far[b].sources,
                             index_range(0, far[b].sources.size()));
          all.strengths = DenseMatrix(n_functions, all.sources.size());
          all.strengths.set_block(0, 0, far[a].strengths);
          all.strengths.set_block(0, far[a].sources.size(), far[b].strengths);
          return all;
        }
      const std::vector<unsigned int> own = tree.functions_of(c);
      const SparseRows                rows = basis.strengths.select_rows(own);
      const std::vector<unsigned int> used  = rows.used_columns();
      const SparseRows                local = rows.select_columns(used);
      all.sources.append(basis.sources, used);
      all.strengths = DenseMatrix(n_functions, used.size());
      for (unsigned int f = 0; f < n_functions; ++f)
        for (unsigned int i = 0; i < own.size(); ++i)
          local.add_row_to(i,
                           functions[f * tree.order.size() + own[i]],
                           &all.strengths(f, 0));
      return near[c] = all;
    };
    const auto build = [&](const unsigned int begin, const unsigned int end) {
      for (unsigned int c = tree.first_in_tree(begin);
           c < tree.first_in_tree(end);
           ++c)
        {
          const Sources       all = candidates_of(c);
          const Skeleton<dim> skeleton(all.sources, tree.clusters[c], zone);
          far[c].sources.append(all.sources, skeleton.chosen);
          far[c].strengths = all.strengths * skeleton.interpolation.transpose();
        }
    };
    // A field is built under a lock, perhaps within a user's parallel loop.
    // While this thread waits, it must take no task of that loop.
    std::async(std::launch::async, [&] {
      parallel_for(tree.roots.size(), 1000000, build);
    }).get();
  }

  template <int dim>
  void
  ClusterField<dim>::Sources::add_field(const RadialKernel      &kernel,
                                        const PointSources<dim> &at,
                                        DenseMatrix             &sums) const
  {
    const DenseMatrix values = interactions(kernel, at, sources);
    for (unsigned int f = 0; f < sums.m(); ++f)
      for (unsigned int k = 0; k < sums.n(); ++k)
        sums(f, k) += simd::dot(&strengths(f, 0), &values(k, 0), values.n());
  }

  template <int dim>
  DenseMatrix
  ClusterField<dim>::far_part(const RadialKernel        &kernel,
                              const PointSources<dim>   &at,
                              std::vector<unsigned int> &near_leaves) const
  {
    near_leaves.clear();
    DenseMatrix      sums(far[0].strengths.m(), at.size());
    const Point<dim> point = at.point(0);
    for (std::vector<unsigned int> open = tree.roots; !open.empty();)
      {
        const unsigned int c       = open.back();
        const auto        &cluster = tree.clusters[c];
        open.pop_back();
        if (cluster.is_far_from(point))
          far[c].add_field(kernel, at, sums);
        else if (!cluster.is_leaf())
          open.insert(open.end(),
                      cluster.children.begin(),
                      cluster.children.end());
        else
          near_leaves.push_back(c);
      }
    return sums;
  }

  template <int dim>
  DenseMatrix
  ClusterField<dim>::near_part(
    const RadialKernel              &kernel,
    const PointSources<dim>         &at,
    const std::vector<unsigned int> &near_leaves) const
  {
    DenseMatrix sums(far[0].strengths.m(), at.size());
    for (const unsigned int c : near_leaves)
      near[c].add_field(kernel, at, sums);
    return sums;
  }

  template <int dim>
  DenseMatrix
  ClusterField<dim>::evaluate(const RadialKernel      &kernel,
                              const PointSources<dim> &at) const
  {
    std::vector<unsigned int> leaves;
    DenseMatrix               sums = far_part(kernel, at, leaves);
    sums.add(1, near_part(kernel, at, leaves));
    return sums;
  }

  template class ClusterField<2>;
  template class ClusterField<3>;
} // namespace dealii::Wavelets::internal
