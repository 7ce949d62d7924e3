#include <dealii_wavelets/io/sections.h>

#include "app/entries.h"

namespace dealii::Wavelets::Sections
{
  Problem::Problem(Program &program, const bool with_flux_conditions)
    : coefficient(program,
                  "Problem/Coefficient",
                  "1",
                  "a > 0 in -div(a grad u) + c u = f. Expressions may use x, "
                  "y, z and pi.")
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
      fluxes = std::make_shared<internal::FluxEntries>(program);
  }

  template <int dim>
  const Function<dim> *
  Problem::keep(const Parameter &expression)
  {
    const auto function = expression.as_function<dim>();
    kept.push_back(function);
    return function.get();
  }

  template <int dim>
  const DiffusionEquation<dim> &
  Problem::get_equation()
  {
    DiffusionEquation<dim> result{keep<dim>(right_hand_side),
                                  keep<dim>(dirichlet_values),
                                  keep<dim>(coefficient),
                                  keep<dim>(reaction),
                                  {}};
    AssertThrow(result.dirichlet_values != nullptr,
                dirichlet_values.invalid(
                  "Give an expression, or leave the line out for zero."));
    if (fluxes)
      {
        for (const auto &[id, values] : fluxes->get_values())
          result.flux_conditions[id] = {keep<dim>(values), nullptr};
        for (const auto &[id, weight] : fluxes->get_robin_coefficients())
          result.flux_conditions[id].robin_coefficient = keep<dim>(weight);
      }
    const auto equation = std::make_shared<DiffusionEquation<dim>>(result);
    kept.push_back(equation);
    return *equation;
  }

  template <int dim>
  const Function<dim> *
  Problem::get_exact_solution()
  {
    return keep<dim>(exact_solution);
  }

#define INSTANTIATE_PROBLEM(dim)                                  \
  template const DiffusionEquation<dim> &Problem::get_equation(); \
  template const Function<dim>          *Problem::get_exact_solution()
  INSTANTIATE_PROBLEM(1);
  INSTANTIATE_PROBLEM(2);
  INSTANTIATE_PROBLEM(3);
#undef INSTANTIATE_PROBLEM

  Unfitted::Unfitted(Program &program)
    : method(program,
             "Domain/Method",
             "ghost penalty",
             "'ghost penalty', or 'penalty free', which is singular at some "
             "positions of the boundary.")
    , eigenvalues(
        program,
        "Problem/Eigenvalues",
        "0",
        "If not 0, so many of the lowest eigenvalues are computed, with zero "
        "data, and the function of the last is the solution.")
  {}

  UnfittedMethod
  Unfitted::get_method() const
  {
    return static_cast<UnfittedMethod>(
      method.as_choice({"ghost penalty", "penalty free"}));
  }

  unsigned int
  Unfitted::n_eigenvalues() const
  {
    return eigenvalues.as_integer(0, 1000);
  }

  Mortar::Mortar(Program &program)
    : program(program)
    , master_side(program,
                  "Mortar/Master side",
                  "automatic",
                  "'automatic', or 'first listed': meshes, then boxes, in the "
                  "order given.")
    , gap_ids(program,
              "Mortar/Gap boundary ids",
              "",
              "Sides with these ids may face others across much less than a "
              "cell, and stay outer boundary; separated by ','.")
  {}

  template <int dim>
  typename MortarCoupling<dim>::AdditionalData
  Mortar::get_options() const
  {
    std::set<types::boundary_id> ids;
    for (const Parameter &id : gap_ids.split(','))
      ids.insert(id.as_boundary_id());
    return {static_cast<MasterSide>(
              master_side.as_choice({"automatic", "first listed"})),
            nullptr,
            program.get_communicator(),
            ids};
  }

  template MortarCoupling<2>::AdditionalData
  Mortar::get_options<2>() const;
  template MortarCoupling<3>::AdditionalData
  Mortar::get_options<3>() const;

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
          "automatic",
          "On wavelet subdomains: 'V-cycle', 'BPX', 'wavelet scaling' or 'fast "
          "diagonalisation'. 'automatic' takes the fastest.");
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
        preconditioner->as_choice({"V-cycle",
                                   "BPX",
                                   "wavelet scaling",
                                   "fast diagonalisation",
                                   "automatic"}));
    if (mesh_preconditioner)
      options.mesh_preconditioner = static_cast<MeshPreconditioner>(
        mesh_preconditioner->as_choice({"AMG", "BPX"}));
    return options;
  }
} // namespace dealii::Wavelets::Sections
