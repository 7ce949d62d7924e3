#ifndef dealii_wavelets_tests_adaptive_uniform_plate_h
#define dealii_wavelets_tests_adaptive_uniform_plate_h

// The plate on a uniform grid, with deal.II's Q1 elements and nothing of this
// library. Uncut cells share their matrix.

#include <deal.II/base/function_signed_distance.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/non_matching/quadrature_generator.h>

#include "cases.h"

/** The rule on the unit cell for the part of a cell outside the hole. */
inline Quadrature<2>
solid_part(const DoFHandler<2>::active_cell_iterator &cell,
           const hp::QCollection<1>                  &line_rule)
{
  const double                        h = cell->extent_in_direction(0);
  NonMatching::QuadratureGenerator<2> generator(line_rule);
  generator.generate(Functions::SignedDistance::Sphere<2>(-cell->vertex(0) / h,
                                                          Plate::radius / h),
                     rectangle({0, 0}, {1, 1}));
  return generator.get_outside_quadrature();
}

struct UniformPlate
{
  explicit UniformPlate(const unsigned int level)
    : fe(FE_Q<2>(1), 2)
    , dof_handler(triangulation)
  {
    GridGenerator::hyper_cube(triangulation, 0, 1, true);
    triangulation.refine_global(level);
    dof_handler.distribute_dofs(fe);
    // Row by row, and then by component.
    std::vector<types::global_dof_index> numbers(dof_handler.n_dofs());
    const double                         n = std::exp2(level);
    for_each_unknown(
      [&](const Point<2> &point, const unsigned int c, const auto i) {
        numbers[i] = 2 * std::lround(n * (point[1] * (n + 1) + point[0])) + c;
      });
    dof_handler.renumber_dofs(numbers);

    // The faces on the axes are fixed as far as they touch the plate.
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (const unsigned int c : {0, 1})
        if (cell->at_boundary(2 * c) &&
            cell->face(2 * c)->vertex(1).norm() > Plate::radius)
          for (const unsigned int v : {0, 1})
            constraints.add_line(cell->face(2 * c)->vertex_dof_index(v, c));
    constraints.close();
  }

  /** The rule is on the unit cell; in 2D, the cell's size drops out. */
  FullMatrix<double>
  cell_matrix(const Quadrature<2> &rule) const
  {
    const double       mu     = 1 / 2.6;
    const double       lambda = 0.3 / 0.91;
    FullMatrix<double> matrix(8, 8);
    for (unsigned int q = 0; q < rule.size(); ++q)
      for (unsigned int i = 0; i < 8; ++i)
        for (unsigned int j = 0; j < 8; ++j)
          {
            const unsigned int c = fe.system_to_component_index(i).first;
            const unsigned int d = fe.system_to_component_index(j).first;
            const Tensor<1, 2> a = fe.shape_grad(i, rule.point(q));
            const Tensor<1, 2> b = fe.shape_grad(j, rule.point(q));
            matrix(i, j) +=
              rule.weight(q) * (lambda * a[c] * b[d] +
                                mu * (a[d] * b[c] + (c == d ? a * b : 0)));
          }
    return matrix;
  }

  void
  assemble(const double          softness,
           SparseMatrix<double> &matrix,
           Vector<double>       &rhs) const
  {
    const FullMatrix<double> solid = cell_matrix(QGauss<2>(2));
    FullMatrix<double>       own(8, 8);
    Vector<double>           load(8);
    FEFaceValues<2>          on_face(fe,
                            QGauss<1>(4),
                            update_values | update_quadrature_points |
                              update_normal_vectors | update_JxW_values);
    const hp::QCollection<1> rules(QGauss<1>(10));

    std::vector<types::global_dof_index> indices(8);
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        const bool is_solid = cell->vertex(0).norm() >= Plate::radius;
        if (!is_solid)
          own.equ(softness, solid);
        if (!is_solid && cell->vertex(3).norm() > Plate::radius)
          own.add(1 - softness, cell_matrix(solid_part(cell, rules)));

        load = 0;
        for (const unsigned int face : {1, 3})
          if (cell->at_boundary(face))
            {
              on_face.reinit(cell, face);
              for (const unsigned int q : on_face.quadrature_point_indices())
                for (unsigned int i = 0; i < 8; ++i)
                  load[i] += on_face.JxW(q) * on_face.shape_value(i, q) *
                             (Plate::stress(on_face.quadrature_point(q)) *
                              on_face.normal_vector(
                                q))[fe.system_to_component_index(i).first];
            }
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(
          is_solid ? solid : own, load, indices, matrix, rhs);
      }
  }

  /**
   * Call `visit(point, component, index)` for every unknown, some repeatedly.
   */
  template <typename Visit>
  void
  for_each_unknown(const Visit &visit) const
  {
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (unsigned int i = 0; i < 8; ++i)
        visit(cell->vertex(i / 2), i % 2, cell->vertex_dof_index(i / 2, i % 2));
  }

  Triangulation<2>          triangulation;
  FESystem<2>               fe;
  DoFHandler<2>             dof_handler;
  AffineConstraints<double> constraints;
};

#endif
