#ifndef dealii_wavelets_lac_banded_solver_h
#define dealii_wavelets_lac_banded_solver_h

#include <vector>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * Solves with a banded matrix along one direction of an array. There is no
   * pivoting: the matrix must be positive definite or totally positive.
   */
  class BandedSolver
  {
  public:
    explicit BandedSolver(const SparseRows &matrix);

    /**
     * Solve in place. Consecutive entries of one right-hand side are `stride`
     * apart, in an array of `n_values` numbers.
     */
    void
    solve(double *values, std::size_t stride, std::size_t n_values) const;

    /**
     * The inverse, without the entries that have decayed to rounding errors.
     * It is for the Gram matrices of B-splines.
     */
    SparseRows
    truncated_inverse() const;

  private:
    /** For right-hand sides whose entries are next to each other. */
    void
    solve_side_by_side(double     *values,
                       std::size_t stride,
                       std::size_t n_lines) const;
    std::size_t
    position(const unsigned int i, const unsigned int j) const
    {
      return std::size_t(i) * 2 * width + width + j;
    }

    unsigned int
    band_end(const unsigned int i) const
    {
      return std::min(size, i + width + 1);
    }

    unsigned int        size;
    unsigned int        width = 0;
    std::vector<double> factors;
  };
} // namespace dealii::Wavelets::internal

#endif
