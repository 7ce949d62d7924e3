#ifndef dealii_wavelets_adaptive_refinement_h
#define dealii_wavelets_adaptive_refinement_h

#include "adaptive/hat_tree.h"

// The making of trees, by deal.II's Triangulation or by p4est.

namespace dealii::Wavelets::internal
{
  /** Throw unless the processes can solve on so many leaves in all. */
  void
  require_memory_for_leaves(const HatGrid &grid, double n_leaves);

  /** With all wavelets up to a depth. */
  std::unique_ptr<HatTree>
  make_uniform_tree(const HatGrid &grid, unsigned int depth);

  /**
   * The tree that refines the cells of `old` for the `wanted` components, as
   * select_cells() gives them. `values` follow, by interpolation.
   */
  std::unique_ptr<HatTree>
  make_adapted_tree(const HatTree                 &old,
                    const std::vector<Components> &wanted,
                    Vector<double>                &values);
} // namespace dealii::Wavelets::internal

#endif
