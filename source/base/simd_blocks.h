#ifndef dealii_wavelets_base_simd_blocks_h
#define dealii_wavelets_base_simd_blocks_h

#include "base/simd.h"

// Products of a sparse or dense matrix with many vectors. Nothing may overlap a
// destination.

namespace dealii::Wavelets::internal::simd
{
  /** Lines that start `stride` apart. */
  template <typename Number>
  struct Strided
  {
    Number *
    operator[](const std::size_t line) const
    {
      return first + line * stride;
    }

    Number     *first;
    std::size_t stride;
  };

  /** The number of rows in a block, which suits the processor's registers. */
  unsigned int
  block_height();

  /**
   * Block b has the `columns` from starts[b] to starts[b + 1], and for each of
   * them a weight in every row.
   */
  struct Blocks
  {
    unsigned int        n_rows;
    const unsigned int *starts;
    const unsigned int *columns;
    const double       *weights;
  };

  /** Line i of dst is the sum of a_ij times line j of src. */
  void
  multiply_across(const Blocks         &blocks,
                  Strided<double>       dst,
                  Strided<const double> src,
                  std::size_t           length,
                  Store                 store);

  /** Each line of dst is the matrix times that line of src. */
  void
  multiply_along(const Blocks         &blocks,
                 Strided<double>       dst,
                 Strided<const double> src,
                 std::size_t           n_lines,
                 Store                 store);

  /** dst[j][i] = src[i][j] for i < n_lines and j < length. */
  void
  transpose(Strided<double>       dst,
            Strided<const double> src,
            std::size_t           n_lines,
            std::size_t           length);
} // namespace dealii::Wavelets::internal::simd

#endif
