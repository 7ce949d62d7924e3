#ifndef dealii_wavelets_mortar_face_region_h
#define dealii_wavelets_mortar_face_region_h

#include "mortar/face_discretisation.h"
#include "mortar/slave_region.h"

namespace dealii::Wavelets::internal
{
  /** A part of a face, of any shape. */
  class FaceRegion final : public SlaveRegion
  {
  public:
    FaceRegion(const Surface  &surface,
               FacetOverlaps &&all_overlaps,
               double          tolerance);

    ShapeTerms
    terms(const unsigned int cell) const override
    {
      return surface.terms(facets[cell]);
    }

    Frame
    frame(unsigned int cell) const override;

    void
    for_each_overlap(
      unsigned int                                cell,
      const std::function<void(const Overlap &)> &visit) const override;

    PlaneMap
    transition(const unsigned int from, const unsigned int to) const override
    {
      return surface.transition(facets[from], facets[to]);
    }

    /** One in a connected part of the region that has no slave. */
    std::optional<Facet>
    stranded_facet() const;

    /**
     * On a side of a patch: the slaves' numbers in each direction, if they
     * fill a rectangle and the region ends near it.
     */
    std::optional<std::array<Trace::Range, 2>>
    slave_ranges(const SideFunctions &side) const;

    const Surface &surface;
    /** For each cell. */
    std::vector<Facet>                     facets;
    std::vector<std::vector<FacetOverlap>> overlaps;
  };
} // namespace dealii::Wavelets::internal

#endif
