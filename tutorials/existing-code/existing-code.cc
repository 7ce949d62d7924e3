// An ordinary deal.II program: Poisson's equation on a square with a hole, with
// Q2 elements, its own assembly, a Trilinos matrix and AMG.

#include <dealii_wavelets/mortar/mortar_coupling.h>

#include <deal.II/base/convergence_table.h>
#include <deal.II/base/function_lib.h>
#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <filesystem>
#include <fstream>
#include <iostream>

using namespace dealii;

namespace
{
  void
  run_cycle(const unsigned int           level,
            const std::filesystem::path &directory,
            ConvergenceTable            &table)
  {
    const Functions::CosineFunction<2> exact;

    Triangulation<2> triangulation;
    GridGenerator::hyper_cube_with_cylindrical_hole(triangulation, 0.4, 1.);
    triangulation.refine_global(level - 1);
    const MappingQ<2> map(2);
    DoFHandler<2>     dofs(triangulation);
    dofs.distribute_dofs(FE_Q<2>(2));

    const BoundingBox<2>        box({{1, -1}, {3, 1}});
    const Wavelets::Space<2>    space(box, Wavelets::SplineBasis(3), level);
    Wavelets::MortarCoupling<2> coupling;
    coupling.add_subdomain(map, dofs);
    coupling.add_subdomain(space);
    AffineConstraints<double> constraints;
    coupling.make_constraints(constraints);
    coupling.interpolate_boundary_values(exact, constraints);
    constraints.close();

    DynamicSparsityPattern pattern(dofs.n_dofs());
    coupling.make_sparsity_pattern(pattern, constraints);
    TrilinosWrappers::SparseMatrix matrix;
    matrix.reinit(pattern);
    Vector<double> rhs(matrix.m());

    const auto assemble = [&](const Mapping<2> &mapping, const auto &domain) {
      FEValues<2>                          fe_values(mapping,
                            domain.get_fe(),
                            QGauss<2>(3),
                            update_values | update_gradients |
                              update_quadrature_points | update_JxW_values);
      FullMatrix<double>                   cell_matrix(fe_values.dofs_per_cell);
      Vector<double>                       cell_rhs(fe_values.dofs_per_cell);
      std::vector<types::global_dof_index> indices(fe_values.dofs_per_cell);
      for (const auto &cell : domain.active_cell_iterators())
        {
          fe_values.reinit(cell);
          cell_matrix = 0;
          cell_rhs    = 0;
          for (const unsigned int q : fe_values.quadrature_point_indices())
            for (const unsigned int i : fe_values.dof_indices())
              {
                for (const unsigned int j : fe_values.dof_indices())
                  cell_matrix(i, j) += fe_values.shape_grad(i, q) *
                                       fe_values.shape_grad(j, q) *
                                       fe_values.JxW(q);
                cell_rhs(i) -= exact.laplacian(fe_values.quadrature_point(q)) *
                               fe_values.shape_value(i, q) * fe_values.JxW(q);
              }
          coupling.get_dof_indices(domain, cell, indices);
          constraints.distribute_local_to_global(
            cell_matrix, cell_rhs, indices, matrix, rhs);
        }
    };
    assemble(map, dofs);
    assemble(space.get_mapping(), space);
    matrix.compress(VectorOperation::add);

    TrilinosWrappers::PreconditionAMG amg;
    amg.initialize(matrix,
                   TrilinosWrappers::PreconditionAMG::AdditionalData(
                     true, true, 1, false, 0.02));
    SolverControl  control(1000, 1e-12 * rhs.l2_norm());
    Vector<double> solution(matrix.m());
    SolverCG<Vector<double>>(control).solve(matrix, solution, rhs, amg);
    constraints.distribute(solution);
    solution = coupling.extract(dofs, solution);

    Vector<double> cell_errors;
    VectorTools::integrate_difference(map,
                                      dofs,
                                      solution,
                                      exact,
                                      cell_errors,
                                      QGauss<2>(5),
                                      VectorTools::L2_norm);
    table.add_value("unknowns", matrix.m());
    table.add_value("iterations", control.last_step());
    table.add_value("L2", cell_errors.l2_norm());

    DataOut<2> data_out;
    data_out.add_data_vector(dofs, solution, "solution");
    data_out.build_patches(map, 2);
    std::ofstream file(directory / "solution.vtu");
    data_out.write_vtu(file);
  }
} // namespace

int
main(int argc, char **argv)
try
  {
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
      {
        if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
          std::cerr << "This program is serial. Run it on one process.\n";
        return 1;
      }
    AssertThrow(argc == 2 && argv[1][0] != '-',
                ExcMessage("Give one parameter file, with the entries 'Cycles' "
                           "and 'Output/Directory'."));

    unsigned int     n_cycles  = 1;
    std::string      directory = "output";
    ParameterHandler prm;
    prm.add_parameter("Cycles", n_cycles, "", Patterns::Integer(1, 8));
    prm.enter_subsection("Output");
    prm.add_parameter("Directory", directory);
    prm.leave_subsection();
    prm.parse_input(argv[1]);
    std::filesystem::create_directories(directory);

    ConvergenceTable table;
    for (unsigned int cycle = 0; cycle < n_cycles; ++cycle)
      run_cycle(3 + cycle, directory, table);
    table.set_scientific("L2", true);
    table.evaluate_convergence_rates("L2",
                                     ConvergenceTable::reduction_rate_log2);
    table.write_text(std::cout);
    return 0;
  }
catch (const ExceptionBase &error)
  {
    error.print_info(std::cerr);
    return 1;
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << std::endl;
    return 1;
  }
