#ifndef dealii_wavelets_exterior_exterior_attachment_h
#define dealii_wavelets_exterior_exterior_attachment_h

#include "exterior/exterior_state.h"

namespace dealii::Wavelets::internal
{
  /** Opens subdomains, and makes their boundary elements. */
  template <int dim>
  class ExteriorAttachment : public OpenBoundary<dim>
  {
  public:
    using AdditionalData = typename ExteriorCoupling<dim>::AdditionalData;

    /** Unless it `acts`, it only opens the boundary, and has no term. */
    ExteriorAttachment(
      AdditionalData                            data,
      bool                                      acts,
      std::shared_ptr<const ExteriorState<dim>> state = nullptr);

    void
    claim(
      std::conditional_t<dim == 2, Layout, FaceLayout> &layout) const override
    {
      claim_boundary(layout, data);
    }

    std::shared_ptr<const Attachment<dim>>
    for_other_subdomains() const override;

    const ExteriorTerm *
    term(const CouplingState<dim> &subdomains) const override
    {
      return acts ? get_state(subdomains).get() : nullptr;
    }

    /** It is assembled on first use. */
    const std::shared_ptr<const ExteriorState<dim>> &
    get_state(const CouplingState<dim> &subdomains) const;

    const AdditionalData data;
    const bool           acts;

  private:
    bool is_adapted = false;

    mutable std::mutex                                mutex;
    mutable std::shared_ptr<const ExteriorState<dim>> state;
  };
} // namespace dealii::Wavelets::internal

#endif
