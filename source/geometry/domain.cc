#include <dealii_wavelets/base/exceptions.h>

#include "base/format.h"
#include "geometry/level_set_shape.h"
#include "geometry/polygon_shape.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  std::shared_ptr<const DomainShape<dim>>
  Domain<dim>::make_shape(const LevelSet    &level_set,
                          const BoundaryIds &boundary_ids)
  {
    return std::make_shared<LevelSetShape<dim>>(level_set, boundary_ids);
  }

  template <int dim>
  Domain<dim>::Domain(
    [[maybe_unused]] const Polygon                         &rings,
    [[maybe_unused]] const std::vector<types::boundary_id> &boundary_ids)
  {
    AssertThrow(dim == 2,
                ExcInvalidInput("There are no polygons in 1D. Give an interval "
                                "or a level set."));
    if constexpr (dim == 2)
      shape = make_polygon_shape(rings, boundary_ids);
  }

  template <int dim>
  Domain<dim>::Domain(const BoundingBox<dim>                &box,
                      const std::vector<types::boundary_id> &boundary_ids)
  {
    const Point<dim> a = box.get_boundary_points().first;
    const Point<dim> b = box.get_boundary_points().second;
    for (unsigned int d = 0; d < dim; ++d)
      AssertThrow(a[d] < b[d] && std::isfinite(b[d] - a[d]),
                  ExcInvalidInput("The domain ",
                                  describe(box.get_boundary_points()),
                                  " is empty. Give the lower corner first."));
    AssertThrow(boundary_ids.empty() || boundary_ids.size() == 2UL * dim,
                ExcInvalidInput("There are ",
                                boundary_ids.size(),
                                " boundary ids for ",
                                2 * dim,
                                " sides. Give one for each side."));
    std::vector<types::boundary_id> ids = boundary_ids;
    ids.resize(2UL * dim);

    if constexpr (dim == 1)
      shape = std::make_shared<LevelSetShape<1>>(
        [=](const Point<1> &x) { return (x[0] - a[0]) * (x[0] - b[0]); },
        [=](const Point<1> &x) { return ids[2 * x[0] > a[0] + b[0] ? 1 : 0]; });
    else
      shape = make_polygon_shape({{a, {b[0], a[1]}, b, {a[0], b[1]}}},
                                 {ids[2], ids[1], ids[3], ids[0]});
  }

  template <int dim>
  bool
  Domain<dim>::contains(const Point<dim> &point) const
  {
    return shape->contains(point);
  }

  template class Domain<1>;
  template class Domain<2>;
} // namespace dealii::Wavelets
