#ifndef dealii_wavelets_mortar_coupling_state_h
#define dealii_wavelets_mortar_coupling_state_h

#include <dealii_wavelets/mortar/mortar_coupling.h>

#include <mutex>

#include "mortar/discretisation.h"
#include "subdomains/distribution.h"

namespace dealii::Wavelets::internal
{
  class Layout;
  class FaceLayout;

  /**
   * Something beyond the subdomains that takes over a part of their boundary.
   * That part then takes no conditions.
   */
  template <int dim>
  class Attachment
  {
  public:
    virtual ~Attachment() = default;

    /** Give its part of the boundary the `attached_id`. */
    virtual void
    claim(std::conditional_t<dim == 2, Layout, FaceLayout> &layout) const = 0;

    /** The same attachment for the subdomains at another resolution. */
    virtual std::shared_ptr<const Attachment>
    for_other_subdomains() const = 0;
  };

  /**
   * What a MortarCoupling knows, most of it computed on first use. All
   * processes must therefore ask for the same things.
   */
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

    /**
     * A coupling of these subdomains at other resolutions. If only adaptive
     * spaces differ, the interfaces are not searched for again.
     */
    MortarCoupling<dim>
    with_subdomains(std::vector<Subdomain<dim>> others) const;

    /**
     * The same subdomains with an attachment. If they have one already, the new
     * one must claim the same boundary.
     */
    MortarCoupling<dim>
    with_attachment(std::shared_ptr<const Attachment<dim>> other) const;

    /** Set the `hidden_ids` of one of the meshes. */
    static void
    hide_ids(MortarCoupling<dim>                &coupling,
             const DoFHandler<dim, dim>         &mesh,
             const std::set<types::boundary_id> &ids);

    unsigned int
    n_components() const
    {
      get_distribution();
      return subdomains[0].n_components;
    }

    /** The unknowns less those that hang in adaptive spaces. */
    std::size_t
    n_active_dofs() const
    {
      std::size_t n = 0;
      for (const Subdomain<dim> &subdomain : subdomains)
        n += subdomain.n_active_dofs();
      return n;
    }

    /** Throws if there is no subdomain, or one has changed. */
    const Distribution<dim> &
    get_distribution() const;

    /** Also throws if the subdomains do not fit together. */
    const Discretisation<dim> &
    get_discretisation(unsigned int component = 0) const;

    /** That of the unknowns on this process's cells. */
    const LocalNumbering &
    get_numbering() const;

    /** The mortar conditions of all components, for the relevant slaves. */
    const ConstraintOperator &
    get_constraints() const;

    const IndexSet &
    get_relevant_dofs() const;

    /**
     * The functions that live at a point, on the first subdomain that holds it,
     * in the coupling's numbering. Collective.
     */
    std::vector<typename Part<dim>::Shape>
    shapes_at(const Point<dim> &point, bool with_gradients = false) const;

    /** Add the lines of the wanted hanging nodes, unless they are there. */
    void
    add_hanging_nodes(const IndexSet            &wanted,
                      AffineConstraints<double> &lines) const;

    /** Whether an object is what MortarCoupling::local_part() has returned. */
    bool
    is_local_part(const Subdomain<dim> &subdomain, const void *object) const
    {
      return distribution &&
             distribution->local_parts.count(subdomain.space) > 0 &&
             &distribution->local_parts.at(subdomain.space) == object;
    }

    /**
     * Choose the slave of each interface. The form's stiffness decides unless
     * the coupling has a coefficient of its own.
     */
    SlaveChoice
    slave_choice(const WeakForm<dim> &form) const;

    AdditionalData data;
    Communicator   communicator;
    /** Meshes first. */
    std::vector<Subdomain<dim>> subdomains;
    unsigned int                n_dofs = 0;

    /** What lies beyond the subdomains, or null if nothing does. */
    std::shared_ptr<const Attachment<dim>> attachment;

  private:
    /** With these, deal.II reports a subdomain that is destroyed too early. */
    std::vector<Observer<const Observable>> observers;

    mutable std::recursive_mutex             mutex;
    mutable std::optional<Distribution<dim>> distribution;
    mutable std::map<unsigned int, std::unique_ptr<Discretisation<dim>>>
                                              discretisations;
    mutable std::optional<LocalNumbering>     numbering;
    mutable std::optional<ConstraintOperator> constraints;
    mutable IndexSet                          relevant_dofs;
  };
} // namespace dealii::Wavelets::internal

#endif
