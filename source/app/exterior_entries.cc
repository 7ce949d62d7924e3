#include <dealii_wavelets/io/read_mesh.h>

#include "app/exterior_entries.h"
#include "exterior/open_boundary.h"
#include "surfaces/surface_matrices.h"

namespace dealii::Wavelets::internal
{
  ExteriorEntries::ExteriorEntries(Program &program)
    : boundary(program)
    , program(program)
    , notes(program)
    , surface_files(
        program,
        "Boundary/Surface",
        "",
        "In 3D, mesh files with closed surfaces of triangles or "
        "quadrilaterals, separated by ',' or '|'. What is said of curves holds "
        "for them. The outer boundary of meshes and boxes need not be given.")
    , open_cavities(program,
                    "Boundary/Open cavities",
                    "false",
                    "In 3D, whether closed holes in the meshes hold the medium "
                    "outside, in place of a boundary condition.")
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
        "In 2D, the charge or current Q of all bodies. Far away, the solution "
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

  template <int dim>
  std::vector<Point<dim>>
  ExteriorEntries::get_directions() const
  {
    std::vector<Point<dim>> result;
    for (const Parameter &direction : directions.split(';'))
      {
        AssertThrow(get_wave_number() > 0,
                    directions.invalid("Only waves have a far field. Give a "
                                       "'Boundary/Wave number'."));
        result.push_back(direction.as_point<dim>());
        AssertThrow(result.back().norm() > 0,
                    direction.invalid("A direction cannot be zero."));
      }
    return result;
  }

  std::vector<bool>
  ExteriorEntries::set_bodies(const unsigned int                   cycle,
                              const MortarCoupling<2>             &interior,
                              ExteriorCoupling<2>::AdditionalData &data)
  {
    AssertThrow(
      surface_files.text().empty(),
      surface_files.invalid(
        "Surfaces need 'Dimension' 3. In the plane, give a 'Curve'."));
    notes.ignore({"Boundary/Open cavities"}, "'Dimension' is 2");
    data         = boundary.get_options(cycle);
    data.grading = grading.as_number();

    std::vector<Point<2>> vertices;
    if (!interior.get_subdomains().empty() && !data.curves.empty())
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
    std::vector<bool> are_apart(data.curves.size());
    std::transform(data.curves.begin(),
                   data.curves.end(),
                   are_apart.begin(),
                   is_apart);
    return are_apart;
  }

  std::vector<bool>
  ExteriorEntries::set_bodies(const unsigned int                   cycle,
                              const MortarCoupling<3>             &interior,
                              ExteriorCoupling<3>::AdditionalData &data)
  {
    AssertThrow(boundary.curve.text().empty(),
                boundary.curve.invalid(
                  "Curves need 'Dimension' 2. In space, give a 'Surface'."));
    notes.ignore({"Boundary/Dual order", "Boundary/Grading"},
                 "'Dimension' is 3");
    const bool         is_alone = interior.get_subdomains().empty();
    const unsigned int level    = boundary.level.as_integer(0, 1000);
    data.operators              = boundary.get_compression();
    data.operators.wave_number  = get_wave_number();
    data.refinements            = is_alone ? 0 : level;
    data.open_cavities          = open_cavities.as_bool();
    if (is_alone)
      notes.ignore({"Boundary/Open cavities"}, "there is no mesh or box");
    if (surface_files.text().empty())
      return {};

    const Communicator communicator(program.get_communicator());
    if (!surfaces)
      communicator.together([&] {
        std::vector<SurfaceSpace> spaces;
        std::vector<std::string>  remarks;
        for (const Parameter &item : surface_files.split('|'))
          for (const Parameter &file : item.split(','))
            spaces.push_back(read_surface(file.as_input_path(), &remarks));
        for (const std::string &note : remarks)
          notes.add(note);
        surfaces =
          surface_files.use([&] { return SurfaceSpace::join(spaces); });
      });
    const SurfaceSpace &given = surfaces.value();
    boundary.level.use([&] {
      require_layer_memory(given.n_cells() *
                             std::pow(4., level + program.n_cycles() - 1),
                           0,
                           data.operators,
                           communicator);
    });
    data.surfaces = given.refined(level + cycle);
    std::vector<bool> are_apart(given.n_surfaces(), true);
    if (!is_alone)
      {
        const auto matches =
          match_surfaces(given,
                         open_surfaces(*CouplingState<3>::of(interior),
                                       data.open_cavities));
        for (std::size_t s = 0; s < matches.size(); ++s)
          are_apart[s] = !matches[s];
      }
    return are_apart;
  }

  template <int dim>
  void
  ExteriorEntries::add_obstacles(const std::vector<bool> &are_apart,
                                 const Field<dim>        *dirichlet_values,
                                 ExteriorEquation<dim>   &equation) const
  {
    enum Condition
    {
      automatic,
      dirichlet,
      floating,
      sound_hard
    };
    const std::vector<std::string> choices = {"automatic",
                                              "Dirichlet",
                                              "floating",
                                              "sound hard"};
    std::vector<unsigned int>      floating_curves;
    const auto                     list =
      conditions.split(',',
                       std::max<std::size_t>(are_apart.size(), 1),
                       dim == 2 ? "curves" : "surfaces");
    for (unsigned int c = 0; c < list.size(); ++c)
      if (const unsigned int condition = list[c].as_choice(choices);
          condition == floating)
        floating_curves.push_back(c);
      else if (condition == sound_hard)
        equation.sound_hard.insert(c);
      else if (dirichlet_values != nullptr &&
               (condition == dirichlet ||
                (c < are_apart.size() && are_apart[c])))
        equation.dirichlet_values.emplace(c, *dirichlet_values);

    if constexpr (dim == 3)
      // Unless it is told otherwise, a cavity floats with its solid.
      for (unsigned int c = 0; c < are_apart.size(); ++c)
        if (std::count(floating_curves.begin(),
                       floating_curves.end(),
                       SurfaceMesh::of(surfaces.value()).outsides[c]) > 0)
          {
            AssertThrow(list[c].as_choice(choices) != dirichlet,
                        conditions.invalid(
                          sentence("Surface ",
                                   c + 1,
                                   " is the cavity of a floating conductor. "
                                   "Make it 'automatic' or 'floating'.")));
            equation.dirichlet_values.erase(c);
          }

    if (floating_curves.empty())
      {
        AssertThrow(charges.text() == "0",
                    charges.invalid("No body is 'floating'. Say so in "
                                    "'Conditions', or give a 'Net charge'."));
        return;
      }
    const auto values =
      charges.split(',',
                    floating_curves.size(),
                    dim == 2 ? "floating curves" : "floating surfaces");
    for (std::size_t i = 0; i < values.size(); ++i)
      equation.floating_conductors[floating_curves[i]] = values[i].as_number();
  }

  template <int dim>
  typename ExteriorCoupling<dim>::AdditionalData
  ExteriorEntries::make_options(const unsigned int         cycle,
                                const MortarCoupling<dim> &interior,
                                Expressions<dim>          &expressions,
                                const Field<dim>          &dirichlet_values,
                                const bool                 with_data)
  {
    typename ExteriorCoupling<dim>::AdditionalData data;
    const std::vector<bool> are_apart = set_bodies(cycle, interior, data);
    data.operators.wave_number        = get_wave_number();
    ExteriorEquation<dim> &equation   = data.equation;
    equation.coefficient              = coefficient.as_number();
    const Field<dim> values           = with_data ? dirichlet_values : 0.;
    add_obstacles(are_apart,
                  interior.get_subdomains().empty() ? nullptr : &values,
                  equation);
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

  template std::vector<Point<2>>
  ExteriorEntries::get_directions() const;
  template std::vector<Point<3>>
  ExteriorEntries::get_directions() const;
  template ExteriorCoupling<2>::AdditionalData
  ExteriorEntries::make_options(unsigned int,
                                const MortarCoupling<2> &,
                                Expressions<2> &,
                                const Field<2> &,
                                bool);
  template ExteriorCoupling<3>::AdditionalData
  ExteriorEntries::make_options(unsigned int,
                                const MortarCoupling<3> &,
                                Expressions<3> &,
                                const Field<3> &,
                                bool);
} // namespace dealii::Wavelets::internal
