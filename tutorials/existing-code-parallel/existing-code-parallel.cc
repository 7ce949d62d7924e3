// A parallel deal.II program in the manner of step-40, with p4est, adaptive
// refinement, its own assembly and Trilinos, and a wavelet subdomain joined to
// its mesh. README.md names the lines that the subdomain adds.

#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/mortar/mortar_coupling.h>

#include <deal.II/base/convergence_table.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/distributed/tria.h>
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
#include <deal.II/numerics/error_estimator.h>

#include <filesystem>
#include <iostream>

using namespace dealii;

namespace
{
  using TrilinosVector = TrilinosWrappers::MPI::Vector;

  /** A peak in the mesh, whose foot reaches across the interface. */
  struct Peak : public Function<2>
  {
    double
    value(const Point<2> &point, unsigned int = 0) const override
    {
      return std::exp(-steepness * point.distance_square(centre));
    }

    double
    laplacian(const Point<2> &point, unsigned int = 0) const override
    {
      return 4 * steepness * value(point) *
             (steepness * point.distance_square(centre) - 1);
    }

    Point<2> centre    = {0.75, 0.3};
    double   steepness = 60;
  };

  template <typename Subdomain>
  void
  assemble(const Wavelets::MortarCoupling<2> &coupling,
           const Mapping<2>                  &mapping,
           const Subdomain                   &subdomain,
           const AffineConstraints<double>   &constraints,
           TrilinosWrappers::SparseMatrix    &matrix,
           TrilinosVector                    &rhs)
  {
    const Peak                           peak;
    FEValues<2>                          values(mapping,
                       subdomain.get_fe(),
                       QGauss<2>(3),
                       update_values | update_gradients |
                         update_quadrature_points | update_JxW_values);
    std::vector<types::global_dof_index> indices;
    for (const auto &cell : subdomain.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          values.reinit(cell);
          FullMatrix<double> stiffness(values.dofs_per_cell);
          Vector<double>     load(values.dofs_per_cell);
          for (const unsigned int q : values.quadrature_point_indices())
            for (const unsigned int i : values.dof_indices())
              {
                load(i) -= values.JxW(q) * values.shape_value(i, q) *
                           peak.laplacian(values.quadrature_point(q));
                for (const unsigned int j : values.dof_indices())
                  stiffness(i, j) += values.JxW(q) * values.shape_grad(i, q) *
                                     values.shape_grad(j, q);
              }
          coupling.get_dof_indices(subdomain, cell, indices);
          constraints.distribute_local_to_global(
            stiffness, load, indices, matrix, rhs);
        }
  }

  /** Returns the solution on the mesh, with ghosts. */
  TrilinosVector
  solve(const Mapping<2>    &mapping,
        const DoFHandler<2> &dofs,
        const unsigned int   level,
        ConvergenceTable    &table)
  {
    // The coupling takes the mesh's communicator, and divides the space.
    const Wavelets::Space<2>    space(BoundingBox<2>({{1, -1}, {3, 1}}),
                                   Wavelets::SplineBasis(3),
                                   level);
    Wavelets::MortarCoupling<2> coupling;
    coupling.add_subdomain(mapping, dofs);
    coupling.add_subdomain(space);

    const IndexSet &owned = coupling.locally_owned_dofs();

#if DEAL_II_VERSION_GTE(9, 6, 0)
    AffineConstraints<double> constraints(owned,
                                          coupling.locally_relevant_dofs());
#else
    AffineConstraints<double> constraints(coupling.locally_relevant_dofs());
#endif
    coupling.make_constraints(constraints);
    coupling.interpolate_boundary_values(Peak(), constraints);
    constraints.close();

    DynamicSparsityPattern pattern;
    coupling.make_sparsity_pattern(pattern, constraints);
    TrilinosWrappers::SparseMatrix matrix;
    matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    TrilinosVector rhs(owned, MPI_COMM_WORLD);
    TrilinosVector solution(rhs);

    const Wavelets::Space<2> &part = coupling.local_part(space);
    assemble(coupling, mapping, dofs, constraints, matrix, rhs);
    assemble(coupling, part.get_mapping(), part, constraints, matrix, rhs);
    matrix.compress(VectorOperation::add);
    rhs.compress(VectorOperation::add);

    TrilinosWrappers::PreconditionAMG amg;
    amg.initialize(matrix,
                   TrilinosWrappers::PreconditionAMG::AdditionalData(
                     true, true, 1, false, 0.02));
    SolverControl control(1000, 1e-12 * rhs.l2_norm());
    SolverCG<TrilinosVector>(control).solve(matrix, solution, rhs, amg);
    constraints.distribute(solution);

    table.add_value("mesh", dofs.n_dofs());
    table.add_value("unknowns", coupling.n_dofs());
    table.add_value("iterations", control.last_step());
    table.add_value(
      "H1", Wavelets::compute_errors(coupling, solution, Peak()).relative().h1);

    TrilinosVector on_mesh(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    coupling.extract(dofs, solution, on_mesh);
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
    return {relevant, on_mesh, MPI_COMM_WORLD};
  }

  void
  run(const unsigned int n_cycles, const std::string &directory)
  {
    parallel::distributed::Triangulation<2> triangulation(MPI_COMM_WORLD);
    GridGenerator::hyper_cube_with_cylindrical_hole(triangulation, 0.4, 1.);
    triangulation.refine_global(2);
    const MappingQ<2> mapping(2);
    DoFHandler<2>     dofs(triangulation);

    ConvergenceTable table;
    for (unsigned int cycle = 0; cycle < n_cycles; ++cycle)
      {
        dofs.distribute_dofs(FE_Q<2>(2));
        const TrilinosVector solution =
          solve(mapping, dofs, 4 + cycle / 2, table);
        if (cycle + 1 < n_cycles)
          {
            Vector<float> estimates(triangulation.n_active_cells());
            KellyErrorEstimator<2>::estimate(
              mapping, dofs, QGauss<1>(3), {}, solution, estimates);
            parallel::distributed::GridRefinement::
              refine_and_coarsen_fixed_number(triangulation,
                                              estimates,
                                              0.3,
                                              0.03);
            triangulation.execute_coarsening_and_refinement();
            continue;
          }
        DataOut<2> output;
        output.add_data_vector(dofs, solution, "solution");
        output.build_patches(mapping, 2);
        output.write_vtu_with_pvtu_record(directory + "/",
                                          "solution",
                                          cycle,
                                          MPI_COMM_WORLD);
      }

    table.set_scientific("H1", true);
    table.evaluate_convergence_rates("H1",
                                     "unknowns",
                                     ConvergenceTable::reduction_rate_log2,
                                     2);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      table.write_text(std::cout);
  }
} // namespace

int
main(int argc, char **argv)
{
  Wavelets::Program         program("Solves Poisson's equation on an adaptive, "
                                    "distributed mesh and a wavelet\nsubdomain.",
                            {2},
                            Wavelets::Program::parallel);
  const Wavelets::Parameter directory(program,
                                      "Output/Directory",
                                      "output",
                                      "Where the results go.");
  return program.run(argc, argv, [&] {
    std::filesystem::create_directories(directory.text());
    run(program.n_cycles(), directory.text());
  });
}
