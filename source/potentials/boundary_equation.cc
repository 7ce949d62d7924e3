#include "potentials/boundary_equation.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  void
  BoundaryEquation::vmult(Vector<double> &dst, const Vector<double> &src) const
  {
    CauchyData data{{}, Vector<double>(matrices.flux_size)};
    add_unknowns(src, data);
    dst = residual(data, nullptr);
    add_regularisation(src, dst);
  }

  unsigned int
  BoundaryEquation::complete(CauchyData          &data,
                             const SolverOptions &options) const
  {
    Vector<double> unknowns = residual(data, nullptr);
    unknowns *= -1;
    LinearSystem system{operator_of(*this)};
    system.suits_cg = matrices.wave_number == 0;
    const unsigned int n_iterations =
      solve_iteratively(system, make_array_view(unknowns), options);
    add_unknowns(unknowns, data);
    return n_iterations;
  }

  CauchyData
  BoundaryEquation::completed(CauchyData data) const
  {
    complete(data, {matrices.wave_number == 0 ? 1e-14 : 1e-12, 10000});
    return data;
  }
} // namespace dealii::Wavelets::internal
