#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

#include "base/checks.h"
#include "base/format.h"
#include "mortar/point_search.h"
#include "space/inverse_map.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  PointSearch<dim>::PointSearch(const std::vector<Subdomain<dim>> &subdomains,
                                const Communicator                &communicator)
    : subdomains(subdomains)
    , communicator(communicator)
  {
    for (const Subdomain<dim> &mesh : subdomains)
      if (mesh.space == nullptr)
        {
          cells.emplace_back();
          std::vector<BoundingBox<dim>> boxes;
          for (const auto &cell : mesh.dof_handler->active_cell_iterators())
            if (cell->is_locally_owned())
              {
                cells.back().emplace_back(cell->level(), cell->index());
                // A curved cell reaches beyond its vertices.
                const auto [lower, upper] =
                  boxes.emplace_back(cell->bounding_box())
                    .get_boundary_points();
                boxes.back().extend(0.3 * lower.distance(upper));
              }
          trees.emplace_back(boxes);
        }
  }

  template <int dim>
  auto
  PointSearch<dim>::locate(const unsigned int mesh,
                           const Point<dim>  &point) const
    -> std::optional<std::pair<Cell, Point<dim>>>
  {
    const DoFHandler<dim> *dof_handler = subdomains[mesh].dof_handler;
    for (const unsigned int c : trees[mesh].near(point))
      try
        {
          const auto [level, index] = cells[mesh][c];
          const Cell       cell(&dof_handler->get_triangulation(),
                          level,
                          index,
                          dof_handler);
          const Point<dim> unit_point =
            subdomains[mesh].mapping->transform_real_to_unit_cell(cell, point);
          if (cell->reference_cell().contains_point(unit_point, 1e-6))
            return std::pair(cell, unit_point);
        }
      catch (const typename Mapping<dim>::ExcTransformationFailed &)
        {
          // The point is far outside this cell.
        }
    return std::nullopt;
  }

  template <int dim>
  std::optional<unsigned int>
  PointSearch<dim>::find_subdomain(const Point<dim> &point) const
  {
    for (unsigned int s = 0;
         s < subdomains.size() && std::isfinite(point.norm_square());
         ++s)
      if (const Space<dim> *space = subdomains[s].space;
          space != nullptr ?
            space->get_patch().real_to_unit(point).has_value() :
            communicator.any(locate(s, point).has_value()))
        return s;
    return std::nullopt;
  }

  template <int dim>
  double
  PointSearch<dim>::value(
    const std::function<double(types::global_dof_index)> &coefficient,
    const Point<dim>                                     &point,
    const unsigned int                                    component) const
  {
    const auto s = find_subdomain(point);
    AssertThrow(s,
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the domain. Choose one inside."));
    const Subdomain<dim> &subdomain = subdomains[*s];
    require_component(component, subdomain.n_components);

    if (const Space<dim> *space = subdomain.space)
      {
        const WaveletGrid<dim> grid(*space);
        const std::size_t      first =
          subdomain.first_index + component * grid.size();
        return grid.evaluate(
          [&](const std::size_t i) { return coefficient(first + i); },
          invert_map([&](
                       const Point<dim> &p) { return unit_to_real(*space, p); },
                     point,
                     *space->get_patch().real_to_unit(point),
                     0.5));
      }

    struct Shape
    {
      types::global_dof_index index;
      double                  value;
    };
    const FiniteElement<dim> &fe = subdomain.dof_handler->get_fe();
    std::vector<Shape>        shapes;
    if (const auto place = locate(*s, point))
      {
        std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
        place->first->get_dof_indices(indices);
        for (unsigned int i = 0; i < indices.size(); ++i)
          shapes.push_back(
            {subdomain.first_index + indices[i],
             fe.shape_value_component(i, place->second, component)});
      }
    // Several processes may have found a cell. That of the lowest rank counts.
    shapes     = communicator.gather(std::move(shapes));
    double sum = 0;
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      sum += shapes[i].value * coefficient(shapes[i].index);
    return sum;
  }

  template class PointSearch<2>;
  template class PointSearch<3>;
} // namespace dealii::Wavelets::internal
