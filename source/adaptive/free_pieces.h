#ifndef dealii_wavelets_adaptive_free_pieces_h
#define dealii_wavelets_adaptive_free_pieces_h

#include "adaptive/leaf_integrals.h"

namespace dealii::Wavelets::internal
{
  /**
   * Throw if a rigid motion of some piece of the body costs no energy. Pieces
   * are told apart as far as the leaves resolve the gaps between them.
   * `amounts` has an entry for each cell.
   */
  void
  require_held_pieces(const LeafIntegrals                       &integrals,
                      const std::vector<LeafIntegrals::Amounts> &amounts);
} // namespace dealii::Wavelets::internal

#endif
