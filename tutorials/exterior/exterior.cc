// Solves a diffusion equation on meshes and wavelet subdomains, and Laplace's
// or Helmholtz's equation in the unbounded region around them, with
// wavelet-compressed boundary elements. README.md has the cases, and the
// lessons step-7 and step-8 show the library's calls that do this.

#include <dealii_wavelets/io/coupled_problem.h>

#include <iostream>

int
main(int argc, char **argv)
{
  using namespace dealii::Wavelets;

  Program program(
    "Solves for a potential or a wave in the plane or in space outside "
    "obstacles,\n"
    "with boundary elements around any meshes and wavelet subdomains.",
    {2, 3},
    Program::parallel);
  CoupledProblem problem(program, std::cout, CoupledProblem::open);
  return program.run(argc, argv, [&] { problem.run(); });
}
