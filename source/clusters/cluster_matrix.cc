// An entry is computed by the smaller of its two clusters, as Harbrecht and
// Multerer do for samplets, J. Comput. Phys. 471 (2022). A leaf carries its
// functions up the other basis's trees. A parent combines what its children's
// scaling functions have found. So no tree needs the results of another.

#include <map>
#include <mutex>

#include "clusters/cluster_matrix.h"
#include "lac/vector_map.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The work of one thread. Side 0 is that of the rows, and 1 the columns'.
     */
    template <typename Number, int dim>
    class ClusterAssembly
    {
    public:
      ClusterAssembly(const RadialKernel                            &kernel,
                      const std::array<const ClusterBasis<dim> *, 2> bases,
                      const CompressionData                         &data,
                      SymmetricMatrix<Number>                       &matrix)
        : kernel(kernel)
        , bases(bases)
        , is_symmetric(bases[0] == bases[1])
        , data(data)
        , matrix(matrix)
      {}

      /** Add the entries of one tree's wavelets to a group of the matrix. */
      void
      add_tree(const unsigned int new_side,
               const unsigned int tree,
               const unsigned int new_group)
      {
        side  = new_side;
        group = new_group;
        own   = bases[side];
        other = bases[1 - side];
        visit(own->roots[tree]);
      }

    private:
      using Outputs = typename ClusterBasis<dim>::Outputs;

      /**
       * A block has a row for each output of the other side's cluster, whose
       * number is its key, and a column for each of this side's.
       */
      using Blocks = std::map<unsigned int, DenseMatrix>;

      bool
      are_far(const unsigned int a, const unsigned int b) const
      {
        const auto &x = own->clusters[a];
        const auto &y = other->clusters[b];
        return x.is_far_from(y.centre, y.radius) &&
               y.is_far_from(x.centre, x.radius);
      }

      /** Whether it is for a to compute its entries with b. */
      bool
      is_in_charge(const unsigned int a, const unsigned int b) const
      {
        const auto rank = [](const ClusterBasis<dim> &basis,
                             const unsigned int       c) {
          return basis.clusters[c].is_root ?
                   2 :
                   1. * basis.clusters[c].size() / basis.size();
        };
        return std::pair(rank(*own, a), is_symmetric ? a : side) <=
               std::pair(rank(*other, b), is_symmetric ? b : 1 - side);
      }

      /** Store the entries of a cluster and all below, and return its blocks.
       */
      Blocks
      visit(const unsigned int a)
      {
        Blocks blocks;
        if (const auto &cluster = own->clusters[a]; cluster.is_leaf())
          for (const unsigned int root : other->roots)
            carry_up(a, root, {nullptr, 0}, blocks);
        else
          {
            const std::array<Blocks, 2> below = {
              {visit(cluster.children[0]), visit(cluster.children[1])}};
            for (const unsigned int root : other->roots)
              combine(a, root, below, blocks);
          }
        store(a, blocks);
        return blocks;
      }

      /** The first outputs of two clusters that are far apart. */
      void
      far_block(const simd::Strided<double> dst,
                const unsigned int          a,
                const unsigned int          n_columns,
                const unsigned int          b,
                const unsigned int          n_rows) const
      {
        const Outputs         &x    = own->outputs[a];
        const Outputs         &y    = other->outputs[b];
        const simd::MatrixView left = y.on_skeleton.view().columns(0, n_rows);
        const simd::MatrixView right =
          x.on_skeleton.view().columns(0, n_columns);
        // Dipoles are cheaper as the columns.
        if (own->has_dipoles == other->has_dipoles || own->has_dipoles)
          simd::multiply_dense(
            dst,
            product(left.transposed(),
                    interactions(kernel, y.skeleton, x.skeleton).view())
              .view(),
            right);
        else
          simd::multiply_dense(
            dst,
            product(interactions(kernel, x.skeleton, y.skeleton).view(), left)
              .view()
              .transposed(),
            right);
      }

      /** The block of two leaves. Both will ask for it, so it is kept a while.
       */
      DenseMatrix
      near_block(const unsigned int a, const unsigned int b)
      {
        const bool is_row = is_symmetric ? a < b : side == 0;
        const auto key    = is_row ? std::pair(a, b) : std::pair(b, a);
        if (auto entry = waiting.extract(key))
          return is_row ? std::move(entry.mapped()) :
                          entry.mapped().transpose();

        const auto &rows    = bases[0]->leaves[key.first];
        const auto &columns = bases[1]->leaves[key.second];
        DenseMatrix values =
          interactions(kernel, rows.sources, columns.sources);
        if (data.correct)
          data.correct(rows.numbers, columns.numbers, values);
        const auto times = [](const SparseRows  &strengths,
                              const DenseMatrix &matrix) {
          DenseMatrix result = DenseMatrix::unset(strengths.m(), matrix.n());
          for (unsigned int i = 0; i < result.m(); ++i)
            {
              simd::Combination sum(&result(i, 0), result.n());
              for (const auto &[k, strength] : strengths.row(i))
                sum.add(strength, &matrix(k, 0));
              sum.finish();
            }
          return result;
        };
        const DenseMatrix block =
          product(bases[1]->outputs[key.second].rotation.view().transposed(),
                  (times(columns.strengths,
                         times(rows.strengths, values).transpose()) *
                   bases[0]->outputs[key.first].rotation)
                    .view());
        if (waiting.size() < 2000 && !(is_symmetric && a == b))
          waiting.emplace(key, block);
        return is_row ? block : block.transpose();
      }

      /**
       * Find the blocks of leaf a with the clusters from b down. The rows of
       * b's scaling functions are written to `dst`.
       */
      void
      carry_up(const unsigned int          a,
               const unsigned int          b,
               const simd::Strided<double> dst,
               Blocks                     &blocks)
      {
        const auto        &cluster = other->clusters[b];
        const Outputs     &outputs = other->outputs[b];
        const unsigned int n       = own->outputs[a].size();
        const bool         is_far  = are_far(a, b);
        if (is_far && !cluster.is_root)
          return far_block(dst, a, n, b, outputs.n_scaling);

        DenseMatrix block = DenseMatrix::unset(outputs.size(), n);
        if (is_far)
          far_block(block.strided(), a, n, b, block.m());
        else if (cluster.is_leaf())
          block = near_block(a, b);
        else
          {
            const auto [first, second] = cluster.children;
            carry_up(a, first, block.strided(), blocks);
            carry_up(a,
                     second,
                     block.strided(other->outputs[first].n_scaling),
                     blocks);
            block = product(outputs.rotation.view().transposed(), block.view());
          }
        std::copy_n(block.entries().data(), outputs.n_scaling * n, dst.first);
        if (is_in_charge(a, b))
          blocks.emplace_hint(blocks.end(), b, std::move(block));
      }

      /** Find the blocks of a with the clusters from b down, from its
       * children's. */
      void
      combine(const unsigned int           a,
              const unsigned int           b,
              const std::array<Blocks, 2> &below,
              Blocks                      &blocks) const
      {
        const auto &cluster = other->clusters[b];
        if (!is_in_charge(a, b) || (!cluster.is_root && are_far(a, b)))
          return;
        for (unsigned int k = 0; k < 2 && !cluster.is_leaf(); ++k)
          combine(a, cluster.children[k], below, blocks);

        DenseMatrix inputs =
          DenseMatrix::unset(other->outputs[b].size(), own->outputs[a].size());
        unsigned int column = 0;
        for (unsigned int k = 0; k < 2; ++k)
          {
            const unsigned int child = own->clusters[a].children[k];
            const unsigned int n     = own->outputs[child].n_scaling;
            if (const auto found = below[k].find(b); found != below[k].end())
              for (unsigned int i = 0; i < inputs.m(); ++i)
                std::copy_n(&found->second(i, 0), n, &inputs(i, column));
            else
              far_block(
                {&inputs(0, column), inputs.n()}, child, n, b, inputs.m());
            column += n;
          }
        blocks.emplace_hint(blocks.end(), b, inputs * own->outputs[a].rotation);
      }

      /** About the root of the energy of a cluster's wavelets. */
      static double
      energy_norm(const ClusterBasis<dim> &basis, const unsigned int c)
      {
        const double root = std::sqrt(basis.outputs[c].resolution);
        return basis.has_dipoles ? 1 / root : root;
      }

      void
      store(const unsigned int a, const Blocks &blocks)
      {
        const Outputs     &outputs = own->outputs[a];
        const unsigned int offset  = is_symmetric ? 0 : bases[0]->size();
        const unsigned int n       = outputs.n_wavelets();
        if (n == 0)
          return;
        found.resize(std::max<std::size_t>(found.size(), n));
        std::vector<unsigned int> large(n);
        for (const auto &[b, block] : blocks)
          {
            const Outputs &opposite    = other->outputs[b];
            const bool     is_diagonal = is_symmetric && a == b;
            const double   smallest = is_diagonal || own->clusters[a].is_root ?
                                        0 :
                                        data.threshold * energy_norm(*own, a) *
                                        energy_norm(*other, b) *
                                        outputs.weights[0];
            for (unsigned int k = 0; k < opposite.n_wavelets(); ++k)
              {
                const double *const values =
                  &block(opposite.n_scaling + k, outputs.n_scaling);
                const double       least = smallest * opposite.weights[k];
                const unsigned int column =
                  (1 - side) * offset + opposite.first_wavelet + k;
                // Which entries are large is hard to predict, so they are found
                // without branches.
                unsigned int n_large = 0;
                for (unsigned int i = is_diagonal ? k : 0; i < n; ++i)
                  {
                    large[n_large] = i;
                    n_large += std::abs(values[i]) > least ? 1 : 0;
                  }
                for (unsigned int j = 0; j < n_large; ++j)
                  found[large[j]].emplace_back(column, values[large[j]]);
              }
          }
        for (unsigned int i = 0; i < n; ++i)
          {
            for (const auto &[column, value] : found[i])
              matrix.add(side * offset + outputs.first_wavelet + i,
                         column,
                         value,
                         group);
            found[i].clear();
          }
      }

      const RadialKernel                            &kernel;
      const std::array<const ClusterBasis<dim> *, 2> bases;
      const bool                                     is_symmetric;
      const CompressionData                         &data;
      SymmetricMatrix<Number>                       &matrix;

      unsigned int             side  = 0;
      unsigned int             group = 0;
      const ClusterBasis<dim> *own   = nullptr;
      const ClusterBasis<dim> *other = nullptr;
      /** The blocks of a row's and a column's leaf, as the former has them. */
      std::map<std::pair<unsigned int, unsigned int>, DenseMatrix> waiting;
      /** For each wavelet of a cluster, its columns and entries. */
      std::vector<std::vector<std::pair<unsigned int, double>>> found;
    };
  } // namespace

  template <typename Number, int dim>
  SymmetricMatrix<Number>
  compress(const RadialKernel      &kernel,
           const ClusterBasis<dim> &rows,
           const ClusterBasis<dim> &columns,
           const CompressionData   &data)
  {
    // The trees of both sides take turns, so that near leaves soon meet again.
    const std::array<const ClusterBasis<dim> *, 2> bases = {{&rows, &columns}};
    std::vector<std::tuple<double, unsigned int, unsigned int>> trees;
    for (unsigned int side = 0; side < (&rows == &columns ? 1 : 2); ++side)
      {
        const ClusterBasis<dim> &basis = *bases[side];
        const auto [begin, end] =
          basis.share_of(data.communicator.rank, data.communicator.size);
        for (unsigned int tree = begin; tree < end; ++tree)
          trees.emplace_back(1. * basis.clusters[basis.roots[tree]].begin /
                               basis.size(),
                             side,
                             tree);
      }
    std::sort(trees.begin(), trees.end());

    SymmetricMatrix<Number> matrix(rows.size() +
                                     (&rows == &columns ? 0 : columns.size()),
                                   trees.size());
    std::mutex              mutex;
    unsigned int            n_done = 0;
    data.communicator.together([&] {
      parallel_for(
        trees.size(),
        1000000,
        [&](const unsigned int begin, const unsigned int end) {
          ClusterAssembly<Number, dim> assembly(kernel, bases, data, matrix);
          for (unsigned int k = begin; k < end; ++k)
            {
              assembly.add_tree(std::get<1>(trees[k]),
                                std::get<2>(trees[k]),
                                k);
              const std::lock_guard lock(mutex);
              if (data.progress)
                data.progress(++n_done / static_cast<double>(trees.size()));
            }
        });
    });
    return matrix;
  }

  template <typename Number, int dim>
  Vector<double>
  multiply_compressed(const std::vector<SymmetricMatrix<Number>> &parts,
                      const ClusterBasis<dim>                    &to,
                      const ClusterBasis<dim>                    &from,
                      const Vector<double>                       &src,
                      const Communicator                         &communicator)
  {
    // The dipoles are the columns of a matrix between two bases.
    const auto range = [&](const ClusterBasis<dim> &basis) {
      const unsigned int end = parts[0].diagonal.size();
      return basis.has_dipoles ? std::pair(end - basis.size(), end) :
                                 std::pair(0U, basis.size());
    };
    const Vector<double> coefficients = from.forward(src);
    Vector<double>       image =
      parts[0].multiply(range(to), range(from), coefficients);
    if (parts.size() > 1)
      image +=
        complex_times({0, 1},
                      parts[1].multiply(range(to), range(from), coefficients));
    communicator.sum({image.data(), image.size()});
    return to.forward_transpose(image);
  }

  template decltype(compress<double, 2>) compress<double, 2>;
  template decltype(compress<float, 3>)  compress<float, 3>;
  template decltype(multiply_compressed<double, 2>)
    multiply_compressed<double, 2>;
  template decltype(multiply_compressed<float, 3>)
    multiply_compressed<float, 3>;
} // namespace dealii::Wavelets::internal
