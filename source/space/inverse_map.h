#ifndef dealii_wavelets_space_inverse_map_h
#define dealii_wavelets_space_inverse_map_h

#include <deal.II/base/point.h>

#include <algorithm>

namespace dealii::Wavelets::internal
{
  /** The Jacobian of a map on the unit cube, by differences within the cube. */
  template <int dim, typename Map>
  Tensor<2, dim>
  difference_jacobian(const Map &map, const Point<dim> &unit_point)
  {
    const Point<dim> image = map(unit_point);
    Tensor<2, dim>   columns;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double step = unit_point[d] < 0.5 ? 1e-6 : -1e-6;
        columns[d] =
          (map(unit_point + step * Point<dim>::unit_vector(d)) - image) / step;
      }
    return transpose(columns);
  }

  /**
   * Newton's method for the preimage of `target`, with iterates that leave the
   * unit cube by at most `margin`.
   */
  template <int dim, typename Map>
  Point<dim>
  invert_map(const Map        &map,
             const Point<dim> &target,
             Point<dim>        unit_point,
             const double      margin)
  {
    for (unsigned int iteration = 0; iteration < 30; ++iteration)
      {
        const Point<dim> previous = unit_point;
        unit_point += invert(difference_jacobian(map, unit_point)) *
                      (target - map(unit_point));
        for (unsigned int d = 0; d < dim; ++d)
          unit_point[d] = std::clamp(unit_point[d], -margin, 1 + margin);
        if (unit_point.distance(previous) < 1e-14)
          break;
      }
    return unit_point;
  }
} // namespace dealii::Wavelets::internal

#endif
