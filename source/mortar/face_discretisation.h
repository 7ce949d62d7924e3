#ifndef dealii_wavelets_mortar_face_discretisation_h
#define dealii_wavelets_mortar_face_discretisation_h

#include "mortar/surface.h"

namespace dealii::Wavelets::internal
{
  /** The part of a facet that lies on one of a neighbour. */
  struct FacetOverlap
  {
    /** In the coordinates of the facet's own face. */
    ConvexPolygon  polygon;
    Facet          other;
    const Surface *other_surface;
    /** The map from this facet's coordinates to the neighbour's. */
    std::function<Point<2>(const Point<2> &)> to_other;
  };

  using FacetOverlaps = std::map<Facet, std::vector<FacetOverlap>>;

  /** The Discretisation of subdomains in space. */
  class FaceDiscretisation final : public Discretisation<3>
  {
  public:
    /**
     * The meshes' surfaces are taken from `sibling`, if it has this component.
     */
    FaceDiscretisation(std::shared_ptr<const FaceLayout> shared_layout,
                       std::vector<Subdomain<3>>         new_subdomains,
                       unsigned int                      component = 0,
                       const FaceDiscretisation         *sibling   = nullptr);

    std::unique_ptr<Discretisation<3>>
    variant(std::vector<Subdomain<3>> others,
            unsigned int              other_component) const override;

    bool
    can_be_slave(unsigned int interface, unsigned int which) const override;

    Index<3>
    fewest_slave_cells(unsigned int interface,
                       unsigned int which) const override;

    std::vector<Point<3>>
    points_behind(unsigned int interface, unsigned int which) const override;

    std::vector<std::pair<unsigned int, Point<3>>>
    dofs_within(unsigned int interface, unsigned int which) const override;

    ConstraintOperator
    make_constraints(const SlaveChoice &choice,
                     const IndexSet    &wanted) const override;

    std::vector<unsigned int>
    boundary_dofs(const IdFilter &selected,
                  const IndexSet &wanted) const override;

    std::map<unsigned int, double>
    boundary_values(const IdFilter           &selected,
                    const CheckedFunction<3> &function,
                    const IndexSet           &wanted) const override;

    void
    for_each_boundary_cell(
      types::boundary_id                               id,
      const IndexSet                                  &wanted,
      const std::function<void(const BoundaryCell &)> &visit) const override;

    double
    max_jump(
      const std::function<double(unsigned int)> &coefficient) const override;

    const Openings<3> &
    get_openings() const override
    {
      return layout->openings;
    }

    std::vector<std::vector<Point<3>>>
    shape_of_interface(unsigned int interface) const override;

    const Surface &
    surface_of(const unsigned int panel) const
    {
      return *surfaces[layout->panels[panel].subdomain];
    }

    /** What all neighbours cover of a panel. */
    FacetOverlaps
    covered_parts(unsigned int panel) const;

    const std::shared_ptr<const FaceLayout> layout;

  private:
    /** An interface, and one of its sides. */
    using SideOfInterface = std::pair<unsigned int, unsigned int>;

    /** Unless `with_other_facets`, the neighbour's panels are not divided. */
    void
    add_overlaps(const Surface                  &surface,
                 unsigned int                    panel,
                 const BoundaryPanel::Neighbour &neighbour,
                 bool                            with_other_facets,
                 FacetOverlaps                  &overlaps) const;

    /** Those of the panels on a side of an interface. */
    void
    add_overlaps(const Surface         &surface,
                 const SideOfInterface &side,
                 bool                   with_other_facets,
                 FacetOverlaps         &overlaps) const;

    /**
     * Beside a curved interface, give the slivers that are left of nearly
     * covered facets to the nearest neighbour.
     */
    void
    close_slivers(const Surface &surface, FacetOverlaps &overlaps) const;

    /** can_be_slave() for any region, and for a wavelet side on any levels. */
    bool
    has_enough_slaves(const Surface         &surface,
                      const SideOfInterface &side) const;

    /** Without a function the values are zero. */
    void
    interpolate_outer_parts(
      const IdFilter                                  &selected,
      const std::function<double(const Point<3> &)>   &function,
      const IndexSet                                  &wanted,
      const std::function<void(unsigned int, double)> &set) const;

    /** For one face, which is the slave on all of `sides`. */
    void
    constrain_face(const std::vector<SideOfInterface> &sides,
                   const IndexSet                     &wanted,
                   ConstraintOperator                 &constraints) const;

    /** The slave side's wavelet duals, where `sides` tile a rectangle. */
    SlaveRelation
    relate_by_tensor_products(const std::vector<SideOfInterface> &sides,
                              const std::array<Interval, 2>      &rectangle,
                              const IndexSet                     &wanted) const;

    bool
    rectangle_has_slaves(unsigned int                   panel,
                         const std::array<Interval, 2> &rectangle) const;

    /** For each subdomain. */
    std::vector<std::shared_ptr<const Surface>> surfaces;
  };

  std::vector<ConvexPolygon>
  polygons_of(const std::vector<FacetOverlap> &overlaps);
} // namespace dealii::Wavelets::internal

#endif
