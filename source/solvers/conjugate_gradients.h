#ifndef dealii_wavelets_solvers_conjugate_gradients_h
#define dealii_wavelets_solvers_conjugate_gradients_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /** Applies an operator as `(dst, src)`. */
  using ArrayOperator = std::function<void(double *, const double *)>;

  /**
   * SolverCG's iteration with fused and vectorised updates, which there take as
   * long as a V-cycle's smoothing. `values` holds this process's part of the
   * right-hand side, which is zero in ghost entries, and then of the solution.
   * Returns the number of iterations, or throws SolverControl::NoConvergence.
   */
  unsigned int
  solve_with_fused_cg(const ArrayOperator     &matrix,
                      const ArrayOperator     &preconditioner,
                      const ArrayView<double> &values,
                      const SolverOptions     &options,
                      const Communicator      &communicator);
} // namespace dealii::Wavelets::internal

#endif
