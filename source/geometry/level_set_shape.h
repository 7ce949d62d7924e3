#ifndef dealii_wavelets_geometry_level_set_shape_h
#define dealii_wavelets_geometry_level_set_shape_h

#include "geometry/domain_shape.h"

namespace dealii::Wavelets::internal
{
  /**
   * Boxes are halved until the level set is a simple polynomial on them, which
   * goes to deal.II's QuadratureGenerator. So corners are resolved too.
   */
  template <int dim>
  class LevelSetShape : public DomainShape<dim>
  {
  public:
    LevelSetShape(typename Domain<dim>::LevelSet    level_set,
                  typename Domain<dim>::BoundaryIds boundary_ids);

    bool
    contains(const Point<dim> &point) const override;

    bool
    encloses(const Point<dim> &point) const override
    {
      return level_set(point) < 0;
    }

    bool
    has_id_function() const override
    {
      return static_cast<bool>(boundary_ids);
    }

    Location
    locate(const BoundingBox<dim> &box) const override;

    CutQuadrature<dim>
    quadrature(const BoundingBox<dim> &box,
               const Quadrature<1>    &rule) const override;

  private:
    typename Domain<dim>::LevelSet    level_set;
    typename Domain<dim>::BoundaryIds boundary_ids;
  };
} // namespace dealii::Wavelets::internal

#endif
