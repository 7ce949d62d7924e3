#ifndef dealii_wavelets_tests_stokes_measures_h
#define dealii_wavelets_tests_stokes_measures_h

// What both tests of Stokes flow measure with.

#include <dealii_wavelets/space/tools.h>

#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/linear_operator.h>

#include "../flows.h"
#include "stokes/stokes_system.h"

using Wavelets::internal::StokesSystem;

/**
 * Lanczos's estimate for a preconditioned matrix, on the vectors that are
 * orthogonal to `shares`. That sums to one, or is zero.
 */
inline double
smallest_eigenvalue(const LinearOperator<Vector<double>> &matrix,
                    const LinearOperator<Vector<double>> &preconditioner,
                    const Vector<double>                 &shares,
                    const unsigned int                    n_steps)
{
  LAPACKFullMatrix<double> tridiagonal(n_steps);
  Vector<double>           next = random_vector(shares.size());
  Vector<double>           current(next.size());
  Vector<double>           previous(next.size());
  Vector<double>           preconditioned(next.size());
  for (unsigned int k = 0; k < n_steps; ++k)
    {
      next.add(-(shares * next));
      preconditioner.vmult(preconditioned, next);
      const double beta = std::sqrt(preconditioned * next);
      previous          = current;
      current.equ(1 / beta, next);
      matrix.vmult(next, preconditioned /= beta);
      tridiagonal(k, k) = preconditioned * next;
      if (k > 0)
        tridiagonal(k, k - 1) = tridiagonal(k - 1, k) = beta;
      next.add(-tridiagonal(k, k), current, -beta, previous);
    }
  tridiagonal.compute_svd();
  return tridiagonal.singular_value(n_steps - 1);
}

template <int dim>
std::pair<LinearOperator<Vector<double>>, LinearOperator<Vector<double>>>
velocity_operators(const StokesSystem<dim> &system)
{
  std::pair<LinearOperator<Vector<double>>, LinearOperator<Vector<double>>>
    both;
  both.first.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
    system.apply_laplacian(dst, src);
  };
  both.second.vmult = [&](Vector<double> &dst, const Vector<double> &src) {
    system.precondition_last(dst, src);
  };
  return both;
}

template <int dim>
double
pressure_error(const VelocitySpace<dim> &space,
               const StokesResult       &flow,
               const Function<dim>      &exact)
{
  const Space<dim> &pressures = space.get_pressure_space();
  Vector<double>    load;
  create_right_hand_side(pressures, exact, load);
  Vector<double> shifted = flow.pressure;
  shifted.add(load.mean_value() * load.size() /
              pressures.get_patch().get_box()->volume());
  return compute_errors(pressures, shifted, exact).absolute.l2;
}

#endif
