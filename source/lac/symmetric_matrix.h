#ifndef dealii_wavelets_lac_symmetric_matrix_h
#define dealii_wavelets_lac_symmetric_matrix_h

#include <deal.II/lac/vector.h>

#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * A sparse symmetric matrix that stores each pair of entries once, in
   * whichever row it is given. It needs no pattern in advance, and grows in
   * blocks, so that it never holds much more memory than it uses.
   */
  class SymmetricMatrix
  {
  public:
    explicit SymmetricMatrix(const unsigned int size)
      : diagonal(size)
    {}

    /** Entries of one row should follow each other. */
    void
    add(const unsigned int row, const unsigned int column, const double value)
    {
      if (row == column)
        {
          diagonal[row] = value;
          return;
        }
      if (blocks.empty() || blocks.back().values.size() == block_size)
        start_block();
      Block &block = blocks.back();
      if (block.rows.empty() || block.rows.back().first != row)
        block.rows.emplace_back(row, 0);
      ++block.rows.back().second;
      block.columns.push_back(column);
      block.values.push_back(value);
    }

    /** The vector may have several parts, and each is multiplied. */
    Vector<double>
    operator*(const Vector<double> &src) const;

    /** The entries of both triangles, and the nonzero ones of the diagonal. */
    std::size_t
    n_entries() const;

    /** Call `f(row, column, value)` for each stored entry off the diagonal. */
    template <typename Function>
    void
    for_each_pair(const Function &f) const
    {
      for (const Block &block : blocks)
        {
          std::size_t k = 0;
          for (const auto &[row, length] : block.rows)
            for (const std::size_t end = k + length; k < end; ++k)
              f(row, block.columns[k], block.values[k]);
        }
    }

    Vector<double> diagonal;

  private:
    static constexpr std::size_t block_size = 1 << 16;

    struct Block
    {
      /** The number of a row, and of its entries. */
      std::vector<std::pair<unsigned int, unsigned int>> rows;
      std::vector<unsigned int>                          columns;
      std::vector<double>                                values;
    };

    void
    start_block();

    /** y = A x */
    void
    multiply(double *y, const double *x) const;

    std::vector<Block> blocks;
  };
} // namespace dealii::Wavelets::internal

#endif
