#ifndef dealii_wavelets_tests_performance_taylor_hood_peer_h
#define dealii_wavelets_tests_performance_taylor_hood_peer_h

// Q2-Q1 elements for Stokes flow in the unit square with zero boundary values,
// after step-55: GMRES with a block-triangular preconditioner, one cycle of
// Trilinos's AMG for the velocity and the pressure's mass matrix. The cells are
// equal, so their matrices are computed once, and both components share one
// scalar Laplacian with its AMG.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_rhs.h>

#include "measurement.h"

class TaylorHoodPeer
{
public:
  using Blocks = dealii::BlockVector<double>;

  TaylorHoodPeer(
    const unsigned int                                               level,
    const dealii::TrilinosWrappers::PreconditionAMG::AdditionalData &options)
  {
    using namespace dealii;
    const Timer timer;
    GridGenerator::hyper_cube(triangulation);
    triangulation.refine_global(level);
    velocities.distribute_dofs(FE_Q<2>(2));
    pressures.distribute_dofs(FE_Q<2>(1));
    DoFTools::make_zero_boundary_constraints(velocities, walls);
    walls.close();

    const QGauss<2> gauss(3);
    FEValues<2>     u(velocities.get_fe(),
                  gauss,
                  update_gradients | update_JxW_values);
    FEValues<2>     p(pressures.get_fe(), gauss, update_values);
    u.reinit(triangulation.begin_active());
    p.reinit(triangulation.begin_active());
    const auto assemble = [&](const unsigned int   block,
                              const DoFHandler<2> &rows,
                              const DoFHandler<2> &columns,
                              const auto          &integrand) {
      FullMatrix<double> local(rows.get_fe().n_dofs_per_cell(),
                               columns.get_fe().n_dofs_per_cell());
      for (unsigned int i = 0; i < local.m(); ++i)
        for (unsigned int j = 0; j < local.n(); ++j)
          for (const unsigned int q : u.quadrature_point_indices())
            local(i, j) += integrand(i, j, q) * u.JxW(q);

      const AffineConstraints<double>      none;
      std::vector<types::global_dof_index> row_dofs(local.m());
      std::vector<types::global_dof_index> column_dofs(local.n());
      const auto                           for_each_cell = [&](const auto &f) {
        for (auto row = rows.begin_active(), column = columns.begin_active();
             row != rows.end();
             ++row, ++column)
          {
            row->get_dof_indices(row_dofs);
            column->get_dof_indices(column_dofs);
            f(&rows == &velocities ? walls : none,
              &columns == &velocities ? walls : none);
          }
      };
      DynamicSparsityPattern pattern(rows.n_dofs(), columns.n_dofs());
      for_each_cell([&](const auto &left, const auto &right) {
        left.add_entries_local_to_global(
          row_dofs, right, column_dofs, pattern, false, {});
      });
      patterns[block].copy_from(pattern);
      matrices[block].reinit(patterns[block]);
      for_each_cell([&](const auto &left, const auto &right) {
        left.distribute_local_to_global(
          local, row_dofs, right, column_dofs, matrices[block]);
      });
    };
    for (unsigned int c = 0; c < 2; ++c)
      assemble(c, pressures, velocities, [&](auto i, auto j, auto q) {
        return -p.shape_value(i, q) * u.shape_grad(j, q)[c];
      });
    assemble(laplacian, velocities, velocities, [&](auto i, auto j, auto q) {
      return u.shape_grad(i, q) * u.shape_grad(j, q);
    });
    assemble(mass, pressures, pressures, [&](auto i, auto j, auto q) {
      return p.shape_value(i, q) * p.shape_value(j, q);
    });
    for (const auto &line : walls.get_lines())
      matrices[laplacian].diag_element(line.index) = 1;

    amg.initialize(matrices[laplacian], options);
    inverse_mass.initialize(matrices[mass]);
    setup_seconds = timer.wall_time();
  }

  void
  vmult(Blocks &dst, const Blocks &src) const
  {
    dst.block(2) = 0;
    for (unsigned int c = 0; c < 2; ++c)
      {
        matrices[laplacian].vmult(dst.block(c), src.block(c));
        matrices[c].Tvmult_add(dst.block(c), src.block(2));
        matrices[c].vmult_add(dst.block(2), src.block(c));
      }
  }

  Measurement
  solve(const dealii::Function<2> &force,
        const dealii::Function<2> &exact,
        const double               tolerance) const
  {
    using namespace dealii;
    const auto component = [](const Function<2> &function,
                              const unsigned int c) {
      return ScalarFunctionFromFunctionObject<2>(
        [&function, c](const Point<2> &point) {
          return function.value(point, c);
        });
    };
    Blocks rhs(std::vector<types::global_dof_index>{velocities.n_dofs(),
                                                    velocities.n_dofs(),
                                                    pressures.n_dofs()});
    Blocks solution(rhs);
    for (unsigned int c = 0; c < 2; ++c)
      VectorTools::create_right_hand_side(
        velocities, QGauss<2>(3), component(force, c), rhs.block(c), walls);

    const Timer   timer;
    SolverControl control(1000, tolerance * rhs.l2_norm(), false, false);
    SolverGMRES<Blocks>(control, SolverGMRES<Blocks>::AdditionalData(40, true))
      .solve(*this, solution, rhs, Preconditioner{*this, {}});
    Measurement result{
      rhs.size(), control.last_step(), setup_seconds, timer.wall_time(), 0};

    Vector<double> errors;
    for (unsigned int c = 0; c < 2; ++c)
      {
        VectorTools::integrate_difference(velocities,
                                          solution.block(c),
                                          component(exact, c),
                                          errors,
                                          QGauss<2>(5),
                                          VectorTools::L2_norm);
        result.l2_error = std::hypot(result.l2_error, errors.l2_norm());
      }
    return result;
  }

private:
  struct Preconditioner
  {
    void
    vmult(Blocks &dst, const Blocks &src) const
    {
      peer.inverse_mass.vmult(dst.block(2), src.block(2));
      for (unsigned int c = 0; c < 2; ++c)
        {
          residual = src.block(c);
          peer.matrices[c].Tvmult_add(residual, dst.block(2));
          peer.amg.vmult(dst.block(c), residual);
        }
      dst.block(2) *= -1;
    }

    const TaylorHoodPeer          &peer;
    mutable dealii::Vector<double> residual;
  };

  /** The two blocks of the divergence come first. */
  static constexpr unsigned int laplacian = 2;
  static constexpr unsigned int mass      = 3;

  dealii::Triangulation<2>                    triangulation;
  dealii::DoFHandler<2>                       velocities{triangulation};
  dealii::DoFHandler<2>                       pressures{triangulation};
  dealii::AffineConstraints<double>           walls;
  std::array<dealii::SparsityPattern, 4>      patterns;
  std::array<dealii::SparseMatrix<double>, 4> matrices;
  dealii::TrilinosWrappers::PreconditionAMG   amg;
  dealii::PreconditionSSOR<dealii::SparseMatrix<double>> inverse_mass;
  double                                                 setup_seconds;
};

#endif
