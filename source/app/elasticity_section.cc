#include <dealii_wavelets/io/elasticity.h>

#include "adaptive/body_cells.h"
#include "app/boundary_values.h"

namespace dealii::Wavelets::Sections
{
  Elasticity::Elasticity(Program &program)
    : geometry(program)
    , softness(program,
               "Domain/Softness",
               "1e-10",
               "The stiffness of what fills the rest of the box, relative to "
               "the body's.")
    , model(program,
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
    , coefficient(
        program,
        "Problem/Coefficient",
        "1",
        "A positive factor for the stiffness. Expressions may use x, y and pi.")
    , right_hand_side(program,
                      "Problem/Right hand side",
                      "0",
                      "The force per area, with ';' between its components.")
    , dirichlet_values(program,
                       "Problem/Dirichlet values",
                       "",
                       "The displacement wherever no support or load is given. "
                       "If empty, that boundary is free.")
    , exact_solution(
        program,
        "Problem/Exact solution",
        "",
        "The displacement. Used for the error norms and line.svg only.")
    , support_ids(program,
                  "Supports/Boundary ids",
                  "",
                  "Where displacements are given; separated by ','.")
    , support_components(program,
                         "Supports/Components",
                         "xy",
                         "What is fixed: 'x', 'y' or 'xy'. One, or one for "
                         "each id, separated by ','.")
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
  Elasticity::get_material() const
  {
    Material material;
    material.model = static_cast<Material::Model>(
      model.as_choice({"plane stress", "plane strain"}));
    material.youngs_modulus = youngs_modulus.as_number();
    youngs_modulus.use([&] { return material.elasticity_tensor(); });
    material.poissons_ratio = poissons_ratio.as_number();
    poissons_ratio.use([&] { return material.elasticity_tensor(); });
    return material;
  }

  ElasticProblem
  Elasticity::make_problem() const
  {
    ElasticProblem problem{{geometry.get_domain<2>(), softness.as_number()},
                           {},
                           nullptr,
                           {}};
    softness.use([&] { internal::require_softness(problem.body.softness); });
    const auto keep = [&](const Parameter   &expression,
                          const unsigned int n_components) {
      return problem.functions
        .emplace_back(expression.as_vector_function<2>(n_components))
        .get();
    };
    ElasticityEquation &equation = problem.equation;
    equation.material            = get_material();
    equation.coefficient         = keep(coefficient, 1);
    equation.right_hand_side     = keep(right_hand_side, 2);
    if (!dirichlet_values.text().empty())
      equation.dirichlet_values = keep(dirichlet_values, 2);
    if (!exact_solution.text().empty())
      problem.exact_solution = keep(exact_solution, 2);

    using Functions  = std::map<types::boundary_id, const Function<2> *>;
    const auto by_id = [&](const Parameter   &ids,
                           const Parameter   &values,
                           const unsigned int n_components) {
      const auto list = ids.split(',');
      internal::require_ids_for(ids, values);
      Functions functions;
      for (std::size_t i = 0; i < list.size(); ++i)
        {
          const auto *function =
            keep(values.split('|', list.size(), "boundary ids")[i],
                 n_components);
          const bool is_new =
            functions.emplace(list[i].as_boundary_id(), function).second;
          AssertThrow(is_new,
                      list[i].invalid("This id is named twice. Name it once."));
        }
      return functions;
    };
    equation.tractions = by_id(traction_ids, tractions, 2);
    equation.pressures = by_id(pressure_ids, pressures, 1);

    const Functions values = by_id(support_ids, support_values, 2);
    const auto      ids    = support_ids.split(',');
    for (std::size_t i = 0; i < ids.size(); ++i)
      {
        const unsigned int choice =
          support_components
            .split(',',
                   ids.size(),
                   "boundary ids ('xy' fixes both components)")[i]
            .as_choice({"x", "y", "xy"});
        const types::boundary_id id = ids[i].as_boundary_id();
        equation.supports[id]       = {ComponentMask(
                                   std::vector<bool>{choice != 1, choice != 0}),
                                       values.at(id)};
      }

    for (const Parameter &load : point_loads.split(';'))
      {
        const auto parts = load.split(':');
        AssertThrow(
          parts.size() == 2 && parts[1].split(',').size() == 2,
          load.invalid(
            "Write a point load as 'x, y : fx, fy', with ';' between loads."));
        equation.point_loads.push_back(
          {parts[0].as_point<2>(), parts[1].as_point<2>()});
      }
    return problem;
  }
} // namespace dealii::Wavelets::Sections
