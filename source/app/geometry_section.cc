#include <dealii_wavelets/io/geometry.h>

#include "base/format.h"

namespace dealii::Wavelets::Sections
{
  Geometry::Geometry(Program &program)
    : level_set(program,
                "Domain/Level set",
                "",
                "An expression that is negative inside the domain.")
    , polygon(
        program,
        "Domain/Polygon",
        "",
        "Vertices as 'x, y; x, y; ...', with '|' before each hole. In 1D, "
        "the two ends.")
    , boundary_ids(program,
                   "Domain/Boundary ids",
                   "0",
                   "For a polygon, one id or one for each edge, separated by "
                   "','. For a level set, an expression: 'if(x > 0, 1, 0)'.")
  {}

  template <int dim>
  std::optional<Domain<dim>>
  Geometry::get_domain() const
  {
    if (const auto function = level_set.as_function<dim>())
      {
        AssertThrow(polygon.text().empty(),
                    polygon.invalid("There is a 'Domain/Level set' too. Give "
                                    "only one of them."));
        const auto ids = boundary_ids.as_function<dim>();
        return Domain<dim>(
          [function](const Point<dim> &point) {
            return function->value(point);
          },
          [ids, entry = boundary_ids](const Point<dim> &point) {
            const double id = ids ? ids->value(point) : 0;
            AssertThrow(id >= 0 && id <= 1e9 && id == std::floor(id),
                        entry.invalid("At " + internal::describe(point) +
                                      " this is no boundary id. It must be a "
                                      "whole number from 0 on."));
            return static_cast<types::boundary_id>(id);
          });
      }
    if (polygon.text().empty())
      {
        AssertThrow(boundary_ids.text().empty() || boundary_ids.text() == "0",
                    boundary_ids.invalid(
                      "There is no level set or polygon. Give the ids of the "
                      "box's sides in 'Wavelet subdomains/Boundary ids'."));
        return std::nullopt;
      }

    typename Domain<dim>::Polygon rings;
    std::size_t                   n_edges = 0;
    for (const Parameter &vertices : polygon.split('|'))
      {
        auto &ring = rings.emplace_back();
        for (const Parameter &vertex : vertices.split(';'))
          ring.push_back(vertex.as_point<dim>());
        n_edges += ring.size() - (ring.size() > 2 && ring[0] == ring.back());
      }
    std::vector<types::boundary_id> ids;
    for (const Parameter &id :
         boundary_ids.split(',', n_edges, dim == 1 ? "ends" : "edges"))
      ids.push_back(id.as_boundary_id());

    if constexpr (dim == 2)
      return polygon.use([&] { return Domain<2>(rings, ids); });
    else
      {
        AssertThrow(rings.size() == 1 && rings[0].size() == 2,
                    polygon.invalid("In 1D, write 'left end; right end'."));
        // BoundingBox's constructor would assert on a reversed interval.
        BoundingBox<1> interval;
        interval.get_boundary_points() = {rings[0][0], rings[0][1]};
        return polygon.use([&] { return Domain<1>(interval, ids); });
      }
  }

  template std::optional<Domain<1>>
  Geometry::get_domain() const;
  template std::optional<Domain<2>>
  Geometry::get_domain() const;
} // namespace dealii::Wavelets::Sections
