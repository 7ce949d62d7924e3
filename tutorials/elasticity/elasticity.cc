// Solves for the displacement of a plane elastic body on a fixed grid, with hat
// wavelets only where it needs them. README.md explains the cases.

#include <dealii_wavelets/io/elasticity.h>

#include <iostream>

using namespace dealii;

int
main(int argc, char **argv)
{
  Wavelets::Program program("Solves plane elasticity on a fixed grid around "
                            "the body, with adaptive\nhat wavelets.",
                            {2},
                            Wavelets::Program::parallel);

  const Wavelets::Sections::HatWavelets wavelets(program);
  const Wavelets::Sections::Elasticity  elasticity(program);
  const Wavelets::Sections::Solver      solver(program,
                                          /*with_preconditioner=*/false);
  Wavelets::ElasticityReport            report(program, std::cout);

  return program.run(argc, argv, [&] {
    const Wavelets::ElasticProblem problem = elasticity.make_problem();
    const Wavelets::SolverOptions  options = solver.get_options();
    for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
      {
        const Wavelets::HatSpace space      = wavelets.make_space(cycle);
        const auto               thresholds = wavelets.get_thresholds(cycle);
        report.check(space, problem);
        report.add_cycle(
          thresholds ?
            Wavelets::solve_adaptively(
              space, problem.body, problem.equation, *thresholds, options) :
            Wavelets::solve(space, problem.body, problem.equation, options),
          problem);
      }
  });
}
