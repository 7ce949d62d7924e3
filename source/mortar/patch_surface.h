#ifndef dealii_wavelets_mortar_patch_surface_h
#define dealii_wavelets_mortar_patch_surface_h

#include "mortar/surface.h"

namespace dealii::Wavelets::internal
{
  /** What the surfaces of uniform and of adaptive splines have in common. */
  class PatchSurface : public Surface
  {
  public:
    PatchSurface(const FaceLayout &layout,
                 const Space<3>   &space,
                 unsigned int      spline_order);

    std::vector<WeightedPoint>
    quadrature(const Facet &facet, const ConvexPolygon *part) const final;

  protected:
    /** The geometry as the space represents it. */
    virtual Point<3>
    position(const Point<3> &unit_point) const = 0;

    /** The shape functions, from the B-splines of both directions. */
    Values
    products(const BSplines::OnCell<> &first,
             const BSplines::OnCell<> &second) const;

    /**
     * On an interface the boundary data mean nothing. The coefficient of a
     * product of B-splines is therefore that of the polynomial which
     * interpolates `function(x, y)` on the nearest cells that have an
     * `outer_share`.
     */
    double
    fit_on_outer_cells(
      const std::array<BSplines, 2>                 &lines,
      const Index<2>                                &index,
      const std::function<double(const Index<2> &)> &outer_share,
      const std::function<double(double, double)>   &function) const;

    const FaceLayout &layout;
    const Space<3>   &space;
  };
} // namespace dealii::Wavelets::internal

#endif
