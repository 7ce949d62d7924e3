#include "bem/curve_shape.h"
#include "exterior/exterior_state.h"

namespace dealii::Wavelets::internal
{
  ExteriorState::ExteriorState(BoundaryOperators new_operators,
                               std::shared_ptr<const BoundaryTrace> new_trace,
                               const ExteriorEquation<2>           &given)
    : operators(std::move(new_operators))
    , matrices(BoundaryMatrices::of(operators))
    , trace(std::move(new_trace))
    , data(matrices,
           given,
           trace ? trace->is_coupled :
                   std::vector<bool>(matrices->space.get_curves().size()))
    , equation(matrices->wave_number > 0 ?
                 make_helmholtz_equation(matrices, data.conditions) :
                 make_laplace_equation(matrices, data.conditions))
  {
    const BoundarySpace &space = matrices->space;
    for (std::size_t c = 0; c < space.get_curves().size(); ++c)
      if (const double turn =
            CurveShape::of(space.get_curves()[c]).total_turning() /
            (1U << space.get_levels()[c]);
          turn > numbers::PI)
        notes.push_back(sentence(
          "Curve ",
          c + 1,
          " turns by ",
          turn * 180 / numbers::PI,
          " degrees within each boundary element, which cannot follow such "
          "detail. For an accurate result, raise the level."));
    if (!trace)
      return;
    dofs = trace->dofs;
    const double per_wavelength =
      2 * numbers::PI /
      (matrices->wave_number * trace->widest_spacing + 1e-300);
    AssertThrow(per_wavelength >= 4.5,
                ExcInvalidInput(sentence(
                  "The subdomains cannot resolve the wave: their boundary has ",
                  per_wavelength,
                  " nodes to a wavelength, and needs at least 4.5. Use smaller "
                  "cells, or lower the wave number.")));
  }

  CauchyData
  ExteriorState::known(const Vector<double> &u) const
  {
    CauchyData cauchy = data.known();
    if (u.size() > 0)
      cauchy.values.add(1, trace->apply(u));
    return cauchy;
  }

  Vector<double>
  ExteriorState::interior_terms(const CauchyData &cauchy,
                                Vector<double>    second) const
  {
    TraceData functional{std::move(second),
                         matrices->transform.inverse(cauchy.flux)};
    functional.integrals *= -1;
    Vector<double> result = trace->apply_transpose(std::move(functional));
    result *= data.coefficient;
    return result;
  }

  std::pair<Vector<double>, Vector<double>>
  ExteriorState::multiply(const Vector<double> &u,
                          const Vector<double> &x) const
  {
    CauchyData cauchy{u.size() > 0 ? trace->apply(u) : TraceData(),
                      Vector<double>(x.size())};
    equation->add_unknowns(x, cauchy);
    const Vector<double> second   = matrices->second_identity(cauchy);
    Vector<double>       residual = equation->residual(cauchy, &second);
    residual *= data.coefficient;
    return {interior_terms(cauchy, second), residual};
  }

  Vector<double>
  ExteriorState::precondition(const Vector<double> &residual) const
  {
    Vector<double> result(residual.size());
    equation->precondition(result, residual);
    result /= data.coefficient;
    return result;
  }

  Vector<double>
  ExteriorState::apply(const Vector<double> &u) const
  {
    const CauchyData cauchy =
      equation->completed({trace->apply(u), Vector<double>(n_unknowns())});
    return interior_terms(cauchy, matrices->second_identity(cauchy));
  }

  Vector<double>
  ExteriorState::sources() const
  {
    if (!data.flux_jump)
      return Vector<double>(dofs.size());
    return trace->integrate([&](const CurvePoint &at, const unsigned int part) {
      return -at.normal.norm() * data.flux_jump->value(at.point, part);
    });
  }

  Vector<double>
  ExteriorState::load() const
  {
    const CauchyData cauchy = equation->completed(data.known());
    Vector<double>   result =
      interior_terms(cauchy, matrices->second_identity(cauchy));
    result *= -1;
    if (!data.incident)
      return result;

    Vector<double> applied =
      trace->integrate([&](const CurvePoint &at, const unsigned int part) {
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

  std::pair<Vector<double>, double>
  ExteriorState::constant_at_infinity() const
  {
    // Test the first identity with the flux of integral one whose potential is
    // constant. Of the data's flux, that sees only the net charge.
    CauchyData equilibrium{{}, Vector<double>(n_unknowns())};
    equilibrium
      .flux[matrices->space.first_dof(reference_body(data.conditions))] = 1;
    equilibrium = equation->completed(equilibrium);
    Vector<double> weights =
      interior_terms(equilibrium, matrices->second_identity(equilibrium));
    weights /= -data.coefficient;
    return {weights, equilibrium.flux * matrices->first_identity(data.known())};
  }
} // namespace dealii::Wavelets::internal
