#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include "base/quadrature.h"
#include "operators/mesh_operator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  std::shared_ptr<const LocalOperator>
  assemble_operator(const Mapping<dim>              &mapping,
                    const DoFHandler<dim>           &dof_handler,
                    const IndexSet                  &dofs,
                    const AffineConstraints<double> &hanging_nodes,
                    const Coefficients<dim>         &coefficients)
  {
    const FiniteElement<dim>            &fe = dof_handler.get_fe();
    FEValues<dim>                        fe_values(mapping,
                            fe,
                            gauss_quadrature<dim>(fe, fe.degree + 1),
                            update_values | update_gradients |
                              update_quadrature_points | update_JxW_values);
    const unsigned int                   n = fe.n_dofs_per_cell();
    std::vector<types::global_dof_index> indices(n);
    std::vector<SparseRows::Triplet>     triplets;
    triplets.reserve(std::size_t(n) * n *
                     dof_handler.get_triangulation().n_active_cells());
    double total_coefficient = 0;
    double total_reaction    = 0;
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        if (!cell->is_locally_owned())
          continue;
        fe_values.reinit(cell);
        cell->get_dof_indices(indices);
        for (auto &index : indices)
          index = dofs.index_within_set(index);
        for (const auto i : indices)
          for (const auto j : indices)
            triplets.push_back(
              {static_cast<unsigned int>(i), static_cast<unsigned int>(j), 0.});

        for (const unsigned int q : fe_values.quadrature_point_indices())
          {
            AssertThrow(fe_values.JxW(q) > 0,
                        ExcInvalidInput("The mesh has an inverted cell at ",
                                        describe(cell->center()),
                                        ". Repair the mesh."));
            const double a =
              coefficients.diffusion(fe_values.quadrature_point(q)) *
              fe_values.JxW(q);
            const double c =
              coefficients.reaction(fe_values.quadrature_point(q)) *
              fe_values.JxW(q);
            total_coefficient += a;
            total_reaction += c;
            auto entry = triplets.end() - n * n;
            for (unsigned int i = 0; i < n; ++i)
              for (unsigned int j = 0; j < n; ++j, ++entry)
                entry->value +=
                  a *
                    (fe_values.shape_grad(i, q) * fe_values.shape_grad(j, q)) +
                  c * fe_values.shape_value(i, q) * fe_values.shape_value(j, q);
          }
      }
    SparseRows matrix(dofs.n_elements(),
                      dofs.n_elements(),
                      std::exchange(triplets, {}));

    if (hanging_nodes.n_constraints() > 0)
      {
        SparseRows distribution(matrix.m());
        for (const auto i : dofs)
          {
            if (const auto *entries = hanging_nodes.get_constraint_entries(i))
              for (const auto &[j, weight] : *entries)
                distribution.add(dofs.index_within_set(j), weight);
            else
              distribution.add(distribution.m(), 1.);
            distribution.finish_row();
          }
        matrix = distribution.transpose() * (matrix * distribution);
      }
    const auto [lower, upper] =
      BoundingBox<dim>(dof_handler.get_triangulation().get_vertices())
        .get_boundary_points();
    return std::make_shared<MatrixOperator>(std::move(matrix),
                                            total_coefficient /
                                              lower.distance_square(upper),
                                            total_reaction);
  }

  template <int dim>
  void
  add_mesh_load(const Mapping<dim>              &mapping,
                const DoFHandler<dim>           &dof_handler,
                const IndexSet                  &dofs,
                const AffineConstraints<double> &hanging_nodes,
                const CheckedFunction<dim>      &right_hand_side,
                double                          *load)
  {
    if (right_hand_side.constant_value() == 0.)
      return;

    const FiniteElement<dim>            &fe = dof_handler.get_fe();
    FEValues<dim>                        fe_values(mapping,
                            fe,
                            gauss_quadrature<dim>(fe, fe.degree + 1),
                            update_values | update_quadrature_points |
                              update_JxW_values);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        if (!cell->is_locally_owned())
          continue;
        fe_values.reinit(cell);
        cell->get_dof_indices(indices);
        for (auto &index : indices)
          index = dofs.index_within_set(index);
        for (const unsigned int q : fe_values.quadrature_point_indices())
          {
            const double value =
              right_hand_side(fe_values.quadrature_point(q)) * fe_values.JxW(q);
            for (unsigned int i = 0; i < indices.size(); ++i)
              load[indices[i]] += value * fe_values.shape_value(i, q);
          }
      }
    for (const auto &line : hanging_nodes.get_lines())
      if (dofs.is_element(line.index))
        {
          const double value =
            std::exchange(load[dofs.index_within_set(line.index)], 0.);
          for (const auto &[j, weight] : line.entries)
            load[dofs.index_within_set(j)] += weight * value;
        }
  }

#define INSTANTIATE(dim)                                           \
  template std::shared_ptr<const LocalOperator> assemble_operator( \
    const Mapping<dim> &,                                          \
    const DoFHandler<dim> &,                                       \
    const IndexSet &,                                              \
    const AffineConstraints<double> &,                             \
    const Coefficients<dim> &);                                    \
  template void add_mesh_load(const Mapping<dim> &,                \
                              const DoFHandler<dim> &,             \
                              const IndexSet &,                    \
                              const AffineConstraints<double> &,   \
                              const CheckedFunction<dim> &,        \
                              double *)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
