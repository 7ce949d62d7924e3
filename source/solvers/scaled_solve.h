#ifndef dealii_wavelets_solvers_scaled_solve_h
#define dealii_wavelets_solvers_scaled_solve_h

#include <dealii_wavelets/solvers/solver_options.h>

#include <deal.II/lac/solver_cg.h>

namespace dealii::Wavelets::internal
{
  /**
   * Call `iterate(control)` with `rhs` scaled to one and `solution` zero, and
   * scale the solution back, so that neither huge nor tiny data leave the range
   * of doubles. Returns the number of iterations.
   */
  template <typename VectorType, typename Iterate>
  unsigned int
  solve_scaled(VectorType          &solution,
               VectorType          &rhs,
               const SolverOptions &options,
               const Iterate       &iterate)
  {
    solution.reinit(rhs);
    const double size = rhs.linfty_norm();
    if (size == 0)
      return 0;
    rhs /= size;
    SolverControl control(options.max_iterations,
                          options.tolerance * rhs.l2_norm(),
                          false,
                          false);
    iterate(control);
    solution *= size;
    return control.last_step();
  }

  /** solve_scaled() with conjugate gradients. */
  template <typename Matrix, typename VectorType, typename Preconditioner>
  unsigned int
  solve_with_cg(const Matrix         &matrix,
                VectorType           &solution,
                VectorType            rhs,
                const Preconditioner &preconditioner,
                const SolverOptions  &options)
  {
    return solve_scaled(solution, rhs, options, [&](SolverControl &control) {
      PrimitiveVectorMemory<VectorType> memory;
      SolverCG<VectorType>(control, memory)
        .solve(matrix, solution, rhs, preconditioner);
    });
  }
} // namespace dealii::Wavelets::internal

#endif
