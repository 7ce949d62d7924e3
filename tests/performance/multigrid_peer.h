#ifndef dealii_wavelets_tests_performance_multigrid_peer_h
#define dealii_wavelets_tests_performance_multigrid_peer_h

// deal.II's matrix-free geometric multigrid for Poisson's equation on the unit
// cube with zero boundary values, after step-37: a single-precision V-cycle
// with Chebyshev smoothing inside conjugate gradients.
//
// Debian builds deal.II without SIMD. CMakeLists.txt therefore widens the
// vectors in a copy of config.h, and the matrix-free templates are instantiated
// here and in simd_factories.cpp.

#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/matrix_free/dof_info.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>
#include <deal.II/numerics/vector_tools.h>

#include "measurement.h"

namespace MultigridPeer
{
  using namespace dealii;

  template <typename Number>
  using Field = LinearAlgebra::distributed::Vector<Number>;

  /**
   * MatrixFreeOperators::LaplaceOperator would spend most of the time on its
   * diagonal at a high degree.
   */
  template <int dim, int degree, typename Number>
  class Laplacian : public Wavelets::internal::Observable
  {
  public:
    using value_type = Number;

    void
    reinit(const DoFHandler<dim>           &dof_handler,
           const AffineConstraints<double> &constraints,
           const unsigned int               level)
    {
      using Options = typename MatrixFree<dim, Number>::AdditionalData;
      Options options(Options::none);
      options.mg_level = level;
      data.reinit(MappingQ1<dim>(),
                  dof_handler,
                  constraints,
                  QGauss<1>(degree + 1),
                  options);
    }

    void
    vmult(Field<Number> &dst, const Field<Number> &src) const
    {
      data.template cell_loop<Field<Number>, Field<Number>>(
        [](const auto &cells, auto &to, const auto &from, const auto range) {
          Cell cell(cells);
          for (unsigned int batch = range.first; batch < range.second; ++batch)
            {
              cell.reinit(batch);
              cell.read_dof_values(from);
              apply(cell);
              cell.distribute_local_to_global(to);
            }
        },
        dst,
        src,
        true);
      for (const unsigned int i : data.get_constrained_dofs())
        dst.local_element(i) = src.local_element(i);
    }

    void
    Tvmult(Field<Number> &dst, const Field<Number> &src) const
    {
      vmult(dst, src);
    }

    /** One cell serves all, since the mesh is uniform. */
    auto
    inverse_diagonal() const
    {
      Cell cell(data);
      cell.reinit(0);
      std::vector<Number> local(cell.dofs_per_cell);
      for (unsigned int i = 0; i < local.size(); ++i)
        {
          for (unsigned int j = 0; j < local.size(); ++j)
            cell.begin_dof_values()[j] = Number(i == j);
          apply(cell);
          local[i] = cell.begin_dof_values()[i][0];
        }

      auto           result = std::make_shared<DiagonalMatrix<Field<Number>>>();
      Field<Number> &diagonal = result->get_vector();
      data.initialize_dof_vector(diagonal);
      for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
        {
          cell.reinit(batch);
          std::copy(local.begin(), local.end(), cell.begin_dof_values());
          cell.distribute_local_to_global(diagonal);
        }
      for (Number &entry : diagonal)
        entry = entry > 0 ? 1 / entry : 1;
      return result;
    }

    types::global_dof_index
    m() const
    {
      return data.get_vector_partitioner()->size();
    }

    /** PreconditionChebyshev names it, but has the diagonal already. */
    Number
    el(unsigned int, unsigned int) const
    {
      throw ExcNotImplemented();
    }

  private:
    using Cell = FEEvaluation<dim, degree, degree + 1, 1, Number>;

    static void
    apply(Cell &cell)
    {
      cell.evaluate(EvaluationFlags::gradients);
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        cell.submit_gradient(cell.get_gradient(q), q);
      cell.integrate(EvaluationFlags::gradients);
    }

    MatrixFree<dim, Number> data;
  };

  /** To 1e-10, on `n_cells` cells in each direction. */
  template <int dim, int degree>
  Measurement
  solve(const unsigned int   n_cells,
        const Function<dim> &right_hand_side,
        const Function<dim> &exact)
  {
    using LevelMatrix = Laplacian<dim, degree, float>;
    using Smoother    = PreconditionChebyshev<LevelMatrix, Field<float>>;
    using Transfer    = MGTransferMatrixFree<dim, float>;

    Timer        setup;
    unsigned int top = 0;
    while ((n_cells >> top) % 2 == 0)
      ++top;
    Triangulation<dim> mesh(
      Triangulation<dim>::limit_level_difference_at_vertices);
    GridGenerator::subdivided_hyper_cube(mesh, n_cells >> top);
    mesh.refine_global(top);
    DoFHandler<dim> dof_handler(mesh);
    dof_handler.distribute_dofs(FE_Q<dim>(degree));
    dof_handler.distribute_mg_dofs();
    AffineConstraints<double> constraints;
    DoFTools::make_zero_boundary_constraints(dof_handler, constraints);
    constraints.close();
    Laplacian<dim, degree, double> matrix;
    matrix.reinit(dof_handler, constraints, numbers::invalid_unsigned_int);

    MGConstrainedDoFs boundary;
    boundary.initialize(dof_handler);
    boundary.make_zero_boundary_constraints(dof_handler, {0});
    MGLevelObject<LevelMatrix>                       matrices(0, top);
    MGLevelObject<typename Smoother::AdditionalData> smoothing(0, top);
    for (unsigned int level = 0; level <= top; ++level)
      {
        AffineConstraints<double> level_constraints;
        for (const auto i : boundary.get_boundary_indices(level))
          Wavelets::internal::add_constraint(level_constraints, i, {}, 0);
        level_constraints.close();
        matrices[level].reinit(dof_handler, level_constraints, level);
        // On the coarsest level, Chebyshev's iteration is the solver.
        auto &options           = smoothing[level];
        options.smoothing_range = level == 0 ? 1e-2 : 15;
        options.degree = level == 0 ? numbers::invalid_unsigned_int : 4;
        options.eig_cg_n_iterations = level == 0 ? 60 : 10;
        options.preconditioner      = matrices[level].inverse_diagonal();
      }
    Transfer transfer(boundary);
    transfer.build(dof_handler);
    mg::SmootherRelaxation<Smoother, Field<float>> smoother;
    smoother.initialize(matrices, smoothing);
    MGCoarseGridApplySmoother<Field<float>> coarse_solver(smoother);
    const mg::Matrix<Field<float>>          level_matrices(matrices);
    Multigrid<Field<float>>                 cycle(
      level_matrices, coarse_solver, transfer, smoother, smoother);
    const PreconditionMG<dim, Field<float>, Transfer> preconditioner(
      dof_handler, cycle, transfer);
    setup.stop();

    Field<double> rhs(dof_handler.n_dofs());
    Field<double> solution(rhs);
    VectorTools::create_right_hand_side(
      dof_handler, QGauss<dim>(degree + 1), right_hand_side, rhs, constraints);

    Timer         solving;
    SolverControl control(500, 1e-10 * rhs.l2_norm(), false, false);
    SolverCG<Field<double>>(control).solve(matrix,
                                           solution,
                                           rhs,
                                           preconditioner);
    solving.stop();

    Vector<double> errors;
    VectorTools::integrate_difference(dof_handler,
                                      solution,
                                      exact,
                                      errors,
                                      QGauss<dim>(degree + 2),
                                      VectorTools::L2_norm);
    return {dof_handler.n_dofs(),
            control.last_step(),
            setup.wall_time(),
            solving.wall_time(),
            errors.l2_norm()};
  }

// clang-tidy checks the template as written. Its instances, with deal.II's
// kernels, would take it more than a quarter of an hour.
#ifdef __clang_analyzer__
  extern template decltype(solve<2, 2>) solve<2, 2>;
  extern template decltype(solve<2, 8>) solve<2, 8>;
  extern template decltype(solve<3, 2>) solve<3, 2>;
  extern template decltype(solve<3, 8>) solve<3, 8>;
#endif
} // namespace MultigridPeer

#endif
