#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold.h>

#include "base/format.h"
#include "io/mesh_file.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * The manifold of one curved cell. Its chart is the reference cell, which a
     * quadratic element maps to space.
     */
    template <int dim>
    class QuadraticCell : public ChartManifold<dim>
    {
    public:
      /** There is a node for each of the element's shape functions. */
      QuadraticCell(std::shared_ptr<const FiniteElement<dim>> element,
                    std::vector<Point<dim>>                   nodes)
        : element(std::move(element))
        , nodes(std::move(nodes))
      {}

      std::unique_ptr<Manifold<dim>>
      clone() const override
      {
        return std::make_unique<QuadraticCell>(element, nodes);
      }

      Point<dim>
      push_forward(const Point<dim> &unit_point) const override
      {
        return nodes[0] + offset(unit_point);
      }

      DerivativeForm<1, dim, dim>
      push_forward_gradient(const Point<dim> &unit_point) const override
      {
        Tensor<2, dim> jacobian;
        for (unsigned int i = 1; i < nodes.size(); ++i)
          jacobian += outer_product(nodes[i] - nodes[0],
                                    element->shape_grad(i, unit_point));
        return jacobian;
      }

      /** Invert the cell's map by Newton's method. */
      Point<dim>
      pull_back(const Point<dim> &point) const override
      {
        Point<dim> unit_point;
        for (unsigned int d = 0; d < dim; ++d)
          unit_point[d] =
            element->reference_cell().is_hyper_cube() ? 0.5 : 1. / (dim + 1);
        for (unsigned int iteration = 0; iteration < 50; ++iteration)
          {
            const Tensor<1, dim> step =
              invert(Tensor<2, dim>(push_forward_gradient(unit_point))) *
              (point - nodes[0] - offset(unit_point));
            unit_point += step;
            // The error that remains is about the square of the step.
            if (step.norm() < 1e-9)
              return unit_point;
          }
        throw ExcInvalidInput("The mesh's cell at ",
                              describe(nodes[0]),
                              " is curved too much. Mesh it more finely.");
      }

    private:
      /**
       * The image of a unit point relative to the first node, which keeps the
       * digits of a cell far from the origin.
       */
      Tensor<1, dim>
      offset(const Point<dim> &unit_point) const
      {
        Tensor<1, dim> sum;
        for (unsigned int i = 1; i < nodes.size(); ++i)
          sum += element->shape_value(i, unit_point) * (nodes[i] - nodes[0]);
        return sum;
      }

      std::shared_ptr<const FiniteElement<dim>> element;
      std::vector<Point<dim>>                   nodes;
    };

    Tensor<1, 3>
    mean_of(const MeshFile &file, const std::set<std::size_t> &corners)
    {
      Tensor<1, 3> sum;
      for (const std::size_t corner : corners)
        sum += file.nodes.at(corner);
      return sum / static_cast<double>(corners.size());
    }

    /**
     * How far the middle of an edge, face or cell lies from the mean of its
     * corners. Where the file has no node, the edges around are blended, as in
     * a serendipity element.
     */
    Tensor<1, 3>
    bulge_of(const MeshFile &file, const std::set<std::size_t> &corners)
    {
      const auto given = [&](const std::set<std::size_t> &key) {
        const auto node = file.middle_nodes.find(key);
        return node == file.middle_nodes.end() ?
                 Tensor<1, 3>() :
                 Tensor<1, 3>(file.nodes.at(node->second)) - mean_of(file, key);
      };
      if (corners.size() <= 2 || file.middle_nodes.count(corners) > 0)
        return given(corners);
      Tensor<1, 3> sum;
      for (auto a = corners.begin(); a != corners.end(); ++a)
        for (auto b = corners.begin(); b != a; ++b)
          sum += given({*a, *b});
      return sum * (2. / static_cast<double>(corners.size()));
    }
  } // namespace

  template <int dim>
  void
  curve_cells(const MeshFile                 &file,
              const std::vector<std::size_t> &node_of_vertex,
              Triangulation<dim>             &triangulation)
  {
    const ReferenceCell shape = triangulation.get_reference_cells()[0];
    std::shared_ptr<const FiniteElement<dim>> element;
    if (shape.is_hyper_cube())
      element = std::make_shared<FE_Q<dim>>(2);
    else
      element = std::make_shared<FE_SimplexP<dim>>(2);

    for (const auto &cell : triangulation.active_cell_iterators())
      {
        std::vector<Point<dim>> nodes;
        double                  largest_bulge = 0;
        for (const Point<dim> &unit_point : element->get_unit_support_points())
          {
            std::set<std::size_t> corners;
            for (const unsigned int v : cell->vertex_indices())
              if (shape.d_linear_shape_function(unit_point, v) > 0.1)
                corners.insert(node_of_vertex[cell->vertex_index(v)]);
            const Tensor<1, 3> bulge = bulge_of(file, corners);
            const Tensor<1, 3> node  = mean_of(file, corners) + bulge;
            largest_bulge            = std::max(largest_bulge, bulge.norm());
            nodes.emplace_back();
            for (unsigned int d = 0; d < dim; ++d)
              nodes.back()[d] = node[d];
          }
        // Gmsh places the nodes of straight edges with errors of this size.
        if (largest_bulge <= 1e-9 * cell->diameter())
          continue;

        const QuadraticCell<dim> manifold(element, nodes);
        for (const Point<dim> &unit_point : element->get_unit_support_points())
          require_of_mesh(
            manifold.push_forward_gradient(unit_point).determinant() > 0,
            "the cell at " + describe(cell->center()) +
              " is curved so much that it folds. Mesh it more finely, or let "
              "Gmsh optimise the high-order mesh");
        // Neighbours agree on what they share, so any one's manifold serves.
        triangulation.set_manifold(cell->index(), manifold);
        cell->set_all_manifold_ids(cell->index());
      }
  }

  template <int dim>
  std::shared_ptr<const Mapping<dim>>
  make_quadratic_mapping(const Triangulation<dim> &coarse)
  {
    for (const auto &cell : coarse.active_cell_iterators())
      if (dynamic_cast<const QuadraticCell<dim> *>(&cell->get_manifold()) !=
          nullptr)
        {
          if (cell->reference_cell().is_hyper_cube())
            return std::make_shared<MappingQ<dim>>(2);
          return std::make_shared<MappingFE<dim>>(FE_SimplexP<dim>(2));
        }
    return nullptr;
  }

  template void
  curve_cells(const MeshFile &,
              const std::vector<std::size_t> &,
              Triangulation<2> &);
  template void
  curve_cells(const MeshFile &,
              const std::vector<std::size_t> &,
              Triangulation<3> &);
  template std::shared_ptr<const Mapping<2>>
  make_quadratic_mapping(const Triangulation<2> &);
  template std::shared_ptr<const Mapping<3>>
  make_quadratic_mapping(const Triangulation<3> &);
} // namespace dealii::Wavelets::internal
