// Solves diffusion or elasticity on any meshes and wavelet subdomains, coupled
// by the mortar method, on any number of processes. README.md has the cases.

#include <dealii_wavelets/io/coupled_problem.h>
#include <dealii_wavelets/problems/solve.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include <iostream>

using namespace dealii;

namespace
{
  struct Tutorial
  {
    template <int dim>
    void
    run_cycle(const unsigned int cycle)
    {
      // The coupling finds the interfaces from the geometry.
      const auto coupling = problem.make_coupling<dim>(cycle);
      report.check(coupling);
      const auto data     = problem.make_data(coupling);
      const auto settings = problem.get_options<dim>(cycle);

      if (const unsigned int n = problem.n_eigenvalues(); n > 0)
        return report.add_cycle(coupling,
                                Wavelets::compute_eigenpairs(
                                  coupling, data.form, n, settings.options),
                                data);

      if (!data.initial_values)
        return report.add_cycle(coupling,
                                Wavelets::solve<Wavelets::DistributedVector>(
                                  coupling, data.form, settings.options),
                                data);

      Wavelets::DistributedVector start;
      Wavelets::interpolate(coupling, *data.initial_values, start);
      const unsigned int n_steps = problem.n_steps(cycle);
      if (n_steps == 0)
        return report.add_cycle(
          coupling,
          Wavelets::solve_from(coupling, data.form, start, settings.options),
          data);

      Wavelets::TimeStepper<dim, Wavelets::DistributedVector> stepper(coupling,
                                                                      data.form,
                                                                      start,
                                                                      settings);
      for (unsigned int step = 1; step <= n_steps; ++step)
        {
          const double time = step * settings.time_step;
          data.set_time(time);
          const auto &result = stepper.advance();
          report.add_step(coupling, result, data, time, n_steps);
          if (step == n_steps)
            report.add_cycle(coupling, result, data);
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
    for (unsigned int cycle = 0; cycle < tutorial.program.n_cycles(); ++cycle)
      if (tutorial.program.dimension() == 2)
        tutorial.run_cycle<2>(cycle);
      else
        tutorial.run_cycle<3>(cycle);
  });
}
