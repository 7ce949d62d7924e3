#include <numeric>

#include "clusters/cluster_tree.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    class TreeBuilder
    {
    public:
      TreeBuilder(const SourceFunctions<dim>                      &functions,
                  const typename ClusterTree<dim>::AdditionalData &data,
                  ClusterTree<dim>                                &tree)
        : data(data)
        , tree(tree)
      {
        for (unsigned int i = 0; i < functions.strengths.m(); ++i)
          {
            const SparseRows::Row row  = functions.strengths.row(i);
            Ball                 &ball = balls.emplace_back(Ball{i, {}, 0, 0});
            for (const auto &entry : row)
              ball.centre += functions.sources.point(entry.column) /
                             static_cast<double>(row.size());
            for (const auto &entry : row)
              {
                ball.radius =
                  std::max(ball.radius,
                           ball.centre.distance(
                             functions.sources.point(entry.column)));
                if (!functions.clearances.empty())
                  ball.clearance = std::max(ball.clearance,
                                            functions.clearances[entry.column]);
              }
          }
        divide(0, balls.size(), false);
        for (const Ball &ball : balls)
          tree.order.push_back(ball.function);
      }

    private:
      using Cluster = typename ClusterTree<dim>::Cluster;

      /** It holds the sources of a function. */
      struct Ball
      {
        unsigned int function;
        Point<dim>   centre;
        double       radius;
        double       clearance;
      };

      /** Returns the cluster's number, if it is in a tree. */
      unsigned int
      divide(const unsigned int begin,
             const unsigned int end,
             const bool         has_root)
      {
        Point<dim> lower = balls[begin].centre;
        Point<dim> upper = lower;
        for (unsigned int k = begin; k < end; ++k)
          for (unsigned int d = 0; d < dim; ++d)
            {
              lower[d] = std::min(lower[d], balls[k].centre[d]);
              upper[d] = std::max(upper[d], balls[k].centre[d]);
            }
        Cluster cluster{begin, end, (lower + upper) / 2};
        for (unsigned int k = begin; k < end; ++k)
          {
            const double distance = cluster.centre.distance(balls[k].centre);
            cluster.radius =
              std::max(cluster.radius, distance + balls[k].radius);
            cluster.near_radius =
              std::max(cluster.near_radius, distance + balls[k].clearance);
          }
        cluster.near_radius = std::max(cluster.near_radius, 2 * cluster.radius);

        // A wider cluster would have nearly as many scaling functions as its
        // children together.
        const double widest = dim == 2 ? 40 : 6;
        cluster.is_root =
          !has_root &&
          (cluster.size() == 1 ||
           (data.wave_number * cluster.radius <= widest &&
            cluster.size() <= std::max(1.2 * balls.size() / data.n_roots,
                                       8. * data.leaf_size)));
        const bool is_in_tree = has_root || cluster.is_root;
        if (cluster.size() > data.leaf_size || !is_in_tree)
          {
            const unsigned int middle = halve(begin, end, lower, upper);
            cluster.children[0]       = divide(begin, middle, is_in_tree);
            cluster.children[1]       = divide(middle, end, is_in_tree);
          }
        if (cluster.is_root)
          tree.roots.push_back(tree.clusters.size());
        if (is_in_tree)
          tree.clusters.push_back(cluster);
        return tree.clusters.size() - 1;
      }

      /** Sort a range into two, across its longest side. */
      unsigned int
      halve(const unsigned int begin,
            const unsigned int end,
            const Point<dim>  &lower,
            const Point<dim>  &upper)
      {
        const Tensor<1, dim> sides = upper - lower;
        unsigned int         axis  = 0;
        for (unsigned int d = 1; d < dim; ++d)
          axis = sides[d] > 1.000001 * sides[axis] ? d : axis;

        // The halves get whole leaves, unless a wide gap parts two bodies.
        const unsigned int size = end - begin;
        const unsigned int n_leaves =
          std::max(2U, (size - 1) / data.leaf_size + 1);
        std::size_t count = std::size_t(size) * (n_leaves / 2) / n_leaves;
        std::array<unsigned int, 16> bins{};
        for (unsigned int k = begin; k < end && sides[axis] > 0; ++k)
          ++bins[static_cast<unsigned int>(
            15.99 * (balls[k].centre[axis] - lower[axis]) / sides[axis])];
        if (const auto gap = std::search_n(bins.begin(), bins.end(), 5, 0U);
            gap != bins.end() && sides[axis] > 0)
          count = std::accumulate(bins.begin(), gap, 0U);

        std::nth_element(balls.begin() + begin,
                         balls.begin() + begin + count,
                         balls.begin() + end,
                         [axis](const Ball &a, const Ball &b) {
                           return std::pair(a.centre[axis], a.function) <
                                  std::pair(b.centre[axis], b.function);
                         });
        return begin + count;
      }

      const typename ClusterTree<dim>::AdditionalData &data;
      ClusterTree<dim>                                &tree;
      std::vector<Ball>                                balls;
    };
  } // namespace

  template <int dim>
  ClusterTree<dim>::ClusterTree(const SourceFunctions<dim> &functions,
                                const AdditionalData       &data)
  {
    const TreeBuilder<dim> builder(functions, data, *this);
  }

  template <int dim>
  std::pair<unsigned int, unsigned int>
  ClusterTree<dim>::share_of(const unsigned int rank,
                             const unsigned int n_processes) const
  {
    const auto first = [&](const std::size_t process) -> unsigned int {
      return std::count_if(
        roots.begin(), roots.end(), [&](const unsigned int c) {
          return (std::size_t(clusters[c].begin) + clusters[c].end) *
                   n_processes <
                 2 * process * order.size();
        });
    };
    return {first(rank), first(rank + 1)};
  }

  template class ClusterTree<2>;
  template class ClusterTree<3>;
} // namespace dealii::Wavelets::internal
