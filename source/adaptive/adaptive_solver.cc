#include <dealii_wavelets/adaptive/adaptive_solver.h>

#include <deal.II/lac/solver_control.h>

#include "adaptive/data_survey.h"
#include "adaptive/hat_numbering.h"
#include "adaptive/refinement.h"
#include "adaptive/selection.h"
#include "adaptive/tree_multigrid.h"
#include "adaptive/tree_vectors.h"
#include "base/checks.h"
#include "base/stopwatch.h"
#include "solvers/krylov.h"
#include "solvers/notes.h"
#include "solvers/rounding.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** What the solver on one tree leaves for the next. */
    struct SolverMemory
    {
      SolverStatistics statistics;
      BodyCells::Cache geometry;
      unsigned int     direct_depth = 0;
    };

    class TreeSolver
    {
    public:
      TreeSolver(const HatTree  &tree,
                 const Body     &body,
                 const BodyForm &form,
                 SolverMemory   &memory)
        : system(tree, body, form, &memory.geometry)
        , multigrid(system, memory.direct_depth)
        , memory(memory)
      {
        Stopwatch stopwatch;
        loads = system.compute_loads();
        memory.statistics.load_seconds += stopwatch.lap();
      }

      /** Solve, starting from the given values. */
      void
      improve(Vector<double> &values, const SolverOptions &options)
      {
        system.impose(values);
        Vector<double> residual = loads;
        system.make_residual(values, residual);
        iterate(values, std::move(residual), options);
        memory.statistics.iterations =
          std::max(memory.statistics.iterations, n_iterations);
      }

      /**
       * Refuse or note a solution that the spurious reaction terms of
       * solvers/rounding.h may have changed.
       */
      void
      check_rounding(const Vector<double> &values, const SolverOptions &options)
      {
        const HatTree      &tree      = system.tree;
        const Communicator &processes = tree.grid.processes;
        const double        size      = processes.max(values.linfty_norm());
        if (size == 0)
          return;
        // The solution itself is no guide, since those terms may have pulled a
        // part of it to zero.
        Vector<double> scrambled(values.size());
        for (std::size_t i = 0; i < values.size(); ++i)
          scrambled[i] = scrambled_sign(
            2 * HatGrid::key(tree.nodes[i / system.n].position) + i % system.n);
        distribute(tree, scrambled);
        Vector<double> load(values.size());
        system.make_residual(scrambled, load);
        double work = 0;
        for (std::size_t i = 0; i < values.size(); ++i)
          {
            load[i] = machine_epsilon * std::abs(load[i]);
            work += load[i] * std::abs(scrambled[i]);
          }

        // In a body of one material, they do not matter if their work is small
        // against the energy.
        if (system.integrals.form.coefficient.constant_value() &&
            processes.sum(work) <
              1e-8 * std::pow(system.norm(values) / size, 2))
          return;
        Vector<double> error(values.size());
        n_iterations = 0;
        iterate(error,
                std::move(load),
                {1e-6,
                 std::max(options.max_iterations,
                          SolverOptions().max_iterations)});
        judge_rounding_error(processes.max(error.linfty_norm()),
                             memory.statistics.notes);
      }

      const TreeSystem system;
      Vector<double>   loads;

    private:
      /**
       * Conjugate gradients from values with this residual. They
       * stop by the preconditioned residual, which estimates the error's
       * energy norm; penalties and soft cells make the residual itself
       * meaningless.
       */
      void
      iterate(Vector<double>      &values,
              Vector<double>       residual,
              const SolverOptions &options)
      {
        Stopwatch  stopwatch;
        const auto multiply = [this](Vector<double>       &dst,
                                     const Vector<double> &src) {
          system.make_residual(src, dst = 0);
          dst *= -1;
        };
        ConjugateGradients   cg({multiply,
                                 operator_of(multigrid),
                                 system.tree.grid.processes},
                              make_array_view(residual));
        const Vector<double> start = values;
        for (double next_check = std::numeric_limits<double>::infinity();;
             cg.step(), ++n_iterations)
          {
            if (n_iterations > 0 && n_iterations % patience == 0 &&
                multigrid.deepen())
              {
                memory.direct_depth = multigrid.get_direct_depth();
                cg.restart();
              }
            const double error = cg.error_norm();
            if (error <= next_check)
              {
                cg.add_solution_to(values = start);
                const double target = options.tolerance * system.norm(values);
                if (error <= target)
                  break;
                next_check = std::max(target, error / 1000);
              }
            AssertThrow(n_iterations < options.max_iterations &&
                          std::isfinite(error),
                        SolverControl::NoConvergence(n_iterations, error));
          }
        memory.statistics.solve_seconds += stopwatch.lap();
      }

      /** So many iterations cost about as much as a factorisation. */
      static constexpr unsigned int patience = 40;

      TreeMultigrid multigrid;
      SolverMemory &memory;
      unsigned int  n_iterations = 0;
    };

    /** Without thresholds, the space stays as it is. */
    HatResult
    solve_on_trees(const HatSpace                  &start,
                   const Body                      &body,
                   const BodyForm                  &form,
                   const std::optional<Thresholds> &thresholds,
                   const SolverOptions             &options)
    {
      require_tolerance(options.tolerance);
      Stopwatch                      stopwatch;
      SolverMemory                   memory;
      HatResult                      result{start, {}, {}, {}};
      std::unique_ptr<const HatTree> adapted;
      const HatTree                 *tree = &tree_of(start);
      Vector<double>                 values(tree->size());

      std::optional<DataSurvey> survey;
      if (thresholds)
        {
          const HatGrid &grid = tree_of(start).grid;
          grid.processes.together([&] { survey.emplace(grid, body, form); });
          if (std::max(grid.n_cells(grid.max_depth(), 0),
                       grid.n_cells(grid.max_depth(), 1)) >
              DataSurvey::max_samples)
            memory.statistics.notes.emplace_back(
              "Narrow loads, supports and layers were looked for on level 20, "
              "not on the finest.");
          while (true)
            {
              const auto wanted =
                extend_selection(*tree, survey->required_refinement(*tree));
              if (share_of_changes(*tree, wanted) == 0)
                break;
              adapted = make_adapted_tree(*tree, wanted, values);
              tree    = adapted.get();
            }
        }

      for (unsigned int step = 1;; ++step)
        {
          result.history.push_back(tree->n_dofs);
          std::vector<Components> wanted;
          {
            TreeSolver solver(*tree, body, form, memory);
            bool       has_settled = true;
            if (thresholds)
              {
                // The error of this solve is spread over all wavelets.
                solver.improve(values,
                               {std::min(thresholds->upper, 1e-2) / 10,
                                options.max_iterations});
                Vector<double> sizes = solver.system.wavelet_sizes(values);
                sizes /= std::max(solver.system.norm(values),
                                  std::numeric_limits<double>::min());
                wanted = select_cells(*tree,
                                      sizes,
                                      *thresholds,
                                      solver.system.find_penalised_cells(),
                                      survey->required_refinement(*tree));

                // A step gains one level. Once the finest could have been
                // reached, a few wavelets near the thresholds no longer count.
                const unsigned int depth   = tree->grid.max_depth();
                const double       changes = share_of_changes(*tree, wanted);
                has_settled                = changes == 0 ||
                              (step >= depth && changes < 0.03) ||
                              step > 2 * depth;
              }
            if (has_settled)
              {
                solver.improve(values, options);
                solver.system.require_own_stiffness(values, solver.loads);
                solver.check_rounding(values, options);
                solver.system.add_notes(memory.statistics.notes);
                note_unused_preconditioners(options, memory.statistics.notes);
                break;
              }
          }
          adapted = make_adapted_tree(*tree, wanted, values);
          tree    = adapted.get();
        }

      if (adapted)
        result.space = HatNumbering::make_space(std::move(adapted));
      result.coefficients =
        HatNumbering::of(result.space).coefficients(std::move(values));
      result.statistics               = memory.statistics;
      result.statistics.setup_seconds = stopwatch.lap() -
                                        result.statistics.load_seconds -
                                        result.statistics.solve_seconds;
      return result;
    }
  } // namespace

  template <typename Equation>
  HatResult
  solve(const HatSpace      &space,
        const Body          &body,
        const Equation      &equation,
        const SolverOptions &options)
  {
    return solve_on_trees(space,
                          body,
                          BodyForm(equation, tree_of(space).grid),
                          std::nullopt,
                          options);
  }

  template <typename Equation>
  HatResult
  solve_adaptively(const HatSpace      &start,
                   const Body          &body,
                   const Equation      &equation,
                   const Thresholds    &thresholds,
                   const SolverOptions &options)
  {
    const HatGrid &grid = tree_of(start).grid;
    return solve_on_trees(start,
                          body,
                          BodyForm(equation, grid),
                          resolve(thresholds, grid.finest_level),
                          options);
  }

  template HatResult
  solve(const HatSpace &,
        const Body &,
        const ElasticityEquation &,
        const SolverOptions &);
  template HatResult
  solve(const HatSpace &,
        const Body &,
        const DiffusionEquation<2> &,
        const SolverOptions &);
  template HatResult
  solve_adaptively(const HatSpace &,
                   const Body &,
                   const ElasticityEquation &,
                   const Thresholds &,
                   const SolverOptions &);
  template HatResult
  solve_adaptively(const HatSpace &,
                   const Body &,
                   const DiffusionEquation<2> &,
                   const Thresholds &,
                   const SolverOptions &);
} // namespace dealii::Wavelets
