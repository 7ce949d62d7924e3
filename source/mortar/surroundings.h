#ifndef dealii_wavelets_mortar_surroundings_h
#define dealii_wavelets_mortar_surroundings_h

#include <dealii_wavelets/mortar/mortar_coupling.h>

#include <functional>

#include "mortar/layout_checks.h"

namespace dealii::Wavelets::internal
{
  /**
   * A straight line, or in 3D a triangle, that stands for a part of a
   * subdomain's boundary.
   */
  template <int dim>
  struct FlatFacet
  {
    /**
     * The subdomain is on the left of the line. A triangle is counter-clockwise
     * from outside.
     */
    std::array<Point<dim>, dim> corners;
    /** How far the true boundary may be from it. */
    double deviation;
    /** The width of the subdomain's cells there. */
    double       cell_size;
    unsigned int subdomain;
    /** The side or panel that it is a part of. */
    unsigned int       owner;
    types::boundary_id boundary_id;
    /** Whether some of it is not coupled. */
    bool is_outer;
  };

  /**
   * The narrow places that stay outer boundary, and what the user is told of
   * them.
   */
  template <int dim>
  struct Openings
  {
    std::vector<Interface<dim>> interfaces;
    std::vector<std::string>    notes;
  };

  /**
   * Look at what lies in front of the outer boundary, along its normal, from
   * three points of each facet. If the first thing that such a ray meets is the
   * back of a facet, it has started within a subdomain. If it is the front of
   * one, and near, two sides nearly touch.
   *
   * Throws if subdomains overlap, or leave a narrow gap that is not meant. The
   * facets of each subdomain must enclose it. `are_coupled` takes the owners of
   * two facets that lie on each other.
   */
  template <int dim>
  Openings<dim>
  inspect_surroundings(
    const std::vector<FlatFacet<dim>>                     &facets,
    const LayoutChecks<dim>                               &checks,
    const std::function<bool(unsigned int, unsigned int)> &are_coupled);

  /**
   * The length of a straight line, or the area of a convex polygon in space.
   */
  template <int dim>
  double
  measure_of(const std::vector<Point<dim>> &corners)
  {
    if constexpr (dim == 2)
      return corners[0].distance(corners[1]);
    else
      {
        double area = 0;
        for (std::size_t v = 2; v < corners.size(); ++v)
          area += cross_product_3d(corners[v - 1] - corners[0],
                                   corners[v] - corners[0])
                    .norm() /
                  2;
        return area;
      }
  }
} // namespace dealii::Wavelets::internal

#endif
