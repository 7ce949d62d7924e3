#include <dealii_wavelets/problems/time_stepper.h>

#include "base/stopwatch.h"
#include "problems/adaptive_loop.h"
#include "problems/error_estimator.h"
#include "problems/linear_solver.h"
#include "problems/newton.h"
#include "problems/solution_history.h"
#include "problems/transfer.h"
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
      : coupling(coupling)
      , data(data)
      , state(CouplingState<dim>::of(coupling))
      , form(new_form)
    {
      AssertThrow(data.time_step > 0 && std::isfinite(data.time_step) &&
                    std::isfinite(1 / data.time_step),
                  ExcInvalidInput("The time step is ",
                                  data.time_step,
                                  ". It must be a positive number."));
      require_tolerance(data.options.tolerance);
      if (data.adaptivity)
        {
          require_valid(*data.adaptivity);
          this->data.options = suited_to(*data.adaptivity, data.options);
        }
      require_kind(*state, initial_values);
      require_fitting_form(*state, form);
      set_up();
      next = finite_copy_from_user(*regular.problem, initial_values);
      // Initial values need not meet the interface conditions: the first step
      // projects them.
      regular.problem->system->numbering->exchange.update(next.begin());
      history.push(next);
      if (form.has_constant_loads() && regular.problem->exterior == nullptr)
        constant_loads = regular.problem->loads();
    }

    /** The same stepper on other subdomains. */
    Implementation(const MortarCoupling<dim> &coupling,
                   const Implementation      &other)
      : coupling(coupling)
      , data(other.data)
      , state(CouplingState<dim>::of(coupling))
      , form(other.form)
    {
      require_fitting_form(*state, form);
      set_up();
      for (std::size_t age = std::min<std::size_t>(other.history.size(), 2);
           age-- > 0;)
        {
          next = transfer_to(*regular.problem,
                             {*other.state, other.history[age].begin()});
          history.push(next);
        }
      if (form.has_constant_loads() && regular.problem->exterior == nullptr)
        constant_loads = regular.problem->loads();
    }

    /**
     * Take a step on whatever subdomains it needs, and replace `stepper` by the
     * one that has them.
     */
    static void
    advance_adaptively(std::unique_ptr<Implementation> &stepper)
    {
      std::unique_ptr<Implementation> trial;
      AdaptiveLoop<dim>               loop(stepper->coupling,
                             stepper->form,
                             *stepper->data.adaptivity);
      loop.anticipate(stepper->estimate);
      const ErrorEstimate estimate =
        loop.run([&](const MortarCoupling<dim> &subdomains) {
          if (CouplingState<dim>::of(subdomains) != stepper->state)
            trial = std::make_unique<Implementation>(subdomains, *stepper);
          Implementation &present = trial ? *trial : *stepper;
          loop.count(present.solve_step(nullptr));
          return present.estimate_step();
        });
      if (trial)
        stepper = std::move(trial);
      stepper->estimate = estimate;
      stepper->accept(loop.statistics);
    }

    /** Compute the next solution. */
    SolverStatistics
    solve_step(const VectorType *load)
    {
      // Euler: (M / tau + A) u = f + M u_n / tau. BDF2: (1.5 M / tau + A) u = f
      // + M (2 u_n - 0.5 u_(n-1)) / tau.
      Stopwatch stopwatch;

      if (regular.problem->is_out_of_date())
        set_up();
      const Stage stage =
        data.scheme == TimeScheme::bdf2 && !is_second_order() ?
          make_stage(1, regular.solver.get()) :
          regular;
      const DiscreteForm<dim> &problem       = *stage.problem;
      const double             setup_seconds = stopwatch.lap();

      next = history[0];
      if (is_second_order())
        next.sadd(2, -0.5, history[1]);
      image.reinit(next, true);
      mass.multiply(image.begin(), next.begin());
      SystemVector loads = constant_loads ? *constant_loads : problem.loads();
      loads.add(1 / data.time_step, image);
      if (load != nullptr)
        add_user_load(problem, *load, loads);
      const double load_seconds = stopwatch.lap();

      // A nonlinear term may not be defined where extrapolation would lead.
      if (stage.solver)
        history.extrapolate(next, state->communicator);
      else
        next = history[0];
      SolverStatistics statistics =
        stage.solver ? solve_linear(stage, loads, next) :
                       solve_by_newton(problem, loads, next, data.options);
      statistics.setup_seconds += setup_seconds;
      statistics.load_seconds = load_seconds;
      if (form.mean_value)
        statistics.notes.emplace_back("The mean value is ignored, since the "
                                      "initial values fix the solution.");

      statistics.solve_seconds =
        stopwatch.lap() - (statistics.setup_seconds - setup_seconds);
      return statistics;
    }

    /** Make that solution the latest. */
    void
    accept(const SolverStatistics &statistics)
    {
      assign_to_user(*state, next.begin(), result.coefficients);
      history.push(next);
      result.statistics = statistics;
    }

    const MortarCoupling<dim> coupling;
    AdditionalData            data;
    Result<VectorType>        result;
    ErrorEstimate             estimate;

  private:
    /** Whether the next step is one of BDF2, and not of Euler. */
    bool
    is_second_order() const
    {
      return data.scheme == TimeScheme::bdf2 && history.size() > 1;
    }

    /**
     * The next solution solves the stationary equation with the further source
     * -m du/dt. The error in that equation is the error in space, whatever the
     * time step is.
     */
    ErrorEstimate
    estimate_step() const
    {
      SystemVector source = history[0];
      if (is_second_order())
        {
          source.sadd(2, -0.5, history[1]);
          source.add(-0.5, next);
        }
      source -= next;
      source /= data.time_step;
      const CoupledFunction<dim> rate(*state, source.begin());
      return estimate_residual<dim>(form, {*state, next.begin()}, &rate);
    }

    /** The form plus a multiple of its mass. A nonlinear one has no solver. */
    struct Stage
    {
      std::shared_ptr<const DiscreteForm<dim>> problem;
      std::shared_ptr<const LinearSolver<dim>> solver = nullptr;
      std::vector<std::string>                 notes  = {};
    };

    /**
     * The stage with `factor` / tau times the mass. It takes the preconditioner
     * of a `similar` solver, if there is one.
     */
    Stage
    make_stage(const double factor, const LinearSolver<dim> *similar) const
    {
      const WeakForm<dim> sum = form.with_mass(factor / data.time_step);
      const auto          choice =
        regular.problem ? std::optional(regular.problem->choice) : std::nullopt;
      if (!form.nonlinear_terms.empty())
        return {std::make_shared<DiscreteForm<dim>>(state, sum, choice)};

      const auto linear =
        std::make_shared<const MortarProblem<dim>>(state,
                                                   sum.with_weighted_rules(),
                                                   choice);
      Stage stage{linear, nullptr, linear->make_notes()};
      stage.solver = similar != nullptr ?
                       std::make_shared<LinearSolver<dim>>(linear, *similar) :
                       std::make_shared<LinearSolver<dim>>(linear,
                                                           data.options,
                                                           stage.notes);
      return stage;
    }

    void
    set_up()
    {
      Stage stage =
        make_stage(data.scheme == TimeScheme::bdf2 ? 1.5 : 1, nullptr);
      mass    = stage.problem->other_matrix(form.with_mass(1, true));
      regular = std::move(stage);
    }

    /** `solution` starts as a guess, and `rhs` is overwritten. */
    SolverStatistics
    solve_linear(const Stage &stage, SystemVector &rhs, SystemVector &solution)
    {
      const MortarProblem<dim> &problem = *stage.solver->problem;
      problem.distribute(solution, problem.boundary_values());
      problem.system->condense(rhs.begin());
      const double size = rhs.l2_norm();
      problem.vmult(image, solution);
      rhs -= image;

      SolverStatistics statistics;
      statistics.notes      = stage.notes;
      const double residual = rhs.l2_norm();
      const double tolerance =
        data.options.tolerance * std::max(size, residual);
      if (!(residual <= tolerance))
        {
          statistics.iterations =
            stage.solver->solve(rhs, tolerance / residual, statistics.notes);
          solution += rhs;
          problem.distribute(solution, {});
        }
      return statistics;
    }

    const std::shared_ptr<const CouplingState<dim>> state;
    const WeakForm<dim>                             form;

    /** The stage of all steps but the first of BDF2, which is one of Euler. */
    Stage                       regular;
    ConstrainedSystem           mass;
    std::optional<SystemVector> constant_loads;

    SolutionHistory history;
    /** These are kept only to save their allocation in each step. */
    SystemVector next;
    SystemVector image;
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
    if (implementation->data.adaptivity)
      Implementation::advance_adaptively(implementation);
    else
      implementation->accept(implementation->solve_step(nullptr));
    return implementation->result;
  }

  template <int dim, typename VectorType>
  const Result<VectorType> &
  TimeStepper<dim, VectorType>::advance(const VectorType &load)
  {
    AssertThrow(!implementation->data.adaptivity,
                ExcInvalidInput(
                  "A vector of loads cannot follow the adaptation of the "
                  "subdomains. Give the load to the form as a function."));
    implementation->accept(implementation->solve_step(&load));
    return implementation->result;
  }

  template <int dim, typename VectorType>
  MortarCoupling<dim>
  TimeStepper<dim, VectorType>::get_coupling() const
  {
    return implementation->coupling;
  }

  template <int dim, typename VectorType>
  ErrorEstimate
  TimeStepper<dim, VectorType>::get_estimate() const
  {
    return implementation->estimate;
  }

  template class TimeStepper<2>;
  template class TimeStepper<3>;
  template class TimeStepper<2, DistributedVector>;
  template class TimeStepper<3, DistributedVector>;
} // namespace dealii::Wavelets
