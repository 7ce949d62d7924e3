#include "io/exterior_fields.h"
#include "lac/tensor_product.h"
#include "surfaces/surface_mesh.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    struct GridNode
    {
      Point<2>       point;
      bool           is_outside = true;
      Vector<double> values     = {};
    };

    /**
     * The squares of a grid around a box that have a corner outside the bodies.
     * `place` may move a node, and `lift` gives its point in the solution's
     * space.
     */
    template <int dim>
    Patches
    sample_grid(const Function<dim>                               &solution,
                const unsigned int                                 n_components,
                BoundingBox<2>                                     box,
                const unsigned int                                 n,
                const Communicator                                &communicator,
                const std::function<GridNode(const Point<2> &)>   &place,
                const std::function<Point<dim>(const Point<2> &)> &lift)
    {
      box.extend(0.4 * std::max(box.side_length(0), box.side_length(1)));
      const unsigned int first_row = n * communicator.rank / communicator.size;
      const Index<2>     counts    = {
               {n, n * (communicator.rank + 1) / communicator.size - first_row}};
      std::vector<GridNode> nodes;
      for_each_index(
        Index<2>{{n + 1, counts[1] + 1}}, [&](const Index<2> &index) {
          nodes.push_back(place(box.unit_to_real(
            {1. * index[0] / n, 1. * (first_row + index[1]) / n})));
        });

      Patches patches;
      for_each_index(counts, [&](const Index<2> &cell) {
        const auto corner = [&](const unsigned int v) -> GridNode & {
          return nodes[(cell[1] + v / 2) * (n + 1) + cell[0] + v % 2];
        };
        if (!corner(0).is_outside && !corner(1).is_outside &&
            !corner(2).is_outside && !corner(3).is_outside)
          return;
        Table<2, double> &data =
          patches.emplace_back(false, 1, n_components + 1).data;
        for (unsigned int v = 0; v < 4; ++v)
          {
            GridNode &node = corner(v);
            if (node.values.size() == 0)
              {
                node.values.reinit(n_components);
                for (unsigned int c = 0; c < n_components; ++c)
                  node.values[c] = solution.value(lift(node.point), c);
              }
            for (unsigned int c = 0; c < n_components; ++c)
              data(c, v) = node.values[c];
            for (unsigned int d = 0; d < 2; ++d)
              data(n_components + 1 + d, v) = node.point[d];
          }
      });
      return patches;
    }
  } // namespace

  Patches
  sample_exterior(const ExteriorSolution &solution,
                  const unsigned int      n_components,
                  const Communicator     &communicator)
  {
    if (communicator.rank != 0)
      return {};
    const std::vector<Curve> &curves = solution.get_space().get_curves();
    std::vector<Point<2>>     outline;
    for (const Curve &curve : curves)
      for (unsigned int i = 0; i < 100; ++i)
        outline.push_back(curve.point(i / 100.));
    // Nodes inside a curve move to its closest point.
    const auto place = [&](const Point<2> &point) -> GridNode {
      for (const Curve &curve : curves)
        if (curve.encloses(point))
          return {curve.point(curve.closest_parameter(point)), false};
      return {point};
    };
    return sample_grid<2>(solution,
                          n_components,
                          BoundingBox<2>(outline),
                          96,
                          Communicator(),
                          place,
                          [](const Point<2> &point) { return point; });
  }

  Patches
  sample_plane(const SurfaceSolution &solution,
               const unsigned int     n_components,
               const unsigned int     axis,
               const double           position,
               const Communicator    &communicator)
  {
    const auto lift = [&](const Point<2> &point) {
      Point<3> result = position * Point<3>::unit_vector(axis);
      for (unsigned int d = 0; d < 2; ++d)
        result[(axis + 1 + d) % 3] = point[d];
      return result;
    };
    const auto drop = [&](const Point<3> &point) {
      return Point<2>(point[(axis + 1) % 3], point[(axis + 2) % 3]);
    };
    const auto [lower, upper] =
      SurfaceMesh::of(solution.get_space()).box.get_boundary_points();
    // The grid follows the surface's resolution, and more closely for waves.
    const auto n = static_cast<unsigned int>(
      std::clamp(std::sqrt(solution.get_space().n_cells() *
                           (solution.n_components - 0.75)),
                 32.,
                 128.));
    Patches patches;
    communicator.together([&, corners = std::pair(drop(lower), drop(upper))] {
      patches = sample_grid<3>(
        solution,
        n_components,
        BoundingBox<2>(corners),
        n,
        communicator,
        [&](const Point<2> &point) {
          return GridNode{point, !solution.get_space().encloses(lift(point))};
        },
        lift);
    });
    return patches;
  }

  FieldPatches<3>
  sample_exterior(const SurfaceSolution &solution,
                  const unsigned int     n_components,
                  const Communicator    &communicator)
  {
    const Point<3> centre = SurfaceMesh::of(solution.get_space()).box.center();
    const unsigned int n  = n_components + 1;
    FieldPatches<3>    patches;
    for (unsigned int axis = 0; axis < 3; ++axis)
      for (const FieldPatch<2> &square : sample_plane(
             solution, n_components, axis, centre[axis], communicator))
        for (const Index<3> &corners :
             {Index<3>{{0, 1, 3}}, Index<3>{{0, 3, 2}}})
          {
            Table<2, double> &data =
              patches.emplace_back(FieldPatch<3>::triangle(n)).data;
            for (unsigned int v = 0; v < 3; ++v)
              {
                for (unsigned int row = 0; row < n + 2; ++row)
                  data(row < n ? row : n + (axis + 1 + row - n) % 3, v) =
                    square.data(row, corners[v]);
                data(n + axis, v) = centre[axis];
              }
          }
    return patches;
  }

  FieldPatches<3>
  sample_surfaces(const SurfaceSolution &solution,
                  const Communicator    &communicator)
  {
    const SurfaceMesh &mesh = SurfaceMesh::of(solution.get_space());
    const std::size_t  n    = solution.n_components;
    FieldPatches<3>    patches;
    for (std::size_t i =
           mesh.cells.size() * communicator.rank / communicator.size;
         i < mesh.cells.size() * (communicator.rank + 1) / communicator.size;
         ++i)
      {
        Table<2, double> &data =
          patches.emplace_back(FieldPatch<3>::triangle(2 * n + 1)).data;
        for (unsigned int v = 0; v < 3; ++v)
          {
            for (std::size_t c = 0; c < n; ++c)
              {
                data(c, v)     = solution.get_trace()[c * mesh.vertices.size() +
                                                  mesh.cells[i].vertices[v]];
                data(n + c, v) = solution.get_flux()[c * mesh.cells.size() + i];
              }
            data(2 * n, v) = mesh.surface_of_cell[i] + 1;
            for (unsigned int d = 0; d < 3; ++d)
              data(2 * n + 1 + d, v) = mesh.cells[i].corners[v][d];
          }
      }
    return patches;
  }
} // namespace dealii::Wavelets::internal
