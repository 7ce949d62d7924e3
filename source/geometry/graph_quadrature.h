#ifndef dealii_wavelets_geometry_graph_quadrature_h
#define dealii_wavelets_geometry_graph_quadrature_h

#include <optional>

#include "geometry/domain_shape.h"

namespace dealii::Wavelets::internal
{
  /**
   * Quadrature on a box in which the zeros of a level set are a few smooth
   * graphs over one direction, or nothing if they are not. It finds the zeros
   * along lines, so the function need not be smooth between them. That suits a
   * thin strip, whose level set has a kink along the middle. The boundary ids
   * are left zero.
   */
  std::optional<CutQuadrature<2>>
  integrate_between_graphs(const Domain<2>::LevelSet &level_set,
                           const BoundingBox<2>      &box,
                           const Quadrature<1>       &rule);
} // namespace dealii::Wavelets::internal

#endif
