#ifndef dealii_wavelets_mortar_contact_search_h
#define dealii_wavelets_mortar_contact_search_h

#include "mortar/contact.h"
#include "mortar/layout_checks.h"

namespace dealii::Wavelets::internal
{
  /**
   * Where sides of different subdomains, or of one patch, touch or approximate
   * the same curve. Throws if two face the same way there.
   */
  std::vector<Contact>
  find_contacts(const std::vector<Side> &sides, const LayoutChecks<2> &checks);

  /**
   * Find the contacts between the segments with one boundary id, once they are
   * moved by `period`, and those with another.
   */
  std::vector<Contact>
  find_periodic_contacts(
    const std::vector<Side>                                 &sides,
    const LayoutChecks<2>                                   &checks,
    const std::pair<types::boundary_id, types::boundary_id> &ids,
    const Tensor<1, 2>                                      &period);
} // namespace dealii::Wavelets::internal

#endif
