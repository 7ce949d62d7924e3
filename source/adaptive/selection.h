#ifndef dealii_wavelets_adaptive_selection_h
#define dealii_wavelets_adaptive_selection_h

#include "adaptive/hat_tree.h"

// Which cells the next HatTree refines, and for which components.

namespace dealii::Wavelets::internal
{
  /** Check a user's thresholds, and replace their zeros. */
  Thresholds
  resolve(Thresholds thresholds, unsigned int finest_level);

  /**
   * By the sizes of the wavelets, in a vector of the tree. Each component's
   * tree stays graded, and gains or loses at most one level in any place. The
   * cells that `is_joint` marks are refined for all components or for none, and
   * the `required` ones for the given components.
   */
  std::vector<Components>
  select_cells(const HatTree                 &tree,
               const Vector<double>          &sizes,
               const Thresholds              &thresholds,
               const std::vector<bool>       &is_joint = {},
               const std::vector<Components> &required = {});

  /** The tree as it is, with the `required` cells refined too, and graded. */
  std::vector<Components>
  extend_selection(const HatTree &tree, std::vector<Components> required);

  /** The share of all leaves for which the selection differs from the tree. */
  double
  share_of_changes(const HatTree &tree, const std::vector<Components> &wanted);
} // namespace dealii::Wavelets::internal

#endif
