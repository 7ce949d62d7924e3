#include "app/exterior_entries.h"

namespace dealii::Wavelets::internal
{
  ExteriorEntries::ExteriorEntries(Program &program)
    : boundary(program)
    , notes(program)
    , grading(program,
              "Boundary/Grading",
              "1",
              "From 1 to 5: how cells shrink towards corners. 3 restores the "
              "potential's rate.")
    , coefficient(program,
                  "Boundary/Coefficient",
                  "1",
                  "The constant coefficient a outside.")
    , wave_number(program,
                  "Boundary/Wave number",
                  "0",
                  "k in div grad u + k^2 u = 0 outside, with outgoing waves "
                  "exp(ikr). Data and probes are then 'real; imaginary'. Give "
                  "subdomains their own with the 'Reaction' -a k^2.")
    , conditions(
        program,
        "Boundary/Conditions",
        "automatic",
        "'Dirichlet', 'floating' or 'sound hard', or 'automatic', "
        "which joins a curve to the subdomains that it encloses, and "
        "is 'Dirichlet' if there are none. One, or one for each curve.")
    , charges(
        program,
        "Boundary/Charges",
        "0",
        "The charges of the floating curves. One, or one for each of them.")
    , net_charge(
        program,
        "Boundary/Net charge",
        "",
        "The charge or current Q of all bodies. Far away, the solution "
        "falls like -Q log(r) / (2 pi a). If empty it is 0, unless all "
        "curves float.")
    , incident_field(program,
                     "Problem/Incident field",
                     "",
                     "The applied field or incoming wave. Boundary values and "
                     "probes are those of the total field.")
    , value_jump(program,
                 "Problem/Value jump",
                 "",
                 "u outside less u in the subdomains, on the curves.")
    , flux_jump(program,
                "Problem/Flux jump",
                "",
                "The same for a du/dn, with n pointing out of the curves.")
    , directions(program,
                 "Output/Far field directions",
                 "",
                 "Directions in which to report a wave's far field, separated "
                 "by ';'.")
  {}

  double
  ExteriorEntries::get_wave_number() const
  {
    const double k = wave_number.as_number();
    AssertThrow(k >= 0,
                wave_number.invalid(
                  "Give a positive number, or 0 for Laplace's equation."));
    return k;
  }

  std::vector<Point<2>>
  ExteriorEntries::get_directions() const
  {
    std::vector<Point<2>> result;
    for (const Parameter &direction : directions.split(';'))
      {
        AssertThrow(get_wave_number() > 0,
                    directions.invalid("Only waves have a far field. Give a "
                                       "'Boundary/Wave number'."));
        result.push_back(direction.as_point<2>());
        AssertThrow(result.back().norm() > 0,
                    direction.invalid("A direction cannot be zero."));
      }
    return result;
  }

  void
  ExteriorEntries::add_obstacles(
    const MortarCoupling<2>             &interior,
    const Field<2>                      &dirichlet_values,
    ExteriorCoupling<2>::AdditionalData &data) const
  {
    const bool            is_alone = interior.get_subdomains().empty();
    std::vector<Point<2>> vertices;
    if (!is_alone && !data.curves.empty())
      for (const Curve &loop : outer_boundary(interior))
        vertices.push_back(loop.point(0));
    const auto is_apart = [&](const Curve &curve) {
      return std::none_of(
        vertices.begin(), vertices.end(), [&](const Point<2> &vertex) {
          return curve.encloses(vertex) ||
                 vertex.distance(curve.point(curve.closest_parameter(vertex))) <
                   1e-5 * curve.length();
        });
    };

    enum Condition
    {
      automatic,
      dirichlet,
      floating,
      sound_hard
    };
    std::vector<unsigned int> floating_curves;
    const auto                list =
      conditions.split(',',
                       std::max<std::size_t>(data.curves.size(), 1),
                       "curves");
    for (unsigned int c = 0; c < list.size(); ++c)
      if (const unsigned int condition = list[c].as_choice(
            {"automatic", "Dirichlet", "floating", "sound hard"});
          condition == floating)
        floating_curves.push_back(c);
      else if (condition == sound_hard)
        data.equation.sound_hard_curves.insert(c);
      // Without subdomains, solve() takes the form's values.
      else if (!is_alone &&
               (condition == dirichlet ||
                (!data.curves.empty() && is_apart(data.curves[c]))))
        data.equation.dirichlet_values.emplace(c, dirichlet_values);

    if (floating_curves.empty())
      {
        AssertThrow(charges.text() == "0",
                    charges.invalid("No curve is 'floating'. Say so in "
                                    "'Conditions', or give a 'Net charge'."));
        return;
      }
    const auto values =
      charges.split(',', floating_curves.size(), "floating curves");
    for (std::size_t i = 0; i < values.size(); ++i)
      data.equation.floating_conductors[floating_curves[i]] =
        values[i].as_number();
  }

  ExteriorCoupling<2>::AdditionalData
  ExteriorEntries::make_options(const unsigned int       cycle,
                                const MortarCoupling<2> &interior,
                                Expressions<2>          &expressions,
                                const Field<2>          &dirichlet_values,
                                const bool               with_data)
  {
    ExteriorCoupling<2>::AdditionalData data = boundary.get_options(cycle);
    data.grading                             = grading.as_number();
    data.operators.wave_number               = get_wave_number();
    ExteriorEquation<2> &equation            = data.equation;
    equation.coefficient                     = coefficient.as_number();
    add_obstacles(interior, with_data ? dirichlet_values : 0., data);
    if (!with_data)
      {
        for (auto &conductor : equation.floating_conductors)
          conductor.second = 0;
        notes.ignore({"Boundary/Charges",
                      "Boundary/Net charge",
                      "Problem/Incident field",
                      "Problem/Value jump",
                      "Problem/Flux jump"},
                     "eigenvalues are computed");
        return data;
      }

    if (!net_charge.text().empty())
      equation.net_charge = net_charge.as_number();
    for (const auto &[entry, field] :
         {std::pair(&incident_field, &equation.incident_field),
          {&value_jump, &equation.value_jump},
          {&flux_jump, &equation.flux_jump}})
      if (!entry->text().empty() && entry->text() != "0")
        field->emplace(
          expressions.function(*entry, get_wave_number() > 0 ? 2 : 1));
    return data;
  }
} // namespace dealii::Wavelets::internal
