// deal.II's step-4 on a wavelet subdomain: the usual assembly loop and sparse
// solver, and then a look at the solution's wavelet coefficients.

#include <dealii_wavelets/io/report.h>
#include <dealii_wavelets/io/sections.h>
#include <dealii_wavelets/space/tools.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>

#include <iostream>

using namespace dealii;

namespace
{
  void
  assemble(const Wavelets::Space<2>             &space,
           const Wavelets::DiffusionEquation<2> &equation,
           const AffineConstraints<double>      &constraints,
           SparseMatrix<double>                 &matrix,
           Vector<double>                       &rhs)
  {
    FEValues<2>                          fe_values(space.get_mapping(),
                          space.get_fe(),
                          QGauss<2>(space.get_basis().order()),
                          update_values | update_gradients |
                            update_quadrature_points | update_JxW_values);
    FullMatrix<double>                   cell_matrix(fe_values.dofs_per_cell);
    Vector<double>                       cell_rhs(fe_values.dofs_per_cell);
    std::vector<types::global_dof_index> indices;

    for (const auto &cell : space.active_cell_iterators())
      {
        fe_values.reinit(cell);
        cell_matrix = 0;
        cell_rhs    = 0;
        for (const unsigned int q : fe_values.quadrature_point_indices())
          {
            const auto [a, c, f] = equation.at(fe_values.quadrature_point(q));
            for (const unsigned int i : fe_values.dof_indices())
              {
                for (const unsigned int j : fe_values.dof_indices())
                  cell_matrix(i, j) += (a * fe_values.shape_grad(i, q) *
                                          fe_values.shape_grad(j, q) +
                                        c * fe_values.shape_value(i, q) *
                                          fe_values.shape_value(j, q)) *
                                       fe_values.JxW(q);
                cell_rhs(i) +=
                  f * fe_values.shape_value(i, q) * fe_values.JxW(q);
              }
          }
        // The one line that differs from step-4.
        space.get_dof_indices(cell, indices);
        constraints.distribute_local_to_global(
          cell_matrix, cell_rhs, indices, matrix, rhs);
      }
  }

  Wavelets::Result<>
  assemble_and_solve(const Wavelets::Space<2>             &space,
                     const Wavelets::DiffusionEquation<2> &equation,
                     const Wavelets::SolverOptions        &options)
  {
    AffineConstraints<double> constraints;
    for (const auto id : space.get_triangulation().get_boundary_ids())
      Wavelets::interpolate_boundary_values(space,
                                            id,
                                            *equation.dirichlet_values,
                                            constraints);
    constraints.close();

    DynamicSparsityPattern dynamic_pattern(space.n_dofs());
    Wavelets::make_sparsity_pattern(space, dynamic_pattern, constraints);
    SparsityPattern pattern;
    pattern.copy_from(dynamic_pattern);
    SparseMatrix<double> matrix(pattern);
    Vector<double>       rhs(space.n_dofs());
    assemble(space, equation, constraints, matrix, rhs);

    PreconditionSSOR<SparseMatrix<double>> preconditioner;
    preconditioner.initialize(matrix, 1.6);
    const Timer    timer;
    SolverControl  control(options.max_iterations,
                          options.tolerance * rhs.l2_norm());
    Vector<double> solution(space.n_dofs());
    SolverCG<Vector<double>>(control).solve(matrix,
                                            solution,
                                            rhs,
                                            preconditioner);
    constraints.distribute(solution);
    return {solution, {control.last_step(), 0, 0, timer.wall_time()}};
  }
} // namespace

int
main(int argc, char **argv)
{
  Wavelets::Program program("Solves a diffusion equation on one wavelet "
                            "subdomain, assembled\nas in deal.II's step-4.");

  Wavelets::Sections::WaveletSubdomains boxes(program);
  Wavelets::Sections::Problem problem(program, /*with_flux_conditions=*/false);
  Wavelets::Sections::Solver  solver(program, /*with_preconditioner=*/false);
  Wavelets::Report            report(program, std::cout);

  return program.run(argc, argv, [&] {
    const auto *exact_solution = problem.get_exact_solution();
    for (unsigned int cycle = 0; cycle < program.n_cycles(); ++cycle)
      {
        const auto spaces =
          boxes.make_spaces(cycle, /*bytes_per_unknown=*/1600);
        AssertThrow(spaces.size() == 1,
                    Wavelets::ExcInvalidInput(
                      "'Boxes' has ",
                      spaces.size(),
                      " boxes. Give one, or use the tutorial 'mortar'."));
        Wavelets::MortarCoupling<2> domain;
        domain.add_subdomain(spaces[0]);
        report.check(domain);

        const auto result = assemble_and_solve(spaces[0],
                                               problem.get_equation(),
                                               solver.get_options());
        report.add_cycle(domain, result, exact_solution);
        if (cycle + 1 == program.n_cycles())
          report.draw_wavelet_coefficients(spaces[0], result.coefficients);
      }
  });
}
