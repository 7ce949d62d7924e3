#ifndef dealii_wavelets_mortar_side_region_h
#define dealii_wavelets_mortar_side_region_h

#include "mortar/slave_region.h"

namespace dealii::Wavelets::internal
{
  /** A stretch of a side in the plane, with the side's parameter. */
  class SideRegion final : public SlaveRegion
  {
  public:
    SideRegion(const Trace &slave, const Interval &stretch);

    /** Add the functions of the master, which is side `which` of a contact. */
    void
    add_master(const Trace &master, const Contact &contact, unsigned int which);

    ShapeTerms
    terms(const unsigned int cell) const override
    {
      return slave.terms(range.first + cell);
    }

    Frame
    frame(unsigned int cell) const override;

    void
    for_each_overlap(
      const unsigned int                          cell,
      const std::function<void(const Overlap &)> &visit) const override
    {
      std::for_each(overlaps[cell].begin(), overlaps[cell].end(), visit);
    }

  private:
    const Trace &slave;
    /** The region's cells among the slave's. */
    const Trace::Range                range;
    std::vector<std::vector<Overlap>> overlaps;
  };
} // namespace dealii::Wavelets::internal

#endif
