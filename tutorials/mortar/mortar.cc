// Solves -div(a grad u) + c u = f on any meshes and wavelet subdomains, coupled
// by the mortar method, on any number of processes. README.md has the cases.

#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include <iostream>

using namespace dealii;

namespace
{
  struct Tutorial
  {
    template <int dim>
    void
    run()
    {
      const auto &equation       = problem.get_equation<dim>();
      const auto *exact_solution = problem.get_exact_solution<dim>();
      const auto  options        = solver.get_options();

      for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
        {
          const auto spaces = boxes.make_spaces<dim>(cycle);

          // The coupling finds the interfaces from the geometry.
          Wavelets::MortarCoupling<dim> coupling(mortar.get_options<dim>());
          meshes.add_meshes(cycle, equation, coupling);
          for (const auto &space : spaces)
            coupling.add_subdomain(space);
          report.check(coupling);

          // Matrix-free on the wavelet subdomains, with multilevel CG.
          const auto result =
            Wavelets::solve<Wavelets::DistributedVector>(coupling,
                                                         equation,
                                                         options);
          report.add_cycle(coupling, result, exact_solution);
        }
    }

    Wavelets::Program program{
      "Solves a diffusion equation on finite element meshes and wavelet\n"
      "subdomains that are coupled by the mortar method.",
      {2, 3},
      Wavelets::Program::parallel};

    Wavelets::Sections::WaveletSubdomains       boxes{program};
    Wavelets::Sections::FiniteElementSubdomains meshes{program};
    Wavelets::Sections::Mortar                  mortar{program};
    Wavelets::Sections::Problem                 problem{program};
    Wavelets::Sections::Solver                  solver{program};
    Wavelets::Report                            report{program, std::cout};
  };
} // namespace

int
main(int argc, char **argv)
{
  Tutorial tutorial;
  return tutorial.program.run(argc, argv, [&] {
    if (tutorial.program.dimension() == 2)
      tutorial.run<2>();
    else
      tutorial.run<3>();
  });
}
