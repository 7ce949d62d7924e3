#ifndef dealii_wavelets_solvers_bramble_pasciak_h
#define dealii_wavelets_solvers_bramble_pasciak_h

#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/solver_control.h>

namespace dealii::Wavelets::internal
{
  /** What the control of solve_bramble_pasciak() sees. */
  enum class ResidualNorm
  {
    euclidean,
    /** That of the two preconditioners, which is about the error's energy. */
    preconditioned
  };

  /**
   * Conjugate gradients for [-U Q; Q^T V] x = b, where U is positive
   * semidefinite and V is positive definite, after J. H. Bramble and J. E.
   * Pasciak, Math. Comp. 50 (1988). x starts at zero.
   *
   * `system` has `vmult()`; `last_column(dst, src)`, the product with (0, src);
   * `precondition(dst, src)`, an approximate inverse of U + Q V^-1 Q^T;
   * `precondition_last(dst, src)`, the inverse of some D; and a `lower_bound()`
   * whose product with D should be less than V. If it is not, it is lowered.
   */
  template <typename System, typename Blocks>
  void
  solve_bramble_pasciak(const System      &system,
                        const ResidualNorm norm,
                        Blocks            &x,
                        Blocks             residual,
                        SolverControl     &control)
  {
    x.reinit(residual);
    Blocks update(x);
    Blocks direction(x);
    Blocks product(x);
    auto   preconditioned = x.block(1);
    double bound          = system.lower_bound();
    double previous       = 0;
    double fresh_size     = 0;
    for (unsigned int step = 0;; ++step)
      {
        if (norm == ResidualNorm::euclidean &&
            control.check(step, residual.l2_norm()) != SolverControl::iterate)
          break;
        // The second block of `update` follows the residual by a recurrence,
        // whose rounding errors would in the end stall the iteration. So that
        // block is computed afresh whenever the residual has fallen by six
        // digits. The sizes are squared norms, and fall by twelve.
        const bool is_fresh = previous <= 1e-12 * fresh_size;
        if (is_fresh)
          {
            system.precondition_last(update.block(1), residual.block(1));
            update.block(1) /= bound;
          }

        // The transformed residual is `product`, and `update` its image under
        // the preconditioner, whose second block is (V - bound D)^-1.
        system.last_column(product, update.block(1));
        product -= residual;
        system.precondition(update.block(0), product.block(0));
        const double first_size = update.block(0) * product.block(0);
        if (norm == ResidualNorm::preconditioned &&
            control.check(step,
                          std::sqrt(
                            std::abs(first_size +
                                     update.block(1) * residual.block(1)))) !=
              SolverControl::iterate)
          break;
        const double size = first_size + update.block(1) * product.block(1);
        direction.sadd(previous == 0 ? 0 : size / previous, update);

        system.vmult(product, direction);
        system.precondition_last(preconditioned, product.block(1));
        const double curvature =
          product.block(1) * preconditioned / bound - direction * product;
        if (!(size > 0 && curvature > 0))
          {
            bound *= 0.7;
            previous = 0;
            continue;
          }
        previous   = size;
        fresh_size = is_fresh ? size : fresh_size;
        x.add(size / curvature, direction);
        residual.add(-size / curvature, product);
        update.block(1).add(-size / curvature / bound, preconditioned);
      }
    AssertThrow(control.last_check() == SolverControl::success,
                SolverControl::NoConvergence(control.last_step(),
                                             control.last_value()));
  }
} // namespace dealii::Wavelets::internal

#endif
