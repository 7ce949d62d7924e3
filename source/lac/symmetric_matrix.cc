#include "lac/symmetric_matrix.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  template <typename Number>
  Vector<double>
  SymmetricMatrix<Number>::multiply(const Range           rows,
                                    const Range           columns,
                                    const Vector<double> &src) const
  {
    const std::size_t m = rows.second - rows.first;
    const std::size_t n = columns.second - columns.first;
    AssertDimension(src.size() % n, 0);
    const std::size_t n_vectors = src.size() / n;
    Vector<double>    result(n_vectors * m);
    for (std::size_t v = 0, step = 0; v < n_vectors; v += step)
      {
        step = std::min<std::size_t>(n_vectors - v, 4);
        (this->*(step == 1 ? &SymmetricMatrix::multiply<1> :
                 step == 2 ? &SymmetricMatrix::multiply<2> :
                 step == 3 ? &SymmetricMatrix::multiply<3> :
                             &SymmetricMatrix::multiply<4>))(
          result.data() + v * m, rows, columns, src.data() + v * n);
      }
    return result;
  }

  template <typename Number>
  template <std::size_t n>
  void
  SymmetricMatrix<Number>::multiply(double       *dst,
                                    const Range   rows,
                                    const Range   columns,
                                    const double *src) const
  {
    using Values   = std::array<double, n>;
    const auto has = [](const Range range, const unsigned int i) {
      return i >= range.first && i < range.second;
    };
    std::vector<Values> x(diagonal.size());
    for (std::size_t v = 0; v < n; ++v)
      for (unsigned int i = columns.first; i < columns.second; ++i)
        x[i][v] = *src++;

    // A stored entry acts in its row and in its column, if those are wanted.
    const auto add_block = [&](const Block &block, Values *const y) {
      const std::uint16_t *offset = block.offsets.data();
      const Number        *value  = block.values.data();
      for (const auto &[row, base, length] : block.runs)
        {
          const auto scan =
            [&, row = row, base = base, length = length](const auto gathers,
                                                         const auto scatters) {
              const Values own = x[row];
              Values       sum{};
              for (unsigned int k = 0; k < length; ++k)
                {
                  const double entry = value[k];
                  const Values other = (x.data() + base)[offset[k]];
                  Values      &image = (y + base)[offset[k]];
#pragma GCC unroll 4
                  for (std::size_t v = 0; v < n; ++v)
                    {
                      if (gathers)
                        sum[v] += entry * other[v];
                      if (scatters)
                        image[v] += entry * own[v];
                    }
                }
              for (std::size_t v = 0; v < n; ++v)
                y[row][v] += sum[v];
            };
          if (!has(columns, row))
            scan(std::true_type(), std::false_type());
          else if (!has(rows, row))
            scan(std::false_type(), std::true_type());
          else
            scan(std::true_type(), std::true_type());
          offset += length;
          value += length;
        }
    };

    // The number of partial sums does not depend on that of the threads.
    std::vector<std::vector<Values>> sums(
      std::min<std::size_t>(groups.size(), 8));
    parallel_for(sums.size(),
                 10 * x.size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t s = begin; s < end; ++s)
                     {
                       sums[s].resize(x.size());
                       for (std::size_t g = s * groups.size() / sums.size();
                            g < (s + 1) * groups.size() / sums.size();
                            ++g)
                         for (const Block &block : groups[g])
                           add_block(block, sums[s].data());
                     }
                 });
    for (std::size_t v = 0; v < n; ++v)
      for (unsigned int i = rows.first; i < rows.second; ++i, ++dst)
        {
          *dst = diagonal[i] * x[i][v];
          for (const std::vector<Values> &sum : sums)
            *dst += sum[i][v];
        }
  }

  template <typename Number>
  std::size_t
  SymmetricMatrix<Number>::n_entries() const
  {
    std::size_t n =
      diagonal.size() - std::count(diagonal.begin(), diagonal.end(), 0.);
    for (const std::vector<Block> &blocks : groups)
      for (const Block &block : blocks)
        n += 2 * block.values.size();
    return n;
  }

  template class SymmetricMatrix<float>;
  template class SymmetricMatrix<double>;
} // namespace dealii::Wavelets::internal
