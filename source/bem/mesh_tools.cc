#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/bem/mesh_tools.h>

#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/la_parallel_vector.h>

#include "bem/curve_range.h"
#include "parallel/communicator.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    using Cell = Triangulation<2>::cell_iterator;

    /** The middle of a cell's face: on the curve, if it follows one. */
    std::optional<Point<2>>
    middle_of_face(const std::vector<Curve> &curves,
                   const Cell               &cell,
                   const unsigned int        f)
    {
      if (!cell->at_boundary(f))
        return std::nullopt;
      return middle_on_curve(curves,
                             cell->face(f)->vertex(0),
                             cell->face(f)->vertex(1),
                             cell->center());
    }

    /**
     * Repartitioning makes cells anew from their parents, so after it every
     * vertex must find its place again.
     */
    void
    place_all_vertices(const std::vector<Curve> &curves,
                       Triangulation<2>         &triangulation)
    {
      for (const auto &cell : triangulation.cell_iterators())
        if (cell->has_children())
          {
            for (const unsigned int f : cell->face_indices())
              cell->face(f)->child(0)->vertex(1) =
                middle_of_face(curves, cell, f)
                  .value_or(cell->face(f)->center(true));
            cell->child(0)->vertex(3) = cell->center(true, true);
          }
    }

    using Positions = LinearAlgebra::distributed::Vector<double>;

    struct CurvedMapping
    {
      DoFHandler<2>                     dof_handler;
      Positions                         positions;
      std::unique_ptr<const Mapping<2>> mapping;
    };
  } // namespace

  void
  refine_along(const std::vector<Curve> &curves,
               Triangulation<2>         &triangulation)
  {
    if (dynamic_cast<parallel::DistributedTriangulationBase<2> *>(
          &triangulation) != nullptr)
      {
        triangulation.refine_global();
        return place_all_vertices(curves, triangulation);
      }

    std::vector<std::tuple<Cell, unsigned int, Point<2>>> middles;
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (const auto middle = middle_of_face(curves, cell, f))
          middles.emplace_back(cell, f, *middle);

    triangulation.refine_global();
    for (const auto &[cell, f, middle] : middles)
      {
        Point<2> &vertex = cell->face(f)->child(0)->vertex(1);
        // The centre of a quadrilateral follows by transfinite interpolation.
        if (cell->reference_cell().is_hyper_cube())
          cell->child(0)->vertex(3) += (middle - vertex) / 2;
        vertex = middle;
      }
  }

  std::shared_ptr<const Mapping<2>>
  make_curved_mapping(const std::vector<Curve> &curves,
                      const Triangulation<2>   &triangulation)
  {
    AssertThrow(!triangulation.is_mixed_mesh(),
                ExcInvalidInput(
                  "A mesh mixes triangles and quadrilaterals. Use one kind."));
    const bool quadrilaterals =
      triangulation.all_reference_cells_are_hyper_cube();
    const auto     result      = std::make_shared<CurvedMapping>();
    DoFHandler<2> &dof_handler = result->dof_handler;
    dof_handler.reinit(triangulation);
    if (quadrilaterals)
      dof_handler.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2));
    else
      dof_handler.distribute_dofs(FESystem<2>(FE_SimplexP<2>(2), 2));

    if (const auto *distributed =
          dynamic_cast<const parallel::TriangulationBase<2> *>(&triangulation))
      result->positions.reinit(
        dof_handler.locally_owned_dofs(),
        DoFTools::extract_locally_relevant_dofs(dof_handler),
        Communicator(get_communicator(*distributed)).handle);
    else
      result->positions.reinit(dof_handler.n_dofs());
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (unsigned int f = 0; cell->is_locally_owned() && f < cell->n_faces();
           ++f)
        {
          const auto     face     = cell->face(f);
          const Point<2> straight = face->center();
          const Point<2> middle =
            middle_of_face(curves, cell, f).value_or(straight);
          for (unsigned int d = 0; d < 2; ++d)
            {
              result->positions[cell->vertex_dof_index(f, d)] =
                cell->vertex(f)[d];
              result->positions[face->dof_index(d)] = middle[d];
              if (quadrilaterals)
                result->positions[cell->dof_index(d)] +=
                  middle[d] / 2 - straight[d] / 4;
            }
        }
    result->positions.update_ghost_values();
    result->mapping =
      std::make_unique<MappingFEField<2, 2, Positions>>(dof_handler,
                                                        result->positions);
    return {result, result->mapping.get()};
  }
} // namespace dealii::Wavelets
