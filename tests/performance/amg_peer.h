#ifndef dealii_wavelets_tests_performance_amg_peer_h
#define dealii_wavelets_tests_performance_amg_peer_h

// Assembled elements for Poisson's equation, with CG and Trilinos's AMG at the
// best of four settings. The mesh and the load are not timed. A run that
// measures the error tries one setting.

#include <dealii_wavelets/space/errors.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_rhs.h>

#include "measurement.h"

inline Measurement
solve_with_amg(const dealii::Mapping<2>       &mapping,
               const dealii::Triangulation<2> &triangulation,
               const dealii::FiniteElement<2> &fe,
               const dealii::Function<2>      &right_hand_side,
               const dealii::Function<2>      &exact,
               const bool                      with_error)
{
  using namespace dealii;
  const auto shape = fe.reference_cell();

  Timer         assembly;
  DoFHandler<2> dof_handler(triangulation);
  dof_handler.distribute_dofs(fe);
  AffineConstraints<double> constraints;
  VectorTools::interpolate_boundary_values(
    mapping, dof_handler, 0, exact, constraints);
  constraints.close();
  DynamicSparsityPattern couplings(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> matrix(pattern);
  Vector<double>       rhs(dof_handler.n_dofs());

  const unsigned int                   n = fe.n_dofs_per_cell();
  FEValues<2>                          values(mapping,
                     fe,
                     shape.get_gauss_type_quadrature<2>(fe.degree + 1),
                     update_gradients | update_JxW_values);
  FullMatrix<double>                   local(n, n);
  const Vector<double>                 no_load(n);
  std::vector<types::global_dof_index> indices(n);
  for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      if (values.get_cell_similarity() != CellSimilarity::translation)
        {
          local = 0;
          for (const unsigned int q : values.quadrature_point_indices())
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int j = 0; j < n; ++j)
                local(i, j) += values.shape_grad(i, q) *
                               values.shape_grad(j, q) * values.JxW(q);
        }
      cell->get_dof_indices(indices);
      constraints.distribute_local_to_global(
        local, no_load, indices, matrix, rhs);
    }
  assembly.stop();
  Vector<double> load(rhs.size());
  VectorTools::create_right_hand_side(mapping,
                                      dof_handler,
                                      shape.get_gauss_type_quadrature<2>(
                                        fe.degree + 1),
                                      right_hand_side,
                                      load,
                                      constraints);
  rhs += load;

  std::vector<Measurement> runs;
  Vector<double>           solution(rhs.size());
  for (const auto &[smoother, sweeps] :
       {std::pair("Chebyshev", 2U), {"symmetric Gauss-Seidel", 1}})
    for (const double threshold : {0.02, 0.06})
      {
        if (with_error && !runs.empty())
          break;
        TrilinosWrappers::PreconditionAMG::AdditionalData options(
          true, fe.degree > 1, 1, false, threshold);
        options.smoother_type   = smoother;
        options.smoother_sweeps = sweeps;
        Timer                             setup;
        TrilinosWrappers::PreconditionAMG amg;
        amg.initialize(matrix, options);
        setup.stop();
        const Timer   solve;
        SolverControl control(1000, 1e-10 * rhs.l2_norm(), false, false);
        solution = 0;
        SolverCG<>(control).solve(matrix, solution, rhs, amg);
        runs.push_back({rhs.size(),
                        control.last_step(),
                        assembly.wall_time() + setup.wall_time(),
                        solve.wall_time(),
                        0});
      }
  constraints.distribute(solution);
  Measurement best = fastest(runs);
  if (with_error)
    best.l2_error =
      Wavelets::compute_errors(mapping, dof_handler, solution, exact)
        .absolute.l2;
  return best;
}

#endif
