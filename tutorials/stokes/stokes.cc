// Solves the Stokes equations on a box, stationary or in time, with a stable
// pair of wavelet spaces. README.md explains the cases.

#include <dealii_wavelets/io/flow.h>

#include <iostream>

using namespace dealii;

namespace
{
  template <int dim>
  void
  run_cycle(const unsigned int              cycle,
            const Wavelets::Sections::Flow &flow,
            Wavelets::FlowReport           &report)
  {
    const auto space   = flow.make_space<dim>(cycle);
    const auto data    = flow.make_data<dim>();
    const auto options = flow.get_options<dim>(cycle);
    report.check(space);

    Wavelets::StokesResult result;
    if (const unsigned int n_steps = flow.n_steps(cycle); n_steps == 0)
      result =
        Wavelets::solve(space, data.at(0), options.options, options.method);
    else
      {
        Wavelets::project(space, *data.initial_values, result.velocity);
        Wavelets::StokesStepper<dim> stepper(space, result.velocity, options);
        for (unsigned int step = 1; step <= n_steps; ++step)
          {
            const double time = step * options.time_step;
            result            = stepper.advance(data.at(time));
            report.add_step(space, result, time, n_steps);
          }
      }
    report.add_cycle(space, result, data.exact_solution.get());
  }
} // namespace

int
main(int argc, char **argv)
{
  Wavelets::Program program(
    "Solves the Stokes equations on a box, with "
    "velocities that are\ndivergence-free at every point.",
    /*dimensions=*/{2, 3});

  const Wavelets::Sections::Flow flow(program);
  Wavelets::FlowReport           report(program, std::cout);

  return program.run(argc, argv, [&] {
    for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
      (program.dimension() == 2 ? run_cycle<2> :
                                  run_cycle<3>)(cycle, flow, report);
  });
}
