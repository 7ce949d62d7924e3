#include <boost/range/adaptor/map.hpp>

#include "base/format.h"
#include "bem/exterior_field.h"
#include "exterior/exterior_data.h"
#include "surfaces/surface_field.h"
#include "surfaces/surface_matrices.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  ExteriorData<dim>::ExteriorData(
    std::shared_ptr<const BoundaryElements<dim>> new_matrices,
    const ExteriorEquation<dim>                 &equation,
    std::vector<bool>                            coupled)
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
    check_bodies();
    for (unsigned int c = 0; c < is_coupled.size(); ++c)
      {
        conditions.push_back(
          equation.floating_conductors.count(matrices->bodies[c].outside) > 0 ?
            BodyCondition::floating :
          equation.sound_hard.count(c) > 0 ? BodyCondition::flux :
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

  template <int dim>
  void
  ExteriorData<dim>::check_bodies() const
  {
    const char *const      name = body_name<dim>;
    std::set<unsigned int> named;
    const auto             check = [&](const auto &curves) {
      for (const unsigned int c : curves)
        {
          AssertThrow(c < is_coupled.size(),
                      ExcInvalidInput("A condition names ",
                                      name,
                                      " ",
                                      c + 1UL,
                                      ", counted from 1, but the last is ",
                                      name,
                                      " ",
                                      is_coupled.size(),
                                      "."));
          AssertThrow(!is_coupled[c],
                      ExcInvalidInput(capital_body_name<dim>,
                                      c + 1,
                                      ", counted from 1, bounds subdomains, so "
                                                  "it cannot be an obstacle "
                                                  "too. Leave its condition out."));
          AssertThrow(named.insert(c).second,
                      ExcInvalidInput(
                        capital_body_name<dim>,
                        c + 1,
                        ", counted from 1, has two conditions, which "
                                    "contradict each other. "
                                    "Give it Dirichlet values, a charge or a hard wall."));
        }
    };
    check(boost::adaptors::keys(equation.dirichlet_values));
    check(boost::adaptors::keys(equation.floating_conductors));
    check(equation.sound_hard);
    const bool has_subdomains =
      std::count(is_coupled.begin(), is_coupled.end(), true) > 0;
    for (unsigned int c = 0; c < is_coupled.size(); ++c)
      {
        const unsigned int outside = matrices->bodies[c].outside;
        const bool floats = equation.floating_conductors.count(outside) > 0;
        AssertThrow(!has_subdomains || is_coupled[c] || named.count(c) > 0 ||
                      floats,
                    ExcInvalidInput(capital_body_name<dim>,
                                    c + 1,
                                    " is an obstacle beside subdomains, but "
                                    "has no condition. Give it one."));
        AssertThrow(
          named.count(c) == 0 ||
            floats == (equation.floating_conductors.count(c) > 0),
          ExcInvalidInput("Surface ",
                          c + 1,
                          ", counted from 1, is a cavity of surface ",
                          outside + 1,
                          ", but only one of them floats. A conductor floats "
                          "as a whole: let both float, or neither."));
      }
    AssertThrow(has_subdomains || !(equation.value_jump || equation.flux_jump),
                ExcInvalidInput(
                  "A jump lies between subdomains and the exterior, but there "
                  "is no mesh or box. Leave it out."));
    AssertThrow(matrices->wave_number > 0 || equation.sound_hard.empty(),
                ExcInvalidInput("A sound-hard ",
                                name,
                                " needs a wave number. Without one, cover "
                                "it with a mesh that has no condition there."));
  }

  template <int dim>
  void
  ExteriorData<dim>::check_charges() const
  {
    AssertThrow(
      matrices->wave_number == 0 ||
        (!equation.net_charge && equation.floating_conductors.empty()),
      ExcInvalidInput(
        "A wave number contradicts a net charge or a floating conductor, which "
        "only Laplace's equation has. Leave one of them out."));
    AssertThrow(dim == 2 || !equation.net_charge,
                ExcInvalidInput(
                  "In space the solution vanishes at infinity, which leaves no "
                  "net charge to choose. Leave it out, or give a floating "
                  "conductor its charge."));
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

  template <int dim>
  Vector<double>
  ExteriorData<dim>::incident_integrals() const
  {
    return matrices
      ->project([&](const BoundaryPoint<dim> &at, const unsigned int part) {
        return incident->derivative(at.point, at.normal, part);
      })
      .integrals;
  }

  template <int dim>
  CauchyData
  ExteriorData<dim>::known() const
  {
    // The field may have changed with the time.
    if (incident)
      incident->require_solution(*matrices);
    CauchyData data{{Vector<double>(matrices->trace_size),
                     Vector<double>(matrices->flux_size)},
                    Vector<double>(matrices->flux_size)};
    if (incident ||
        std::any_of(values.begin(), values.end(), [](const auto &field) {
          return field.has_value();
        }))
      data.values = matrices->project([&](const BoundaryPoint<dim> &at,
                                          const unsigned int        part) {
        return (values[at.body] ? values[at.body]->value(at.point, part) : 0) -
               (incident && conditions[at.body] != BodyCondition::flux ?
                  incident->value(at.point, part) :
                  0);
      });
    // An obstacle's values are their projection. Only where values are added to
    // those of subdomains must they be taken as those are.
    const Vector<double> integrals = matrices->mass(data.values.trace);
    const unsigned int   n_cells   = matrices->flux_size / matrices->n_parts;
    for (unsigned int i = 0; i < integrals.size(); ++i)
      if (!is_coupled[matrices->body_of_cell(i % n_cells)])
        data.values.integrals[i] = integrals[i];

    if (incident && !equation.sound_hard.empty())
      data.flux = matrices->project_flux(
        [&](const BoundaryPoint<dim> &at, const unsigned int part) {
          return conditions[at.body] == BodyCondition::flux ?
                   -incident->derivative(at.point, at.normal, part) :
                   0;
        });
    add_charges(data.flux);
    return data;
  }

  template <int dim>
  void
  ExteriorData<dim>::add_charges(Vector<double> &flux) const
  {
    // Of a conductor's charge, the scattered field has what the incident one
    // lacks.
    std::vector<double> integrals(conditions.size());
    for (const auto &[body, charge] : equation.floating_conductors)
      integrals[body] = -charge / coefficient;
    if (incident && !equation.floating_conductors.empty())
      {
        const Vector<double> applied = incident_integrals();
        for (unsigned int i = 0; i < applied.size(); ++i)
          if (const unsigned int body = matrices->body_of_cell(i);
              conditions[body] == BodyCondition::floating)
            integrals[body] -= applied[i];
      }
    if (const unsigned int reference = reference_body(conditions);
        dim == 2 && reference < conditions.size())
      integrals[reference] =
        -std::accumulate(integrals.begin(),
                         integrals.end(),
                         equation.net_charge.value_or(0) / coefficient);
    for (unsigned int body = 0; body < integrals.size(); ++body)
      matrices->unit_fluxes.add_row_to(body, integrals[body], flux.data());
  }

  template <int dim>
  typename ExteriorCoupling<dim>::Solution
  ExteriorData<dim>::make_solution(const CauchyData &scattered) const
  {
    Vector<double> trace       = scattered.values.trace;
    double         at_infinity = 0;
    if (matrices->wave_number == 0 &&
        (dim == 2 || !equation.floating_conductors.empty()))
      {
        // The first identity is the constant at infinity, less any constant
        // that a body's values still lack.
        const Vector<double> constants =
          apply_to_parts(matrices->unit_fluxes,
                         matrices->first_identity(scattered));
        if (const unsigned int reference = reference_body(conditions);
            dim == 2 && reference < conditions.size())
          at_infinity = constants[reference];
        for (unsigned int i = 0;
             i < trace.size() && !equation.floating_conductors.empty();
             ++i)
          if (const unsigned int body = matrices->body_of_node(i);
              conditions[body] == BodyCondition::floating)
            trace[i] += at_infinity - constants[matrices->bodies[body].outside];
      }

    using Field     = std::conditional_t<dim == 2, ExteriorField, SurfaceField>;
    const auto &own = static_cast<
      const std::conditional_t<dim == 2, CurveMatrices, SurfaceMatrices> &>(
      *matrices);
    const auto field   = std::make_shared<Field>(own.space,
                                               std::move(trace),
                                               own.to_cells(scattered.flux),
                                               own.wave_number);
    field->coefficient = coefficient;
    field->incident    = incident;
    if constexpr (dim == 2)
      {
        field->at_infinity = at_infinity;
        if (const auto *waves = dynamic_cast<const HelmholtzMatrices *>(&own))
          field->remainder = waves->remainder;
      }
    if (incident)
      {
        field->total_trace += own
                                .project([&](const BoundaryPoint<dim> &at,
                                             const unsigned int        part) {
                                  return incident->value(at.point, part);
                                })
                                .trace;
        field->total_flux += own.cell_means(incident_integrals());
      }
    return Field::make_solution(field);
  }

  template class ExteriorData<2>;
  template class ExteriorData<3>;
} // namespace dealii::Wavelets::internal
