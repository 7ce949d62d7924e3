#include <algorithm>
#include <array>
#include <numeric>

#include "lac/repeated_rows.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  RepeatedRows::RepeatedRows(SparseRows all_stencils, std::vector<Row> all_rows)
    : stencils(std::move(all_stencils))
    , rows(std::move(all_rows))
    , order(rows.size())
  {
    std::vector<unsigned int> next(stencils.m() + 1, 0);
    for (const Row &row : rows)
      ++next[row.stencil + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (unsigned int i = 0; i < rows.size(); ++i)
      order[next[rows[i].stencil]++] = i;
  }

  void
  RepeatedRows::vmult(double *dst, const double *src) const
  {
    // The sums of a batch share the stencil, and do not wait for each other.
    constexpr unsigned int batch = 8;
    const auto work = [&](const std::size_t begin, const std::size_t end) {
      for (std::size_t k = begin; k < end;)
        if (const Row &row = rows[order[k]];
            k + batch > end ||
            rows[order[k + batch - 1]].stencil != row.stencil)
          dst[order[k++]] = stencils.row_times(row.stencil, src + row.shift);
        else
          {
            std::array<const double *, batch> origins{};
            std::array<double, batch>         sums{};
            for (unsigned int b = 0; b < batch; ++b)
              origins[b] = src + rows[order[k + b]].shift;
            for (const auto &[column, value] : stencils.row(row.stencil))
#pragma GCC unroll 8
              for (unsigned int b = 0; b < batch; ++b)
                sums[b] += value * origins[b][column];
            for (const double sum : sums)
              dst[order[k++]] = sum;
          }
    };
    parallel_for(rows.size(), 8, work);
  }
} // namespace dealii::Wavelets::internal
