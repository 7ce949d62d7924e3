#include <dealii_wavelets/problems/time_stepper.h>

#include "base/stopwatch.h"
#include "problems/linear_solver.h"
#include "problems/newton.h"
#include "problems/user_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim, typename VectorType>
  class TimeStepper<dim, VectorType>::Implementation
  {
  public:
    Implementation(const MortarCoupling<dim> &coupling,
                   const Form<dim>           &new_form,
                   const VectorType          &initial_values,
                   const AdditionalData      &data)
      : state(CouplingState<dim>::of(coupling))
      , form(new_form)
      , data(data)
    {
      AssertThrow(data.time_step > 0 && std::isfinite(data.time_step) &&
                    std::isfinite(1 / data.time_step),
                  ExcInvalidInput("The time step is ",
                                  data.time_step,
                                  ". It must be a positive number."));
      require_tolerance(data.options.tolerance);
      require_kind(*state, initial_values);
      require_fitting_form(*state, form);
      set_up(1);
      current = finite_copy_from_user(*problem, initial_values);
      // Initial values need not meet the interface conditions: the first step
      // projects them.
      problem->system->numbering->exchange.update(current.begin());
    }

    const Result<VectorType> &
    advance(const VectorType *load)
    {
      // Euler: (M / tau + A) u = f + M u_n / tau. BDF2: (1.5 M / tau + A) u = f
      // + M (2 u_n - 0.5 u_(n-1)) / tau.
      Stopwatch  stopwatch;
      const bool is_second_order =
        data.scheme == TimeScheme::bdf2 && !history.empty();
      if (const double wanted = is_second_order ? 1.5 : 1;
          wanted != mass_factor || problem->is_out_of_date())
        set_up(wanted);
      const double setup_seconds = stopwatch.lap();

      SystemVector next = current;
      if (is_second_order)
        next.sadd(2, -0.5, history[0]);
      SystemVector loads = problem->zero_vector();
      mass.multiply(loads.begin(), next.begin());
      loads.sadd(1 / data.time_step, problem->loads());
      if (load != nullptr)
        add_user_load(*problem, *load, loads);
      const double load_seconds = stopwatch.lap();

      // A nonlinear term may not be defined where extrapolation would lead.
      next = current;
      SolverStatistics statistics =
        solver ? solve_linear(std::move(loads), next) :
                 solve_by_newton(*problem, loads, next, data.options);
      statistics.setup_seconds += setup_seconds;
      statistics.load_seconds = load_seconds;
      if (form.mean_value)
        statistics.notes.emplace_back("The mean value is ignored, since the "
                                      "initial values fix the solution.");

      history.insert(history.begin(), std::move(current));
      history.resize(std::min<std::size_t>(history.size(), 2));
      current.swap(next);
      assign_to_user(*state, current.begin(), result.coefficients);
      statistics.solve_seconds =
        stopwatch.lap() - (statistics.setup_seconds - setup_seconds);
      result.statistics = std::move(statistics);
      return result;
    }

  private:
    void
    set_up(const double factor)
    {
      const WeakForm<dim> sum = form.with_mass(factor / data.time_step);
      const auto          choice =
        problem ? std::optional(problem->choice) : std::nullopt;
      if (form.nonlinear_terms.empty())
        {
          const auto linear =
            std::make_shared<const MortarProblem<dim>>(state, sum, choice);
          notes = linear->make_notes();
          solver =
            std::make_unique<LinearSolver<dim>>(linear, data.options, notes);
          problem = linear;
        }
      else
        problem = std::make_shared<DiscreteForm<dim>>(state, sum, choice);
      mass        = problem->other_matrix(form.with_mass(1, true));
      mass_factor = factor;
    }

    SolverStatistics
    solve_linear(SystemVector rhs, SystemVector &solution) const
    {
      // Start from the polynomial through the last solutions.
      if (history.size() == 1)
        solution.sadd(2, -1, history[0]);
      if (history.size() == 2)
        {
          solution.sadd(3, -3, history[0]);
          solution += history[1];
        }
      problem->distribute(solution, problem->boundary_values());
      problem->system->condense(rhs.begin());
      const double size  = rhs.l2_norm();
      SystemVector image = problem->zero_vector();
      solver->problem->vmult(image, solution);
      rhs -= image;

      SolverStatistics statistics;
      statistics.notes      = notes;
      const double residual = rhs.l2_norm();
      const double tolerance =
        data.options.tolerance * std::max(size, residual);
      if (!(residual <= tolerance))
        {
          statistics.iterations =
            solver->solve(rhs, tolerance / residual, statistics.notes);
          solution += rhs;
          problem->distribute(solution, {});
        }
      return statistics;
    }

    const std::shared_ptr<const CouplingState<dim>> state;
    const WeakForm<dim>                             form;
    const AdditionalData                            data;

    /**
     * The form plus mass_factor / tau times its mass. A nonlinear one has no
     * `solver`.
     */
    std::shared_ptr<const DiscreteForm<dim>> problem;
    std::unique_ptr<const LinearSolver<dim>> solver;
    std::vector<std::string>                 notes;
    ConstrainedSystem                        mass;
    double                                   mass_factor = 0;

    SystemVector current;
    /** The solutions before that, the latest first. */
    std::vector<SystemVector> history;
    Result<VectorType>        result;
  };

  template <int dim, typename VectorType>
  TimeStepper<dim, VectorType>::TimeStepper(const MortarCoupling<dim> &coupling,
                                            const Form<dim>           &form,
                                            const VectorType &initial_values,
                                            const AdditionalData &data)
    : implementation(
        std::make_unique<Implementation>(coupling, form, initial_values, data))
  {}

  template <int dim, typename VectorType>
  TimeStepper<dim, VectorType>::~TimeStepper() = default;

  template <int dim, typename VectorType>
  const Result<VectorType> &
  TimeStepper<dim, VectorType>::advance()
  {
    return implementation->advance(nullptr);
  }

  template <int dim, typename VectorType>
  const Result<VectorType> &
  TimeStepper<dim, VectorType>::advance(const VectorType &load)
  {
    return implementation->advance(&load);
  }

  template class TimeStepper<2>;
  template class TimeStepper<3>;
  template class TimeStepper<2, DistributedVector>;
  template class TimeStepper<3, DistributedVector>;
} // namespace dealii::Wavelets
