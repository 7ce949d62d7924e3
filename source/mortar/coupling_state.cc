#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/mapping.h>

#include "mortar/coupling_state.h"
#include "mortar/outer_boundary.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  CouplingState<dim>::CouplingState(const AdditionalData       &data,
                                    std::vector<Subdomain<dim>> unnumbered)
    : data(data)
    , subdomains(std::move(unnumbered))
  {
    const auto spaces =
      std::stable_partition(subdomains.begin(),
                            subdomains.end(),
                            [](const auto &subdomain) {
                              return subdomain.space == nullptr;
                            });
    for (auto subdomain = subdomains.begin(); subdomain != subdomains.end();
         ++subdomain)
      {
        subdomain->first_index = n_dofs;
        AssertThrow(subdomain->n_dofs < numbers::invalid_unsigned_int - n_dofs,
                    ExcInvalidInput(
                      "The subdomains have more unknowns than 32-bit indices "
                      "can number. Use lower levels."));
        n_dofs += subdomain->n_dofs;
        if (subdomain < spaces)
          {
            subdomain->name =
              "mesh " + std::to_string(subdomain - subdomains.begin() + 1);
            observers.emplace_back(subdomain->dof_handler);
            observers.emplace_back(subdomain->mapping);
          }
        else
          {
            const auto &box = subdomain->space->get_patch().get_box();
            subdomain->name =
              (box ? "box " : "patch ") +
              std::to_string(subdomain - spaces + 1) +
              (box ? " (" + describe(box->get_boundary_points()) + ")" : "");
            observers.emplace_back(subdomain->space);
          }
        AssertThrow(subdomain->n_components == subdomains[0].n_components,
                    ExcInvalidInput("There are ",
                                    subdomain->n_components,
                                    " components on ",
                                    subdomain->name,
                                    ", but ",
                                    subdomains[0].n_components,
                                    " on ",
                                    subdomains[0].name,
                                    ". Give all subdomains the same number."));
      }
  }

  template <int dim>
  MortarCoupling<dim>
  CouplingState<dim>::open_to_exterior(MortarCoupling<dim> coupling)
  {
    const auto state =
      std::make_shared<CouplingState>(coupling.state->data,
                                      coupling.state->subdomains);
    state->is_open = true;
    coupling.state = state;
    return coupling;
  }

  template <int dim>
  const Layout &
  CouplingState<dim>::get_layout() const
  {
    AssertThrow(!subdomains.empty(),
                ExcInvalidInput(
                  "There is no subdomain. Give at least one box or mesh."));
    for (const auto &subdomain : subdomains)
      AssertThrow(
        subdomain.n_dofs == (subdomain.space != nullptr ?
                               subdomain.space->n_dofs() :
                               subdomain.dof_handler->n_dofs()),
        ExcInvalidInput(
          "The unknowns of ",
          subdomain.name,
          " have changed since it was added. Make a new MortarCoupling."));
    const std::lock_guard lock(mutex);
    if (!layout)
      {
        layout.emplace(subdomains);
        if (is_open)
          for (const auto &loop : outermost_loops(*layout))
            for (const auto &[side, part] : loop)
              layout->outer_parts[side][part].boundary_id = Layout::exterior_id;
      }
    return *layout;
  }

  template <int dim>
  const Discretisation &
  CouplingState<dim>::get_discretisation(const unsigned int component) const
  {
    const std::lock_guard lock(mutex);
    return discretisations
      .try_emplace(component, get_layout(), subdomains, component)
      .first->second;
  }

  template <int dim>
  SlaveChoice
  CouplingState<dim>::slave_choice(const Function<dim> *coefficient) const
  {
    if (data.master_side == MasterSide::first_listed)
      return SlaveChoice(get_layout().interfaces.size(), 1);
    return choose_slaves(get_discretisation(),
                         coefficient_ratios(get_discretisation(),
                                            {data.coefficient != nullptr ?
                                               data.coefficient :
                                               coefficient,
                                             "Coefficient",
                                             CheckedFunction<dim>::positive,
                                             1.}));
  }

  template <int dim>
  const ConstraintOperator &
  CouplingState<dim>::get_constraints() const
  {
    get_layout();
    const std::lock_guard lock(mutex);
    if (!constraints)
      {
        ConstraintOperator all;
        const SlaveChoice  choice = slave_choice(nullptr);
        for (unsigned int c = 0; c < subdomains[0].n_components; ++c)
          for (SlaveRelation &relation :
               make_mortar_constraints(get_discretisation(c), choice).relations)
            all.relations.push_back(std::move(relation));
        constraints = std::move(all);
      }
    return *constraints;
  }

  template <int dim>
  AffineConstraints<double>
  CouplingState<dim>::hanging_node_constraints(const Subdomain<dim> &subdomain)
  {
    AffineConstraints<double> result;
    if (subdomain.space == nullptr &&
        subdomain.dof_handler->get_triangulation().has_hanging_nodes())
      DoFTools::make_hanging_node_constraints(*subdomain.dof_handler, result);
    result.close();
    return result;
  }

  template class CouplingState<2>;
} // namespace dealii::Wavelets::internal
