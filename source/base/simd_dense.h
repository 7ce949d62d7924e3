#ifndef dealii_wavelets_base_simd_dense_h
#define dealii_wavelets_base_simd_dense_h

#include "base/simd_blocks.h"

// Small dense matrices, for which a call of the BLAS costs more than its work.
// Nothing may overlap a destination.

namespace dealii::Wavelets::internal::simd
{
  /** Entry (i, k) is first[i * row_stride + k * column_stride]. */
  struct MatrixView
  {
    MatrixView
    transposed() const
    {
      return {first, n, m, column_stride, row_stride};
    }

    MatrixView
    rows(const unsigned int begin, const unsigned int count) const
    {
      return {first + begin * row_stride, count, n, row_stride, column_stride};
    }

    MatrixView
    columns(const unsigned int begin, const unsigned int count) const
    {
      return transposed().rows(begin, count).transposed();
    }

    const double *first;
    unsigned int  m;
    unsigned int  n;
    std::size_t   row_stride;
    std::size_t   column_stride = 1;
  };

  /** dst = a b. The rows of b must be contiguous. */
  void
  multiply_dense(Strided<double> dst, const MatrixView &a, const MatrixView &b);

  /** A number of entries that fills whole vectors on all processors. */
  constexpr unsigned int whole_vectors = 8;

  /**
   * Subtract normal (normal^T rows) from m rows. Then set `squares` to the sums
   * of each column's squares, without the first row's. The length of a row is a
   * multiple of `whole_vectors`.
   */
  void
  reflect(Strided<double> rows,
          std::size_t     m,
          const double   *normal,
          double         *squares);
} // namespace dealii::Wavelets::internal::simd

#endif
