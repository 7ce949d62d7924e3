#include <dealii_wavelets/problems/solve.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/coupled_entries.h"
#include "app/coupled_report.h"
#include "io/exterior_fields.h"
#include "solvers/notes.h"

namespace dealii::Wavelets
{
  using namespace internal;

  /** Solves and reports one cycle, with all its time steps or adaptations. */
  template <int dim>
  class CoupledProblem::Cycle
  {
  public:
    Cycle(Entries &entries, const unsigned int number)
      : entries(entries)
      , writer(entries.writer)
      , number(number)
      , start(entries.make_coupling<dim>(number))
      , expressions(CouplingState<dim>::of(start))
      , data(entries.make_data(expressions))
      , settings(entries.get_options<dim>(number))
    {}

    void
    run()
    {
      const unsigned int n_eigenvalues = entries.n_eigenvalues();
      if (!entries.exterior)
        check_output(writer, start);
      else
        {
          auto options = entries.exterior->make_options(number,
                                                        start,
                                                        expressions,
                                                        data.dirichlet_values,
                                                        n_eigenvalues == 0);
          if constexpr (dim == 3)
            options.progress = [&writer = writer](const std::string &line) {
              writer.show_progress(line);
            };
          const ExteriorCoupling<dim>  exterior(start, options);
          const ExteriorEquation<dim> &equation = options.equation;
          has_dirichlet_curves = !equation.dirichlet_values.empty();
          if (settings.adaptivity &&
              (has_dirichlet_curves || !equation.floating_conductors.empty() ||
               !equation.sound_hard.empty()))
            writer.notes().add(
              "The estimate and the adaptivity cover only the subdomains. To "
              "check the obstacles, raise their 'Boundary/Level'.");
          check_output(writer, exterior);
          directions = entries.exterior->template get_directions<dim>();
          if (start.get_subdomains().empty())
            return solve_outside_only(exterior);
          start = exterior.get_whole();
        }

      if (entries.time.n_steps(number) > 0)
        return step_in_time();
      note_unused_time();
      const auto solve_on = [&](const MortarCoupling<dim> &coupling) {
        return n_eigenvalues > 0 ? find_eigenvalues(coupling, n_eigenvalues) :
                                   solve_stationary(coupling);
      };
      if (settings.adaptivity)
        adapt_to_tolerance(start, data.form, *settings.adaptivity, solve_on);
      else
        solve_on(start);
    }

  private:
    using Solution = Result<DistributedVector>;

    void
    note_unused_time() const
    {
      if (!expressions.functions_of_time.empty())
        writer.notes().add(
          "The time t in expressions is 0, since 'Time/Final time' is 0.");
    }

    void
    solve_outside_only(const ExteriorCoupling<dim> &exterior)
    {
      AssertThrow(
        settings.time_step == 0 && !settings.adaptivity &&
          entries.n_eigenvalues() == 0,
        ExcInvalidInput(
          "Time steps, adaptivity and eigenvalues need a mesh or box, "
          "but there is none. Add one, or leave those entries out."));

      note_unused_time();
      const auto result =
        solve<DistributedVector>(exterior, data.form, settings.options);
      end_cycle_with_exterior(writer,
                              writer.begin_cycle(0, result.statistics),
                              exterior,
                              result.inside,
                              result.outside,
                              data.exact_solution.get(),
                              directions);
    }

    /** Without adaptivity this estimates nothing. */
    template <typename Solutions>
    ErrorEstimate
    estimate(const MortarCoupling<dim> &coupling, const Solutions &solutions)
    {
      if (!settings.adaptivity)
        return {};
      ErrorEstimate result = estimate_error(coupling, data.form, solutions);
      writer.set_estimate(result.relative(), settings.adaptivity->tolerance);
      return result;
    }

    /** `effort` is the solver's statistics, or its eigenpairs. */
    template <typename Effort, typename VectorType>
    void
    report(const MortarCoupling<dim> &coupling,
           const Effort              &effort,
           const VectorType          &solution)
    {
      internal::Cycle &row =
        writer.begin_cycle(CouplingState<dim>::of(coupling)->n_active_dofs(),
                           effort);
      if (!entries.exterior)
        end_coupled_cycle(writer,
                          row,
                          CoupledFunction<dim>(coupling, solution),
                          coupling.get_interfaces(),
                          data.exact_solution.get(),
                          data.elasticity ? &*data.elasticity : nullptr);
      else
        {
          if (has_dirichlet_curves)
            row.notes.erase(std::remove(row.notes.begin(),
                                        row.notes.end(),
                                        unused_dirichlet_values),
                            row.notes.end());
          Stopwatch  stopwatch;
          const auto exterior = ExteriorCoupling<dim>::of(coupling);
          const auto outside  = exterior.extend(solution);
          row.seconds["solve"] += stopwatch.lap();
          end_cycle_with_exterior(writer,
                                  row,
                                  exterior,
                                  solution,
                                  outside,
                                  data.exact_solution.get(),
                                  directions);
        }
    }

    ErrorEstimate
    find_eigenvalues(const MortarCoupling<dim> &coupling, const unsigned int n)
    {
      const auto pairs =
        compute_eigenpairs(coupling, data.form, n, settings.options);
      ErrorEstimate result = estimate(coupling, pairs);
      report(coupling, pairs, pairs.back().function);
      return result;
    }

    ErrorEstimate
    solve_stationary(const MortarCoupling<dim> &coupling)
    {
      // Newton's method starts from the last adaptive cycle's solution.
      DistributedVector guess;
      if (previous)
        transfer(previous->first, previous->second, coupling, guess);
      else if (data.initial_values)
        interpolate(coupling, *data.initial_values, guess);
      const Solution solution =
        data.initial_values ?
          solve_from(coupling, data.form, guess, settings.options) :
          solve<DistributedVector>(coupling, data.form, settings.options);
      ErrorEstimate result = estimate(coupling, solution.coefficients);
      report(coupling, solution.statistics, solution.coefficients);
      if (data.initial_values)
        previous.emplace(coupling, solution.coefficients);
      return result;
    }

    /**
     * The cells that the initial values need are those of a first step that
     * takes them as a function.
     */
    void
    adapt_to_initial_values()
    {
      const double tau        = settings.time_step;
      Form<dim>    first_step = data.form;
      first_step.add_reaction(1 / tau);
      for (unsigned int c = 0; c < first_step.n_components(); ++c)
        {
          ComponentMask only(first_step.n_components(), false);
          only.set(c, true);
          first_step.add_load(
            [&, c](const Point<dim> &p) {
              return data.initial_values->value(p, c) / tau;
            },
            only);
        }
      adapt_to_tolerance(
        MortarCoupling<dim>(start),
        first_step,
        *settings.adaptivity,
        [&](const MortarCoupling<dim> &coupling) {
          start = coupling;
          DistributedVector u;
          interpolate(coupling, *data.initial_values, u);
          u =
            solve_from(coupling, first_step, u, settings.options).coefficients;
          // As in the steps, the error is relative to the energy without the
          // mass.
          ErrorEstimate result = estimate_error(coupling, first_step, u);
          result.norm          = estimate_error(coupling, data.form, u).norm;
          return result;
        });
    }

    void
    step_in_time()
    {
      if (settings.adaptivity)
        adapt_to_initial_values();
      DistributedVector initial;
      interpolate(start, *data.initial_values, initial);
      TimeStepper<dim, DistributedVector> stepper(start,
                                                  data.form,
                                                  initial,
                                                  settings);
      const unsigned int n_steps = entries.time.n_steps(number);
      for (unsigned int step = 1; step <= n_steps; ++step)
        {
          const double time = step * settings.time_step;
          for (const auto &function : expressions.functions_of_time)
            function->set_time(time);
          const Solution &solution = stepper.advance();
          if (settings.adaptivity)
            writer.set_estimate(stepper.get_estimate().relative(),
                                settings.adaptivity->tolerance);
          const MortarCoupling<dim> coupling = stepper.get_coupling();
          if (const auto name = writer.count_step(
                solution.statistics, time, n_steps, "solution"))
            write_frame(*name, coupling, solution.coefficients);
          if (step == n_steps)
            report(coupling, solution.statistics, solution.coefficients);
        }
    }

    void
    write_frame(const std::string         &name,
                const MortarCoupling<dim> &coupling,
                const DistributedVector   &solution)
    {
      const CoupledFunction<dim> function(coupling, solution);
      const auto                 fields =
        fields_of(function, data.elasticity ? &*data.elasticity : nullptr);
      FieldPatches<dim> outside;
      if (entries.exterior)
        outside =
          sample_exterior(ExteriorCoupling<dim>::of(coupling).extend(solution),
                          1,
                          writer.communicator());
      writer.write_frame(name,
                         sample_fields(fields, 30, outside),
                         names_of(fields));
    }

    Entries               &entries;
    ReportWriter          &writer;
    const unsigned int     number;
    MortarCoupling<dim>    start;
    Expressions<dim>       expressions;
    const ProblemData<dim> data;
    const typename TimeStepper<dim, DistributedVector>::AdditionalData settings;
    /** Whether obstacles beside the subdomains take the Dirichlet values. */
    bool has_dirichlet_curves = false;
    /** Where the far field is wanted. */
    std::vector<Point<dim>>                                          directions;
    std::optional<std::pair<MortarCoupling<dim>, DistributedVector>> previous;
  };

  CoupledProblem::CoupledProblem(Program      &program,
                                 std::ostream &out,
                                 const Domain  domain)
    : entries(std::make_unique<Entries>(program, out, domain))
  {}

  CoupledProblem::~CoupledProblem() = default;

  void
  CoupledProblem::run()
  {
    for (unsigned int cycle = 0; cycle < entries->n_cycles(); ++cycle)
      if (entries->program.dimension() == 2)
        Cycle<2>(*entries, cycle).run();
      else
        Cycle<3>(*entries, cycle).run();
  }
} // namespace dealii::Wavelets
