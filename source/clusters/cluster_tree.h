#ifndef dealii_wavelets_clusters_cluster_tree_h
#define dealii_wavelets_clusters_cluster_tree_h

#include "clusters/kernel.h"

namespace dealii::Wavelets::internal
{
  /** The functions on a boundary, halved by position into binary trees. */
  template <int dim>
  class ClusterTree
  {
  public:
    struct AdditionalData
    {
      /** The most functions in a leaf. */
      unsigned int leaf_size;
      /** There are at least about so many trees, unless they would be tiny. */
      unsigned int n_roots;
      /** No cluster is more than a few wavelengths wide. */
      double wave_number;
    };

    struct Cluster
    {
      unsigned int
      size() const
      {
        return end - begin;
      }

      bool
      is_leaf() const
      {
        return children[0] == children[1];
      }

      /** Whether a ball lies outside the near zone. */
      bool
      is_far_from(const Point<dim> &point, const double other_radius = 0) const
      {
        return centre.distance_square(point) >
               Utilities::fixed_power<2>(near_radius + other_radius);
      }

      /** The range of `order` that it has. */
      unsigned int begin = 0;
      unsigned int end   = 0;
      /** A ball that holds its sources, and the radius of the near zone. */
      Point<dim> centre;
      double     radius      = 0;
      double     near_radius = 0;

      std::array<unsigned int, 2> children{};
      bool                        is_root = false;
    };

    ClusterTree(const SourceFunctions<dim> &functions,
                const AdditionalData       &data);

    /** The functions of a cluster. */
    std::vector<unsigned int>
    functions_of(const unsigned int c) const
    {
      return {order.begin() + clusters[c].begin,
              order.begin() + clusters[c].end};
    }

    /** Where a tree's clusters begin. They end with its root. */
    unsigned int
    first_in_tree(const unsigned int tree) const
    {
      return tree == 0 ? 0 : roots[tree - 1] + 1;
    }

    /** The range of the trees that are the share of one of some processes. */
    std::pair<unsigned int, unsigned int>
    share_of(unsigned int rank, unsigned int n_processes) const;

    /** Children come before their parents. */
    std::vector<Cluster>      clusters;
    std::vector<unsigned int> roots;
    /** The functions, sorted by leaf. */
    std::vector<unsigned int> order;
  };
} // namespace dealii::Wavelets::internal

#endif
