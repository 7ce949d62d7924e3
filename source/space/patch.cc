#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/space/patch.h>

#include <deal.II/base/geometry_info.h>
#include <deal.II/grid/manifold.h>

#include "base/format.h"
#include "lac/tensor_product.h"
#include "space/inverse_map.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim, typename Function>
    void
    for_each_sample(const Function &f)
    {
      constexpr unsigned int n_intervals = 16;
      for_each_index(uniform_index<dim>(n_intervals + 1),
                     [&](const Index<dim> &index) {
                       Point<dim> unit_point;
                       for (unsigned int d = 0; d < dim; ++d)
                         unit_point[d] =
                           static_cast<double>(index[d]) / n_intervals;
                       f(unit_point);
                     });
    }
  } // namespace

  template <int dim>
  Patch<dim>::Patch(const BoundingBox<dim> &box)
    : box(box)
  {
    const auto corners = box.get_boundary_points();
    for (unsigned int d = 0; d < dim; ++d)
      AssertThrow(corners.first[d] < corners.second[d] &&
                    std::isfinite(corners.second[d] - corners.first[d]),
                  ExcInvalidInput(
                    "The box ",
                    describe(corners),
                    " is empty or not finite. Give the lower corner first."));
    map = [corners](const Point<dim> &unit_point) {
      Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = (1 - unit_point[d]) * corners.first[d] +
                   unit_point[d] * corners.second[d];
      return point;
    };
  }

  template <int dim>
  Patch<dim>::Patch(const std::array<Point<dim>, 1U << dim> &vertices,
                    const Manifold<dim, dim>                &manifold)
    : Patch(Map([vertices,
                 copy = std::shared_ptr<const Manifold<dim, dim>>(
                   manifold.clone())](const Point<dim> &unit_point) {
      std::array<double, 1U << dim> weights{};
      for (unsigned int v = 0; v < weights.size(); ++v)
        weights[v] = GeometryInfo<dim>::d_linear_shape_function(unit_point, v);
      return copy->get_new_point(
        make_array_view(vertices.begin(), vertices.end()),
        make_array_view(weights.cbegin(), weights.cend()));
    }))
  {}

  template <int dim>
  void
  Patch<dim>::check_orientation() const
  {
    for_each_sample<dim>([&](const Point<dim> &unit_point) {
      AssertThrow(
        determinant(difference_jacobian(map, unit_point)) > 0,
        ExcInvalidInput(
          "The map of a wavelet subdomain is mirrored, folded or singular at ",
          describe(map(unit_point)),
          ". Its Jacobian determinant must be positive everywhere; for a "
          "mirror image, swap two directions."));
    });
  }

  template <int dim>
  std::optional<Point<dim>>
  Patch<dim>::real_to_unit(const Point<dim> &point) const
  {
    if (box)
      {
        Point<dim> unit_point = box->real_to_unit(point);
        for (unsigned int d = 0; d < dim; ++d)
          unit_point[d] = std::clamp(unit_point[d], 0., 1.);
        const auto &[lower, upper] = box->get_boundary_points();
        if (box->unit_to_real(unit_point).distance(point) <=
            1e-7 * lower.distance(upper))
          return unit_point;
        return std::nullopt;
      }

    Point<dim>       nearest;
    double           distance = std::numeric_limits<double>::infinity();
    double           size     = 0;
    const Point<dim> corner   = map(Point<dim>());
    for_each_sample<dim>([&](const Point<dim> &unit_point) {
      const Point<dim> image = map(unit_point);
      size                   = std::max(size, image.distance(corner));
      if (image.distance(point) < distance)
        {
          distance = image.distance(point);
          nearest  = unit_point;
        }
    });

    const Point<dim> unit_point = invert_map(map, point, nearest, 0.);
    if (map(unit_point).distance(point) <= 1e-7 * size)
      return unit_point;
    return std::nullopt;
  }

  template class Patch<1>;
  template class Patch<2>;
  template class Patch<3>;
} // namespace dealii::Wavelets
