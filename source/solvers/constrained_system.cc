#include <algorithm>
#include <iterator>

#include "solvers/constrained_system.h"

namespace dealii::Wavelets::internal
{
  void
  ConstrainedSystem::apply(double *dst, const double *src) const
  {
    parallel_for(blocks.size(),
                 size() / blocks.size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t b = begin; b < end; ++b)
                     {
                       blocks[b].matrix->apply(dst + blocks[b].offset,
                                               src + blocks[b].offset,
                                               {});
                       blocks[b].add_boundary_terms(dst, 1, src);
                     }
                 });
    condense(dst);
  }

  void
  ConstrainedSystem::zero_fixed(double *values) const
  {
    for (const unsigned int i : fixed)
      values[i] = 0;
  }

  void
  ConstrainedSystem::condense(double *residual) const
  {
    constraints.condense(residual);
    zero_fixed(residual);
  }

  SparseRows
  ConstrainedSystem::rows(const std::vector<unsigned int> &indices) const
  {
    SparseRows                       result(size());
    auto                             index = indices.begin();
    std::vector<SparseRows::Triplet> terms;
    for (const auto &[offset, matrix, boundary_terms, is_thin] : blocks)
      {
        std::vector<unsigned int> local;
        for (; index != indices.end() && *index < offset + matrix->size();
             ++index)
          local.push_back(*index - offset);
        result.append(matrix->rows(local), offset);
        for (const auto &[row, column, value] : boundary_terms)
          if (const auto i =
                std::lower_bound(indices.begin(), indices.end(), row);
              i != indices.end() && *i == row)
            terms.push_back(
              {static_cast<unsigned int>(i - indices.begin()), column, value});
      }
    return terms.empty() ?
             result :
             result.plus(1, SparseRows(result.m(), result.n(), terms));
  }

  std::pair<std::vector<unsigned int>, SparseRows>
  ConstrainedSystem::distribution_matrix(
    const std::vector<unsigned int> &unknowns) const
  {
    const auto [slaves, slave_rows] = constraints.matrix(size());
    std::vector<unsigned int> free;
    std::set_difference(unknowns.begin(),
                        unknowns.end(),
                        slaves.begin(),
                        slaves.end(),
                        std::back_inserter(free));
    const SparseRows from_free = slave_rows.select_columns(free);

    SparseRows matrix(free.size());
    for (unsigned int i = 0, n_slaves = 0; i < unknowns.size(); ++i)
      {
        if (n_slaves < slaves.size() && unknowns[i] == slaves[n_slaves])
          matrix.add(from_free.row(n_slaves++));
        else
          matrix.add(i - n_slaves, 1.);
        matrix.finish_row();
      }
    return {free, matrix};
  }
} // namespace dealii::Wavelets::internal
