#include <algorithm>

#include "lac/stencil_matrix.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // Shorter runs do not fill a vector; longer stencils do not fit the
    // buffers.
    constexpr unsigned int fewest_repeats = 8;
    constexpr unsigned int widest_stencil = 64;
    // Strided runs are applied in blocks of this many repeats.
    constexpr unsigned int block_size = 512;

    unsigned int
    count_repeats(const SparseRows  &matrix,
                  const unsigned int first,
                  const unsigned int period,
                  const unsigned int step)
    {
      const auto is_translate = [&](const SparseRows::Entry &a,
                                    const SparseRows::Entry &b) {
        return a.column + step == b.column && a.value == b.value;
      };
      const auto row = matrix.row(first);
      if (step > 1 && (row.empty() || row.back().column - row.front().column >=
                                        widest_stencil))
        return 0;

      unsigned int end = first + period;
      for (; end < matrix.m(); ++end)
        if (const auto a = matrix.row(end - period), b = matrix.row(end);
            !std::equal(a.begin(), a.end(), b.begin(), b.end(), is_translate))
          break;
      return (end - first) / period;
    }
  } // namespace

  StencilMatrix::StencilMatrix(const SparseRows &matrix)
    : n_rows(matrix.m())
    , stencils(matrix.n())
  {
    for (unsigned int i = 0; i < n_rows;)
      {
        Run run = {i, stencils.m(), 1, 0, 1};
        for (const auto &[period, step] :
             {std::pair(1U, 1U), std::pair(1U, 2U), std::pair(2U, 1U)})
          if (const unsigned int n_repeats =
                count_repeats(matrix, i, period, step);
              n_repeats >= fewest_repeats)
            {
              run = {i, stencils.m(), period, step, n_repeats};
              break;
            }

        for (unsigned int phase = 0; phase < run.period; ++phase)
          {
            stencils.add(matrix.row(i + phase));
            stencils.finish_row();
          }
        if (run.n_repeats == 1 && !runs.empty() && runs.back().n_repeats == 1)
          ++runs.back().period;
        else
          runs.push_back(run);
        i += run.period * run.n_repeats;
      }
  }

  std::pair<unsigned int, unsigned int>
  StencilMatrix::convolution_rows() const
  {
    std::pair<unsigned int, unsigned int> longest;
    for (const Run &run : runs)
      if (run.period == 1 && run.step == 1 &&
          run.n_repeats > longest.second - longest.first)
        longest = {run.first_row, run.first_row + run.n_repeats};
    return longest;
  }

  void
  StencilMatrix::vmult(double           *dst,
                       const double     *src,
                       const simd::Store store,
                       const double     *ahead) const
  {
    for (const Run &run : runs)
      if (run.n_repeats > 1)
        convolve(run,
                 dst + run.first_row,
                 src,
                 store,
                 (ahead != nullptr ? ahead : dst) + run.first_row);
      else
        for (unsigned int i = 0; i < run.period; ++i)
          {
            const double value = stencils.row_times(run.first_stencil + i, src);
            double      &entry = dst[run.first_row + i];
            entry = store == simd::Store::add ? entry + value : value;
          }
  }

  void
  StencilMatrix::convolve(const Run        &run,
                          double           *dst,
                          const double     *src,
                          const simd::Store store,
                          const double     *ahead) const
  {
    const auto stencil = stencils.row(run.first_stencil);
    if (run.period == 2)
      {
        const PairTerms terms =
          pair_terms(run.first_row,
                     run.first_row + 1,
                     [src](const unsigned int column) { return src + column; });
        return simd::combine_pairs(
          dst, run.n_repeats, terms.data(), terms.size(), store, ahead);
      }

    const auto apply =
      [&](const std::size_t first, const std::size_t n, const auto &position) {
        simd::Combination sum(dst + first, n, store, ahead + first);
        for (const auto &[column, value] : stencil)
          sum.add(value, position(column));
        sum.finish();
      };
    if (run.step == 1)
      return apply(0, run.n_repeats, [&](const unsigned int column) {
        return src + column;
      });

    alignas(64) double halves[2][block_size + widest_stencil / 2];
    const unsigned int left = stencil.front().column;
    for (std::size_t first = 0; first < run.n_repeats; first += block_size)
      {
        const std::size_t n =
          std::min<std::size_t>(block_size, run.n_repeats - first);
        const std::size_t length = 2 * n - 1 + stencil.back().column - left;
        const double     *window = src + left + 2 * first;
        simd::deinterleave(halves[0], halves[1], length / 2, window);
        if (length % 2 == 1)
          halves[0][length / 2] = window[length - 1];
        apply(first, n, [&](const unsigned int column) {
          return halves[(column - left) % 2] + (column - left) / 2;
        });
      }
  }

  void
  StencilMatrix::combine_slices(const unsigned int i,
                                double            *dst,
                                const double      *src,
                                const std::size_t  stride,
                                const std::size_t  length,
                                const simd::Store  store) const
  {
    simd::Combination sum(dst, length, store);
    for_each_entry(i, [&](const unsigned int column, const double value) {
      sum.add(value, src + column * stride);
    });
    sum.finish();
  }
} // namespace dealii::Wavelets::internal
