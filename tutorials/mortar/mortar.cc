// Solves -div(a grad u) + c u = f on any meshes and wavelet subdomains, coupled
// by the mortar method. README.md explains the default case.

#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>

#include <iostream>

int
main(int argc, char **argv)
{
  using namespace dealii;

  Wavelets::Program program(
    "Solves a diffusion equation on finite element meshes and wavelet\n"
    "subdomains that are coupled by the mortar method.");

  Wavelets::Sections::WaveletSubdomains       boxes(program);
  Wavelets::Sections::FiniteElementSubdomains meshes(program);
  Wavelets::Sections::Mortar                  mortar(program);
  Wavelets::Sections::Problem                 problem(program);
  Wavelets::Sections::Solver                  solver(program);
  Wavelets::Report                            report(program, std::cout);

  return program.run(argc, argv, [&] {
    const auto &equation       = problem.get_equation();
    const auto *exact_solution = problem.get_exact_solution();
    const auto  options        = solver.get_options();

    for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
      {
        const auto spaces = boxes.make_spaces(cycle);

        // The coupling finds the interfaces from the geometry.
        Wavelets::MortarCoupling<2> coupling(mortar.get_options());
        meshes.add_meshes(cycle, equation, coupling);
        for (const auto &space : spaces)
          coupling.add_subdomain(space);
        report.check(coupling);

        // Matrix-free on the wavelet subdomains, with multilevel CG.
        Vector<double> solution;
        const auto     statistics =
          Wavelets::solve(coupling, equation, solution, options);
        report.add_cycle(coupling, solution, statistics, exact_solution);
      }
  });
}
