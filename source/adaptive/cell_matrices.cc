#include "adaptive/cell_matrices.h"
#include "adaptive/tree_vectors.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <std::size_t n>
    void
    subtract_cell_products(const std::vector<CellMatrices::Term> &terms,
                           const double                          *entries,
                           const double                          *src,
                           double                                *dst)
    {
      for (const auto &[nodes, index] : terms)
        {
          // The matrix is symmetric, and sums of rows vectorise.
          const double             *row = entries + 16 * n * n * index;
          std::array<double, 4 * n> sums{};
#pragma GCC unroll 8
          for (std::size_t i = 0; i < 4 * n; ++i, row += 4 * n)
            {
              const double value = src[nodes[i / n] * n + i % n];
#pragma GCC unroll 8
              for (std::size_t j = 0; j < 4 * n; ++j)
                sums[j] += value * row[j];
            }
#pragma GCC unroll 8
          for (std::size_t i = 0; i < 4 * n; ++i)
            dst[nodes[i / n] * n + i % n] -= sums[i];
        }
    }
  } // namespace

  unsigned int
  CellMatrices::add(const Matrix &matrix)
  {
    for (unsigned int i = 0; i < n_rows; ++i)
      entries.insert(entries.end(),
                     matrix[i].begin(),
                     matrix[i].begin() + n_rows);
    return entries.size() / n_rows / n_rows - 1;
  }

  void
  CellMatrices::add_to_parent(const unsigned int index,
                              const unsigned int child,
                              Matrix            &parent) const
  {
    const unsigned int n = n_rows / 4;
    Matrix             half{};
    for (unsigned int v = 0; v < 4; ++v)
      for (unsigned int w = 0; w < 4; ++w)
        if (const double weight = child_weight(child, v, w); weight != 0)
          for (unsigned int c = 0; c < n; ++c)
            for (unsigned int j = 0; j < n_rows; ++j)
              half[j][w * n + c] += weight * entry(index, v * n + c, j);
    for (unsigned int v = 0; v < 4; ++v)
      for (unsigned int w = 0; w < 4; ++w)
        if (const double weight = child_weight(child, v, w); weight != 0)
          for (unsigned int c = 0; c < n; ++c)
            for (unsigned int j = 0; j < n_rows; ++j)
              parent[w * n + c][j] += weight * half[v * n + c][j];
  }

  void
  CellMatrices::add_triplets(const Term                       &term,
                             std::vector<SparseRows::Triplet> &triplets) const
  {
    const unsigned int n = n_rows / 4;
    for (unsigned int i = 0; i < n_rows; ++i)
      for (unsigned int j = 0; j < n_rows; ++j)
        triplets.push_back({term.nodes[i / n] * n + i % n,
                            term.nodes[j / n] * n + j % n,
                            entry(term.matrix, i, j)});
  }

  void
  CellMatrices::subtract_product(const std::vector<Term> &terms,
                                 const Vector<double>    &src,
                                 Vector<double>          &dst) const
  {
    (n_rows == 4 ? subtract_cell_products<1> :
                   subtract_cell_products<2>)(terms,
                                              entries.data(),
                                              src.data(),
                                              dst.data());
  }
} // namespace dealii::Wavelets::internal
