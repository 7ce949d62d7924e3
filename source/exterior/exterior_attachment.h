#ifndef dealii_wavelets_exterior_exterior_attachment_h
#define dealii_wavelets_exterior_exterior_attachment_h

#include "exterior/exterior_state.h"

namespace dealii::Wavelets::internal
{
  /** Opens subdomains in the plane, and makes their boundary elements. */
  class ExteriorAttachment : public OpenBoundary<2>
  {
  public:
    using AdditionalData = ExteriorCoupling<2>::AdditionalData;

    /** Unless it `acts`, it only opens the boundary, and has no term. */
    ExteriorAttachment(AdditionalData                       data,
                       bool                                 acts,
                       std::shared_ptr<const ExteriorState> state = nullptr);

    void
    claim(Layout &layout) const override;

    std::shared_ptr<const Attachment<2>>
    for_other_subdomains() const override;

    const ExteriorTerm *
    term(const CouplingState<2> &subdomains) const override
    {
      return acts ? get_state(subdomains).get() : nullptr;
    }

    /** It is assembled on first use. */
    const std::shared_ptr<const ExteriorState> &
    get_state(const CouplingState<2> &subdomains) const;

    const AdditionalData data;
    const bool           acts;

  private:
    BoundarySpace
    make_space(const CouplingState<2> &subdomains) const;

    /**
     * Whether the subdomains have been adapted, so that the cells must follow
     * them.
     */
    bool is_adapted = false;

    mutable std::mutex                           mutex;
    mutable std::shared_ptr<const ExteriorState> state;
  };
} // namespace dealii::Wavelets::internal

#endif
