#ifndef dealii_wavelets_exterior_outer_boundary_h
#define dealii_wavelets_exterior_outer_boundary_h

#include "mortar/layout.h"

namespace dealii::Wavelets::internal
{
  /** One of a Layout's outer parts. */
  struct LoopPart
  {
    unsigned int side;
    unsigned int part;
  };

  /** The closed chains of outer parts that face infinity, counter-clockwise. */
  std::vector<std::vector<LoopPart>>
  outermost_loops(const Layout &layout);

  /**
   * The parameters of a part's ends and of its vertices, in the loop's order.
   */
  std::vector<double>
  stations(const Layout &layout, const LoopPart &part);
} // namespace dealii::Wavelets::internal

#endif
