#ifndef dealii_wavelets_mortar_curved_contacts_h
#define dealii_wavelets_mortar_curved_contacts_h

#include "mortar/layout_checks.h"
#include "mortar/panel.h"

namespace dealii::Wavelets::internal
{
  /** Where two panels approximate the same part of a curved surface. */
  struct CurvedContact
  {
    std::array<unsigned int, 2> panels;
    /** The common part, in the coordinates of each panel. */
    std::array<ConvexPolygon, 2> regions;
    /** How far apart the panels, or the rims of the regions, may be. */
    double slack;
  };

  /**
   * The curved surfaces that the boundaries of subdomains in 3D may
   * approximate, and where two approximate the same one.
   */
  class CurvedSurfaces
  {
  public:
    CurvedSurfaces(const std::vector<BoundaryPanel> &panels, double tolerance);

    /**
     * Find the contacts between the wanted pairs of panels, of which the first
     * is moved by `shift`.
     */
    std::vector<CurvedContact>
    find_contacts(
      const std::function<bool(unsigned int, unsigned int)> &is_wanted,
      const Tensor<1, 3>                                    &shift) const;

    /**
     * For each panel, a number that is the same on all of a smooth part of the
     * boundary.
     */
    std::vector<unsigned int> smooth_parts;
    /** For each panel, those of its subdomain that share a corner with it. */
    std::vector<std::vector<unsigned int>> adjacent;

  private:
    /**
     * A face of a mesh, or one of the squares into which a patch's side is
     * divided.
     */
    struct Tile
    {
      unsigned int panel;
      /** The tile's corners in the panel's coordinates, and in space. */
      ConvexPolygon         outline;
      std::vector<Point<3>> corners;
      Tensor<1, 3>          normal;
    };

    void
    find_adjacent();

    void
    estimate_bulges();

    /**
     * The regions in which a tile lies on the host's, in the coordinates of the
     * host and the guest. `distortion` gets how uncertain their rims are.
     */
    static std::array<ConvexPolygon, 2>
    overlap(const BoundaryPanel &host,
            const Tile          &host_tile,
            const BoundaryPanel &guest,
            const Tile          &guest_tile,
            double              &distortion);

    const std::vector<BoundaryPanel> &panels;
    const double                      tolerance;
    /**
     * For each panel, how far the surface that it stands for may be from it.
     */
    std::vector<double>         bulges;
    std::vector<Tile>           tiles;
    std::vector<BoundingBox<3>> boxes;
  };
} // namespace dealii::Wavelets::internal

#endif
