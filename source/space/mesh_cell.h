#ifndef dealii_wavelets_space_mesh_cell_h
#define dealii_wavelets_space_mesh_cell_h

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include "base/quadrature.h"
#include "space/samples.h"

namespace dealii::Wavelets::internal
{
  /** The CellValues of a finite element mesh. */
  template <int dim>
  class MeshCell : public CellValues<dim>
  {
  public:
    /** Arrays have an entry for each of `dofs`. */
    MeshCell(const Mapping<dim>    &mapping,
             const DoFHandler<dim> &dof_handler,
             const IndexSet        &dofs,
             const Quadrature<dim> &quadrature)
      : fe_values(mapping,
                  dof_handler.get_fe(),
                  quadrature,
                  update_values | update_gradients | update_quadrature_points |
                    update_JxW_values)
      , positions(fe_values.dofs_per_cell)
      , dof_handler(dof_handler)
      , dofs(dofs)
    {
      this->n_components = dof_handler.get_fe().n_components();
    }

    /** Visit the locally owned cells. */
    void
    for_each_cell(const CellWork<dim> &work)
    {
      for (const auto &own : dof_handler.active_cell_iterators())
        if (own->is_locally_owned())
          {
            fe_values.reinit(cell = own);
            cell->get_dof_indices(positions);
            for (auto &index : positions)
              index = dofs.index_within_set(index);
            this->points      = fe_values.get_quadrature_points();
            this->JxW         = fe_values.get_JxW_values();
            this->material_id = cell->material_id();
            work(*this);
          }
    }

    void
    evaluate(const double *coefficients,
             Samples<dim> &u,
             const bool    with_gradients) override
    {
      u.reinit(this->n_components, this->points.size(), with_gradients);
      local.clear();
      for (const auto position : positions)
        local.push_back(coefficients[position]);
      for (unsigned int c = 0; c < this->n_components; ++c)
        {
          const auto &view = fe_values[FEValuesExtractors::Scalar(c)];
          view.get_function_values_from_local_dof_values(local, u.values[c]);
          if (with_gradients)
            view.get_function_gradients_from_local_dof_values(local,
                                                              u.gradients[c]);
        }
    }

    void
    integrate(const Samples<dim> &samples, double *load) override
    {
      for (unsigned int i = 0; i < positions.size(); ++i)
        for (unsigned int q = 0, c = component_of(i); q < this->JxW.size(); ++q)
          load[positions[i]] +=
            this->JxW[q] *
            (samples.values[c][q] * fe_values.shape_value(i, q) +
             (samples.gradients.empty() ?
                0 :
                samples.gradients[c][q] * fe_values.shape_grad(i, q)));
    }

    unsigned int
    component_of(const unsigned int shape_function) const
    {
      return fe_values.get_fe().system_to_component_index(shape_function).first;
    }

    typename DoFHandler<dim>::active_cell_iterator cell;
    FEValues<dim>                                  fe_values;
    /** Where the cell's unknowns are in an array. */
    std::vector<types::global_dof_index> positions;

  private:
    const DoFHandler<dim> &dof_handler;
    const IndexSet        &dofs;
    std::vector<double>    local;
  };

  /**
   * The error on the locally owned cells, of a function with a coefficient for
   * each of `dofs`.
   */
  template <int dim>
  Errors
  compute_mesh_errors(const Mapping<dim>         &mapping,
                      const DoFHandler<dim>      &dof_handler,
                      const IndexSet             &dofs,
                      const double               *coefficients,
                      const CheckedFunction<dim> &exact_solution)
  {
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    exact_solution.require_components(fe.n_components());
    ErrorSums     sums;
    MeshCell<dim> cell(mapping,
                       dof_handler,
                       dofs,
                       gauss_quadrature<dim>(fe, fe.degree + 2));
    cell.for_each_cell([&](CellValues<dim> &) {
      sums.add_cell(cell,
                    cell.cell->measure() /
                      std::pow(cell.cell->diameter(), dim - 1),
                    coefficients,
                    exact_solution);
    });
    return sums.errors();
  }
} // namespace dealii::Wavelets::internal

#endif
