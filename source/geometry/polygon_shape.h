#ifndef dealii_wavelets_geometry_polygon_shape_h
#define dealii_wavelets_geometry_polygon_shape_h

#include "geometry/domain_shape.h"

namespace dealii::Wavelets::internal
{
  /** The arguments are those of Domain's constructor. */
  std::shared_ptr<const DomainShape<2>>
  make_polygon_shape(const Domain<2>::Polygon              &rings,
                     const std::vector<types::boundary_id> &boundary_ids);
} // namespace dealii::Wavelets::internal

#endif
