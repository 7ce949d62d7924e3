// Solves diffusion or elasticity on any meshes and wavelet subdomains, coupled
// by the mortar method, on any number of processes. README.md has the cases,
// and the lessons from step-3 on show the library's calls that do this.

#include <dealii_wavelets/io/coupled_problem.h>

#include <iostream>

int
main(int argc, char **argv)
{
  using namespace dealii::Wavelets;

  Program program(
    "Solves diffusion or elasticity on finite element meshes and wavelet\n"
    "subdomains that are coupled by the mortar method.",
    {2, 3},
    Program::parallel);
  CoupledProblem problem(program, std::cout, CoupledProblem::bounded);
  return program.run(argc, argv, [&] { problem.run(); });
}
