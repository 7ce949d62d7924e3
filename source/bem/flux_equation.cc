

#include <random>

#include "bem/flux_equation.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  FluxEquation::FluxEquation(const BoundaryOperators &operators)
    : matrices(BoundaryMatrices::of(operators))
    , n_cells(operators.get_space().n_cells())
    , scaling(matrices->positive_diagonal())
  {
    // A curve's constant comes with minus that of the first.
    if (m() > n_cells)
      {
        Vector<double> first(m());
        first[0] = 1;
        first    = matrices->single_layer(first);
        for (unsigned int i = n_cells; i < m(); i += n_cells)
          scaling[i] = first[0] - 2 * first[i] -
                       matrices->kernel.real.diagonal[i] / (2 * numbers::PI);
      }
    for (double &entry : scaling)
      entry = 1 / std::sqrt(entry);
    scaling[0] = 0;
  }

  Vector<double>
  FluxEquation::expand(Vector<double> flux) const
  {
    flux.scale(scaling);
    for (unsigned int i = n_cells; i < m(); i += n_cells)
      flux[0] -= flux[i];
    return flux;
  }

  Vector<double>
  FluxEquation::condense(Vector<double> dual) const
  {
    for (unsigned int i = n_cells; i < m(); i += n_cells)
      dual[i] -= dual[0];
    dual.scale(scaling);
    return dual;
  }

  void
  FluxEquation::vmult(Vector<double> &dst, const Vector<double> &src) const
  {
    dst = condense(matrices->single_layer(expand(src)));
  }

  Vector<double>
  FluxEquation::unscaled_coupling(const TraceData &data) const
  {
    Vector<double> local = CellDifference::integral(n_cells).apply(data.trace);
    local.sadd(-0.5, data.integrals);
    Vector<double> result = matrices->transform.inverse_transpose(local);
    result -= matrices->double_layer(data.trace);
    return result;
  }

  Vector<double>
  FluxEquation::coupling(const TraceData &data) const
  {
    return condense(unscaled_coupling(data));
  }

  TraceData
  FluxEquation::coupling_transpose(const Vector<double> &flux) const
  {
    const Vector<double> coefficients = expand(flux);
    TraceData            result{matrices->adjoint_double_layer(coefficients),
                     matrices->transform.inverse(coefficients)};
    result.trace.sadd(-1,
                      -0.5,
                      CellDifference::integral(n_cells).apply_transpose(
                        result.integrals));
    return result;
  }

  Result<>
  FluxEquation::solve(const TraceData &data, const SolverOptions &options) const
  {
    Result<> flux{coupling(data), {}};
    flux.coefficients *= -1;
    flux.statistics.iterations =
      solve_iteratively({operator_of(*this)},
                        make_array_view(flux.coefficients),
                        options);
    return flux;
  }

  std::pair<double, double>
  FluxEquation::extreme_eigenvalues() const
  {
    // The lowest modes may be few, so each level gets the same share.
    std::minstd_rand    generator;
    std::vector<double> rhs(m());
    for (unsigned int i = 1; i < m(); ++i)
      rhs[i] = (2. * generator() / std::minstd_rand::max() - 1) /
               std::sqrt(1 + i % n_cells);

    const auto [smallest, largest] =
      estimate_eigenvalues({operator_of(*this)}, std::move(rhs), 300);
    return {std::min(smallest, 1.), std::max(largest, 1.)};
  }

  ExteriorSolution
  FluxEquation::make_solution(TraceData data, const Vector<double> &flux) const
  {
    const Vector<double> coefficients = expand(flux);
    const double         at_infinity =
      matrices->single_layer(coefficients)[0] + unscaled_coupling(data)[0];
    return {matrices->space,
            std::move(data.trace),
            matrices->transform.inverse(coefficients),
            at_infinity};
  }
} // namespace dealii::Wavelets::internal
