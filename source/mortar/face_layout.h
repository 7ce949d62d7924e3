#ifndef dealii_wavelets_mortar_face_layout_h
#define dealii_wavelets_mortar_face_layout_h

#include "mortar/contact.h"
#include "mortar/curved_contacts.h"
#include "mortar/surroundings.h"

namespace dealii::Wavelets::internal
{
  /**
   * How subdomains in space touch. It depends on their shapes only, and so
   * serves all levels.
   */
  class FaceLayout
  {
  public:
    /**
     * A side of a patch, or those panels of a piece of a mesh that touch other
     * subdomains in one plane or on one smooth surface.
     */
    struct Face
    {
      unsigned int first_panel;
      /** In a plane, all panels have the first one's frame. */
      bool is_curved = false;
    };

    struct Interface
    {
      /** The first belongs to the subdomain that was listed first. */
      std::array<unsigned int, 2> faces;
      /** Those of each face that take part, ascending. */
      std::array<std::vector<unsigned int>, 2> panels;
      /**
       * The maps from the coordinates of each face to those of the other,
       * unless the interface is curved.
       */
      std::array<PlaneMap, 2> across;
      /**
       * Between uniform spaces whose grid lines are parallel: for each face and
       * direction, the range of the parameter.
       */
      std::optional<std::array<std::array<Interval, 2>, 2>> rectangle;
      bool                                                  is_curved;
      /**
       * The translation from the first face to the second, if they are
       * periodic.
       */
      Tensor<1, 3> shift;
    };

    /**
     * Throws if subdomains overlap, or nearly touch
     * on sides without one of the `gap_ids`.
     */
    FaceLayout(const std::vector<Subdomain<3>>         &subdomains,
               std::vector<std::vector<MeshFace<3>>>    mesh_boundaries,
               const MortarCoupling<3>::AdditionalData &data);

    /** Where a panel lies on a neighbour, in its own face's coordinates. */
    ConvexPolygon
    contact(unsigned int                    panel,
            const BoundaryPanel::Neighbour &neighbour) const;

    /** The point at some coordinates of a panel's face, or one just inside. */
    Point<3>
    position(unsigned int    panel,
             const Point<2> &coordinates,
             double          depth = 0) const;

    /** Points closer than this coincide. */
    double         tolerance = 0;
    BoundingBox<3> bounding_box;

    /** Subdomain by subdomain. Their pieces are numbered in that order. */
    std::vector<BoundaryPanel> panels;
    std::vector<Face>          faces;
    std::vector<Interface>     interfaces;
    Openings<3>                openings;

  private:
    /** Says whether a pair is wanted, given the numbers of two panels. */
    using Filter = std::function<bool(unsigned int, unsigned int)>;

    /**
     * Join the wanted pairs of panels that lie on each other, in a plane or as
     * whole sides of patches, once the first is moved.
     */
    void
    add_exact_contacts(const Filter          &is_wanted,
                       const Tensor<1, 3>    &shift,
                       const LayoutChecks<3> &checks);

    /** Join the wanted pairs of panels that approximate one curved surface. */
    void
    add_curved_contacts(const Filter          &is_wanted,
                        const Tensor<1, 3>    &shift,
                        const LayoutChecks<3> &checks);

    /**
     * Put a mesh's panel on a face, in the plane of a panel that it touches.
     */
    void
    assign_face(unsigned int panel, const BoundaryPanel &other);

    /**
     * Record that two panels are neighbours. Returns their interface, and
     * whether that is new.
     */
    std::pair<Interface *, bool>
    join(std::array<unsigned int, 2>             pair,
         std::array<BoundaryPanel::Neighbour, 2> neighbours,
         Tensor<1, 3>                            shift,
         bool                                    is_curved);

    void
    find_outer_panels();

    /** The corners of the outer panels with a boundary id. */
    std::vector<Point<3>>
    outer_points(types::boundary_id id) const;

    /** Find the rectangles, and close what rounding leaves between them. */
    void
    find_rectangles(const std::vector<Subdomain<3>> &subdomains);

    /**
     * The number of each interface, by its two faces and whether it is
     * periodic.
     */
    std::map<std::array<unsigned int, 3>, unsigned int> interface_of_faces;
  };
} // namespace dealii::Wavelets::internal

#endif
