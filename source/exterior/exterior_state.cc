#include "base/format.h"
#include "exterior/exterior_state.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  ExteriorState<dim>::ExteriorState(
    typename ExteriorCoupling<dim>::Operators new_operators,
    std::shared_ptr<const BoundaryTrace<dim>> new_trace,
    const ExteriorEquation<dim>              &given)
    : operators(std::move(new_operators))
    , matrices(BoundaryMatrices::of<BoundaryElements<dim>>(operators))
    , trace(std::move(new_trace))
    , data(matrices, given, trace->is_coupled)
    , equation(matrices->make_equation(data.conditions))
  {
    notes            = trace->notes;
    dofs             = trace->dofs;
    stiffness_scales = trace->integrate(
      [](const BoundaryPoint<dim> &, unsigned int) { return 1.; });
    for (double &size : stiffness_scales)
      size = dim == 2 ? 1 : std::sqrt(std::abs(size));
  }

  template <int dim>
  CauchyData
  ExteriorState<dim>::known(const Vector<double> &u) const
  {
    CauchyData cauchy = data.known();
    if (u.size() > 0)
      cauchy.values.add(1, trace->apply(*matrices, u));
    return cauchy;
  }

  template <int dim>
  Vector<double>
  ExteriorState<dim>::interior_terms(const CauchyData &cauchy,
                                     Vector<double>    second) const
  {
    TraceData functional{std::move(second), matrices->to_cells(cauchy.flux)};
    functional.integrals *= -1;
    Vector<double> result =
      trace->apply_transpose(*matrices, std::move(functional));
    result *= data.coefficient;
    return result;
  }

  template <int dim>
  std::pair<Vector<double>, Vector<double>>
  ExteriorState<dim>::multiply(const Vector<double> &u,
                               const Vector<double> &x) const
  {
    CauchyData cauchy{u.size() > 0 ? trace->apply(*matrices, u) : TraceData(),
                      Vector<double>(matrices->flux_size)};
    equation->add_unknowns(x, cauchy);
    const Vector<double> second   = matrices->second_identity(cauchy);
    Vector<double>       residual = equation->residual(cauchy, &second);
    equation->add_regularisation(x, residual);
    residual *= data.coefficient;
    return {interior_terms(cauchy, second), residual};
  }

  template <int dim>
  Vector<double>
  ExteriorState<dim>::precondition(const Vector<double> &residual) const
  {
    Vector<double> result(residual.size());
    equation->precondition(result, residual);
    result /= data.coefficient;
    return result;
  }

  template <int dim>
  Vector<double>
  ExteriorState<dim>::apply(const Vector<double> &u) const
  {
    const CauchyData cauchy = equation->completed(
      {trace->apply(*matrices, u), Vector<double>(matrices->flux_size)});
    return interior_terms(cauchy, matrices->second_identity(cauchy));
  }

  template <int dim>
  Vector<double>
  ExteriorState<dim>::sources() const
  {
    if (!data.flux_jump)
      return Vector<double>(dofs.size());
    return trace->integrate(
      [&](const BoundaryPoint<dim> &at, const unsigned int part) {
        return -at.normal.norm() * data.flux_jump->value(at.point, part);
      });
  }

  template <int dim>
  Vector<double>
  ExteriorState<dim>::load() const
  {
    const CauchyData cauchy = equation->completed(data.known());
    Vector<double>   result =
      interior_terms(cauchy, matrices->second_identity(cauchy));
    result *= -1;
    if (!data.incident)
      return result;

    Vector<double> applied = trace->integrate(
      [&](const BoundaryPoint<dim> &at, const unsigned int part) {
        return data.incident->derivative(at.point, at.normal, part);
      });
    // Without a source inside, a potential's flux sums to zero. The small error
    // of that must not pass for a charge.
    if (const double excess =
          std::accumulate(applied.begin(), applied.end(), 0.) /
          applied.l1_norm();
        matrices->wave_number == 0 && std::abs(excess) < 1e-4)
      for (double &entry : applied)
        entry -= excess * std::abs(entry);
    result.add(data.coefficient, applied);
    return result;
  }

  template <int dim>
  std::pair<Vector<double>, double>
  ExteriorState<dim>::constant_at_infinity() const
  {
    // Test the first identity with the flux of integral one whose potential is
    // constant. Of the data's flux, that sees only the net charge.
    CauchyData equilibrium{{}, Vector<double>(matrices->flux_size)};
    matrices->unit_fluxes.add_row_to(reference_body(data.conditions),
                                     1,
                                     equilibrium.flux.data());
    equilibrium = equation->completed(equilibrium);
    Vector<double> weights =
      interior_terms(equilibrium, matrices->second_identity(equilibrium));
    weights /= -data.coefficient;
    return {weights, equilibrium.flux * matrices->first_identity(data.known())};
  }

  template class ExteriorState<2>;
  template class ExteriorState<3>;
} // namespace dealii::Wavelets::internal
