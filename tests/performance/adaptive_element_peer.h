#ifndef dealii_wavelets_tests_performance_adaptive_element_peer_h
#define dealii_wavelets_tests_performance_adaptive_element_peer_h

// Kirsch's plate by the adaptive loop of deal.II's step-6, with elements of any
// degree, Kelly's estimator and UMFPACK. As with the wavelets, the mesh fills
// the square, the hole is soft, and cut cells have their own quadrature. Uncut
// cells share their matrix, and those of the others are products in BLAS.

#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include "../adaptive/uniform_plate.h"
#include "measurement.h"

class AdaptiveElementPeer
{
public:
  explicit AdaptiveElementPeer(const unsigned int degree)
    : fe(FE_Q<2>(degree), 2)
    , line_rule(QGauss<1>(degree + 2))
  {}

  /**
   * Refine until the relative error in the energy is small enough. All but that
   * error is timed, and the iterations are the cycles.
   */
  Measurement
  solve(const double error)
  {
    Timer all;
    Timer solving;
    solving.reset();
    GridGenerator::hyper_cube(mesh, 0, 1, true);
    mesh.refine_global(2);
    const FullMatrix<double> solid = cell_matrix(QGauss<2>(fe.degree + 1));
    for (unsigned int cycle = 1;; ++cycle)
      {
        dofs.distribute_dofs(fe);
        const AffineConstraints<double> constraints = make_constraints();
        DynamicSparsityPattern          couplings(dofs.n_dofs());
        DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
        SparsityPattern pattern;
        pattern.copy_from(couplings);
        SparseMatrix<double> matrix(pattern);
        Vector<double>       u(dofs.n_dofs());
        assemble(solid, constraints, matrix, u);
        solving.start();
        SparseDirectUMFPACK().solve(matrix, u);
        constraints.distribute(u);
        solving.stop();

        all.stop();
        if (const double reached = energy_error(u); reached <= error)
          return {u.size(),
                  cycle,
                  all.wall_time() - solving.wall_time(),
                  solving.wall_time(),
                  reached};
        AssertThrow(cycle < 30, ExcMessage("The error does not fall."));
        all.start();
        refine(u);
      }
  }

private:
  using Cell = DoFHandler<2>::active_cell_iterator;

  static constexpr double mu     = 1 / 2.6;
  static constexpr double lambda = 0.3 / 0.91;

  /** In 2D the cell's size drops out. */
  FullMatrix<double>
  cell_matrix(const Quadrature<2> &rule) const
  {
    // The energy is the sum of the squares of three strains at each point.
    FullMatrix<double> strains(3UL * rule.size(), fe.n_dofs_per_cell());
    for (std::size_t q = 0; q < rule.size(); ++q)
      for (unsigned int i = 0; i < strains.n(); ++i)
        {
          const auto [c, shape] = fe.system_to_component_index(i);
          const Tensor<1, 2> gradient =
            std::sqrt(rule.weight(q)) *
            fe.base_element(0).shape_grad(shape, rule.point(q));
          strains(3 * q, i) = std::sqrt(lambda + mu) * gradient[c];
          strains(3 * q + 1, i) =
            std::sqrt(mu) * gradient[c] * (c == 0 ? 1 : -1);
          strains(3 * q + 2, i) = std::sqrt(mu) * gradient[1 - c];
        }
    FullMatrix<double> matrix(strains.n());
    strains.Tmmult(matrix, strains);
    return matrix;
  }

  AffineConstraints<double>
  make_constraints() const
  {
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    for (const unsigned int c : {0, 1})
      DoFTools::make_zero_boundary_constraints(
        dofs,
        2 * c,
        constraints,
        fe.component_mask(FEValuesExtractors::Scalar(c)));
    constraints.close();
    return constraints;
  }

  void
  assemble(const FullMatrix<double>        &solid,
           const AffineConstraints<double> &constraints,
           SparseMatrix<double>            &matrix,
           Vector<double>                  &rhs)
  {
    const Plate    plate;
    Vector<double> loads(rhs.size());
    for (const auto &[id, traction] :
         {std::pair(1U, &plate.on_right), {3U, &plate.on_top}})
      {
        VectorTools::create_boundary_right_hand_side(
          dofs, QGauss<1>(fe.degree + 2), *traction, loads, {id});
        rhs += loads;
      }
    constraints.condense(rhs);

    FullMatrix<double>                   own(solid.m());
    std::vector<types::global_dof_index> indices(solid.m());
    for (const Cell &cell : dofs.active_cell_iterators())
      {
        const bool is_solid = cell->vertex(0).norm() >= Plate::radius;
        if (!is_solid)
          own.equ(softness, solid);
        if (!is_solid && cell->vertex(3).norm() > Plate::radius)
          own.add(1 - softness, cell_matrix(solid_part(cell, line_rule)));
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(is_solid ? solid : own,
                                               indices,
                                               matrix);
      }
  }

  void
  refine(const Vector<double> &u)
  {
    const Lambda<2> stiffness([this](const Point<2> &p) {
      return p.norm() < Plate::radius ? softness : 1;
    });
    Vector<float>   estimates(mesh.n_active_cells());
    KellyErrorEstimator<2>::estimate(
      dofs, QGauss<1>(fe.degree + 1), {}, u, estimates, {}, &stiffness);
    GridRefinement::refine_and_coarsen_fixed_number(mesh,
                                                    estimates,
                                                    fe.degree == 1 ? 0.3 : 0.1,
                                                    0);
    mesh.execute_coarsening_and_refinement();
  }

  double
  energy_error(const Vector<double> &u)
  {
    const auto energy = [](const SymmetricTensor<2, 2> &stress) {
      return stress * stress -
             lambda / (2 * lambda + 2 * mu) * trace(stress) * trace(stress);
    };
    std::array<double, 2> sums{};
    const auto            add = [&](FEValues<2> &values, const Cell &cell) {
      values.reinit(cell);
      std::vector<SymmetricTensor<2, 2>> strains(values.n_quadrature_points);
      values[FEValuesExtractors::Vector(0)].get_function_symmetric_gradients(
        u, strains);
      for (const unsigned int q : values.quadrature_point_indices())
        {
          const auto exact = Plate::stress(values.quadrature_point(q));
          sums[0] += values.JxW(q) * energy(exact - 2 * mu * strains[q] -
                                            lambda * trace(strains[q]) *
                                              unit_symmetric_tensor<2>());
          sums[1] += values.JxW(q) * energy(exact);
        }
    };
    const UpdateFlags flags =
      update_gradients | update_quadrature_points | update_JxW_values;
    FEValues<2> whole(fe, QGauss<2>(fe.degree + 2), flags);
    for (const Cell &cell : dofs.active_cell_iterators())
      if (cell->vertex(0).norm() >= Plate::radius)
        add(whole, cell);
      else if (cell->vertex(3).norm() > Plate::radius)
        {
          FEValues<2> cut(fe, solid_part(cell, line_rule), flags);
          add(cut, cell);
        }
    return std::sqrt(sums[0] / sums[1]);
  }

  const double             softness = Body().softness;
  Triangulation<2>         mesh;
  FESystem<2>              fe;
  DoFHandler<2>            dofs{mesh};
  const hp::QCollection<1> line_rule;
};

#endif
