#include <dealii_wavelets/problems/solve.h>

#include "base/stopwatch.h"
#include "problems/exterior_system.h"
#include "problems/linear_solver.h"
#include "problems/newton.h"
#include "problems/user_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim, typename VectorType>
    Result<VectorType>
    solve_linear(const std::shared_ptr<const CouplingState<dim>> &state,
                 const WeakForm<dim>                             &form,
                 const VectorType                                *load,
                 const SolverOptions                             &options)
    {
      Result<VectorType> result;
      SolverStatistics  &statistics = result.statistics;
      Stopwatch          stopwatch;
      const auto         problem =
        std::make_shared<const MortarProblem<dim>>(state,
                                                   form.with_weighted_rules());
      const auto dirichlet_values = problem->boundary_values();
      statistics.notes            = problem->make_notes();
      statistics.setup_seconds    = stopwatch.lap();
      SystemVector values         = problem->loads();
      if (load != nullptr)
        add_user_load(*problem, *load, values);
      values = problem->right_hand_side(dirichlet_values, std::move(values));
      double load_size = problem->mean_value ? values.l1_norm() : 0;
      if (problem->is_floating && problem->exterior != nullptr &&
          problem->is_symmetric)
        {
          balance_sources(*problem, values, statistics.notes);
          load_size = HUGE_VAL;
        }
      statistics.load_seconds = stopwatch.lap();
      const LinearSolver<dim> solver(problem, options, statistics.notes);
      statistics.setup_seconds += stopwatch.lap();

      statistics.iterations =
        solver.solve(values, options.tolerance, statistics.notes);
      problem->distribute(values, dirichlet_values);
      solver.check_resonance(values, statistics.notes);
      if (problem->mean_value)
        problem->mean_value->finish(values, false, load_size, statistics.notes);
      assign_to_user(*state, values.begin(), result.coefficients);
      statistics.solve_seconds = stopwatch.lap();
      return result;
    }

    /** Solve a linear or nonlinear form. `guess` and `load` may be null. */
    template <typename VectorType, int dim>
    Result<VectorType>
    solve_form(const MortarCoupling<dim> &coupling,
               const WeakForm<dim>       &form,
               const VectorType          *guess,
               const VectorType          *load,
               const SolverOptions       &options)
    {
      require_tolerance(options.tolerance);
      const auto         state = CouplingState<dim>::of(coupling);
      Result<VectorType> result;
      require_kind(*state, result.coefficients);
      if (guess != nullptr)
        require_size(guess->size(), state->n_dofs);
      if (form.nonlinear_terms.empty())
        return solve_linear(state, form, load, options);

      Stopwatch stopwatch;
      require_fitting_form(*state, form);
      const DiscreteForm<dim> problem(state, form);
      SystemVector            values =
        guess != nullptr ? finite_copy_from_user(problem, *guess) :
                   form.mean_value  ? problem.interpolate(*form.mean_value) :
                                      problem.zero_vector();
      const double setup_seconds = stopwatch.lap();
      SystemVector loads         = problem.loads();
      if (load != nullptr)
        add_user_load(problem, *load, loads);
      const double load_seconds = stopwatch.lap();
      result.statistics = solve_by_newton(problem, loads, values, options);
      result.statistics.setup_seconds += setup_seconds;
      result.statistics.load_seconds = load_seconds;
      assign_to_user(*state, values.begin(), result.coefficients);
      return result;
    }
  } // namespace

  template <typename VectorType, int dim>
  Result<VectorType>
  solve(const MortarCoupling<dim>    &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options)
  {
    return solve<VectorType>(coupling, Form<dim>(equation), options);
  }

  template <typename VectorType, int dim>
  Result<VectorType>
  solve(const MortarCoupling<dim> &coupling,
        const Form<dim>           &form,
        const SolverOptions       &options)
  {
    return solve_form<VectorType>(
      coupling, WeakForm<dim>(form), nullptr, nullptr, options);
  }

  template <typename VectorType, int dim>
  Result<VectorType>
  solve_from(const MortarCoupling<dim> &coupling,
             const Form<dim>           &form,
             const VectorType          &guess,
             const SolverOptions       &options)
  {
    return solve_form<VectorType>(
      coupling, WeakForm<dim>(form), &guess, nullptr, options);
  }

  template <typename VectorType, int dim>
  Result<VectorType>
  solve_with_load(const MortarCoupling<dim> &coupling,
                  const Form<dim>           &form,
                  const VectorType          &load,
                  const SolverOptions       &options)
  {
    return solve_form<VectorType>(
      coupling, WeakForm<dim>(form), nullptr, &load, options);
  }

  template <int dim>
  MassOperator<dim>::MassOperator(const MortarCoupling<dim> &coupling)
    : MassOperator(coupling,
                   Form<dim>(CouplingState<dim>::of(coupling)->n_components()))
  {}

  template <int dim>
  MassOperator<dim>::MassOperator(const MortarCoupling<dim> &coupling,
                                  const Form<dim>           &form)
    : state(CouplingState<dim>::of(coupling))
  {
    const WeakForm<dim> mass = WeakForm<dim>(form).with_mass(1, true);
    require_fitting_form(*state, mass);
    const auto system = std::make_shared<ConstrainedSystem>();
    system->numbering = {state, &state->get_numbering()};
    system->set_blocks(state->get_distribution().parts,
                       make_operators(state->get_distribution(), mass));
    matrix = system;
  }

  template <int dim>
  template <typename VectorType>
  void
  MassOperator<dim>::vmult(VectorType &dst, const VectorType &src) const
  {
    require_kind(*state, src);
    std::vector<double> function(matrix->size());
    std::vector<double> image(matrix->size());
    copy_from_user(*state, src, function.data());
    matrix->distribute(function.data());
    matrix->apply(image.data(), function.data());
    assign_to_user(*state, image.data(), dst);
  }

  template class MassOperator<2>;
  template class MassOperator<3>;

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(dim, VectorType)                                       \
  template Result<VectorType> solve(const MortarCoupling<dim> &,           \
                                    const DiffusionEquation<dim> &,        \
                                    const SolverOptions &);                \
  template Result<VectorType> solve(const MortarCoupling<dim> &,           \
                                    const Form<dim> &,                     \
                                    const SolverOptions &);                \
  template Result<VectorType> solve_from(const MortarCoupling<dim> &,      \
                                         const Form<dim> &,                \
                                         const VectorType &,               \
                                         const SolverOptions &);           \
  template Result<VectorType> solve_with_load(const MortarCoupling<dim> &, \
                                              const Form<dim> &,           \
                                              const VectorType &,          \
                                              const SolverOptions &);      \
  template void MassOperator<dim>::vmult(VectorType &, const VectorType &) const
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(2, Vector<double>);
  INSTANTIATE(3, Vector<double>);
  INSTANTIATE(2, DistributedVector);
  INSTANTIATE(3, DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
