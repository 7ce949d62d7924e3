

#include "io/fields.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  FieldPatches<dim>
  sample_field(const CoupledFunction<dim> &function,
               const unsigned int          max_level,
               FieldPatches<dim>           patches)
  {
    function.for_each_part([&](const unsigned int s,
                               const Part<dim>   &part,
                               const double      *coefficients) {
      part.sample(coefficients, max_level, [&](const SampledCell<dim> &cell) {
        add_patch(
          cell.is_simplex,
          cell.n_subdivisions,
          s + 1,
          [&](const unsigned int i) {
            return std::pair(cell.points[i], cell.samples.values[0][i]);
          },
          patches);
      });
    });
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
