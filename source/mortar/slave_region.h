#ifndef dealii_wavelets_mortar_slave_region_h
#define dealii_wavelets_mortar_slave_region_h

#include "mortar/face_discretisation.h"

namespace dealii::Wavelets::internal
{
  /**
   * A part of a face, of any shape, and the functions on it. The slaves are
   * those that vanish outside it.
   */
  struct SlaveRegion
  {
    struct Cell
    {
      Facet                     facet;
      std::vector<FacetOverlap> overlaps;
      /** Positions in `functions`. */
      std::vector<unsigned int> functions;
    };

    struct Function
    {
      unsigned int              dof;
      std::vector<unsigned int> cells;
      bool                      is_slave = false;
    };

    SlaveRegion(const Surface  &surface,
                FacetOverlaps &&overlaps,
                double          tolerance);

    /** Add the cells that share a function with any of these, which ascend. */
    void
    widen(std::vector<unsigned int> &some_cells) const;

    /** One in a connected part of the region that has no slave. */
    std::optional<Facet>
    stranded_facet() const;

    /**
     * On a side of a patch: the slaves' numbers in each direction, if they
     * fill a rectangle and the region ends near it.
     */
    std::optional<std::array<Trace::Range, 2>>
    slave_ranges(const SideFunctions &side) const;

    const Surface            &surface;
    std::vector<Cell>         cells;
    std::vector<Function>     functions;
    std::vector<unsigned int> slaves;
  };

  /**
   * The mortar condition with multipliers that are polynomials on each facet,
   * biorthogonal to the slaves, and reproduce the degree order - 2.
   */
  SlaveRelation
  project_onto_slaves(const SlaveRegion &region, const IndexSet &wanted);
} // namespace dealii::Wavelets::internal

#endif
