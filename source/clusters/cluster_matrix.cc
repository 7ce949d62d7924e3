// The levels are taken from the leaves upwards. The block of two near clusters
// of one level follows from the blocks of their children's scaling functions.
// From there, each cluster's wavelets are carried up the other basis's tree.

#include <map>

#include "clusters/cluster_matrix.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    class ClusterAssembly
    {
    public:
      ClusterAssembly(const RadialKernel      &kernel,
                      const ClusterBasis<dim> &rows,
                      const ClusterBasis<dim> &columns,
                      const double             threshold)
        : kernel(kernel)
        , bases{{&rows, &columns}}
        , is_symmetric(&rows == &columns)
        , threshold(threshold)
        , near(2U << rows.depth)
      {
        find_near_pairs(1, 1);
      }

      SymmetricMatrix
      assemble()
      {
        SymmetricMatrix matrix(first_index(1) + bases[1]->size());
        for (unsigned int level = bases[0]->depth + 1; level-- > 0;)
          {
            const unsigned int first = 1U << level;
            for_each_cluster(level, [&](const unsigned int a) {
              for (auto &[b, block] : near[a])
                block = near_block(a, b);
            });
            for (unsigned int a = 2 * first;
                 a < std::min<std::size_t>(4UL * first, near.size());
                 ++a)
              near[a].clear();

            std::vector<Entries> entries(first);
            for_each_cluster(level, [&](const unsigned int a) {
              Entries &found = entries[a - first];
              for (const auto &[b, block] : near[a])
                offer(0,
                      a,
                      b,
                      block.rows((*bases[0])[a].n_scaling,
                                 (*bases[0])[a].n_wavelets()),
                      found);
              for (unsigned int side = 0; side < (is_symmetric ? 1 : 2); ++side)
                if (a > 1 && (*bases[side])[a].n_wavelets() > 0)
                  carry_up(side, a, 1, found);
              std::stable_sort(found.begin(),
                               found.end(),
                               [](const auto &x, const auto &y) {
                                 return x.row < y.row;
                               });
            });
            for (const Entries &found : entries)
              for (const auto &[row, column, value] : found)
                matrix.add(row, column, value);
          }
        return matrix;
      }

    private:
      using Cluster = typename ClusterBasis<dim>::Cluster;
      using Entries = std::vector<SparseRows::Triplet>;

      static void
      for_each_cluster(const unsigned int                       level,
                       const std::function<void(unsigned int)> &f)
      {
        parallel_for(1U << level,
                     100000,
                     [&](const unsigned int begin, const unsigned int end) {
                       for (unsigned int k = begin; k < end; ++k)
                         f((1U << level) + k);
                     });
      }

      static bool
      are_far(const Cluster &a, const Cluster &b)
      {
        return a.is_far_from(b.centre, b.radius) &&
               b.is_far_from(a.centre, a.radius);
      }

      unsigned int
      first_index(const unsigned int side) const
      {
        return side == 0 || is_symmetric ? 0 : bases[0]->size();
      }

      void
      find_near_pairs(const unsigned int a, const unsigned int b)
      {
        if ((is_symmetric && b > a) || are_far((*bases[0])[a], (*bases[1])[b]))
          return;
        near[a].emplace(b, DenseMatrix());
        for (unsigned int k = 0; k < 4 && !bases[0]->is_leaf(a); ++k)
          find_near_pairs(2 * a + k / 2, 2 * b + k % 2);
      }

      /**
       * Between some rows of cluster a of one side, and the scaling functions
       * of cluster b of the other. They must be far, or of one level.
       */
      DenseMatrix
      on_scaling_functions(const unsigned int side,
                           const unsigned int a,
                           const unsigned int first_row,
                           const unsigned int n_rows,
                           const unsigned int b) const
      {
        const Cluster &own           = (*bases[side])[a];
        const Cluster &other         = (*bases[1 - side])[b];
        const bool     is_transposed = is_symmetric ? b > a : side == 1;
        const auto    &blocks        = near[is_transposed ? b : a];
        if (const auto entry = blocks.find(is_transposed ? a : b);
            entry != blocks.end())
          return is_transposed ? entry->second.rows(0, other.n_scaling)
                                   .transpose()
                                   .rows(first_row, n_rows) :
                                 entry->second.rows(first_row, n_rows)
                                   .columns(0, other.n_scaling);
        return own.on_skeleton.rows(first_row, n_rows) *
               interactions(kernel, own.skeleton, other.skeleton) *
               other.on_skeleton.rows(0, other.n_scaling).transpose();
      }

      DenseMatrix
      near_block(const unsigned int a, const unsigned int b) const
      {
        const Cluster &row    = (*bases[0])[a];
        const Cluster &column = (*bases[1])[b];
        if (bases[0]->is_leaf(a))
          return row.on_sources *
                 interactions(kernel, row.sources, column.sources) *
                 column.on_sources.transpose();

        DenseMatrix inputs(row.rotation.n(), column.rotation.n());
        for (unsigned int i = 0; i < 2; ++i)
          for (unsigned int k = 0; k < 2; ++k)
            inputs.set_block(
              i * (*bases[0])[2 * a].n_scaling,
              k * (*bases[1])[2 * b].n_scaling,
              on_scaling_functions(
                0, 2 * a + i, 0, (*bases[0])[2 * a + i].n_scaling, 2 * b + k));
        return row.rotation * inputs * column.rotation.transpose();
      }

      /**
       * Offer the entries between the wavelets of a and those of the coarser
       * clusters from b down. Returns those with the scaling functions of b.
       */
      DenseMatrix
      carry_up(const unsigned int side,
               const unsigned int a,
               const unsigned int b,
               Entries           &entries) const
      {
        const Cluster &own   = (*bases[side])[a];
        const Cluster &other = (*bases[1 - side])[b];
        // Of two numbers with equally many binary digits, the first ones
        // cancel.
        if ((a ^ b) < std::min(a, b) || are_far(own, other))
          return on_scaling_functions(
            side, a, own.n_scaling, own.n_wavelets(), b);

        DenseMatrix inputs(own.n_wavelets(), other.rotation.n());
        for (unsigned int k = 0; k < 2; ++k)
          inputs.set_block(0,
                           k * (*bases[1 - side])[2 * b].n_scaling,
                           carry_up(side, a, 2 * b + k, entries));
        const DenseMatrix block = inputs * other.rotation.transpose();
        offer(side, a, b, block, entries);
        return block.columns(0, other.n_scaling);
      }

      /** `block` has the wavelets of a, and all functions of b. */
      void
      offer(const unsigned int side,
            const unsigned int a,
            const unsigned int b,
            const DenseMatrix &block,
            Entries           &entries) const
      {
        const Cluster &own   = (*bases[side])[a];
        const Cluster &other = (*bases[1 - side])[b];
        const auto     scale = [](const Cluster &cluster) {
          return cluster.weight *
                 std::pow(cluster.resolution,
                          cluster.skeleton.directions.empty() ? 0.5 : -0.5);
        };
        const double smallest = threshold * scale(own) * scale(other);
        for (unsigned int i = 0; i < own.n_wavelets(); ++i)
          for (unsigned int k = 0;
               k < (is_symmetric && a == b ? i + 1 : other.n_wavelets());
               ++k)
            if (const double value = block(i, other.n_scaling + k);
                std::abs(value) > smallest)
              entries.push_back(
                {first_index(side) + own.first_wavelet + i,
                 first_index(1 - side) + other.first_wavelet + k,
                 value});
      }

      const RadialKernel                            &kernel;
      const std::array<const ClusterBasis<dim> *, 2> bases;
      const bool                                     is_symmetric;
      const double                                   threshold;
      /**
       * For each cluster of the rows, the near ones of its level, with their
       * blocks.
       */
      std::vector<std::map<unsigned int, DenseMatrix>> near;
    };
  } // namespace

  template <int dim>
  SymmetricMatrix
  compress(const RadialKernel      &kernel,
           const ClusterBasis<dim> &rows,
           const ClusterBasis<dim> &columns,
           const double             threshold)
  {
    AssertDimension(rows.depth, columns.depth);
    return ClusterAssembly<dim>(kernel, rows, columns, threshold).assemble();
  }

  template decltype(compress<2>) compress<2>;
} // namespace dealii::Wavelets::internal
