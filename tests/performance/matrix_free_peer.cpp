#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>
#include <deal.II/numerics/vector_tools.h>

#include "matrix_free_operator.h"

namespace MatrixFreePeer
{
  namespace
  {
    /** The mesh, the unknowns and the V-cycle of a problem. */
    template <int dim, int n_components>
    class Discretisation
    {
    public:
      Discretisation(const Problem<dim, n_components> &problem,
                     const unsigned int                degree)
      {
        problem.make_mesh(mesh);
        mapping.emplace(
          mesh.get_manifold_ids()[0] == numbers::flat_manifold_id ? 1 : degree);
        if constexpr (n_components == 1)
          dofs.distribute_dofs(FE_Q<dim>(degree));
        else
          dofs.distribute_dofs(FESystem<dim>(FE_Q<dim>(degree), n_components));
        dofs.distribute_mg_dofs();
        DoFTools::make_zero_boundary_constraints(dofs, 0, constraints);
        constraints.close();

        boundary.initialize(dofs);
        boundary.make_zero_boundary_constraints(dofs, {0});
        const unsigned int top = mesh.n_levels() - 1;
        matrices.resize(0, top);
        MGLevelObject<typename Smoother::AdditionalData> smoothing(0, top);
        for (unsigned int level = 0; level <= top; ++level)
          {
            AffineConstraints<double> fixed;
            for (const auto i : boundary.get_boundary_indices(level))
              Wavelets::internal::add_constraint(fixed, i, {}, 0);
            fixed.close();
            matrices[level].reinit(problem, *mapping, dofs, fixed, level);
            // Chebyshev's iteration solves the coarsest level, unless that is
            // the only one and the outer iteration does it better.
            const bool solves       = level == 0 && (top > 0 || dim == 2);
            auto      &options      = smoothing[level];
            options.smoothing_range = solves ? 1e-2 : top > 0 ? 15 : 40;
            options.degree = solves ? numbers::invalid_unsigned_int : 4;
            options.eig_cg_n_iterations = solves ? 60 : 10;
            options.preconditioner      = matrices[level].inverse_diagonal();
          }
        transfer.initialize_constraints(boundary);
        transfer.build(dofs);
        smoother.initialize(matrices, smoothing);
        coarse_solver.initialize(smoother);
        level_matrices.initialize(matrices);
        cycle.emplace(
          level_matrices, coarse_solver, transfer, smoother, smoother, 0, top);
        preconditioner.emplace(dofs, *cycle, transfer);
      }

      /** The root of what `squared_error` sums to. */
      double
      error(const Problem<dim, n_components> &problem,
            const Field<double>              &solution) const
      {
        using Options = typename MatrixFree<dim, double>::AdditionalData;
        Options options(Options::none);
        options.mapping_update_flags |= update_quadrature_points;
        MatrixFree<dim, double> data;
        data.reinit(*mapping,
                    dofs,
                    constraints,
                    QGauss<1>(dofs.get_fe().degree + 2),
                    options);
        FEEvaluation<dim, -1, 0, n_components> cells(data);
        double                                 sum = 0;
        for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
          for_each_point(cells, batch, [&](auto q, auto lane, const auto &x) {
            if (q == 0 && lane == 0)
              {
                cells.read_dof_values_plain(solution);
                cells.evaluate(EvaluationFlags::values |
                               EvaluationFlags::gradients);
              }
            const auto all_values    = cells.get_value(q);
            const auto all_gradients = cells.get_gradient(q);
            typename Problem<dim, n_components>::Values    values;
            typename Problem<dim, n_components>::Gradients gradients;
            for (unsigned int c = 0; c < n_components; ++c)
              {
                values[c] = component<n_components>(all_values, c)[lane];
                for (unsigned int d = 0; d < dim; ++d)
                  gradients[c][d] =
                    component<n_components>(all_gradients, c)[d][lane];
              }
            sum +=
              problem.squared_error(x, values, gradients, cells.JxW(q)[lane]);
          });
        return std::sqrt(sum);
      }

      Triangulation<dim> mesh{
        Triangulation<dim>::limit_level_difference_at_vertices};
      std::optional<MappingQ<dim>> mapping;
      DoFHandler<dim>              dofs{mesh};
      AffineConstraints<double>    constraints;

    private:
      using LevelMatrix = Operator<dim, n_components, float>;
      using Smoother    = PreconditionChebyshev<LevelMatrix, Field<float>>;
      using Transfer    = MGTransferMatrixFree<dim, float>;

      MGConstrainedDoFs                              boundary;
      MGLevelObject<LevelMatrix>                     matrices;
      Transfer                                       transfer;
      mg::SmootherRelaxation<Smoother, Field<float>> smoother;
      MGCoarseGridApplySmoother<Field<float>>        coarse_solver;
      mg::Matrix<Field<float>>                       level_matrices;
      std::optional<Multigrid<Field<float>>>         cycle;

    public:
      std::optional<PreconditionMG<dim, Field<float>, Transfer>> preconditioner;
    };

    /** Submit a function's values on a batch of cells. */
    template <int n_components, typename Cells>
    void
    submit_load(Cells                            &cells,
                const unsigned int                batch,
                const Function<Cells::dimension> &load)
    {
      typename Cells::value_type values{};
      for_each_point(cells, batch, [&](auto q, auto lane, const auto &x) {
        for (unsigned int c = 0; c < n_components; ++c)
          component<n_components>(values, c)[lane] = load.value(x, c);
        cells.submit_value(values, q);
      });
    }

    /** The loads, less the image of the boundary values. */
    template <int dim, int n_components>
    Field<double>
    right_hand_side(const Problem<dim, n_components>          &problem,
                    const Discretisation<dim, n_components>   &level,
                    const Operator<dim, n_components, double> &matrix,
                    const Field<double>                       &lifting)
    {
      Field<double> rhs(lifting.size());
      if (problem.traction != nullptr)
        {
          Vector<double> tractions(rhs.size());
          VectorTools::create_boundary_right_hand_side(
            *level.mapping,
            level.dofs,
            QGauss<dim - 1>(level.dofs.get_fe().degree + 1),
            *problem.traction,
            tractions,
            {1});
          std::copy(tractions.begin(), tractions.end(), rhs.begin());
        }
      FEEvaluation<dim, -1, 0, n_components> cells(matrix.data);
      for (unsigned int batch = 0; batch < matrix.data.n_cell_batches();
           ++batch)
        {
          cells.reinit(batch);
          cells.read_dof_values_plain(lifting);
          cells.evaluate(EvaluationFlags::gradients);
          for (unsigned int q = 0; q < cells.n_q_points; ++q)
            cells.submit_gradient(-matrix.flux(cells.get_gradient(q),
                                               batch * cells.n_q_points + q),
                                  q);
          submit_load<n_components>(cells, batch, *problem.load);
          cells.integrate(EvaluationFlags::values | EvaluationFlags::gradients);
          cells.distribute_local_to_global(rhs);
        }
      return rhs;
    }

    using Blocks = LinearAlgebra::distributed::BlockVector<double>;

    /** Each component of the velocity is a block, and the pressure the last. */
    template <int dim>
    struct StokesOperator
    {
      void
      vmult(Blocks &dst, const Blocks &src) const
      {
        dst = 0;
        with_fixed_degree(
          data.get_dof_handler().get_fe().degree, [&](const auto fixed) {
            constexpr int                    p = fixed.value;
            FEEvaluation<dim, p, p + 1, dim> u(data, 0);
            FEEvaluation<dim, p - 1, p + 1>  pressure(data, 1);
            for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
              {
                u.reinit(batch);
                u.read_dof_values(src);
                u.evaluate(EvaluationFlags::gradients);
                pressure.reinit(batch);
                pressure.read_dof_values(src.block(dim));
                pressure.evaluate(EvaluationFlags::values);
                for (unsigned int q = 0; q < u.static_n_q_points; ++q)
                  {
                    auto       flux       = u.get_gradient(q);
                    const auto divergence = trace(flux);
                    for (unsigned int d = 0; d < dim; ++d)
                      flux[d][d] -= pressure.get_value(q);
                    u.submit_gradient(flux, q);
                    pressure.submit_value(-divergence, q);
                  }
                u.integrate(EvaluationFlags::gradients);
                u.distribute_local_to_global(dst);
                pressure.integrate(EvaluationFlags::values);
                pressure.distribute_local_to_global(dst.block(dim));
              }
          });
      }

      MatrixFree<dim, double> data;
    };

    /** The pressure's mass matrix is the identity over the number of cells. */
    template <int dim>
    struct StokesPreconditioner
    {
      void
      vmult(Blocks &dst, const Blocks &src) const
      {
        dst = 0;
        dst.block(dim).equ(-1. * laplacian.mesh.n_active_cells(),
                           src.block(dim));
        matrix.vmult(residual, dst);
        residual.sadd(-1, src);
        for (unsigned int c = 0; c < dim; ++c)
          laplacian.preconditioner->vmult(dst.block(c), residual.block(c));
      }

      const StokesOperator<dim>    &matrix;
      const Discretisation<dim, 1> &laplacian;
      mutable Blocks                residual;
    };
  } // namespace

  unsigned int
  n_lanes()
  {
    return VectorizedArray<double>::size();
  }

  template <int dim>
  std::function<void(Triangulation<dim> &)>
  unit_cube(const unsigned int n_cells)
  {
    return [n_cells](Triangulation<dim> &mesh) {
      GridGenerator::subdivided_hyper_cube(mesh,
                                           n_cells >> n_halvings(n_cells));
      mesh.refine_global(n_halvings(n_cells));
    };
  }

  template <int dim, int n_components>
  Measurement
  solve(const Problem<dim, n_components> &problem, const unsigned int degree)
  {
    Timer                                   setup;
    const Discretisation<dim, n_components> level(problem, degree);
    Operator<dim, n_components, double>     matrix;
    matrix.reinit(problem, *level.mapping, level.dofs, level.constraints);
    setup.stop();

    std::map<types::global_dof_index, double> boundary_values;
    if (problem.boundary_values != nullptr)
      VectorTools::interpolate_boundary_values(*level.mapping,
                                               level.dofs,
                                               0,
                                               *problem.boundary_values,
                                               boundary_values);
    Field<double> solution(level.dofs.n_dofs());
    const auto    set_boundary_values = [&] {
      for (const auto &[i, value] : boundary_values)
        solution[i] = value;
    };
    set_boundary_values();
    const Field<double> rhs = right_hand_side(problem, level, matrix, solution);
    solution                = 0;

    Timer         solving;
    SolverControl control(1000,
                          problem.tolerance * rhs.l2_norm(),
                          false,
                          false);
    SolverCG<Field<double>>(control).solve(matrix,
                                           solution,
                                           rhs,
                                           *level.preconditioner);
    solving.stop();
    set_boundary_values();
    return {solution.size(),
            control.last_step(),
            setup.wall_time(),
            solving.wall_time(),
            problem.squared_error ? level.error(problem, solution) : 0};
  }

  template <int dim>
  Measurement
  solve_stokes(const Function<dim> &force,
               const Function<dim> &velocity,
               const unsigned int   degree,
               const unsigned int   n_cells,
               const double         tolerance)
  {
    Timer                        setup;
    Problem<dim>                 scalar{unit_cube<dim>(n_cells)};
    const Discretisation<dim, 1> laplacian(scalar, degree);
    DoFHandler<dim>              pressures(laplacian.mesh);
    pressures.distribute_dofs(FE_DGP<dim>(degree - 1));
    AffineConstraints<double> none;
    none.close();
    using Options = typename MatrixFree<dim, double>::AdditionalData;
    Options options(Options::none);
    options.mapping_update_flags |= update_quadrature_points;
    StokesOperator<dim> matrix;
    matrix.data.reinit(
      *laplacian.mapping,
      std::vector<const DoFHandler<dim> *>{&laplacian.dofs, &pressures},
      std::vector<const AffineConstraints<double> *>{&laplacian.constraints,
                                                     &none},
      QGauss<1>(degree + 1),
      options);
    setup.stop();

    std::vector<types::global_dof_index> sizes(dim, laplacian.dofs.n_dofs());
    sizes.push_back(pressures.n_dofs());
    Blocks                        solution(sizes);
    Blocks                        rhs(sizes);
    FEEvaluation<dim, -1, 0, dim> cells(matrix.data);
    for (unsigned int batch = 0; batch < matrix.data.n_cell_batches(); ++batch)
      {
        submit_load<dim>(cells, batch, force);
        cells.integrate(EvaluationFlags::values);
        cells.distribute_local_to_global(rhs);
      }

    Timer         solving;
    SolverControl control(1000, tolerance * rhs.l2_norm(), false, false);
    SolverFGMRES<Blocks>(control, SolverFGMRES<Blocks>::AdditionalData(60))
      .solve(matrix,
             solution,
             rhs,
             StokesPreconditioner<dim>{matrix, laplacian, rhs});
    solving.stop();

    double error = 0;
    for (unsigned int c = 0; c < dim; ++c)
      {
        scalar.squared_error =
          [&](const auto &x, const auto &u, const auto &, const double weight) {
            return weight * std::pow(u[0] - velocity.value(x, c), 2);
          };
        error = std::hypot(error, laplacian.error(scalar, solution.block(c)));
      }
    return {solution.size(),
            control.last_step(),
            setup.wall_time(),
            solving.wall_time(),
            error};
  }

// clang-tidy checks the templates as written. Their instances, with deal.II's
// kernels, would take it more than a quarter of an hour.
#ifndef __clang_analyzer__
  template decltype(unit_cube<2>)    unit_cube<2>;
  template decltype(unit_cube<3>)    unit_cube<3>;
  template decltype(solve<2, 1>)     solve<2, 1>;
  template decltype(solve<3, 1>)     solve<3, 1>;
  template decltype(solve<3, 3>)     solve<3, 3>;
  template decltype(solve_stokes<2>) solve_stokes<2>;
#endif
} // namespace MatrixFreePeer
