#ifndef dealii_wavelets_solvers_bramble_pasciak_h
#define dealii_wavelets_solvers_bramble_pasciak_h

#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/solver_control.h>

namespace dealii::Wavelets::internal
{
  /**
   * Conjugate gradients for [-U Q; Q^T V] x = b, where U is positive
   * semidefinite and V is positive definite, after
   * J. H. Bramble and J. E. Pasciak, Math. Comp. 50 (1988). The control sees
   * the residual of this system. x starts at zero.
   *
   * `system` has `vmult()`; `last_column(dst, src)`, the product with (0, src);
   * `precondition(dst, src)`, an approximate inverse of U + Q V^-1 Q^T;
   * `precondition_last(dst, src)`, the inverse of some D; and a `lower_bound()`
   * whose product with D is less than V.
   */
  template <typename System>
  void
  solve_bramble_pasciak(const System &system,

                        BlockVector<double> &x,
                        BlockVector<double>  residual,
                        SolverControl       &control)
  {
    x.reinit(residual);
    BlockVector<double> update(x);
    BlockVector<double> direction(x);
    BlockVector<double> product(x);
    double              previous = 1;
    for (unsigned int step = 0;
         control.check(step, residual.l2_norm()) == SolverControl::iterate;
         ++step)
      {
        // The transformed residual is `product`, and `update` its image under
        // the preconditioner, whose second block is (V - bound D)^-1.
        system.precondition_last(update.block(1), residual.block(1));
        update.block(1) /= system.lower_bound();
        system.last_column(product, update.block(1));
        product -= residual;
        system.precondition(update.block(0), product.block(0));
        const double size = update * product;
        direction.sadd(size / std::exchange(previous, size), update);

        system.vmult(product, direction);
        system.precondition_last(update.block(1), product.block(1));
        const double length =
          size / (product.block(1) * update.block(1) / system.lower_bound() -
                  direction * product);
        x.add(length, direction);
        residual.add(-length, product);
      }
    AssertThrow(control.last_check() == SolverControl::success,
                SolverControl::NoConvergence(control.last_step(),
                                             control.last_value()));
  }
} // namespace dealii::Wavelets::internal

#endif
