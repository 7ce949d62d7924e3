#ifndef dealii_wavelets_tests_performance_multigrid_peer_h
#define dealii_wavelets_tests_performance_multigrid_peer_h

// deal.II's matrix-free geometric multigrid for Poisson's equation on the unit
// cube with zero boundary values, after step-37: a single-precision V-cycle
// with Chebyshev smoothing inside conjugate gradients.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/matrix_free/operators.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include "measurement.h"

template <int dim, int degree>
Measurement
solve_with_multigrid(const unsigned int           n_refinements,
                     const dealii::Function<dim> &right_hand_side,
                     const dealii::Function<dim> &exact,
                     const double                 tolerance,
                     const unsigned int           smoother_degree)
{
  using namespace dealii;
  using SystemVector = LinearAlgebra::distributed::Vector<double>;
  using LevelVector  = LinearAlgebra::distributed::Vector<float>;
  using LevelMatrix  = MatrixFreeOperators::
    LaplaceOperator<dim, degree, degree + 1, 1, LevelVector>;

  Timer              setup;
  Triangulation<dim> triangulation(
    Triangulation<dim>::limit_level_difference_at_vertices);
  GridGenerator::hyper_cube(triangulation);
  triangulation.refine_global(n_refinements);
  const MappingQ1<dim> mapping;
  DoFHandler<dim>      dof_handler(triangulation);
  dof_handler.distribute_dofs(FE_Q<dim>(degree));
  dof_handler.distribute_mg_dofs();

  const auto make_matrix_free =
    [&](auto                             number,
        const AffineConstraints<double> &constraints,
        const unsigned int               level,
        const UpdateFlags                flags) {
      using Data = MatrixFree<dim, decltype(number)>;
      typename Data::AdditionalData options;
      options.tasks_parallel_scheme = Data::AdditionalData::none;
      options.mapping_update_flags =
        update_gradients | update_JxW_values | flags;
      options.mg_level            = level;
      options.store_plain_indices = false;
      auto data                   = std::make_shared<Data>();
      data->reinit(
        mapping, dof_handler, constraints, QGauss<1>(degree + 1), options);
      return data;
    };
  AffineConstraints<double> constraints;
  DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
  constraints.close();
  MatrixFreeOperators::LaplaceOperator<dim, degree> matrix;
  matrix.initialize(make_matrix_free(
    0., constraints, numbers::invalid_unsigned_int, update_quadrature_points));

  MGConstrainedDoFs level_constraints;
  level_constraints.initialize(dof_handler);
  level_constraints.make_zero_boundary_constraints(dof_handler, {0});
  using Smoother = PreconditionChebyshev<LevelMatrix, LevelVector>;
  MGLevelObject<LevelMatrix>                       matrices(0, n_refinements);
  MGLevelObject<typename Smoother::AdditionalData> smoother_data(0,
                                                                 n_refinements);
  for (unsigned int level = 0; level <= n_refinements; ++level)
    {
      AffineConstraints<double> boundary;
      boundary.add_lines(level_constraints.get_boundary_indices(level));
      boundary.close();
      matrices[level].initialize(
        make_matrix_free(0.F, boundary, level, update_default),
        level_constraints,
        level);
      matrices[level].compute_diagonal();
      smoother_data[level].preconditioner =
        matrices[level].get_matrix_diagonal_inverse();
      smoother_data[level].degree          = smoother_degree;
      smoother_data[level].smoothing_range = 2 + 2 * smoother_degree;
      // On a uniform mesh the largest eigenvalue is known from the coarse
      // levels.
      if (level > 4)
        {
          smoother_data[level].eig_cg_n_iterations = 0;
          smoother_data[level].max_eigenvalue =
            smoother_data[level - 1].max_eigenvalue;
        }
      else if (level == 4)
        {
          Smoother trial;
          trial.initialize(matrices[level], smoother_data[level]);
          LevelVector vector;
          matrices[level].initialize_dof_vector(vector);
          smoother_data[level].max_eigenvalue =
            trial.estimate_eigenvalues(vector).max_eigenvalue_estimate;
        }
    }
  MGTransferMatrixFree<dim, float> transfer(level_constraints);
  transfer.build(dof_handler);
  mg::SmootherRelaxation<Smoother, LevelVector> smoother;
  smoother.initialize(matrices, smoother_data);
  MGCoarseGridApplySmoother<LevelVector> coarse_solver(smoother);
  const mg::Matrix<LevelVector>          level_matrices(matrices);
  Multigrid<LevelVector>                 multigrid(
    level_matrices, coarse_solver, transfer, smoother, smoother);
  const PreconditionMG<dim, LevelVector, MGTransferMatrixFree<dim, float>>
    preconditioner(dof_handler, multigrid, transfer);
  setup.stop();

  SystemVector rhs;
  matrix.initialize_dof_vector(rhs);
  SystemVector              solution(rhs);
  FEEvaluation<dim, degree> evaluation(*matrix.get_matrix_free());
  for (unsigned int batch = 0;
       batch < matrix.get_matrix_free()->n_cell_batches();
       ++batch)
    {
      evaluation.reinit(batch);
      for (unsigned int q = 0; q < evaluation.n_q_points; ++q)
        {
          VectorizedArray<double> values;
          for (unsigned int lane = 0; lane < values.size(); ++lane)
            {
              Point<dim> point;
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = evaluation.quadrature_point(q)[d][lane];
              values[lane] = right_hand_side.value(point);
            }
          evaluation.submit_value(values, q);
        }
      evaluation.integrate_scatter(EvaluationFlags::values, rhs);
    }

  Timer         solve;
  SolverControl control(100, tolerance * rhs.l2_norm());
  SolverCG<SystemVector>(control).solve(matrix, solution, rhs, preconditioner);
  solve.stop();

  Vector<double> errors;
  VectorTools::integrate_difference(mapping,
                                    dof_handler,
                                    solution,
                                    exact,
                                    errors,
                                    QGauss<dim>(degree + 2),
                                    VectorTools::L2_norm);
  return {dof_handler.n_dofs(),
          control.last_step(),
          setup.wall_time(),
          solve.wall_time(),
          errors.l2_norm()};
}

#endif
