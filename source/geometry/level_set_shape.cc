#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/hp/q_collection.h>
#include <deal.II/non_matching/quadrature_generator.h>

#include "geometry/graph_quadrature.h"
#include "geometry/level_set_patch.h"
#include "geometry/level_set_shape.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  LevelSetShape<dim>::LevelSetShape(
    typename Domain<dim>::LevelSet    level_set,
    typename Domain<dim>::BoundaryIds boundary_ids)
    : level_set(std::move(level_set))
    , boundary_ids(std::move(boundary_ids))
  {
    AssertThrow(this->level_set,
                ExcInvalidInput("The level set is empty. Give a function that "
                                "is negative inside the domain."));
  }

  template <int dim>
  bool
  LevelSetShape<dim>::contains(const Point<dim> &point) const
  {
    const double step = 1e-9 * std::max(point.norm(), 1e-3);
    for (unsigned int k = 0; k < Utilities::pow(3U, dim); ++k)
      {
        Point<dim> nearby = point;
        for (unsigned int d = 0, digits = k; d < dim; ++d, digits /= 3)
          nearby[d] += step * std::remainder(digits, 3);
        if (level_set(nearby) < 0)
          return true;
      }
    return false;
  }

  template <int dim>
  Location
  LevelSetShape<dim>::locate(const BoundingBox<dim> &box) const
  {
    return LevelSetPatch<dim>(level_set, box).location();
  }

  template <int dim>
  CutQuadrature<dim>
  LevelSetShape<dim>::quadrature(const BoundingBox<dim> &box,
                                 const Quadrature<1>    &rule) const
  {
    NonMatching::AdditionalQGeneratorData options;
    options.min_distance_between_roots = 1e-15;
    options.root_finder_tolerance      = 1e-15;
    // Within this margin of zero, the generator falls back on the midpoint
    // rule.
    options.limit_to_be_definite = 0;
    // A line that grazes a face has two roots close together.
    options.max_root_finder_splits = 16;
    const hp::QCollection<1>              rules(rule);
    NonMatching::QuadratureGenerator<dim> generator(rules, options);

    CutQuadrature<dim> result;
    const auto         add_volume = [&](const BoundingBox<dim> &part,
                                const Quadrature<dim>  &unit) {
      for (unsigned int q = 0; q < unit.size(); ++q)
        result.volume.push_back(
          {part.unit_to_real(unit.point(q)), unit.weight(q) * part.volume()});
    };
    const auto add_boundary = [&](const BoundingBox<dim> &part) {
      const auto &unit = generator.get_surface_quadrature();
      for (unsigned int q = 0; q < unit.size(); ++q)
        {
          Tensor<1, dim> normal = unit.normal_vector(q);
          for (unsigned int d = 0; d < dim; ++d)
            normal[d] /= part.side_length(d);
          const Point<dim> position = part.unit_to_real(unit.point(q));
          result.boundary.push_back(
            {position,
             unit.weight(q) * part.volume() * normal.norm(),
             normal / normal.norm(),
             boundary_ids ? boundary_ids(position) : 0});
        }
    };

    // Returns whether it has integrated the part.
    const auto add_graphs = [&]([[maybe_unused]] const BoundingBox<dim> &part) {
      if constexpr (dim == 2)
        if (auto graphs = integrate_between_graphs(level_set, part, rule))
          {
            result.volume.insert(result.volume.end(),
                                 graphs->volume.begin(),
                                 graphs->volume.end());
            for (const auto &point : graphs->boundary)
              result.boundary.emplace_back(point).id =
                boundary_ids ? boundary_ids(point.position) : 0;
            return true;
          }
      return false;
    };

    std::vector<BoundingBox<dim>> parts = {box};
    while (!parts.empty())
      {
        // At the size of rounding errors, or along a jump, halving is no use.
        const bool is_last =
          parts.size() > 1024 ||
          parts[0].side_length(0) <
            1e-11 * (box.center().norm() + box.side_length(0));
        std::vector<BoundingBox<dim>> halves;
        for (const BoundingBox<dim> &part : parts)
          {
            const LevelSetPatch<dim> patch(level_set, part);
            const Location           location = patch.location();
            if (location == Location::inside)
              add_volume(part, Quadrature<dim>(rule));
            else if (location == Location::cut &&
                     (is_last || patch.is_simple()))
              {
                generator.generate(patch, create_unit_bounding_box<dim>());
                add_volume(part, generator.get_inside_quadrature());
                add_boundary(part);
              }
            // Only a few parts surround a corner. Many follow a kink that runs
            // along the boundary.
            else if (location == Location::cut &&
                     !(parts.size() > 24 && add_graphs(part)))
              for (unsigned int c = 0; c < 1U << dim; ++c)
                {
                  // Unlike BoundingBox::child(), this keeps the faces exact.
                  auto &[lower, upper] =
                    halves.emplace_back(part).get_boundary_points();
                  for (unsigned int d = 0; d < dim; ++d)
                    ((c >> d) % 2 == 0 ? upper : lower)[d] = part.center()[d];
                }
          }
        parts = std::move(halves);
      }
    return result;
  }

  template class LevelSetShape<1>;
  template class LevelSetShape<2>;
} // namespace dealii::Wavelets::internal
