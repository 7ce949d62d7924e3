#ifndef dealii_wavelets_mortar_face_layout_h
#define dealii_wavelets_mortar_face_layout_h

#include "mortar/contact.h"
#include "mortar/panel.h"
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
     * A side of a patch, whose coordinates are its parameters times its
     * lengths, or those panels of a piece of a mesh that touch other subdomains
     * in one plane.
     */
    struct Face
    {
      unsigned int first_panel;
      PlaneFrame   frame;
    };

    struct Interface
    {
      /** The first belongs to the subdomain that was listed first. */
      std::array<unsigned int, 2> faces;
      /** Those of each face that take part, ascending. */
      std::array<std::vector<unsigned int>, 2> panels;
      /** From the coordinates of each face to those of the other. */
      std::array<PlaneMap, 2> across;
      /**
       * Between patches whose grid lines are parallel: for each face and
       * direction, the range of the parameter.
       */
      std::optional<std::array<std::array<Interval, 2>, 2>> rectangle;
    };

    /**
     * Throws if subdomains overlap, meet on a curved surface, or nearly touch
     * on sides without one of the `gap_ids`.
     */
    FaceLayout(const std::vector<Subdomain<3>>      &subdomains,
               std::vector<std::vector<MeshFace<3>>> mesh_boundaries,
               const std::set<types::boundary_id>   &gap_ids);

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
    /**
     * Put a mesh's panel on a face, in the plane of a panel that it touches.
     */
    void
    assign_face(unsigned int panel, const BoundaryPanel &other);

    void
    add_contact(unsigned int                   a,
                unsigned int                   b,
                const std::optional<PlaneMap> &map);

    /** Find the rectangles, and close what rounding leaves between them. */
    void
    find_rectangles();

    std::map<std::array<unsigned int, 2>, unsigned int> interface_of_faces;
  };
} // namespace dealii::Wavelets::internal

#endif
