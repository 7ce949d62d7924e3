#include <dealii_wavelets/io/sections.h>

namespace dealii::Wavelets::Sections
{
  Problem::Problem(Program &program, const bool with_flux_conditions)
    : coefficient(
        program,
        "Problem/Coefficient",
        "1",
        "a > 0 in -div(a grad u) + c u = f. Expressions may use x, y and pi.")
    , reaction(program, "Problem/Reaction", "0", "c >= 0.")
    , right_hand_side(program, "Problem/Right hand side", "0", "f.")
    , dirichlet_values(
        program,
        "Problem/Dirichlet values",
        "0",
        "u on the boundary, wherever no other condition is given.")
    , exact_solution(program,
                     "Problem/Exact solution",
                     "",
                     "Used for the error norms only.")
  {
    if (with_flux_conditions)
      fluxes.emplace(Fluxes{
        {program,
         "Problem/Neumann boundary ids",
         "",
         "Where a du/dn = g; separated by ','."},
        {program,
         "Problem/Neumann values",
         "0",
         "g: one expression, or one for each id, separated by ';'."},
        {program,
         "Problem/Robin boundary ids",
         "",
         "Where a du/dn + r u = g; separated by ','."},
        {program,
         "Problem/Robin coefficient",
         "1",
         "r >= 0: one expression, or one for each id, separated by ';'."},
        {program,
         "Problem/Robin values",
         "0",
         "g: one expression, or one for each id, separated by ';'."}});
  }

  const Function<2> *
  Problem::keep(const Parameter &expression)
  {
    return functions.emplace_back(expression.as_function<2>()).get();
  }

  const DiffusionEquation<2> &
  Problem::get_equation()
  {
    if (equation)
      return *equation;

    DiffusionEquation<2> result{keep(right_hand_side),
                                keep(dirichlet_values),
                                keep(coefficient),
                                keep(reaction),
                                {}};
    AssertThrow(result.dirichlet_values != nullptr,
                dirichlet_values.invalid(
                  "Give an expression, or leave the line out for zero."));
    const auto add_conditions = [&](const Parameter &ids,
                                    const Parameter &values,
                                    const Parameter *weights) {
      const auto list = ids.split(',');
      for (std::size_t i = 0; i < list.size(); ++i)
        {
          const auto expression = [&](const Parameter &parameter) {
            return keep(parameter.split(';', list.size(), "boundary ids")[i]);
          };
          const bool is_new =
            result.flux_conditions
              .insert({list[i].as_boundary_id(),
                       {expression(values),
                        weights != nullptr ? expression(*weights) : nullptr}})
              .second;
          AssertThrow(is_new,
                      list[i].invalid(
                        "This id has two conditions. Name it once."));
        }
    };
    if (fluxes)
      {
        add_conditions(fluxes->neumann_ids, fluxes->neumann_values, nullptr);
        add_conditions(fluxes->robin_ids,
                       fluxes->robin_values,
                       &fluxes->robin_coefficient);
      }
    return equation.emplace(result);
  }

  const Function<2> *
  Problem::get_exact_solution()
  {
    return keep(exact_solution);
  }

  Mortar::Mortar(Program &program)
    : master_side(program,
                  "Mortar/Master side",
                  "automatic",
                  "'automatic', or 'first listed': meshes, then boxes, in the "
                  "order given.")
  {}

  MortarCoupling<2>::AdditionalData
  Mortar::get_options() const
  {
    return {static_cast<MasterSide>(
              master_side.as_choice({"automatic", "first listed"})),
            nullptr};
  }

  Solver::Solver(Program &program, const bool with_preconditioner)
    : tolerance(program,
                "Solver/Tolerance",
                "1e-10",
                "The residual to reach, relative to the right-hand side.")
    , max_iterations(program,
                     "Solver/Maximum iterations",
                     "1000",
                     "The program fails if it needs more.")
  {
    if (with_preconditioner)
      {
        preconditioner.emplace(
          program,
          "Solver/Preconditioner",
          "V-cycle",
          "On wavelet subdomains: 'V-cycle', 'BPX' or 'wavelet scaling'.");
        mesh_preconditioner.emplace(
          program,
          "Solver/Mesh preconditioner",
          "AMG",
          "On meshes: 'AMG', or 'BPX' on their refinements.");
      }
  }

  SolverOptions
  Solver::get_options() const
  {
    SolverOptions options{tolerance.as_number(),
                          max_iterations.as_integer(1, 1000000)};
    AssertThrow(options.tolerance > 0 && options.tolerance < 1,
                tolerance.invalid(
                  "Give a number between 0 and 1, such as 1e-10."));
    if (preconditioner)
      options.preconditioner = static_cast<PreconditionerType>(
        preconditioner->as_choice({"V-cycle", "BPX", "wavelet scaling"}));
    if (mesh_preconditioner)
      options.mesh_preconditioner = static_cast<MeshPreconditioner>(
        mesh_preconditioner->as_choice({"AMG", "BPX"}));
    return options;
  }
} // namespace dealii::Wavelets::Sections
