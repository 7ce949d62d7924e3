#ifndef dealii_wavelets_lac_envelope_cholesky_h
#define dealii_wavelets_lac_envelope_cholesky_h

#include <optional>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * Cholesky's factorisation of a matrix whose graph is small, or long and thin
   * like a boundary. There it is several times faster than UMFPACK, whose
   * solves deal.II always follows with iterative refinement.
   */
  class EnvelopeCholesky
  {
  public:
    /**
     * Factorise a matrix. The result is empty if its graph is too wide, or if
     * it is not symmetric and positive definite.
     */
    static std::optional<EnvelopeCholesky>
    factorise(const SparseRows &matrix);

    void
    solve(double *solution, const double *rhs) const;

  private:
    /** The number of entries to the left of the diagonal. */
    std::size_t
    length(const std::size_t i) const
    {
      return row_starts[i + 1] - row_starts[i];
    }

    /** The rows of the matrix in the order of the factor. */
    std::vector<unsigned int> order;
    std::vector<std::size_t>  row_starts = {0};
    std::vector<double>       entries;
    std::vector<double>       inverse_diagonal;
  };
} // namespace dealii::Wavelets::internal

#endif
