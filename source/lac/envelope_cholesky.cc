#include <algorithm>
#include <cmath>

#include "base/simd.h"
#include "lac/envelope_cholesky.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Cuthill and McKee's reversed order, from a far end of each component. */
    std::vector<unsigned int>
    reversed_breadth_first_order(const SparseRows &matrix)
    {
      std::vector<unsigned int>  order;
      std::vector<unsigned char> n_visits(matrix.m());
      for (unsigned int seed = 0; seed < matrix.m(); ++seed)
        {
          const std::size_t begin = order.size();
          unsigned int      start = seed;
          for (unsigned char pass = 1; n_visits[seed] < 2; ++pass)
            {
              order.resize(begin);
              order.push_back(start);
              n_visits[start] = pass;
              for (std::size_t k = begin; k < order.size(); ++k)
                for (const auto &entry : matrix.row(order[k]))
                  if (n_visits[entry.column] < pass)
                    {
                      n_visits[entry.column] = pass;
                      order.push_back(entry.column);
                    }
              start = order.back();
            }
        }
      std::reverse(order.begin(), order.end());
      return order;
    }
  } // namespace

  std::optional<EnvelopeCholesky>
  EnvelopeCholesky::factorise(const SparseRows &matrix)
  {
    const SparseRows    transpose = matrix.transpose();
    const SparseRows    skew      = matrix.plus(-1, transpose);
    std::vector<double> roots(matrix.m());
    for (unsigned int i = 0; i < matrix.m(); ++i)
      roots[i] = std::sqrt(matrix.el(i, i));
    for (unsigned int i = 0; i < skew.m(); ++i)
      for (const auto &[j, value] : skew.row(i))
        if (!(std::abs(value) <= 1e-8 * roots[i] * roots[j]))
          return std::nullopt;
    // Rounding may have left an entry without its mirror image.
    const SparseRows   symmetric = matrix.plus(1, transpose);
    const unsigned int n         = matrix.m();
    EnvelopeCholesky   factor;
    factor.order = reversed_breadth_first_order(symmetric);
    std::vector<unsigned int> positions(n);
    for (unsigned int i = 0; i < n; ++i)
      positions[factor.order[i]] = i;

    std::size_t n_entries = 0;
    for (unsigned int i = 0; i < n; ++i)
      {
        unsigned int first = i;
        for (const auto &entry : symmetric.row(factor.order[i]))
          first = std::min(first, positions[entry.column]);
        factor.row_starts.push_back(factor.row_starts.back() + i - first);
        n_entries += symmetric.row(i).size();
      }
    if (factor.row_starts.back() >
        std::max<std::size_t>(120UL * n, 6 * n_entries))
      return std::nullopt;

    factor.entries.resize(factor.row_starts.back());
    for (unsigned int i = 0; i < n; ++i)
      {
        const std::size_t length = factor.length(i);
        const std::size_t first  = i - length;
        double           *row    = factor.entries.data() + factor.row_starts[i];
        double            diagonal = 0;
        for (const auto &[column, value] : symmetric.row(factor.order[i]))
          if (const unsigned int j = positions[column]; j <= i)
            (j == i ? diagonal : row[j - first]) = value / 2;
        for (std::size_t k = 0; k < length; ++k)
          {
            const std::size_t j       = first + k;
            const std::size_t overlap = std::min(k, factor.length(j));
            row[k]                    = (row[k] - simd::dot(row + k - overlap,
                                         factor.entries.data() +
                                           factor.row_starts[j + 1] - overlap,
                                         overlap)) *
                     factor.inverse_diagonal[j];
          }
        diagonal -= simd::dot(row, row, length);
        if (!(diagonal > 0))
          return std::nullopt;
        factor.inverse_diagonal.push_back(1 / std::sqrt(diagonal));
      }
    return factor;
  }

  void
  EnvelopeCholesky::solve(double *solution, const double *rhs) const
  {
    std::vector<double> x(order.size());
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = (rhs[order[i]] - simd::dot(entries.data() + row_starts[i],
                                        &x[i - length(i)],
                                        length(i))) *
             inverse_diagonal[i];
    for (std::size_t i = x.size(); i-- > 0;)
      {
        solution[order[i]] = x[i] * inverse_diagonal[i];
        const simd::Term column{-solution[order[i]],
                                entries.data() + row_starts[i]};
        simd::combine(
          &x[i - length(i)], length(i), &column, 1, simd::Store::add);
      }
  }
} // namespace dealii::Wavelets::internal
