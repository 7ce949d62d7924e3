#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

#include "mortar/coupled_function.h"
#include "space/slab_tools.h"

namespace dealii::Wavelets::internal
{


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



  template class CoupledFunction<2>;
  template class CoupledFunction<3>;
} // namespace dealii::Wavelets::internal
