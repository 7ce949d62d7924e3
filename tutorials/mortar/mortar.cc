// Solves diffusion or elasticity on any meshes and wavelet subdomains, coupled
// by the mortar method, on any number of processes. README.md has the cases.

#include <dealii_wavelets/io/coupled_problem.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include <iostream>

using namespace dealii;

namespace
{
  using Solution = Wavelets::Result<Wavelets::DistributedVector>;

  struct Tutorial
  {
    template <int dim>
    void
    run_cycle(const unsigned int cycle)
    {
      // The coupling finds the interfaces from the geometry.
      const auto start = problem.make_coupling<dim>(cycle);
      report.check(start);
      const auto         data          = problem.make_data(start);
      const auto         settings      = problem.get_options<dim>(cycle);
      const unsigned int n_eigenvalues = problem.n_eigenvalues();
      if (problem.n_steps(cycle) > 0)
        return step_in_time(start, data, settings, problem.n_steps(cycle));

      // Without adaptivity this is called once, and estimates nothing.
      std::optional<std::pair<Wavelets::MortarCoupling<dim>, Solution>>
                 previous;
      const auto solve_on = [&](const Wavelets::MortarCoupling<dim> &coupling) {
        Wavelets::ErrorEstimate estimate;
        const auto              estimate_for = [&](const auto &solution) {
          if (!settings.adaptivity)
            return;
          estimate = Wavelets::estimate_error(coupling, data.form, solution);
          report.set_estimate(estimate.relative(),
                              settings.adaptivity->tolerance);
        };
        if (n_eigenvalues > 0)
          {
            const auto pairs = Wavelets::compute_eigenpairs(coupling,
                                                            data.form,
                                                            n_eigenvalues,
                                                            settings.options);
            estimate_for(pairs);
            report.add_cycle(coupling, pairs, data);
            return estimate;
          }

        // Newton's method starts from the last cycle's solution.
        Wavelets::DistributedVector guess;
        if (previous)
          Wavelets::transfer(previous->first,
                             previous->second.coefficients,
                             coupling,
                             guess);
        else if (data.initial_values)
          Wavelets::interpolate(coupling, *data.initial_values, guess);
        Solution result =
          data.initial_values ?
            Wavelets::solve_from(coupling, data.form, guess, settings.options) :
            Wavelets::solve<Wavelets::DistributedVector>(coupling,
                                                         data.form,
                                                         settings.options);
        estimate_for(result.coefficients);
        report.add_cycle(coupling, result, data);
        if (data.initial_values)
          previous.emplace(coupling, std::move(result));
        return estimate;
      };
      if (settings.adaptivity)
        Wavelets::adapt_to_tolerance(start,
                                     data.form,
                                     *settings.adaptivity,
                                     solve_on);
      else
        solve_on(start);
    }

    template <int dim, typename Settings>
    void
    step_in_time(Wavelets::MortarCoupling<dim>     coupling,
                 const Wavelets::ProblemData<dim> &data,
                 const Settings                   &settings,
                 const unsigned int                n_steps)
    {
      Wavelets::DistributedVector start;
      // The cells that the initial values need are those of a first step that
      // takes them as a function.
      if (settings.adaptivity)
        {
          const double        tau        = settings.time_step;
          Wavelets::Form<dim> first_step = data.form;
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
          Wavelets::adapt_to_tolerance(
            coupling, first_step, *settings.adaptivity, [&](const auto &next) {
              coupling = next;
              Wavelets::interpolate(coupling, *data.initial_values, start);
              const auto u = Wavelets::solve_from(coupling,
                                                  first_step,
                                                  start,
                                                  settings.options)
                               .coefficients;
              // As in the steps, the error is relative to the energy without
              // the mass.
              auto estimate = Wavelets::estimate_error(coupling, first_step, u);
              estimate.norm =
                Wavelets::estimate_error(coupling, data.form, u).norm;
              return estimate;
            });
        }

      Wavelets::interpolate(coupling, *data.initial_values, start);
      Wavelets::TimeStepper<dim, Wavelets::DistributedVector> stepper(coupling,
                                                                      data.form,
                                                                      start,
                                                                      settings);
      for (unsigned int step = 1; step <= n_steps; ++step)
        {
          const double time = step * settings.time_step;
          data.set_time(time);
          const Solution &result = stepper.advance();
          if (settings.adaptivity)
            report.set_estimate(stepper.get_estimate().relative(),
                                settings.adaptivity->tolerance);
          report.add_step(stepper.get_coupling(), result, data, time, n_steps);
          if (step == n_steps)
            report.add_cycle(stepper.get_coupling(), result, data);
        }
    }

    Wavelets::Program program{
      "Solves diffusion or elasticity on finite element meshes and wavelet\n"
      "subdomains that are coupled by the mortar method.",
      {2, 3},
      Wavelets::Program::parallel};

    Wavelets::Sections::CoupledProblem problem{program};
    Wavelets::Report                   report{program, std::cout};
  };
} // namespace

int
main(int argc, char **argv)
{
  Tutorial tutorial;
  return tutorial.program.run(argc, argv, [&] {
    for (unsigned int cycle = 0; cycle < tutorial.problem.n_cycles(); ++cycle)
      if (tutorial.program.dimension() == 2)
        tutorial.run_cycle<2>(cycle);
      else
        tutorial.run_cycle<3>(cycle);
  });
}
