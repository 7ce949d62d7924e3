#ifndef dealii_wavelets_lac_blocked_matrix_h
#define dealii_wavelets_lac_blocked_matrix_h

#include "base/simd_blocks.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets::internal
{
  /**
   * A one-dimensional operator that is applied to many lines at once. A few
   * rows share each load of a value, so wide, irregular and dense matrices run
   * near the processor's peak. Short convolutions are faster as a
   * StencilMatrix.
   */
  class BlockedMatrix
  {
  public:
    /** Half-open. */
    using Range = std::pair<unsigned int, unsigned int>;

    BlockedMatrix() = default;

    explicit BlockedMatrix(const SparseRows &matrix)
      : BlockedMatrix(matrix, {0, matrix.m()}, {0, matrix.n()})
    {}

    /** A part of a matrix. */
    BlockedMatrix(const SparseRows &matrix,
                  const Range      &row_range,
                  const Range      &column_range);

    unsigned int
    m() const
    {
      return n_rows;
    }

    unsigned int
    n() const
    {
      return n_columns;
    }

    unsigned int
    n_blocks() const
    {
      return starts.size() - 1;
    }

    /** The rows of a block. */
    Range
    rows_of(const unsigned int block) const
    {
      return {block * height, std::min(n_rows, (block + 1) * height)};
    }

    /** All rows, for the kernels. */
    simd::Blocks
    blocks() const
    {
      return {n_rows, starts.data(), columns.data(), weights.data()};
    }

    /** The rows of one block. */
    simd::Blocks
    block(const unsigned int b) const
    {
      return {rows_of(b).second - rows_of(b).first,
              &starts[b],
              columns.data(),
              weights.data()};
    }

    /**
     * Multiply `n_arrays` consecutive arrays of n() slices, each of which has
     * `width` entries.
     */
    void
    apply(double       *dst,
          const double *src,
          std::size_t   width,
          std::size_t   n_arrays,
          simd::Store   store = simd::Store::overwrite) const;

  private:
    unsigned int              n_rows    = 0;
    unsigned int              n_columns = 0;
    unsigned int              height    = 0;
    std::vector<unsigned int> starts    = {0};
    std::vector<unsigned int> columns;
    simd::Buffer              weights;
  };

  /** The Kronecker product of such matrices. */
  template <int dim>
  class BlockedProduct
  {
  public:
    explicit BlockedProduct(const std::array<SparseRows, dim> &matrices);

    /** The length of a source. */
    std::size_t
    n() const;

    void
    vmult(double       *dst,
          const double *src,
          simd::Store   store = simd::Store::overwrite) const;

  private:
    std::array<BlockedMatrix, dim> factors;
  };
} // namespace dealii::Wavelets::internal

#endif
