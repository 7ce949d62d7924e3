#include "app/entries.h"
#include "app/expressions.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Values that are not the `default_value` must belong to some id. */
    ValuesById
    values_by_id(const Parameter   &ids,
                 const Parameter   &values,
                 const char         separator,
                 const std::string &default_value = "0")
    {
      const auto list = ids.split(',');
      AssertThrow(!list.empty() || values.text().empty() ||
                    values.text() == "0" || values.text() == default_value,
                  ids.invalid("There are values for these ids. Name the parts "
                              "of the boundary that they belong to."));
      ValuesById result;
      for (std::size_t i = 0; i < list.size(); ++i)
        {
          const bool is_new =
            result
              .emplace(list[i].as_boundary_id(),
                       values.split(separator, list.size(), "boundary ids")[i])
              .second;
          AssertThrow(is_new,
                      list[i].invalid("This id is named twice. Name it once."));
        }
      return result;
    }
  } // namespace

  FluxEntries::FluxEntries(Program &program)
    : neumann_ids(program,
                  "Problem/Neumann boundary ids",
                  "",
                  "Where a du/dn = g; separated by ','.")
    , neumann_values(program,
                     "Problem/Neumann values",
                     "0",
                     "g: one expression, or one for each id, separated by ';'.")
    , robin_ids(program,
                "Problem/Robin boundary ids",
                "",
                "Where a du/dn + r u = g; separated by ','.")
    , robin_coefficient(
        program,
        "Problem/Robin coefficient",
        "1",
        "r >= 0: one expression, or one for each id, separated by ';'.")
    , robin_values(program,
                   "Problem/Robin values",
                   "0",
                   "g: one expression, or one for each id, separated by ';'.")
  {}

  ValuesById
  FluxEntries::get_values() const
  {
    ValuesById values = values_by_id(neumann_ids, neumann_values, ';');
    ValuesById robin  = values_by_id(robin_ids, robin_values, ';');
    values.merge(robin);
    AssertThrow(robin.empty(),
                robin_ids.invalid("The id " +
                                  std::to_string(robin.begin()->first) +
                                  " has two conditions. Name it once."));
    return values;
  }

  ValuesById
  FluxEntries::get_robin_coefficients() const
  {
    return values_by_id(robin_ids, robin_coefficient, ';', "1");
  }

  ElasticEntries::ElasticEntries(Program &program)
    : model(program,
            "Material/Model",
            "plane stress",
            "'plane stress' or 'plane strain'.")
    , youngs_modulus(program,
                     "Material/Young modulus",
                     "1",
                     "A positive number.")
    , poissons_ratio(program,
                     "Material/Poisson ratio",
                     "0.3",
                     "Between -1 and 0.5.")
    , support_ids(program,
                  "Supports/Boundary ids",
                  "",
                  "Where displacements are given; separated by ','.")
    , support_components(program,
                         "Supports/Components",
                         "all",
                         "What is fixed: 'all', or letters as in 'x' and 'xy'. "
                         "One, or one for each id, separated by ','.")
    , support_values(program,
                     "Supports/Values",
                     "0",
                     "'ux; uy': one, or one for each id, separated by '|'.")
    , traction_ids(program,
                   "Loads/Traction boundary ids",
                   "",
                   "Where tractions act; separated by ','.")
    , tractions(program,
                "Loads/Tractions",
                "",
                "'tx; ty': one, or one for each id, separated by '|'.")
    , pressure_ids(program,
                   "Loads/Pressure boundary ids",
                   "",
                   "Where pressures act; separated by ','.")
    , pressures(program,
                "Loads/Pressures",
                "",
                "One expression, or one for each id, separated by '|'.")
    , point_loads(program,
                  "Loads/Point loads",
                  "",
                  "Forces as 'x, y : fx, fy', separated by ';'.")
  {}

  Material
  ElasticEntries::get_material(const unsigned int dimension,
                               const std::optional<types::material_id> id) const
  {
    Material material;
    material.model = static_cast<Material::Model>(
      model.as_choice({"plane stress", "plane strain"}));
    const auto read = [&](const Parameter &entry, double &constant) {
      constant =
        (id ? substitute(entry, "material", std::to_string(*id)) : entry)
          .as_number();
      entry.use([&] {
        return dimension == 2 ? material.elasticity_tensor().norm() :
                                material.solid_elasticity_tensor().norm();
      });
    };
    read(youngs_modulus, material.youngs_modulus);
    read(poissons_ratio, material.poissons_ratio);
    return material;
  }

  std::map<types::boundary_id, std::pair<ComponentMask, Parameter>>
  ElasticEntries::get_supports(const unsigned int dimension) const
  {
    // The position of a choice has a bit for each fixed component.
    std::vector<std::string> choices = {
      "all", "x", "y", "xy", "z", "xz", "yz", "xyz"};
    choices.resize(1U << dimension);

    const ValuesById values = values_by_id(support_ids, support_values, '|');
    const auto       ids    = support_ids.split(',');
    std::map<types::boundary_id, std::pair<ComponentMask, Parameter>> supports;
    for (std::size_t i = 0; i < ids.size(); ++i)
      {
        const unsigned int bits =
          support_components
            .split(',',
                   ids.size(),
                   "boundary ids ('xy' fixes both components)")[i]
            .as_choice(choices);
        ComponentMask mask(dimension, true);
        for (unsigned int c = 0; c < dimension; ++c)
          mask.set(c, bits == 0 || (bits >> c) % 2 != 0);
        const types::boundary_id id = ids[i].as_boundary_id();
        supports.emplace(id, std::pair(mask, values.at(id)));
      }
    return supports;
  }

  ValuesById
  ElasticEntries::get_tractions() const
  {
    return values_by_id(traction_ids, tractions, '|');
  }

  ValuesById
  ElasticEntries::get_pressures() const
  {
    return values_by_id(pressure_ids, pressures, '|');
  }

  template <int dim>
  std::vector<std::pair<Point<dim>, Tensor<1, dim>>>
  ElasticEntries::get_point_loads() const
  {
    std::vector<std::pair<Point<dim>, Tensor<1, dim>>> loads;
    for (const Parameter &load : point_loads.split(';'))
      {
        const auto parts = load.split(':');
        AssertThrow(parts.size() == 2 && parts[1].split(',').size() == dim,
                    load.invalid(std::string("Write a point load as ") +
                                 (dim == 2 ? "'x, y : fx, fy'" :
                                             "'x, y, z : fx, fy, fz'") +
                                 ", with ';' between loads."));
        loads.emplace_back(parts[0].as_point<dim>(), parts[1].as_point<dim>());
      }
    return loads;
  }

  template std::vector<std::pair<Point<2>, Tensor<1, 2>>>
  ElasticEntries::get_point_loads() const;
  template std::vector<std::pair<Point<3>, Tensor<1, 3>>>
  ElasticEntries::get_point_loads() const;

  TimeEntries::TimeEntries(Program &program)
    : final_time(program,
                 "Time/Final time",
                 "0",
                 "0 gives the stationary solution.")
    , steps(program,
            "Time/Steps",
            "20",
            "The number of steps. Each further cycle doubles it.")
    , scheme(program, "Time/Scheme", "BDF2", "'implicit Euler' or 'BDF2'.")
  {}

  unsigned int
  TimeEntries::n_steps(const unsigned int cycle) const
  {
    AssertThrow(final_time.as_number() >= 0,
                final_time.invalid(
                  "Give a positive time, or 0 for the stationary solution."));
    const unsigned int first = steps.as_integer(1, 1000000000U >> cycle);
    return final_time.as_number() > 0 ? first << cycle : 0;
  }

  double
  TimeEntries::time_step(const unsigned int cycle) const
  {
    return final_time.as_number() / std::max(n_steps(cycle), 1U);
  }

  TimeScheme
  TimeEntries::get_scheme() const
  {
    return static_cast<TimeScheme>(
      scheme.as_choice({"implicit Euler", "BDF2"}));
  }
} // namespace dealii::Wavelets::internal
