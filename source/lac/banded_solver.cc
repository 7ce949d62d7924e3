#include "lac/banded_solver.h"
#include "lac/stencil_matrix.h"
#include "parallel/threads.h"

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
  BandedSolver::solve_side_by_side(double           *values,
                                   const std::size_t stride,
                                   const std::size_t n_lines) const
  {
    const auto substitute = [&](const unsigned int i,
                                const unsigned int first,
                                const unsigned int end,
                                const double       scale) {
      // A long sum takes several passes, so the destination must be its first
      // term.
      simd::Combination sum(values + i * stride, n_lines);
      sum.add(scale, values + i * stride);
      for (unsigned int k = first; k < end; ++k)
        sum.add(-scale * factors[position(i, k)], values + k * stride);
      sum.finish();
    };
    for (unsigned int i = 1; i < size; ++i)
      substitute(i, i - std::min(i, width), i, 1);
    for (unsigned int i = size; i-- > 0;)
      substitute(i, i + 1, band_end(i), 1 / factors[position(i, i)]);
  }

  void
  BandedSolver::solve(double           *values,
                      const std::size_t stride,
                      const std::size_t n_values) const
  {
    if (stride > 1)
      {
        // Strips that stay in cache between the two sweeps.
        const std::size_t n_strips = (stride + 255) / 256;
        parallel_for(n_values / (size * stride) * n_strips,
                     size * stride / n_strips,
                     [&](const std::size_t begin, const std::size_t end) {
                       for (std::size_t i = begin; i < end; ++i)
                         {
                           const std::size_t first =
                             i % n_strips * stride / n_strips;
                           const std::size_t last =
                             (i % n_strips + 1) * stride / n_strips;
                           solve_side_by_side(values +
                                                i / n_strips * size * stride +
                                                first,
                                              stride,
                                              last - first);
                         }
                     });
        return;
      }

    // Along a line each step waits for the one before, so groups are
    // transposed.
    const std::size_t n_lines = n_values / size;
    const std::size_t group   = std::min<std::size_t>(n_lines, 56);
    parallel_for((n_lines + group - 1) / group,
                 2 * group * size,
                 [&](const std::size_t begin, const std::size_t end) {
                   simd::Buffer buffer(group * size);
                   for (std::size_t first = begin * group; first < end * group;
                        first += group)
                     {
                       double           *lines = values + first * size;
                       const std::size_t n = std::min(group, n_lines - first);
                       for (std::size_t i = 0; i < size; ++i)
                         for (std::size_t line = 0; line < n; ++line)
                           buffer[i * group + line] = lines[line * size + i];
                       solve_side_by_side(buffer.data(), group, n);
                       for (std::size_t line = 0; line < n; ++line)
                         for (std::size_t i = 0; i < size; ++i)
                           lines[line * size + i] = buffer[i * group + line];
                     }
                 });
  }

  SparseRows
  BandedSolver::truncated_inverse() const
  {
    // The entries fall by a factor of 1e17 within this distance from the
    // diagonal, so columns that are twice as far apart can share a solve.
    const unsigned int  reach  = 20 * width + 10;
    const std::size_t   period = std::min(size, 2 * reach + 1);
    std::vector<double> columns(size * period, 0.);
    for (unsigned int i = 0; i < size; ++i)
      columns[i * period + i % period] = 1;
    solve_side_by_side(columns.data(), period, period);

    SparseRows inverse(size);
    for (unsigned int i = 0; i < size; ++i)
      {
        const double *row = &columns[i * period];
        for (unsigned int j = i - std::min(i, reach);
             j < std::min(size, i + reach + 1);
             ++j)
          if (std::abs(row[j % period]) > 1e-18 * row[i % period])
            inverse.add(j, row[j % period]);
        inverse.finish_row();
      }
    return inverse;
  }
} // namespace dealii::Wavelets::internal
