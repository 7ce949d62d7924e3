#include <boost/range/adaptor/map.hpp>

#include "base/format.h"
#include "bem/curve_quadrature.h"
#include "bem/exterior_field.h"
#include "exterior/exterior_data.h"

namespace dealii::Wavelets::internal
{
  bool
  names_curve(const ExteriorEquation<2> &equation, const unsigned int curve)
  {
    return equation.dirichlet_values.count(curve) +
             equation.floating_conductors.count(curve) +
             equation.sound_hard_curves.count(curve) >
           0;
  }

  ExteriorData::ExteriorData(
    std::shared_ptr<const BoundaryMatrices> new_matrices,
    const ExteriorEquation<2>              &equation,
    std::vector<bool>                       coupled)
    : equation(equation)
    , is_coupled(std::move(coupled))
    , matrices(std::move(new_matrices))
    , values(is_coupled.size())
  {
    AssertThrow(coefficient > 0 && std::isfinite(coefficient) &&
                  std::isfinite(1 / coefficient),
                ExcInvalidInput("The coefficient outside is ",
                                coefficient,
                                ". It must be a positive number."));
    check_curves();
    for (unsigned int c = 0; c < is_coupled.size(); ++c)
      {
        conditions.push_back(
          equation.floating_conductors.count(c) > 0 ? BodyCondition::floating :
          equation.sound_hard_curves.count(c) > 0   ? BodyCondition::flux :
                                                      BodyCondition::values);
        if (equation.dirichlet_values.count(c) > 0)
          values[c].emplace(equation.dirichlet_values.at(c),
                            "Dirichlet values",
                            *matrices);
        else if (is_coupled[c] && equation.value_jump)
          values[c].emplace(*equation.value_jump, "Value jump", *matrices);
      }
    check_charges();
    if (equation.flux_jump)
      flux_jump.emplace(*equation.flux_jump, "Flux jump", *matrices);
    if (equation.incident_field)
      incident.emplace(*equation.incident_field, "Incident field", *matrices)
        .require_solution(*matrices);
  }

  void
  ExteriorData::check_curves() const
  {
    std::set<unsigned int> named;
    const auto             check = [&](const auto &curves) {
      for (const unsigned int c : curves)
        {
          AssertThrow(
            c < is_coupled.size(),
            ExcInvalidInput("A condition names curve ",
                            c + 1UL,
                            ", counted from 1, but the last is curve ",
                            is_coupled.size(),
                            "."));
          AssertThrow(!is_coupled[c],
                      ExcInvalidInput("Curve ",
                                      c + 1,
                                      ", counted from 1, bounds subdomains, so "
                                                  "it cannot be an obstacle "
                                                  "too. Leave its condition out."));
          AssertThrow(named.insert(c).second,
                      ExcInvalidInput(
                        "Curve ",
                        c + 1,
                        ", counted from 1, has two conditions, which "
                                    "contradict each other. "
                                    "Give it Dirichlet values, a charge or a hard wall."));
        }
    };
    check(boost::adaptors::keys(equation.dirichlet_values));
    check(boost::adaptors::keys(equation.floating_conductors));
    check(equation.sound_hard_curves);
    const bool has_subdomains =
      std::count(is_coupled.begin(), is_coupled.end(), true) > 0;
    for (unsigned int c = 0; c < is_coupled.size(); ++c)
      AssertThrow(!has_subdomains || is_coupled[c] || named.count(c) > 0,
                  ExcInvalidInput("Curve ",
                                  c + 1,
                                  " is an obstacle beside subdomains, but has "
                                  "no condition. Give it one."));
    AssertThrow(has_subdomains || !(equation.value_jump || equation.flux_jump),
                ExcInvalidInput(
                  "A jump lies between subdomains and the exterior, but there "
                  "is no mesh or box. Leave it out."));
    AssertThrow(matrices->wave_number > 0 || equation.sound_hard_curves.empty(),
                ExcInvalidInput(
                  "A sound-hard curve needs a wave number. Without one, cover "
                  "it with a mesh that has no condition there."));
  }

  void
  ExteriorData::check_charges() const
  {
    AssertThrow(
      matrices->wave_number == 0 ||
        (!equation.net_charge && equation.floating_conductors.empty()),
      ExcInvalidInput(
        "A wave number contradicts a net charge or a floating conductor, which "
        "only Laplace's equation has. Leave one of them out."));
    double sum  = 0;
    double size = std::abs(equation.net_charge.value_or(0));
    for (const double charge :
         boost::adaptors::values(equation.floating_conductors))
      {
        sum += charge;
        size += std::abs(charge);
      }
    AssertThrow(std::isfinite(size),
                ExcInvalidInput("A charge is ",
                                size,
                                ". It must be a finite number."));
    AssertThrow(
      equation.floating_conductors.size() < conditions.size() ||
        std::abs(equation.net_charge.value_or(sum) - sum) <= 1e-9 * size,
      ExcInvalidInput(
        "The net charge is ",
        equation.net_charge.value_or(0),
        ", but all curves are floating conductors, whose charges add up to ",
        sum,
        ". Leave the net charge out."));
  }

  Vector<double>
  ExteriorData::incident_flux() const
  {
    // A flux is a cell's integral over its width in the parameter.
    return CellDifference{matrices->space.get_levels(), 1, 0, 1}.apply(
      project_on_curves(matrices->space,
                        matrices->n_parts,
                        [&](const CurvePoint &at, const unsigned int part) {
                          return incident->derivative(at.point,
                                                      at.normal,
                                                      part);
                        })
        .integrals);
  }

  CauchyData
  ExteriorData::known() const
  {
    const BoundarySpace &space = matrices->space;
    const unsigned int   n     = space.n_dofs();
    // The field may have changed with the time.
    if (incident)
      incident->require_solution(*matrices);
    CauchyData data{{Vector<double>(matrices->size()),
                     Vector<double>(matrices->size())},
                    Vector<double>(matrices->size())};
    if (incident ||
        std::any_of(values.begin(), values.end(), [](const auto &field) {
          return field.has_value();
        }))
      data.values =
        project_on_curves(space,
                          matrices->n_parts,
                          [&](const CurvePoint &at, const unsigned int part) {
                            return (values[at.curve] ?
                                      values[at.curve]->value(at.point, part) :
                                      0) -
                                   (incident && conditions[at.curve] !=
                                                  BodyCondition::flux ?
                                      incident->value(at.point, part) :
                                      0);
                          });
    // An obstacle's values are their projection. Only where values are added to
    // those of subdomains must they be taken as those are.
    const Vector<double> integrals = matrices->mass.apply(data.values.trace);
    for (unsigned int i = 0; i < integrals.size(); ++i)
      if (!is_coupled[BoundaryCell(space, i % n).curve])
        data.values.integrals[i] = integrals[i];

    if (incident && !equation.sound_hard_curves.empty())
      {
        const std::vector<double> one(n, 1.);
        for (unsigned int part = 0; part < 2; ++part)
          weighted_traces_as_fluxes(space, [&](const CurvePoint &at) {
            return conditions[at.curve] == BodyCondition::flux ?
                     -incident->derivative(at.point, at.normal, part) :
                     0;
          }).vmult(data.flux.data() + std::size_t(part) * n, one.data());
        data.flux = matrices->transform.forward(data.flux);
      }

    // Of a conductor's charge, the scattered field has what the incident one
    // lacks.
    double               rest = equation.net_charge.value_or(0);
    const Vector<double> applied =
      incident && !equation.floating_conductors.empty() ? incident_flux() :
                                                          Vector<double>(n);
    for (const auto &[curve, charge] : equation.floating_conductors)
      {
        const unsigned int first = space.first_dof(curve);
        data.flux[first] =
          -charge / coefficient -
          std::accumulate(applied.begin() + first,
                          applied.begin() + space.first_dof(curve + 1),
                          0.) /
            (space.first_dof(curve + 1) - first);
        rest += coefficient * data.flux[first];
      }
    if (const unsigned int reference = reference_body(conditions);
        reference < conditions.size())
      data.flux[space.first_dof(reference)] -= rest / coefficient;
    return data;
  }

  ExteriorSolution
  ExteriorData::make_solution(const CauchyData &scattered) const
  {
    const BoundarySpace &space       = matrices->space;
    Vector<double>       trace       = scattered.values.trace;
    double               at_infinity = 0;
    if (matrices->wave_number == 0)
      {
        // The first identity is the constant at infinity, less any constant
        // that a curve's values still lack.
        const Vector<double> constants = matrices->first_identity(scattered);
        if (const unsigned int reference = reference_body(conditions);
            reference < conditions.size())
          at_infinity = constants[space.first_dof(reference)];
        for (const unsigned int c :
             boost::adaptors::keys(equation.floating_conductors))
          for (unsigned int i = space.first_dof(c); i < space.first_dof(c + 1);
               ++i)
            trace[i] += at_infinity - constants[space.first_dof(c)];
      }

    const auto field =
      std::make_shared<ExteriorField>(space,
                                      std::move(trace),
                                      matrices->transform.inverse(
                                        scattered.flux),
                                      at_infinity);
    field->coefficient = coefficient;
    field->wave_number = matrices->wave_number;
    field->incident    = incident;
    if (const auto *waves =
          dynamic_cast<const HelmholtzMatrices *>(matrices.get()))
      field->remainder = waves->remainder;
    if (incident)
      {
        field->total_trace +=
          project_on_curves(space,
                            matrices->n_parts,
                            [&](const CurvePoint &at, const unsigned int part) {
                              return incident->value(at.point, part);
                            })
            .trace;
        field->total_flux += incident_flux();
      }
    return ExteriorField::make_solution(field);
  }
} // namespace dealii::Wavelets::internal
