#include "problems/exterior_system.h"
#include "problems/linear_solver.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  LinearSolver<dim>::LinearSolver(
    std::shared_ptr<const MortarProblem<dim>> new_problem,
    const SolverOptions                      &options,
    std::vector<std::string>                 &notes)
    : problem(std::move(new_problem))
    , cycle(problem->make_preconditioner(options.preconditioner,
                                         options.mesh_preconditioner))
    , options(options)
  {
    if (!problem->has_difference_form() ||
        !(problem->character.conductance > 0))
      check_rounding(notes);
  }

  template <int dim>
  LinearSolver<dim>::LinearSolver(
    std::shared_ptr<const MortarProblem<dim>> new_problem,
    const LinearSolver                       &similar)
    : problem(std::move(new_problem))
    , cycle(similar.cycle)
    , options(similar.options)
  {}

  template <int dim>
  unsigned int
  LinearSolver<dim>::iterate(SystemVector &values, const double tolerance) const
  {
    const Character   &character = problem->character;
    const LinearSystem system{[&](Vector<double>       &dst,
                                  const Vector<double> &src) {
                                problem->apply(dst.data(), src.data());
                              },
                              operator_of(cycle),
                              problem->state->communicator,
                              problem->is_definite()};
    SolverOptions      wanted = options;
    wanted.tolerance          = tolerance;
    try
      {
        if (problem->exterior != nullptr)
          return solve_with_exterior(*problem, cycle, values, wanted);

        return solve_iteratively(system,
                                 make_array_view(values.begin(), values.end()),
                                 wanted);
      }
    catch (const SolverControl::NoConvergence &failure)
      {
        const auto beyond_range = [&](const std::string &reason) {
          return ExcInvalidInput("The solver did not converge in ",
                                 failure.last_step,
                                 " iterations: ",
                                 reason);
        };
        AssertThrow(character.peclet <= 1.01,
                    beyond_range(
                      sentence("the cell Peclet number, |b| h / 2a, reaches ",
                               character.peclet,
                               ". Use smaller cells, until it is at most 1.")));
        AssertThrow(character.wave_number == 0,
                    beyond_range(
                      "the reaction is negative, and the domain is too many "
                      "wavelengths across or the problem too near a resonance. "
                      "Change the reaction, or allow more iterations."));
        throw;
      }
  }

  template <int dim>
  unsigned int
  LinearSolver<dim>::solve(SystemVector             &values,
                           const double              tolerance,
                           std::vector<std::string> &notes) const
  {
    return problem->solve_reliably(
      *problem,
      values,
      [this](SystemVector &vector, const double accuracy) {
        return iterate(vector, accuracy);
      },
      tolerance,
      notes);
  }

  template <int dim>
  void
  LinearSolver<dim>::check_rounding(std::vector<std::string> &notes) const
  {
    // The error of a solution of size one is about the solution for a load of
    // epsilon times the diagonal. One cycle shows that well enough, and also
    // whether the coarsest level is singular. The weights vary, so that no mode
    // is missed by its symmetry.
    const std::vector<double> diagonal = problem->system->diagonal();
    SystemVector              load     = problem->zero_vector();
    SystemVector              error    = load;
    for (unsigned int i = 0; i < diagonal.size(); ++i)
      load.local_element(i) = machine_epsilon * std::abs(diagonal[i]) *
                              (0.3 + 0.2 * scrambled_sign(i));
    problem->system->condense(load.begin());
    cycle.apply(error.begin(), load.begin());
    const double size =
      std::isfinite(error.l1_norm()) ? error.linfty_norm() : HUGE_VAL;
    AssertThrow(size <= 1e-3, singular_form());
    judge_rounding_error(size, notes);
  }

  template <int dim>
  void
  LinearSolver<dim>::check_resonance(const SystemVector       &solution,
                                     std::vector<std::string> &notes) const
  {
    const double phase_error = problem->character.phase_error;
    // Waves that radiate have no real eigenvalues.
    if (phase_error == 0 || (problem->open_boundary != nullptr &&
                             problem->open_boundary->wave_number > 0))
      return;

    // With the matrix C of the reaction, A^-1 C magnifies an eigenfunction by
    // k^2 over the distance of its eigenvalue. So the relative error of that
    // eigenvalue is magnified in the solution. The Rayleigh quotient shows
    // cheaply whether this can matter.
    const ConstrainedSystem reaction =
      problem->other_matrix(problem->form.reaction_terms());
    SystemVector image = problem->zero_vector();
    problem->vmult(image, solution);
    const double energy = image * solution;
    reaction.apply(image.begin(), solution.begin());
    const auto matters = [&](const double magnification) {
      return magnification * phase_error > 0.05 || magnification > 1e4;
    };
    if (!matters(std::abs(image * solution / energy)))
      return;
    iterate(image, 1e-2);
    const double      magnification = image.l2_norm() / solution.l2_norm();
    const std::string finding =
      sentence("The negative reaction is within ",
               100 / magnification,
               "% of an eigenvalue, where the form is singular");
    AssertThrow(
      magnification < 1e3 ||
        (magnification * phase_error < 0.5 && magnification < 1e8),
      ExcInvalidInput(
        finding,
        ". That is within the error of the discretisation, so the solution "
        "means nothing. Change the reaction, or use smaller cells."));
    if (matters(magnification))
      notes.push_back(finding +
                      sentence(". Errors are magnified about ",
                               std::round(magnification),
                               " times; compare with smaller cells."));
  }

  template class LinearSolver<2>;
  template class LinearSolver<3>;
} // namespace dealii::Wavelets::internal
