
#include "exterior/exterior_attachment.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  ExteriorAttachment<dim>::ExteriorAttachment(
    AdditionalData                            new_data,
    const bool                                acts,
    std::shared_ptr<const ExteriorState<dim>> state)
    : data(std::move(new_data))
    , acts(acts)
    , state(std::move(state))
  {
    require_valid(data.operators);
    this->coefficient     = data.equation.coefficient;
    this->wave_number     = data.operators.wave_number;
    this->holds_constants = dim == 3 || this->wave_number > 0 ||
                            !data.equation.dirichlet_values.empty();
  }

  template <int dim>
  std::shared_ptr<const Attachment<dim>>
  ExteriorAttachment<dim>::for_other_subdomains() const
  {
    AssertThrow(acts,
                ExcInvalidInput(
                  "These are the subdomains of an ExteriorCoupling without "
                  "their exterior. Adapt its get_whole() instead."));
    const auto other  = std::make_shared<ExteriorAttachment>(data, acts);
    other->is_adapted = true;
    return other;
  }

  template <int dim>
  const std::shared_ptr<const ExteriorState<dim>> &
  ExteriorAttachment<dim>::get_state(const CouplingState<dim> &subdomains) const
  {
    const std::lock_guard lock(mutex);
    if (state)
      return state;

    const unsigned int n_parts = this->wave_number > 0 ? 2 : 1;
    for (const Subdomain<dim> &subdomain : subdomains.subdomains)
      {
        AssertThrow(subdomain.n_components == n_parts,
                    ExcInvalidInput(n_parts == 1 ?
                                      "The exterior problem is scalar" :
                                      "A wave has a real and an imaginary part",
                                    ", but the subdomains have ",
                                    subdomain.n_components,
                                    " components. Give them ",
                                    n_parts == 1 ? "one." : "two."));
        if (subdomain.space != nullptr)
          require_splines(subdomain.space->get_basis(),
                          "The coupling to the exterior");
      }
    const auto trace     = std::make_shared<BoundaryTrace<dim>>();
    const auto operators = make_boundary(subdomains, data, is_adapted, *trace);
    state =
      std::make_shared<ExteriorState<dim>>(operators, trace, data.equation);
    return state;
  }

  template class ExteriorAttachment<2>;
  template class ExteriorAttachment<3>;
} // namespace dealii::Wavelets::internal
