#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

#include "base/checks.h"
#include "mortar/coupled_function.h"
#include "space/inverse_map.h"
#include "space/slab_tools.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The first locally owned cell of a mesh that holds a point, and the point
     * on its reference cell.
     */
    template <int dim>
    std::optional<
      std::pair<typename DoFHandler<dim>::active_cell_iterator, Point<dim>>>
    locate(const Subdomain<dim> &mesh, const Point<dim> &point)
    {
      for (const auto &cell : mesh.dof_handler->active_cell_iterators())
        if (cell->is_locally_owned() &&
            cell->vertex(0).distance(point) <= 1.5 * cell->diameter())
          try
            {
              const Point<dim> unit_point =
                mesh.mapping->transform_real_to_unit_cell(cell, point);
              if (cell->reference_cell().contains_point(unit_point, 1e-6))
                return std::pair(cell, unit_point);
            }
          catch (const typename Mapping<dim>::ExcTransformationFailed &)
            {
              // The point is far outside this cell.
            }
      return std::nullopt;
    }
  } // namespace

  template <int dim>
  CoupledFunction<dim>::CoupledFunction(const CouplingState<dim> &state,
                                        Vector<double>            owned)
    : state(state)
    , numbering(state.get_numbering())
  {
    if (state.communicator.is_serial())
      {
        values.swap(owned);
        return;
      }
    values.reinit(numbering.size());
    const double *next = owned.data();
    for (const auto &[index, position, length] : numbering.owned_runs)
      std::copy_n(std::exchange(next, next + length),
                  length,
                  values.data() + position);
    numbering.exchange.update(values.data());
  }

  template <int dim>
  const double *
  CoupledFunction<dim>::on_slab(const unsigned int subdomain,
                                const unsigned int component) const
  {
    return values.data() +
           numbering.position(*state.get_distribution().first_dof(
             state.subdomains, subdomain, component));
  }

  template <int dim>
  double
  CoupledFunction<dim>::max_jump() const
  {
    double jump = 0;
    for (unsigned int c = 0; c < state.subdomains[0].n_components; ++c)
      {
        const Discretisation<dim> &discretisation = state.get_discretisation(c);
        if (state.communicator.is_serial())
          {
            jump =
              std::max(jump, discretisation.max_jump([&](const unsigned int i) {
                return values[i];
              }));
            continue;
          }

        // A dry run finds the unknowns on the interfaces.
        std::set<unsigned int> needed;
        discretisation.max_jump([&](const unsigned int i) {
          needed.insert(i);
          return 0.;
        });
        const std::vector<unsigned int> dofs(needed.begin(), needed.end());
        const std::vector<double>       shared =
          numbering.collect(dofs, values.data());
        jump =
          std::max(jump, discretisation.max_jump([&](const unsigned int i) {
            return shared[std::lower_bound(dofs.begin(), dofs.end(), i) -
                          dofs.begin()];
          }));
      }
    return jump;
  }

  template <int dim>
  Errors
  CoupledFunction<dim>::compute_errors(
    const Function<dim> &exact_solution) const
  {
    const Distribution<dim> &distribution = state.get_distribution();
    Errors                   own;
    state.communicator.together([&] {
      for (unsigned int s = 0; s < state.subdomains.size(); ++s)
        if (const Subdomain<dim> &subdomain = state.subdomains[s];
            subdomain.space == nullptr)
          own += compute_mesh_errors(
            *subdomain.mapping,
            *subdomain.dof_handler,
            [&](const types::global_dof_index i) { return on_mesh(s, i); },
            exact_solution);
        else if (const auto slab = distribution.own_slab(state.subdomains, s))
          {
            const auto cells =
              slab->grid.slab(slab->own_layers.first, slab->own_layers.second);
            for (unsigned int c = 0; c < subdomain.n_components; ++c)
              own +=
                compute_slab_errors(*subdomain.space,
                                    cells,
                                    on_slab(s, c) + (cells.first_dof() -
                                                     slab->grid.first_dof()),
                                    exact_solution,
                                    c);
          }
    });
    Errors errors;
    for (const Errors &part : state.communicator.gather(std::vector{own}))
      errors += part;
    return errors;
  }

  template <int dim>
  std::optional<unsigned int>
  CoupledFunction<dim>::find_subdomain(const CouplingState<dim> &state,
                                       const Point<dim>         &point)
  {
    for (unsigned int s = 0; s < state.subdomains.size(); ++s)
      if (const Subdomain<dim> &subdomain = state.subdomains[s];
          subdomain.space != nullptr ?
            subdomain.space->get_patch().real_to_unit(point).has_value() :
            state.communicator.any(locate(subdomain, point).has_value()))
        return s;
    return std::nullopt;
  }

  template <int dim>
  double
  CoupledFunction<dim>::point_value(const Point<dim>  &point,
                                    const unsigned int component) const
  {
    const auto s = find_subdomain(state, point);
    AssertThrow(s,
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the domain. Choose one inside."));
    const Subdomain<dim> &subdomain = state.subdomains[*s];
    require_component(component, subdomain.n_components);

    std::vector<double> found;
    if (const auto slab =
          state.get_distribution().own_slab(state.subdomains, *s))
      {
        const Space<dim> &space = *subdomain.space;
        const Point<dim>  unit_point =
          invert_map([&](
                       const Point<dim> &p) { return unit_to_real(space, p); },
                     point,
                     *space.get_patch().real_to_unit(point),
                     0.5);
        const unsigned int layer = slab->grid.functions(dim - 1).cell_of(
          unit_point[dim - 1] * slab->grid.resolution(dim - 1));
        if (layer >= slab->own_layers.first && layer < slab->own_layers.second)
          found.push_back(slab->grid.evaluate(
            [coefficients = on_slab(*s, component)](const std::size_t i) {
              return coefficients[i];
            },
            unit_point));
      }
    else if (const auto place = subdomain.space == nullptr ?
                                  locate(subdomain, point) :
                                  std::nullopt)
      {
        const FiniteElement<dim> &fe = subdomain.dof_handler->get_fe();
        std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
        place->first->get_dof_indices(indices);
        double &value = found.emplace_back(0);
        for (unsigned int i = 0; i < indices.size(); ++i)
          value += on_mesh(*s, indices[i]) *
                   fe.shape_value_component(i, place->second, component);
      }
    return state.communicator.gather(found).front();
  }

  template class CoupledFunction<2>;
  template class CoupledFunction<3>;
} // namespace dealii::Wavelets::internal
