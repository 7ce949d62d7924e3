#ifndef dealii_wavelets_mortar_coupling_state_h
#define dealii_wavelets_mortar_coupling_state_h

#include <dealii_wavelets/mortar/mortar_coupling.h>

#include <deal.II/lac/affine_constraints.h>

#include <mutex>

#include "mortar/mortar_constraints.h"

namespace dealii::Wavelets::internal
{
  /** What a MortarCoupling knows, most of it computed on first use. */
  template <int dim>
  class CouplingState
  {
  public:
    using AdditionalData = typename MortarCoupling<dim>::AdditionalData;

    /** Numbers the subdomains, and names them. */
    CouplingState(const AdditionalData       &data,
                  std::vector<Subdomain<dim>> unnumbered);

    static std::shared_ptr<const CouplingState>
    of(const MortarCoupling<dim> &coupling)
    {
      return coupling.state;
    }

    /** A copy whose outermost boundary has Layout::exterior_id. */
    static MortarCoupling<dim>
    open_to_exterior(MortarCoupling<dim> coupling);

    /** Throws if there is no subdomain, or one has changed. */
    const Layout &
    get_layout() const;

    const Discretisation &
    get_discretisation(unsigned int component = 0) const;

    /** The mortar conditions of all components. */
    const ConstraintOperator &
    get_constraints() const;

    /** `coefficient` counts if the coupling has none of its own. */
    SlaveChoice
    slave_choice(const Function<dim> *coefficient) const;

    /** Those of one subdomain, in its own numbering. */
    static AffineConstraints<double>
    hanging_node_constraints(const Subdomain<dim> &subdomain);

    AdditionalData data;
    /** Meshes first. */
    std::vector<Subdomain<dim>> subdomains;
    unsigned int                n_dofs = 0;

    /** Whether it was made by open_to_exterior(). */
    bool is_open = false;

  private:
    /** With these, deal.II reports a subdomain that is destroyed too early. */
    std::vector<Observer<const Observable>> observers;

    mutable std::recursive_mutex                   mutex;
    mutable std::optional<Layout>                  layout;
    mutable std::map<unsigned int, Discretisation> discretisations;
    mutable std::optional<ConstraintOperator>      constraints;
  };
} // namespace dealii::Wavelets::internal

#endif
