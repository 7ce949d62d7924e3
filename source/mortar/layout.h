#ifndef dealii_wavelets_mortar_layout_h
#define dealii_wavelets_mortar_layout_h

#include "mortar/contact.h"
#include "mortar/surroundings.h"

namespace dealii::Wavelets::internal
{
  /**
   * How subdomains in the plane touch. It depends on their shapes only, and so
   * serves all levels.
   */
  class Layout
  {
  public:
    /** Where two sides touch without interruption. */
    struct Interface
    {
      /** The first belongs to the subdomain that was listed first. */
      std::array<unsigned int, 2> sides;
      std::array<Interval, 2>     intervals;
      std::vector<Contact>        contacts;
    };

    /** A part of a side that touches nothing, and has one boundary id. */
    struct OuterPart
    {
      Interval           interval;
      types::boundary_id boundary_id;
    };

    /**
     * Throws if subdomains overlap, or nearly touch on sides without one of the
     * `gap_ids`.
     */
    Layout(const std::vector<Subdomain<2>>         &subdomains,
           std::vector<std::vector<MeshFace<2>>>    mesh_boundaries,
           const MortarCoupling<2>::AdditionalData &data);

    /** Points closer than this coincide. */
    double         tolerance = 0;
    BoundingBox<2> bounding_box;

    std::vector<Side>      sides;
    std::vector<Interface> interfaces;
    /** For each side, in the order of its parameter. */
    std::vector<std::vector<OuterPart>> outer_parts;

    Openings<2> openings;

  private:
    /** The ends of the outer parts with a boundary id. */
    std::vector<Point<2>>
    outer_points(types::boundary_id id) const;

    /**
     * Close what rounding leaves between contacts, and find the outer parts.
     */
    void
    partition_sides(std::vector<Contact> &contacts);

    void
    group_contacts(std::vector<Contact> contacts);

    /**
     * The boundaries as straight lines, each of which is wholly coupled or
     * wholly outer. `sagittas` has how far the faces of meshes may be from the
     * curved sides that they are coupled to.
     */
    std::vector<FlatFacet<2>>
    make_facets(const std::vector<Subdomain<2>>               &subdomains,
                const std::map<const Side::Segment *, double> &sagittas) const;
  };
} // namespace dealii::Wavelets::internal

#endif
