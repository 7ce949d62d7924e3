#ifndef dealii_wavelets_tests_performance_multigrid_peer_h
#define dealii_wavelets_tests_performance_multigrid_peer_h

// deal.II's matrix-free geometric multigrid for -div(a grad u) = f on the unit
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
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <fstream>

#include "measurement.h"

template <int dim, typename Lanes>
Lanes
values_at(const dealii::Function<dim>     &function,
          const dealii::Point<dim, Lanes> &points)
{
  Lanes values;
  for (unsigned int lane = 0; lane < values.size(); ++lane)
    {
      dealii::Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = points[d][lane];
      values[lane] = function.value(point);
    }
  return values;
}

template <int dim, int degree>
Measurement
solve_with_multigrid(const unsigned int           n_refinements,
                     const dealii::Function<dim> &right_hand_side,
                     const dealii::Function<dim> &exact,
                     const double                 tolerance,
                     const unsigned int           smoother_degree,
                     const dealii::Function<dim> *coefficient = nullptr,
                     const std::string           &output_file = "")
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
        update_gradients | update_JxW_values | flags |
        (coefficient != nullptr ? update_quadrature_points : update_default);
      options.mg_level            = level;
      options.store_plain_indices = false;
      auto data                   = std::make_shared<Data>();
      data->reinit(
        mapping, dof_handler, constraints, QGauss<1>(degree + 1), options);
      return data;
    };
  const auto set_coefficient = [&](auto &matrix, auto number) {
    using Number = decltype(number);
    if (coefficient == nullptr)
      return;
    const auto &data = *matrix.get_matrix_free();
    FEEvaluation<dim, degree, degree + 1, 1, Number> evaluation(data);
    auto table = std::make_shared<Table<2, VectorizedArray<Number>>>(
      data.n_cell_batches(), evaluation.n_q_points);
    for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
      {
        evaluation.reinit(batch);
        for (unsigned int q = 0; q < evaluation.n_q_points; ++q)
          (*table)(batch, q) =
            values_at(*coefficient, evaluation.quadrature_point(q));
      }
    matrix.set_coefficient(table);
  };
  AffineConstraints<double> constraints;
  DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
  constraints.close();
  MatrixFreeOperators::LaplaceOperator<dim, degree> matrix;
  matrix.initialize(make_matrix_free(
    0., constraints, numbers::invalid_unsigned_int, update_quadrature_points));

  set_coefficient(matrix, 0.);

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
      set_coefficient(matrices[level], 0.F);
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
        evaluation.submit_value(values_at(right_hand_side,
                                          evaluation.quadrature_point(q)),
                                q);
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
  if (!output_file.empty())
    {
      DataOut<dim>          out;
      DataOutBase::VtkFlags flags;
      flags.compression_level = decltype(flags.compression_level)::best_speed;
      out.set_flags(flags);
      out.add_data_vector(dof_handler, solution, "solution");
      out.build_patches(degree);
      std::ofstream file(output_file);
      out.write_vtu(file);
    }
  return {dof_handler.n_dofs(),
          control.last_step(),
          setup.wall_time(),
          solve.wall_time(),
          errors.l2_norm()};
}

// clang-tidy checks the template as written. Its instances, with deal.II's
// kernels, would take it more than a quarter of an hour.
#ifdef __clang_analyzer__
extern template decltype(solve_with_multigrid<2, 2>) solve_with_multigrid<2, 2>;
extern template decltype(solve_with_multigrid<2, 3>) solve_with_multigrid<2, 3>;
extern template decltype(solve_with_multigrid<3, 2>) solve_with_multigrid<3, 2>;
#endif

#endif
