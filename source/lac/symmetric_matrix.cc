#include "lac/symmetric_matrix.h"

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
    AssertDimension(src.size() % diagonal.size(), 0);
    Vector<double> result(src.size());
    for (std::size_t first = 0; first < src.size(); first += diagonal.size())
      multiply(result.data() + first, src.data() + first);
    return result;
  }

  void
  SymmetricMatrix::multiply(double *y, const double *x) const
  {
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      y[i] = diagonal[i] * x[i];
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
