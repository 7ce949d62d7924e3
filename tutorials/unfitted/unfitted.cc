// Solves -div(a grad u) + c u = f, or its eigenvalue problem, on a domain
// without a mesh. README.md explains the cases.

#include <dealii_wavelets/io/geometry.h>
#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>

#include <iostream>

int
main(int argc, char **argv)
{
  using namespace dealii;

  Wavelets::Program program(
    "Solves a diffusion equation on a polygon or within a level set, with\n"
    "wavelet bases that ignore the boundary.",
    /*dimensions=*/{1, 2});

  const Wavelets::Sections::WaveletSubdomains box(program);
  const Wavelets::Sections::Geometry          geometry(program);
  const Wavelets::Sections::Unfitted          unfitted(program);
  Wavelets::Sections::Problem                 problem(program);
  const Wavelets::Sections::Solver            solver(program,
                                          /*with_preconditioner=*/false);
  Wavelets::Report                            report(program, std::cout);

  const auto run_cycles = [&](const auto dim) {
    const auto  domain         = geometry.get_domain<dim>();
    const auto &equation       = problem.get_equation<dim>();
    const auto *exact_solution = problem.get_exact_solution<dim>();
    const auto  method         = unfitted.get_method();
    const auto  options        = solver.get_options();

    for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
      {
        // The translates on the box's grid that meet the domain.
        const auto space = box.make_unfitted_space(domain, cycle);
        report.check(space);

        if (const unsigned int n = unfitted.n_eigenvalues(); n > 0)
          report.add_cycle(
            space,
            Wavelets::compute_eigenpairs(space, equation, n, method),
            exact_solution);
        else
          // Only the rows near the boundary are assembled.
          report.add_cycle(space,
                           Wavelets::solve(space, equation, options, method),
                           exact_solution);
      }
  };
  return program.run(argc, argv, [&] {
    if (program.dimension() == 1)
      run_cycles(std::integral_constant<int, 1>());
    else
      run_cycles(std::integral_constant<int, 2>());
  });
}
