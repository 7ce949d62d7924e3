#ifndef dealii_wavelets_lac_sparse_cholesky_h
#define dealii_wavelets_lac_sparse_cholesky_h

#include <cholmod.h>

#include <array>
#include <memory>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * Cholesky's factorisation by CHOLMOD, which deal.II does not wrap. It stores
   * one factor where UMFPACK stores two, and saves the iterative refinement
   * that follows each of deal.II's solves with UMFPACK.
   */
  class SparseCholesky
  {
  public:
    /**
     * The result is null if the matrix is not symmetric and positive definite,
     * or if its factor is so dense that UMFPACK's use of the BLAS pays.
     */
    static std::unique_ptr<SparseCholesky>
    factorise(const SparseRows &matrix);

    SparseCholesky();
    SparseCholesky(const SparseCholesky &) = delete;
    ~SparseCholesky();

    void
    solve(double *solution, const double *rhs);

  private:
    cholmod_common  common{};
    cholmod_factor *factor = nullptr;
    /** The right-hand side, the solution, and two workspaces of the solves. */
    std::array<cholmod_dense *, 4> vectors{};
  };
} // namespace dealii::Wavelets::internal

#endif
