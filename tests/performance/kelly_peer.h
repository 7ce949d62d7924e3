#ifndef dealii_wavelets_tests_performance_kelly_peer_h
#define dealii_wavelets_tests_performance_kelly_peer_h

// A singular corner by the adaptive loops of deal.II's step-6 and step-27, with
// Kelly's estimator. All cells are cubes, so those of one degree share their
// matrix. The loop is stopped by the true error, which is not timed.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_series.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/hp/refinement.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/smoothness_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include "../adaptivity/corners.h"
#include "measurement.h"

using namespace dealii;

template <int dim>
class KellyPeer
{
public:
  struct Settings
  {
    /** With more than one degree, the method is that of step-27. */
    unsigned int lowest_degree;
    unsigned int highest_degree;
    /** The share of the cells that is refined, or if negative of the error. */
    double fraction;
    /** The threshold of AMG's aggregation, or zero for UMFPACK. */
    double aggregation;
  };

  explicit KellyPeer(const Settings &settings)
    : settings(settings)
  {
    for (unsigned int degree = settings.lowest_degree;
         degree <= settings.highest_degree;
         ++degree)
      {
        elements.push_back(FE_Q<dim>(degree));
        rules.push_back(QGauss<dim>(degree + 1));
        face_rules.push_back(QGauss<dim - 1>(degree + 1));
        error_rules.push_back(QGauss<dim>(degree + 2));
      }
  }

  /**
   * Refine until the H1 error is small enough, or the time is up. The
   * iterations are the cycles.
   */
  Measurement
  solve(const double error, const double max_seconds)
  {
    Timer all;
    Timer solving;
    solving.reset();
    Point<dim>       upper;
    std::vector<int> removed(dim, 1);
    removed[0] = -1;
    for (unsigned int d = 0; d < dim; ++d)
      upper[d] = 1;
    GridGenerator::subdivided_hyper_L(
      mesh, std::vector<unsigned int>(dim, 2), -upper, upper, removed);
    mesh.refine_global(dim == 2 ? 1 : 0);
    for (unsigned int cycle = 1;; ++cycle)
      {
        dofs.distribute_dofs(elements);
        AffineConstraints<double> constraints;
        DoFTools::make_hanging_node_constraints(dofs, constraints);
        VectorTools::interpolate_boundary_values(dofs, 0, exact, constraints);
        constraints.close();
        DynamicSparsityPattern couplings(dofs.n_dofs());
        DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
        SparsityPattern pattern;
        pattern.copy_from(couplings);
        SparseMatrix<double> matrix(pattern);
        Vector<double>       u(dofs.n_dofs());
        assemble(constraints, matrix, u);
        solving.start();
        invert(matrix, u, error);
        constraints.distribute(u);
        solving.stop();

        all.stop();
        Vector<double> errors;
        VectorTools::integrate_difference(
          dofs, u, exact, errors, error_rules, VectorTools::H1_norm);
        if (errors.l2_norm() <= error || all.wall_time() > max_seconds)
          return {u.size(),
                  cycle,
                  all.wall_time() - solving.wall_time(),
                  solving.wall_time(),
                  errors.l2_norm()};
        all.start();
        refine(u);
      }
  }

private:
  void
  assemble(const AffineConstraints<double> &constraints,
           SparseMatrix<double>            &matrix,
           Vector<double>                  &rhs)
  {
    hp::FEValues<dim>                    all_values(elements,
                                 rules,
                                 update_values | update_quadrature_points |
                                   update_JxW_values);
    std::vector<types::global_dof_index> indices;
    FullMatrix<double>                   local;
    Vector<double>                       load;
    for (const auto &cell : dofs.active_cell_iterators())
      {
        local = unit_matrix(cell->active_fe_index());
        load.reinit(local.m());
        if (dim == 3)
          {
            local *= cell->extent_in_direction(0);
            all_values.reinit(cell);
            const FEValues<dim> &values = all_values.get_present_fe_values();
            for (const unsigned int q : values.quadrature_point_indices())
              {
                const double f =
                  exact.load(values.quadrature_point(q)) * values.JxW(q);
                for (const unsigned int i : values.dof_indices())
                  load[i] += f * values.shape_value(i, q);
              }
          }
        indices.resize(local.m());
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(
          local, load, indices, matrix, rhs);
      }
  }

  const FullMatrix<double> &
  unit_matrix(const unsigned int k)
  {
    FullMatrix<double> &matrix = unit_matrices[k];
    if (!matrix.empty())
      return matrix;
    FullMatrix<double> gradients(dim * rules[k].size(),
                                 elements[k].n_dofs_per_cell());
    for (unsigned int q = 0; q < rules[k].size(); ++q)
      for (unsigned int i = 0; i < gradients.n(); ++i)
        {
          const Tensor<1, dim> gradient =
            elements[k].shape_grad(i, rules[k].point(q));
          for (unsigned int d = 0; d < dim; ++d)
            gradients(dim * q + d, i) =
              std::sqrt(rules[k].weight(q)) * gradient[d];
        }
    matrix.reinit(gradients.n(), gradients.n());
    gradients.Tmmult(matrix, gradients);
    return matrix;
  }

  void
  invert(const SparseMatrix<double> &matrix,
         Vector<double>             &u,
         const double                error) const
  {
    if (settings.aggregation == 0)
      return SparseDirectUMFPACK().solve(matrix, u);
    TrilinosWrappers::PreconditionAMG::AdditionalData options(
      true, true, 1, false, settings.aggregation);
    options.smoother_type   = "symmetric Gauss-Seidel";
    options.smoother_sweeps = 1;
    TrilinosWrappers::PreconditionAMG amg;
    amg.initialize(matrix, options);
    // This leaves the error as it is, within a percent.
    const Vector<double> rhs = u;
    SolverControl        control(1000, 0.03 * error, false, false);
    u = 0;
    SolverCG<>(control).solve(matrix, u, rhs, amg);
  }

  void
  refine(const Vector<double> &u)
  {
    Vector<float> estimates(mesh.n_active_cells());
    KellyErrorEstimator<dim>::estimate(dofs, face_rules, {}, u, estimates);
    if (settings.fraction > 0)
      GridRefinement::refine_and_coarsen_fixed_number(mesh,
                                                      estimates,
                                                      settings.fraction,
                                                      0);
    else
      GridRefinement::refine_and_coarsen_fixed_fraction(mesh,
                                                        estimates,
                                                        -settings.fraction,
                                                        0);
    if (elements.size() > 1)
      {
        if (!series)
          series.emplace(
            SmoothnessEstimator::Fourier::default_fe_series(elements));
        Vector<float> smoothness;
        SmoothnessEstimator::Fourier::coefficient_decay(
          *series, dofs, u, smoothness, VectorTools::Linfty_norm, 1e-10, true);
        hp::Refinement::p_adaptivity_from_relative_threshold(dofs,
                                                             smoothness,
                                                             0.2,
                                                             0.2);
        hp::Refinement::choose_p_over_h(dofs);
        mesh.prepare_coarsening_and_refinement();
        hp::Refinement::limit_p_level_difference(dofs);
      }
    mesh.execute_coarsening_and_refinement();
  }

  const Settings                             settings;
  const CornerSingularity<dim>               exact{};
  Triangulation<dim>                         mesh;
  hp::FECollection<dim>                      elements;
  DoFHandler<dim>                            dofs{mesh};
  hp::QCollection<dim>                       rules;
  hp::QCollection<dim - 1>                   face_rules;
  hp::QCollection<dim>                       error_rules;
  std::map<unsigned int, FullMatrix<double>> unit_matrices;
  std::optional<FESeries::Fourier<dim>>      series;
};

#endif
