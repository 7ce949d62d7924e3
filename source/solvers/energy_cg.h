#ifndef dealii_wavelets_solvers_energy_cg_h
#define dealii_wavelets_solvers_energy_cg_h

#include "solvers/scaled_solve.h"

namespace dealii::Wavelets::internal
{
  /**
   * solve_with_cg() for nearly dependent bases, where a small residual r can
   * hide a large error. It goes on until the error's energy norm, which
   * sqrt(r^T P r) estimates, has fallen by the tolerance too. If the basis is
   * dependent up to rounding that never happens, and the result is the first
   * iterate with a small residual.
   */
  template <typename Matrix, typename VectorType, typename Preconditioner>
  unsigned int
  solve_with_energy_cg(const Matrix         &matrix,
                       VectorType           &solution,
                       VectorType            rhs,
                       const Preconditioner &preconditioner,
                       const SolverOptions  &options)
  {
    constexpr unsigned int max_extra_steps = 50;

    struct Estimator
    {
      void
      vmult(VectorType &dst, const VectorType &src) const
      {
        preconditioner.vmult(dst, src);
        errors.push_back(std::sqrt(std::abs(dst * src)));
      }

      const Preconditioner &preconditioner;
      std::vector<double>  &errors;
    };
    std::vector<double> errors;

    solve_scaled(solution, rhs, options, [&](SolverControl &control) {
      VectorType result;
      const auto status = [&](const unsigned int step,
                              const double       residual,
                              const VectorType  &iterate) {
        if (result.size() == 0)
          {
            if (control.check(step, residual) != SolverControl::success)
              return control.last_check();
            result = iterate;
          }
        if (residual == 0 || (residual <= control.tolerance() &&
                              errors.back() <= options.tolerance * errors[0]))
          {
            result = iterate;
            return SolverControl::success;
          }
        return step < std::min(control.last_step() + max_extra_steps,
                               control.max_steps()) ?
                 SolverControl::iterate :
                 SolverControl::success;
      };

      // A solver stops when all agree, so this one leaves it to `status`.
      SolverControl                     content(0,
                            std::numeric_limits<double>::max(),
                            false,
                            false);
      PrimitiveVectorMemory<VectorType> memory;
      SolverCG<VectorType>              solver(content, memory);
      solver.connect(status);
      solver.solve(matrix, solution, rhs, Estimator{preconditioner, errors});
      solution.swap(result);
    });
    return errors.size();
  }
} // namespace dealii::Wavelets::internal

#endif
