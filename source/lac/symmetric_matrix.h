#ifndef dealii_wavelets_lac_symmetric_matrix_h
#define dealii_wavelets_lac_symmetric_matrix_h

#include <deal.II/lac/vector.h>

#include <cstdint>
#include <vector>

namespace dealii::Wavelets::internal
{
  /**
   * A sparse symmetric matrix that stores each pair of entries once, in
   * whichever row it is given. It needs no pattern in advance, and grows in
   * blocks, so that it never holds much more memory than it uses. Its entries
   * form groups, which different threads may fill.
   */
  template <typename Number = double>
  class SymmetricMatrix
  {
  public:
    /** Of rows or columns: the first, and the one after the last. */
    using Range = std::pair<unsigned int, unsigned int>;

    explicit SymmetricMatrix(const unsigned int size,
                             const unsigned int n_groups = 1)
      : diagonal(size)
      , groups(n_groups)
    {}

    /** Entries of one row should follow each other, with rising columns. */
    void
    add(const unsigned int row,
        const unsigned int column,
        const double       value,
        const unsigned int group = 0)
    {
      if (row == column)
        {
          diagonal[row] = value;
          return;
        }
      std::vector<Block> &blocks = groups[group];
      if (blocks.empty() || blocks.back().values.size() == block_size)
        {
          blocks.emplace_back().offsets.reserve(block_size);
          blocks.back().values.reserve(block_size);
        }
      Block     &block  = blocks.back();
      const auto offset = static_cast<std::uint16_t>(column);
      if (block.runs.empty() || block.runs.back().row != row ||
          block.runs.back().base != column - offset)
        block.runs.push_back({row, column - offset, 0});
      ++block.runs.back().length;
      block.offsets.push_back(offset);
      block.values.push_back(static_cast<Number>(value));
    }

    /**
     * The product with a part of the matrix. The vector may hold several in
     * turn, and each is multiplied.
     */
    Vector<double>
    multiply(Range rows, Range columns, const Vector<double> &src) const;

    /** The same with all of it. */
    Vector<double>
    operator*(const Vector<double> &src) const
    {
      return multiply({0, diagonal.size()}, {0, diagonal.size()}, src);
    }

    /** The entries of both triangles, and the nonzero ones of the diagonal. */
    std::size_t
    n_entries() const;

    /** Call `f(row, column, value)` for each stored entry off the diagonal. */
    template <typename Function>
    void
    for_each_pair(const Function &f) const
    {
      for (const std::vector<Block> &blocks : groups)
        for (const Block &block : blocks)
          {
            std::size_t k = 0;
            for (const auto &[row, base, length] : block.runs)
              for (const std::size_t end = k + length; k < end; ++k)
                f(row, base + block.offsets[k], block.values[k]);
          }
    }

    Vector<double> diagonal;

  private:
    static constexpr std::size_t block_size = 1 << 13;

    /**
     * Some entries of a row. Their columns are `base` plus a short offset,
     * which saves memory.
     */
    struct Run
    {
      unsigned int row;
      unsigned int base;
      unsigned int length;
    };

    struct Block
    {
      std::vector<Run>           runs;
      std::vector<std::uint16_t> offsets;
      std::vector<Number>        values;
    };

    /** The same for the next n of the vectors. */
    template <std::size_t n>
    void
    multiply(double *dst, Range rows, Range columns, const double *src) const;

    std::vector<std::vector<Block>> groups;
  };
} // namespace dealii::Wavelets::internal

#endif
