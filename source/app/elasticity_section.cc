#include <dealii_wavelets/io/elasticity.h>

#include "adaptive/body_cells.h"
#include "app/entries.h"

namespace dealii::Wavelets::Sections
{
  Elasticity::Elasticity(Program &program)
    : geometry(program)
    , softness(program,
               "Domain/Softness",
               "1e-10",
               "The stiffness of what fills the rest of the box, relative to "
               "the body's.")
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
    , entries(std::make_shared<internal::ElasticEntries>(program))
  {}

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
    equation.material            = entries->get_material(2);
    equation.coefficient         = keep(coefficient, 1);
    equation.right_hand_side     = keep(right_hand_side, 2);
    if (!dirichlet_values.text().empty())
      equation.dirichlet_values = keep(dirichlet_values, 2);
    if (!exact_solution.text().empty())
      problem.exact_solution = keep(exact_solution, 2);

    for (const auto &[id, traction] : entries->get_tractions())
      equation.tractions[id] = keep(traction, 2);
    for (const auto &[id, pressure] : entries->get_pressures())
      equation.pressures[id] = keep(pressure, 1);
    for (const auto &[id, support] : entries->get_supports(2))
      equation.supports[id] = {support.first, keep(support.second, 2)};
    for (const auto &[point, force] : entries->get_point_loads<2>())
      equation.point_loads.push_back({point, force});
    return problem;
  }
} // namespace dealii::Wavelets::Sections
