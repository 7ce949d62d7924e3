// Solves -div(a grad u) + c u = f on meshes and wavelet subdomains, and
// Laplace's equation in the unbounded region around them, with
// wavelet-compressed boundary elements. README.md explains the cases.

#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include <iostream>

int
main(int argc, char **argv)
{
  using namespace dealii;

  Wavelets::Program program(
    "Solves a diffusion equation in the whole plane outside obstacles, with\n"
    "boundary elements around any meshes and wavelet subdomains.",
    {2},
    Wavelets::Program::parallel);

  Wavelets::Sections::WaveletSubdomains       boxes(program);
  Wavelets::Sections::FiniteElementSubdomains meshes(program);
  Wavelets::Sections::Mortar                  mortar(program);
  Wavelets::Sections::Boundary                boundary(program);
  Wavelets::Sections::Problem                 problem(program);
  Wavelets::Sections::Solver                  solver(program);
  Wavelets::Report                            report(program, std::cout);

  return program.run(argc, argv, [&] {
    const auto &equation       = problem.get_equation();
    const auto *exact_solution = problem.get_exact_solution();
    const auto  options        = solver.get_options();
    const auto  method         = boundary.get_method();

    for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
      {
        const auto on_boundary = boundary.get_options(cycle);
        const auto spaces      = boxes.make_spaces(cycle);

        // Without subdomains, the curves are the obstacles.
        Wavelets::MortarCoupling<2> interior(mortar.get_options());
        meshes.add_meshes(cycle, equation, interior, &boundary);
        for (const auto &space : spaces)
          interior.add_subdomain(space);

        // This assembles the compressed matrices.
        const Wavelets::ExteriorCoupling<2> coupling(interior, on_boundary);
        report.check(coupling);
        const auto result = Wavelets::solve<Wavelets::DistributedVector>(
          coupling, equation, options, method);
        report.add_cycle(coupling, result, exact_solution);
      }
  });
}
