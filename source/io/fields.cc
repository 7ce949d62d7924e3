#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>

#include <numeric>

#include "io/fields.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    void
    sample_slab(const Space<dim>  &space,
                const Slab<dim>   &slab,
                const double      *values,
                const unsigned int max_level,
                const unsigned int subdomain,
                FieldPatches<dim> &patches)
    {
      // Few cells of a high order would look angular at their vertices alone.
      const WaveletGrid<dim> &grid = slab.grid;
      const double            start =
        1. * slab.own_layers.first / grid.resolution(dim - 1);
      const double height =
        1. * slab.own_layers.second / grid.resolution(dim - 1) - start;
      Index<dim>   n_intervals;
      unsigned int n = 64;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const unsigned int level =
            std::min(std::max(grid.levels[d],
                              grid.order > 2 ? 10U - 2 * dim : 0U),
                     max_level);
          n_intervals[d] = static_cast<unsigned int>(
            std::ceil((d + 1 < dim ? 1 : height) * (1U << level)));
          n = std::gcd(n, n_intervals[d]);
        }
      Index<dim> n_blocks = n_intervals;
      for (unsigned int &count : n_blocks)
        count /= n;

      for_each_index(n_blocks, [&](const Index<dim> &block) {
        add_patch(
          false,
          n,
          subdomain,
          [&](const unsigned int i) {
            const Index<dim> local = unflatten(i, uniform_index<dim>(n + 1));
            Point<dim>       point;
            for (unsigned int d = 0; d < dim; ++d)
              point[d] = 1. * (block[d] * n + local[d]) / n_intervals[d];
            point[dim - 1] = start + height * point[dim - 1];
            return std::pair(
              unit_to_real(space, point),
              grid.evaluate([&](const std::size_t k) { return values[k]; },
                            point));
          },
          patches);
      });
    }

    /**
     * A cube or a tetrahedron is one patch; a triangle is degree^2 smaller
     * ones.
     */
    template <int dim>
    std::vector<Point<dim>>
    patch_points(const FiniteElement<dim> &fe)
    {
      const bool is_cube = fe.reference_cell().is_hyper_cube();
      if (dim == 3 && !is_cube)
        return fe.get_unit_support_points();
      const unsigned int      n = fe.degree;
      std::vector<Point<dim>> points;
      for_each_index(uniform_index<dim>(n + 1), [&](const Index<dim> &index) {
        Point<dim> corner;
        for (unsigned int d = 0; d < dim; ++d)
          corner[d] = 1. * index[d] / n;
        const Point<dim> right = corner + Point<dim>::unit_vector(0) / n;
        const Point<dim> above = corner + Point<dim>::unit_vector(1) / n;
        if (is_cube)
          points.push_back(corner);
        if (!is_cube && index[0] + index[1] < n)
          points.insert(points.end(), {corner, right, above});
        if (!is_cube && index[0] + index[1] + 1 < n)
          points.insert(points.end(), {right, right + (above - corner), above});
      });
      return points;
    }

    template <int dim>
    void
    sample_mesh(const CoupledFunction<dim> &function,
                const unsigned int          s,
                FieldPatches<dim>          &patches)
    {
      const Subdomain<dim>     &mesh = function.state.subdomains[s];
      const FiniteElement<dim> &fe   = mesh.dof_handler->get_fe();
      const bool    is_simplex       = !fe.reference_cell().is_hyper_cube();
      const auto    points           = patch_points(fe);
      FEValues<dim> fe_values(
        *mesh.mapping,
        fe,
        Quadrature<dim>(points, std::vector<double>(points.size(), 1.)),
        update_values | update_quadrature_points);
      std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
      std::vector<double>                  values(indices.size());
      for (const auto &cell : mesh.dof_handler->active_cell_iterators())
        {
          if (!cell->is_locally_owned())
            continue;
          fe_values.reinit(cell);
          cell->get_dof_indices(indices);
          for (unsigned int i = 0; i < indices.size(); ++i)
            values[i] = function.on_mesh(s, indices[i]);
          for (unsigned int first = 0; first < points.size();
               first += patches.back().data.n_cols())
            add_patch(
              is_simplex,
              is_simplex && dim == 2 ? 1 : fe.degree,
              s + 1,
              [&](const unsigned int q) {
                double value = 0;
                for (unsigned int i = 0; i < indices.size(); ++i)
                  value += values[i] * fe_values.shape_value(i, first + q);
                return std::pair(fe_values.quadrature_point(first + q), value);
              },
              patches);
        }
    }
  } // namespace

  template <int dim>
  FieldPatches<dim>
  sample_field(const CoupledFunction<dim> &function,
               const unsigned int          max_level,
               FieldPatches<dim>           patches)
  {
    const auto &subdomains = function.state.subdomains;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      if (subdomains[s].space == nullptr)
        sample_mesh(function, s, patches);
      else if (const auto slab =
                 function.state.get_distribution().own_slab(subdomains, s))
        sample_slab(*subdomains[s].space,
                    *slab,
                    function.on_slab(s),
                    max_level,
                    s + 1,
                    patches);
    return patches;
  }

  template <int dim>
  std::pair<Point<dim>, Point<dim>>
  bounds_of(const FieldPatches<dim> &patches, const Communicator &communicator)
  {
    std::vector<double> largest(2 * dim, std::numeric_limits<double>::lowest());
    for (const auto &patch : patches)
      for (unsigned int k = 0; k < 2 * dim; ++k)
        for (unsigned int i = 0; i < patch.data.n_cols(); ++i)
          largest[k] =
            std::max(largest[k],
                     (k < dim ? -1. : 1.) * patch.data(2 + k % dim, i));
    communicator.max(largest);
    std::pair<Point<dim>, Point<dim>> corners;
    for (unsigned int d = 0; d < dim; ++d)
      std::tie(corners.first[d], corners.second[d]) =
        std::pair(-largest[d], largest[dim + d]);
    return corners;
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



#define INSTANTIATE(dim)                                                \
  template FieldPatches<dim> sample_field(const CoupledFunction<dim> &, \
                                          unsigned int,                 \
                                          FieldPatches<dim>);           \
  template std::pair<Point<(dim)>, Point<(dim)>> bounds_of(             \
    const FieldPatches<dim> &, const Communicator &)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets::internal
