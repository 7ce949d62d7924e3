#include "bem/symmetric_matrix.h"

namespace dealii::Wavelets::internal
{
  void
  SymmetricMatrix::start_block()
  {
    Block &block = blocks.emplace_back();
    block.columns.reserve(block_size);
    block.values.reserve(block_size);
  }

  Vector<double>
  SymmetricMatrix::operator*(const Vector<double> &src) const
  {
    AssertDimension(src.size(), diagonal.size());
    Vector<double> result(src);
    result.scale(diagonal);
    const double *x = src.begin();
    double       *y = result.begin();
    for (const Block &block : blocks)
      {
        const unsigned int *column = block.columns.data();
        const double       *value  = block.values.data();
        for (const auto &[row, length] : block.rows)
          {
            const double own = x[row];
            double       sum = 0;
            for (const double *end = value + length; value != end;
                 ++value, ++column)
              {
                const double entry = *value;
                sum += entry * x[*column];
                y[*column] += entry * own;
              }
            y[row] += sum;
          }
      }
    return result;
  }

  std::size_t
  SymmetricMatrix::n_entries() const
  {
    std::size_t n =
      diagonal.size() - std::count(diagonal.begin(), diagonal.end(), 0.);
    for (const Block &block : blocks)
      n += 2 * block.values.size();
    return n;
  }
} // namespace dealii::Wavelets::internal
