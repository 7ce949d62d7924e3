#include "base/banded_solver.h"

namespace dealii::Wavelets::internal
{
  BandedSolver::BandedSolver(const SparseRows &matrix)
    : size(matrix.m())
  {
    for (unsigned int i = 0; i < size; ++i)
      for (const auto &entry : matrix.row(i))
        width = std::max(width,
                         std::max(i, entry.column) - std::min(i, entry.column));
    factors.resize(std::size_t(size) * (2 * width + 1));
    for (unsigned int i = 0; i < size; ++i)
      for (const auto &[j, value] : matrix.row(i))
        factors[position(i, j)] = value;

    for (unsigned int k = 0; k < size; ++k)
      for (unsigned int i = k + 1; i < band_end(k); ++i)
        {
          const double factor = factors[position(i, k)] /=
            factors[position(k, k)];
          for (unsigned int j = k + 1; j < band_end(k); ++j)
            factors[position(i, j)] -= factor * factors[position(k, j)];
        }
  }

  void
  BandedSolver::solve(double           *values,
                      const std::size_t stride,
                      const std::size_t n_values) const
  {
    for (double *block = values; block < values + n_values;
         block += size * stride)
      {
        const auto eliminate = [&](const unsigned int i, const unsigned int k) {
          const double factor = factors[position(i, k)];
          for (std::size_t line = 0; line < stride; ++line)
            block[i * stride + line] -= factor * block[k * stride + line];
        };
        for (unsigned int k = 0; k < size; ++k)
          for (unsigned int i = k + 1; i < band_end(k); ++i)
            eliminate(i, k);
        for (unsigned int i = size; i-- > 0;)
          {
            for (unsigned int k = i + 1; k < band_end(i); ++k)
              eliminate(i, k);
            for (std::size_t line = 0; line < stride; ++line)
              block[i * stride + line] /= factors[position(i, i)];
          }
      }
  }
} // namespace dealii::Wavelets::internal
