#include <mutex>

#include "base/stopwatch.h"
#include "problems/linear_solver.h"
#include "problems/newton.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  std::vector<double>
  find_typical_sizes(const DiscreteForm<dim> &problem, const SystemVector &u)
  {
    const unsigned int  n = problem.form.n_components;
    std::vector<double> largest(2 * n, 0.);
    std::mutex          mutex;
    problem.state->communicator.together([&] {
      for_each_part(
        problem.state->get_distribution().parts,
        [&](unsigned int, const Part<dim> &part, const std::size_t offset) {
          part.for_each_cell([&, samples = Samples<dim>()](
                               CellValues<dim> &cell) mutable {
            cell.evaluate(u.begin() + offset, samples, true);
            const std::lock_guard lock(mutex);
            for (unsigned int c = 0; c < n; ++c)
              for (std::size_t q = 0; q < cell.points.size(); ++q)
                {
                  largest[2 * c] =
                    std::max(largest[2 * c], std::abs(samples.values[c][q]));
                  largest[2 * c + 1] = std::max(largest[2 * c + 1],
                                                samples.gradients[c][q].norm());
                }
          });
        });
    });
    problem.state->communicator.max(largest);

    const auto [lower, upper] =
      problem.state->get_discretisation().bounding_box.get_boundary_points();
    std::vector<double> sizes;
    for (unsigned int c = 0; c < n; ++c)
      {
        const double value = largest[2 * c] > 0 ? largest[2 * c] : 1;
        sizes.insert(sizes.end(),
                     dim,
                     std::max(largest[2 * c + 1],
                              1e-3 * value / lower.distance(upper)));
        sizes.push_back(value);
      }
    return sizes;
  }

  namespace
  {
    template <int dim>
    class Newton
    {
    public:
      Newton(const DiscreteForm<dim> &problem,
             const SystemVector      &loads,
             SystemVector            &solution,
             const SolverOptions     &options)
        : problem(problem)
        , loads(loads)
        , u(solution)
        , options(options)
      {}

      SolverStatistics
      solve()
      {
        problem.distribute(u, {});
        const double first_size = u.linfty_norm();
        impose_boundary_values();
        while (true)
          {
            if (!solver)
              linearise();
            SystemVector step = residual_at(u);
            const double norm = step.l2_norm();
            require(std::isfinite(norm), "a nonlinear term is not finite");
            if (statistics.newton_residuals.empty())
              statistics.newton_residuals.push_back(norm);
            if (norm == 0)
              break;
            require(statistics.newton_steps < max_steps,
                    "it has not converged");
            solve_linear(step);
            ++statistics.newton_steps;

            // A small residual could be an accident of scale, so the size of
            // the step decides. After a full step the error is about that size
            // times the factor by which the residual fell.
            const double size = step.linfty_norm() /
                                std::max({u.linfty_norm(),
                                          1e-3 * first_size,
                                          std::numeric_limits<double>::min()});
            const bool is_rounding = size <= std::max(options.tolerance, 1e-8);
            const double length =
              search_line(step, is_rounding ? HUGE_VAL : norm);
            const double fall = statistics.newton_residuals.back() / norm;
            if (is_rounding || (length == 1 && size <= 1e-3 &&
                                size * fall <= options.tolerance))
              break;
            solver.reset();
          }
        finish();
        return statistics;
      }

    private:
      static constexpr unsigned int max_steps = 50;

      void
      require(const bool condition, const std::string &reason) const
      {
        AssertThrow(
          condition,
          ExcInvalidInput(
            "Newton's method failed after ",
            statistics.newton_steps,
            " steps: ",
            reason,
            ". The problem may have no solution. If it has, start nearer to "
            "it, for example from the solution for a smaller load."));
      }

      /** The condensed residual of a distributed function. */
      SystemVector
      residual_at(const SystemVector &function) const
      {
        SystemVector residual = problem.zero_vector();
        problem.multiply(residual.begin(), function.begin());
        residual.sadd(-1, loads);
        problem.add_nonlinear_load(function.begin(), residual.begin());
        problem.system->condense(residual.begin());
        if (const auto &mean_value = solver->problem->mean_value)
          mean_value->add_residual(function, residual);
        return residual;
      }

      void
      linearise()
      {
        Stopwatch                 stopwatch;
        const std::vector<double> sizes = find_typical_sizes(problem, u);
        try
          {
            notes.clear();
            solver.emplace(std::make_shared<MortarProblem<dim>>(
                             problem.state,
                             problem.form.linearised(sizes),
                             problem.choice,
                             u.begin()),
                           options,
                           notes);
          }
        catch (const ExcInvalidInput &error)
          {
            throw ExcInvalidInput("Newton's method failed after ",
                                  statistics.newton_steps,
                                  " steps, since its Jacobian cannot be used. "
                                  "Another start may help. ",
                                  error.message());
          }
        statistics.setup_seconds += stopwatch.lap();
      }

      void
      solve_linear(SystemVector &values)
      {
        try
          {
            statistics.iterations = std::max(
              statistics.iterations,
              solver->solve(values, std::max(options.tolerance, 1e-8), notes));
          }
        catch (const SolverControl::NoConvergence &failure)
          {
            require(false,
                    sentence("its linear solver did not converge in ",
                             failure.last_step,
                             " iterations"));
          }
        catch (const ExcInvalidInput &)
          {
            require(
              false,
              "its Jacobian is singular, or beyond the linear solver's range");
          }
      }

      /**
       * New boundary values next to the old interior would be a jump, from
       * which the method hardly recovers. So the Jacobian spreads the change.
       */
      void
      impose_boundary_values()
      {
        const auto values  = problem.boundary_values();
        auto       changes = values;
        for (auto &[index, change] : changes)
          change -= u.local_element(problem.system->numbering->position(index));
        if (!problem.state->communicator.any(
              std::any_of(changes.begin(),
                          changes.end(),
                          [](const auto &entry) { return entry.second != 0; })))
          return;
        linearise();
        SystemVector step =
          solver->problem->right_hand_side(changes, problem.zero_vector());
        solve_linear(step);
        u += step;
        problem.distribute(u, values);
        solver.reset();
      }

      /**
       * Halve the step until the residual falls below `norm`, and take it.
       * Returns its length.
       */
      double
      search_line(const SystemVector &step, const double norm)
      {
        for (double length = 1;; length /= 2)
          {
            require(length > 1e-12, "no step lowers the residual");
            SystemVector trial = u;
            trial.add(length, step);
            problem.distribute(trial, {});
            if (const double next = residual_at(trial).l2_norm();
                next < (1 - 1e-4 * length) * norm)
              {
                u.swap(trial);
                statistics.newton_residuals.push_back(next);
                return length;
              }
          }
      }

      void
      finish()
      {
        statistics.notes = solver->problem->make_notes();
        statistics.notes.insert(statistics.notes.end(),
                                notes.begin(),
                                notes.end());
        if (const auto &mean_value = solver->problem->mean_value)
          {
            SystemVector all = loads;
            problem.add_nonlinear_load(u.begin(), all.begin());
            mean_value->finish(u,
                               true,
                               std::max(loads.l1_norm(), all.l1_norm()),
                               statistics.notes);
          }
      }

      const DiscreteForm<dim>         &problem;
      const SystemVector              &loads;
      SystemVector                    &u;
      const SolverOptions             &options;
      std::optional<LinearSolver<dim>> solver;
      /** The notes on the latest Jacobian. */
      std::vector<std::string> notes;
      SolverStatistics         statistics;
    };
  } // namespace

  template <int dim>
  SolverStatistics
  solve_by_newton(const DiscreteForm<dim> &problem,
                  const SystemVector      &loads,
                  SystemVector            &solution,
                  const SolverOptions     &options)
  {
    Stopwatch        stopwatch;
    SolverStatistics statistics =
      Newton<dim>(problem, loads, solution, options).solve();
    statistics.solve_seconds = stopwatch.lap() - statistics.setup_seconds;
    return statistics;
  }

  template SolverStatistics
  solve_by_newton(const DiscreteForm<2> &,
                  const SystemVector &,
                  SystemVector &,
                  const SolverOptions &);
  template SolverStatistics
  solve_by_newton(const DiscreteForm<3> &,
                  const SystemVector &,
                  SystemVector &,
                  const SolverOptions &);
  template decltype(find_typical_sizes<2>) find_typical_sizes<2>;
  template decltype(find_typical_sizes<3>) find_typical_sizes<3>;
} // namespace dealii::Wavelets::internal
