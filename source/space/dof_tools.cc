// The functions of space/tools.h that serve assembled systems.

#include <dealii_wavelets/space/tools.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>

#include "base/checked_function.h"
#include "base/checks.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  void
  make_sparsity_pattern(const Space<dim>                &space,
                        DynamicSparsityPattern          &pattern,
                        const AffineConstraints<double> &constraints,
                        const types::global_dof_index    first_index)
  {
    require_splines(space.get_basis(), "An assembled system");
    AssertThrow(pattern.n_rows() >= first_index + space.n_dofs(),
                ExcInvalidInput("The sparsity pattern has ",
                                pattern.n_rows(),
                                " rows. Give it at least ",
                                first_index + space.n_dofs(),
                                "."));
    const WaveletGrid<dim>               grid(space);
    std::vector<types::global_dof_index> indices;
    for_each_index(grid.cells, [&](const Index<dim> &cell) {
      indices.clear();
      for (std::size_t first = 0; first < space.n_dofs(); first += grid.size())
        for_each_index(uniform_index<dim>(grid.order),
                       [&](const Index<dim> &local) {
                         indices.push_back(first_index + first +
                                           grid.dof(cell, local));
                       });
      constraints.add_entries_local_to_global(indices, pattern, false);
    });
  }

  template <int dim>
  void
  interpolate_boundary_values(const Space<dim>          &space,
                              const types::boundary_id   boundary_id,
                              const Function<dim>       &values,
                              AffineConstraints<double> &constraints,
                              const ComponentMask       &mask)
  {
    require_splines(space.get_basis(), "An assembled system");
    const auto                &data = space.get_additional_data();
    const CheckedFunction<dim> checked{&values, "Dirichlet values"};
    checked.require_components(data.n_components);
    require_mask(mask, data.n_components);

    const WaveletGrid<dim> grid(space);
    for (unsigned int side = 0; side < 2 * dim; ++side)
      for (unsigned int c = 0; c < data.n_components; ++c)
        if (data.boundary_ids[side] == boundary_id && mask[c])
          {
            const auto          dofs = grid.side_dofs(side);
            std::vector<double> coefficients(dofs.size());
            for (unsigned int i = 0; i < dofs.size(); ++i)
              coefficients[i] = checked(space.get_patch().unit_to_real(
                                          grid.greville_point(dofs[i])),
                                        c);
            std::size_t stride = 1;
            for (unsigned int d = 0; d < dim; ++d)
              if (d != side / 2)
                {
                  BandedSolver(grid.splines(d).collocation_matrix())
                    .solve(coefficients.data(), stride, dofs.size());
                  stride *= grid.extents[d];
                }
            for (unsigned int i = 0; i < dofs.size(); ++i)
              if (const unsigned int index = c * grid.size() + dofs[i];
                  !constraints.is_constrained(index))
                add_constraint(constraints, index, {}, coefficients[i]);
          }
  }

  template <int dim>
  void
  embed(const Space<dim>      &space,
        const Vector<double>  &coefficients,
        const DoFHandler<dim> &dof_handler,
        Vector<double>        &embedded)
  {
    require_splines(space.get_basis(), "embed()");
    require_size(coefficients.size(), space.n_dofs());
    AssertThrow(dof_handler.has_active_dofs() &&
                  &dof_handler.get_triangulation() ==
                    &space.get_triangulation(),
                ExcInvalidInput(
                  "embed() needs a DoFHandler on the space's "
                  "get_triangulation(), after distribute_dofs()."));
    const WaveletGrid<dim>    grid(space);
    const FiniteElement<dim> &fe = dof_handler.get_fe();
    bool                      suitable =
      fe.n_components() == space.get_additional_data().n_components;
    for (unsigned int b = 0; b < fe.n_base_elements(); ++b)
      suitable =
        suitable &&
        dynamic_cast<const FE_Q<dim> *>(&fe.base_element(b)) != nullptr &&
        fe.base_element(b).degree + 1 >= grid.order;
    AssertThrow(suitable,
                ExcInvalidInput(fe.get_name(),
                                " does not contain these splines. Use FE_Q(",
                                grid.order - 1,
                                ") for each component."));

    Vector<double>                       result(dof_handler.n_dofs());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(indices);
        for (unsigned int i = 0; i < indices.size(); ++i)
          {
            const double *component =
              coefficients.data() +
              fe.system_to_component_index(i).first * grid.size();
            result[indices[i]] =
              grid.evaluate([&](const std::size_t k) { return component[k]; },
                            grid.unit_point(unflatten(cell->index(),
                                                      grid.cells),
                                            fe.unit_support_point(i)));
          }
      }
    embedded.swap(result);
  }

#define INSTANTIATE(dim)                                                 \
  template void make_sparsity_pattern(const Space<dim> &,                \
                                      DynamicSparsityPattern &,          \
                                      const AffineConstraints<double> &, \
                                      types::global_dof_index);          \
  template void interpolate_boundary_values(const Space<dim> &,          \
                                            types::boundary_id,          \
                                            const Function<dim> &,       \
                                            AffineConstraints<double> &, \
                                            const ComponentMask &);      \
  template void embed(const Space<dim> &,                                \
                      const Vector<double> &,                            \
                      const DoFHandler<dim> &,                           \
                      Vector<double> &)
  INSTANTIATE(1);
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
