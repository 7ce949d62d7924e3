#include <algorithm>

#include "lac/blocked_matrix.h"

namespace dealii::Wavelets::internal
{
  BlockedMatrix::BlockedMatrix(const SparseRows &matrix,
                               const Range      &row_range,
                               const Range      &column_range)
    : n_rows(row_range.second - row_range.first)
    , n_columns(column_range.second - column_range.first)
    , height(simd::block_height())
  {
    // For each column, its last place in `columns`, plus one.
    std::vector<unsigned int> places(n_columns, 0);
    for (unsigned int row = 0; row < n_rows; ++row)
      {
        for (const auto &[column, value] : matrix.row(row_range.first + row))
          if (const unsigned int j = column - column_range.first; j < n_columns)
            {
              if (places[j] <= starts.back())
                {
                  columns.push_back(j);
                  places[j] = columns.size();
                  weights.resize(weights.size() + height, 0.);
                }
              weights[std::size_t(places[j] - 1) * height + row % height] =
                value;
            }
        if ((row + 1) % height == 0 || row + 1 == n_rows)
          starts.push_back(columns.size());
      }
  }

  void
  BlockedMatrix::apply(double           *dst,
                       const double     *src,
                       const std::size_t width,
                       const std::size_t n_arrays,
                       const simd::Store store) const
  {
    if (width == 1)
      return simd::multiply_along(
        blocks(), {dst, n_rows}, {src, n_columns}, n_arrays, store);
    for (std::size_t a = 0; a < n_arrays; ++a)
      simd::multiply_across(blocks(),
                            {dst + a * n_rows * width, width},
                            {src + a * n_columns * width, width},
                            width,
                            store);
  }

  template <int dim>
  BlockedProduct<dim>::BlockedProduct(
    const std::array<SparseRows, dim> &matrices)
  {
    for (unsigned int d = 0; d < dim; ++d)
      factors[d] = BlockedMatrix(matrices[d]);
  }

  template <int dim>
  std::size_t
  BlockedProduct<dim>::n() const
  {
    std::size_t size = 1;
    for (const BlockedMatrix &factor : factors)
      size *= factor.n();
    return size;
  }

  template <int dim>
  void
  BlockedProduct<dim>::vmult(double           *dst,
                             const double     *src,
                             const simd::Store store) const
  {
    if constexpr (dim == 1)
      return factors[0].apply(dst, src, 1, 1, store);
    const BlockedMatrix &last  = factors.back();
    const std::size_t    width = factors[0].n();
    const std::size_t    slice = width * (dim == 3 ? factors[dim / 2].n() : 1);
    const std::size_t    n_lines = dim == 3 ? factors[dim / 2].m() : 1;
    parallel_for(last.n_blocks(),
                 8 * slice,
                 [&](const std::size_t begin, const std::size_t end) {
                   thread_local std::array<simd::Buffer, 2> buffers;
                   for (std::size_t b = begin; b < end; ++b)
                     {
                       const auto [first, stop] = last.rows_of(b);
                       double *slices =
                         simd::room_in(buffers[0], (stop - first) * slice);
                       simd::multiply_across(last.block(b),
                                             {slices, slice},
                                             {src, slice},
                                             slice,
                                             simd::Store::overwrite);
                       if (dim == 3)
                         {
                           double *lines =
                             simd::room_in(buffers[1],
                                           (stop - first) * n_lines * width);
                           factors[dim / 2].apply(lines,
                                                  std::exchange(slices, lines),
                                                  width,
                                                  stop - first);
                         }
                       factors[0].apply(dst + first * n_lines * factors[0].m(),
                                        slices,
                                        1,
                                        (stop - first) * n_lines,
                                        store);
                     }
                 });
  }

  template class BlockedProduct<1>;
  template class BlockedProduct<2>;
  template class BlockedProduct<3>;
} // namespace dealii::Wavelets::internal
