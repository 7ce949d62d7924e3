#ifndef dealii_wavelets_unfitted_axis_parallel_shape_h
#define dealii_wavelets_unfitted_axis_parallel_shape_h

#include <map>

#include "geometry/domain_shape.h"
#include "lac/tensor_product.h"

namespace dealii::Wavelets::internal
{
  /**
   * A domain as a union of rectangles between lines that cross the whole box.
   * On those, the integrals of Daubechies's functions are exact.
   */
  template <int dim>
  class AxisParallelShape : public DomainShape<dim>
  {
  public:
    /**
     * A rectangle in the domain, or, with a normal, a flat one on its boundary.
     */
    struct Part
    {
      Point<dim>         lower;
      Point<dim>         upper;
      Tensor<1, dim>     normal;
      types::boundary_id id = 0;
    };

    /**
     * From the quadratures on the whole boundary of a shape. Throws unless that
     * is parallel to the axes. `snap(d, x)` may move a line by a rounding
     * error.
     */
    AxisParallelShape(const DomainShape<dim>                &shape,
                      const std::vector<CutQuadrature<dim>> &quadratures,
                      const BoundingBox<dim>                &box,
                      const std::function<double(unsigned int, double)> &snap);

    bool
    contains(const Point<dim> &point) const override;

    Location
    locate(const BoundingBox<dim> &box) const override;

    CutQuadrature<dim>
    quadrature(const BoundingBox<dim> &box,
               const Quadrature<1>    &rule) const override;

    std::vector<Part>
    parts(const BoundingBox<dim> &box) const;

  private:
    /** The interval between two lines that holds x, or the nearest one. */
    unsigned int
    interval_of(unsigned int d, double x) const;

    /** At the centre of a side of a rectangle. */
    types::boundary_id
    id_of(const Index<dim> &rectangle, unsigned int side) const;

    std::array<std::vector<double>, dim> lines;
    Index<dim>                           extents;
    std::vector<bool>                    is_inside;
    /** By side and line, and then by the coordinate along the line. */
    std::map<std::pair<unsigned int, double>,
             std::map<double, types::boundary_id>>
      ids;
  };
} // namespace dealii::Wavelets::internal

#endif
