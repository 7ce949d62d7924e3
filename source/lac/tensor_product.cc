#include <deal.II/base/exceptions.h>

#include <algorithm>

#include "lac/tensor_product.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Of all rows, sorted by the slices that they read, those from `begin` to
     * `end`. A wavelet transform then reads its input once for both of its
     * halves.
     */
    std::vector<unsigned int>
    rows_in_reading_order(const StencilMatrix &matrix,
                          const std::size_t    begin,
                          const std::size_t    end)
    {
      std::vector<unsigned int> rows = index_range(begin, end);
      const unsigned int        half = (matrix.m() + 1) / 2;
      if (matrix.decimates_twice())
        for (unsigned int &i : rows)
          i = i / 2 + i % 2 * half;
      return rows;
    }

    /** In pairs of rows. */
    constexpr unsigned int prefetch_lead = 5;

    /**
     * A step of a wavelet transform takes in two new lines for every two rows:
     * in an analysis two neighbours, in a synthesis one from each half.
     */
    unsigned int
    line_to_prefetch(const StencilMatrix &matrix,
                     const unsigned int   row,
                     const unsigned int   next_row,
                     const bool           is_second)
    {
      const bool         is_analysis = matrix.decimates_twice();
      const unsigned int pair = is_analysis ? std::min(row, next_row) : row / 2;
      return std::min(is_analysis ?
                        2 * (pair + prefetch_lead) - (is_second ? 1 : 0) :
                        pair + prefetch_lead + (is_second ? matrix.n() / 2 : 0),
                      matrix.n() - 1);
    }

    /** Whether rows share more of their columns in pairs from the second on. */
    bool
    pairs_start_late(const StencilMatrix             &matrix,
                     const std::vector<unsigned int> &rows)
    {
      const auto n_columns = [&](const std::size_t k) {
        return matrix
          .pair_terms(rows[k],
                      rows[k + 1],
                      [](unsigned int) { return nullptr; })
          .size();
      };
      const std::size_t middle = rows.size() / 4 * 2;
      return rows.size() > 8 && n_columns(middle + 1) < n_columns(middle);
    }

    /** The last cache holds about twice as many numbers. */
    constexpr std::size_t largest_cached_array = 2000000;
  } // namespace

  template <int dim>
  Index<dim>
  TensorProduct<dim>::input_extents() const
  {
    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = factors[d].n();
    return extents;
  }

  template <int dim>
  Index<dim>
  TensorProduct<dim>::output_extents() const
  {
    Index<dim> extents;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = factors[d].m();
    return extents;
  }

  template <int dim>
  void
  TensorProduct<dim>::vmult(double           *dst,
                            const double     *src,
                            const simd::Store store) const
  {
    vmult({dst, output_extents()}, {src, input_extents()}, store);
  }

  template <int dim>
  void
  TensorProduct<dim>::vmult(const SplitArray<dim, double>       &dst,
                            const SplitArray<dim, const double> &src,
                            const simd::Store                    store) const
  {
    const unsigned int width   = factors[0].n();
    const unsigned int length  = factors[0].m();
    const bool         streams = store == simd::Store::overwrite &&
                         product(output_extents()) > largest_cached_array;

    // Row i of the last factor, across the lines of `src` with the other
    // indices.
    const auto gather =
      [&](const unsigned int i, Index<dim> index, double *out) {
        const unsigned int split = src.corner_extents[0];
        for (const auto &[begin, end] : {std::pair(0U, split), {split, width}})
          if (begin < end)
            {
              simd::Combination sum(out + begin, end - begin);
              const auto add = [&, begin = begin](const unsigned int column,
                                                  const double       value) {
                index[dim - 1] = column;
                sum.add(value, src.line(index, begin == 0) + begin);
              };
              if constexpr (dim == 1)
                add(0, 1);
              else
                factors[dim - 1].for_each_entry(i, add);
              sum.finish();
            }
      };
    // In the plane, two rows take each line from the second cache only once.
    const auto gather_two = [&](const unsigned int *rows,
                                double             *first,
                                double             *second) {
      const unsigned int split = src.corner_extents[0];
      for (const auto &[begin, end] : {std::pair(0U, split), {split, width}})
        if (begin < end)
          {
            const auto terms = factors[dim - 1].pair_terms(
              rows[0], rows[1], [&, begin = begin](const unsigned int column) {
                Index<dim> index{};
                index[dim - 1] = column;
                return src.line(index, begin == 0) + begin;
              });
            // The caller prefetches all but the corner.
            const unsigned int next  = std::min(rows[0] / 2 + prefetch_lead,
                                               src.corner_extents[dim - 1] - 1);
            const double      *ahead = end == split ?
                                         src.corner + std::size_t(next) * split :
                                         first + begin;
            simd::combine_twice({{first + begin, second + begin}},
                                end - begin,
                                terms.data(),
                                terms.size(),
                                ahead);
          }
    };
    const auto scatter = [&](const Index<dim> &index,
                             const double     *line,
                             const double     *ahead,
                             double           *buffer) {
      const unsigned int split = dst.corner_extents[0];
      if (split == 0 && !streams)
        return factors[0].vmult(dst.line(index, false), line, store, ahead);
      Assert(store == simd::Store::overwrite, ExcInternalError());
      factors[0].vmult(buffer, line, store, ahead);
      for (const auto &[begin, end] : {std::pair(0U, split), {split, length}})
        if (double *out = dst.line(index, begin == 0) + begin; streams)
          simd::stream(out, end - begin, buffer + begin);
        else
          std::copy(buffer + begin, buffer + end, out);
    };

    // Lines and planes are reduced one at a time, so they stay in cache.
    parallel_for(
      dim == 1 ? 1 : factors[dim - 1].m(),
      product(output_extents(), dim - 1),
      [&](const std::size_t begin, const std::size_t end) {
        thread_local simd::Buffer scratch;
        const std::size_t padded = (std::max(width, length) + 7UL) / 8 * 8;
        double           *line =
          simd::room_in(scratch,
                        padded * (dim == 3 ? factors[dim / 2].n() + 2 : 3));
        double *buffer = line + padded;

        const auto rows = rows_in_reading_order(factors[dim - 1], begin, end);
        const std::size_t parity =
          dim == 2 && pairs_start_late(factors[dim - 1], rows) ? 1 : 0;
        const auto line_of = [&](const unsigned int row) {
          Index<dim> index{};
          index[dim - 1] = row;
          return index;
        };
        for (std::size_t k = 0; k < rows.size(); ++k)
          if constexpr (dim < 3)
            {
              if (dim == 1 || k % 2 != parity || k + 1 == rows.size())
                {
                  gather(rows[k], {}, line);
                  scatter(line_of(rows[k]), line, nullptr, buffer);
                  continue;
                }
              std::array<const double *, 2> ahead{};
              for (unsigned int p = 0; p < 2 && length <= width; ++p)
                ahead[p] =
                  src.line(line_of(line_to_prefetch(
                             factors[dim - 1], rows[k], rows[k + 1], p == 1)),
                           false);
              double *second = buffer + padded;
              gather_two(&rows[k], line, second);
              scatter(line_of(rows[k]), line, ahead[0], buffer);
              scatter(line_of(rows[++k]), second, ahead[1], buffer);
            }
          else
            {
              double *plane = buffer + padded;
              for (unsigned int j = 0; j < factors[1].n(); ++j)
                gather(rows[k], {{0, j, 0}}, plane + j * padded);
              for (unsigned int j = 0; j < factors[1].m(); ++j)
                {
                  factors[1].combine_slices(j, line, plane, padded, width);
                  scatter({{0, j, rows[k]}}, line, nullptr, buffer);
                }
            }
        if (streams)
          simd::finish_streams();
      });
  }

  template <int dim>
  void
  copy_block(const Index<dim> &block,
             double           *dst,
             const Index<dim> &dst_extents,
             const double     *src,
             const Index<dim> &src_extents)
  {
    Index<dim> lines = block;
    lines[0]         = 1;
    for_each_index(lines, [&](const Index<dim> &line) {
      std::copy_n(src + flatten(line, src_extents),
                  block[0],
                  dst + flatten(line, dst_extents));
    });
  }

  template struct TensorProduct<1>;
  template struct TensorProduct<2>;
  template struct TensorProduct<3>;

  template void
  copy_block<1>(const Index<1> &,
                double *,
                const Index<1> &,
                const double *,
                const Index<1> &);
  template void
  copy_block<2>(const Index<2> &,
                double *,
                const Index<2> &,
                const double *,
                const Index<2> &);
  template void
  copy_block<3>(const Index<3> &,
                double *,
                const Index<3> &,
                const double *,
                const Index<3> &);
} // namespace dealii::Wavelets::internal
