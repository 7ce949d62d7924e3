#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include "io/fields.h"
#include "space/spline_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** `sample(i)` gives point i of the patch and the value there. */
    template <typename Sampler>
    void
    add_patch(const bool         is_triangle,
              const unsigned int n_subdivisions,
              const unsigned int subdomain,
              const Sampler     &sample,
              Patches           &patches)
    {
      auto &patch       = patches.emplace_back();
      patch.patch_index = patches.size() - 1;
      patch.reference_cell =
        is_triangle ? ReferenceCells::Triangle : ReferenceCells::Quadrilateral;
      patch.n_subdivisions       = n_subdivisions;
      patch.points_are_available = true;
      patch.data.reinit(
        4, is_triangle ? 3 : (n_subdivisions + 1) * (n_subdivisions + 1));
      for (unsigned int i = 0; i < patch.data.n_cols(); ++i)
        {
          const auto [point, value] = sample(i);
          unsigned int row          = 0;
          for (const double entry : {value, 1. * subdomain, point[0], point[1]})
            patch.data(row++, i) = static_cast<float>(entry);
        }
    }

    void
    sample_space(const Space<2>    &space,
                 const double      *values,
                 const unsigned int max_level,
                 const unsigned int subdomain,
                 Patches           &patches)
    {
      // Few cells of a high order would look angular at their vertices alone.
      const SplineGrid<2> grid(space);
      Index<2>            n_intervals;
      for (unsigned int d = 0; d < 2; ++d)
        n_intervals[d] =
          1U << std::min(std::max(grid.levels[d], grid.order > 2 ? 6U : 0U),
                         max_level);
      const unsigned int n = std::min({n_intervals[0], n_intervals[1], 64U});

      for_each_index(
        Index<2>{{n_intervals[0] / n, n_intervals[1] / n}},
        [&](const Index<2> &block) {
          add_patch(
            false,
            n,
            subdomain,
            [&](const unsigned int i) {
              const Index<2> local = unflatten(i, uniform_index<2>(n + 1));
              const Point<2> point(1. * (block[0] * n + local[0]) /
                                     n_intervals[0],
                                   1. * (block[1] * n + local[1]) /
                                     n_intervals[1]);
              return std::pair(
                unit_to_real(space, point),
                grid.evaluate([&](const std::size_t k) { return values[k]; },
                              point));
            },
            patches);
        });
    }

    void
    sample_mesh(const Subdomain<2> &mesh,
                const double       *values,
                const unsigned int  subdomain,
                Patches            &patches)
    {
      const FiniteElement<2> &fe        = mesh.dof_handler->get_fe();
      const unsigned int      n         = fe.degree;
      const bool              triangles = !fe.reference_cell().is_hyper_cube();

      // A quadrilateral is one patch; a triangle is n^2 smaller ones.
      std::vector<Point<2>> points;
      for_each_index(uniform_index<2>(n + 1), [&](const Index<2> &index) {
        const Point<2> corner(1. * index[0] / n, 1. * index[1] / n);
        const Point<2> right = corner + Point<2>(1. / n, 0);
        const Point<2> above = corner + Point<2>(0, 1. / n);
        if (!triangles)
          points.push_back(corner);
        if (triangles && index[0] + index[1] < n)
          points.insert(points.end(), {corner, right, above});
        if (triangles && index[0] + index[1] + 1 < n)
          points.insert(points.end(), {right, right + (above - corner), above});
      });

      FEValues<2> fe_values(
        *mesh.mapping,
        fe,
        Quadrature<2>(points, std::vector<double>(points.size(), 1.)),
        update_values | update_quadrature_points);
      std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
      for (const auto &cell : mesh.dof_handler->active_cell_iterators())
        {
          fe_values.reinit(cell);
          cell->get_dof_indices(indices);
          for (unsigned int first = 0; first < points.size();
               first += patches.back().data.n_cols())
            add_patch(
              triangles,
              triangles ? 1 : n,
              subdomain,
              [&](const unsigned int q) {
                double value = 0;
                for (unsigned int i = 0; i < indices.size(); ++i)
                  value +=
                    values[indices[i]] * fe_values.shape_value(i, first + q);
                return std::pair(fe_values.quadrature_point(first + q), value);
              },
              patches);
        }
    }
  } // namespace

  Patches
  sample_field(const std::vector<Subdomain<2>> &subdomains,
               const Vector<double>            &values,
               const unsigned int               max_level,
               Patches                          patches)
  {
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (const double *own = values.data() + subdomains[s].first_index;
          subdomains[s].space != nullptr)
        sample_space(*subdomains[s].space, own, max_level, s + 1, patches);
      else
        sample_mesh(subdomains[s], own, s + 1, patches);
    return patches;
  }

  Patches
  sample_exterior(const ExteriorSolution &solution)
  {
    const std::vector<Curve> &curves = solution.get_space().get_curves();
    std::vector<Point<2>>     outline;
    for (const Curve &curve : curves)
      for (unsigned int i = 0; i < 100; ++i)
        outline.push_back(curve.point(i / 100.));
    BoundingBox<2> box(outline);
    box.extend(0.4 * std::max(box.side_length(0), box.side_length(1)));

    // Nodes inside a curve move to its closest point.
    constexpr unsigned int n = 96;
    struct Node
    {
      Point<2>              point;
      bool                  is_outside = true;
      std::optional<double> value;
    };
    std::vector<Node> nodes((n + 1) * (n + 1));
    for (unsigned int i = 0; i < nodes.size(); ++i)
      {
        const Index<2> index = unflatten(i, uniform_index<2>(n + 1));
        Node          &node  = nodes[i];
        node.point = box.unit_to_real({1. * index[0] / n, 1. * index[1] / n});
        for (const Curve &curve : curves)
          if (node.is_outside && curve.encloses(node.point))
            node = {curve.point(curve.closest_parameter(node.point)),
                    false,
                    {}};
      }

    Patches patches;
    for_each_index(uniform_index<2>(n), [&](const Index<2> &cell) {
      const auto corner = [&](const unsigned int v) -> Node & {
        return nodes[(cell[1] + v / 2) * (n + 1) + cell[0] + v % 2];
      };
      if (corner(0).is_outside || corner(1).is_outside ||
          corner(2).is_outside || corner(3).is_outside)
        add_patch(
          false,
          1,
          0,
          [&](const unsigned int v) {
            Node &node = corner(v);
            if (!node.value)
              node.value = solution.value(node.point);
            return std::pair(node.point, *node.value);
          },
          patches);
    });
    return patches;
  }

  DataOutBase::VtkFlags
  vtk_flags()
  {
    DataOutBase::VtkFlags flags;
    flags.print_date_and_time = false;
    flags.compression_level   = decltype(flags.compression_level)::best_speed;
    return flags;
  }

  void
  write_vtu(const Patches &patches, std::ostream &out)
  {
    DataOutBase::write_vtu(
      patches, {"solution", "subdomain"}, {}, vtk_flags(), out);
  }
} // namespace dealii::Wavelets::internal
