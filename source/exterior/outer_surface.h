#ifndef dealii_wavelets_exterior_outer_surface_h
#define dealii_wavelets_exterior_outer_surface_h

#include "mortar/surface.h"
#include "surfaces/surface_mesh.h"

namespace dealii::Wavelets::internal
{
  /** The outer boundary of subdomains in space, as polygons that share their
   * edges. */
  class OuterSurface
  {
  public:
    /** A part of a facet. It has a vertex for each of these points. */
    struct Piece
    {
      Facet                 facet;
      std::vector<Point<2>> coordinates;
    };

    explicit OuterSurface(const FaceLayout &layout)
      : layout(layout)
    {}

    /** Add what others leave of a facet's polygon, with n pieces along each
     * edge. */
    void
    add(const Facet                      &facet,
        const ConvexPolygon              &polygon,
        const std::vector<ConvexPolygon> &covers,
        unsigned int                      n);

    /** Join the pieces, after all are added. Throws unless they form closed
     * surfaces. */
    SurfaceSpace
    close();

    std::vector<Piece> pieces;
    /** What close() has made of them. */
    std::vector<Point<3>> vertices;
    Polygons              polygons;

  private:
    void
    merge_vertices();

    /**
     * Where grids do not match, give each edge the other side's vertices. They
     * may lie off it by up to `bend` times a quarter of its length.
     */
    void
    split_open_edges(double bend);

    const FaceLayout &layout;
  };
} // namespace dealii::Wavelets::internal

#endif
