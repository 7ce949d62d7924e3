// A BoundarySpace as deal.II sees it.

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/tria.h>

#include <mutex>

#include "bem/boundary_grid.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** The constant over the speed of the curve's parameter. */
    class FluxElement : public FE_DGP<1, 2>
    {
    public:
      explicit FluxElement(std::vector<unsigned int> levels)
        : FE_DGP<1, 2>(0)
        , levels(std::move(levels))
      {}

      std::string
      get_name() const override
      {
        return "Wavelets::FluxElement<1,2>";
      }

      std::unique_ptr<FiniteElement<1, 2>>
      clone() const override
      {
        return std::make_unique<FluxElement>(levels);
      }

      UpdateFlags
      requires_update_flags(const UpdateFlags flags) const override
      {
        AssertThrow(
          (flags & (update_gradients | update_hessians)) == 0,
          ExcInvalidInput(
            "A flux has no derivatives. Ask FEValues for its values only."));
        return (flags & update_values) != 0 ? update_values | update_jacobians :
                                              update_default;
      }

    protected:
      void
      fill_fe_values(
        const Triangulation<1, 2>::cell_iterator &cell,
        const CellSimilarity::Similarity,
        const Quadrature<1> &quadrature,
        const Mapping<1, 2> &,
        const Mapping<1, 2>::InternalDataBase &,
        const dealii::internal::FEValuesImplementation::MappingRelatedData<1, 2>
                                                    &geometry,
        const FiniteElement<1, 2>::InternalDataBase &data,
        dealii::internal::FEValuesImplementation::FiniteElementRelatedData<1, 2>
          &output) const override
      {
        const double n_cells = 1U << levels[cell->material_id()];
        if ((data.update_each & update_values) != 0)
          for (unsigned int q = 0; q < quadrature.size(); ++q)
            output.shape_values(0, q) =
              1 / (n_cells * geometry.jacobians[q].norm());
      }

    private:
      std::vector<unsigned int> levels;
    };

    /** Give the first unknown of each cell the cell's index. */
    void
    number_like_cells(DoFHandler<1, 2> &dof_handler)
    {
      std::vector<types::global_dof_index> numbers(dof_handler.n_dofs());
      std::vector<types::global_dof_index> on_cell(
        dof_handler.get_fe().n_dofs_per_cell());
      for (const auto &cell : dof_handler.active_cell_iterators())
        {
          cell->get_dof_indices(on_cell);
          numbers[on_cell[0]] = cell->index();
        }
      dof_handler.renumber_dofs(numbers);
    }
  } // namespace

  class BoundarySpace::Mesh
  {
  public:
    explicit Mesh(const BoundarySpace &space)
    {
      const auto point = [&](const BoundaryCell &cell, const double x) {
        return space.get_curves()[cell.curve].point(cell.parameter(x));
      };
      std::vector<Point<2>>    vertices;
      std::vector<CellData<1>> cells(space.n_dofs());
      for (unsigned int i = 0; i < space.n_dofs(); ++i)
        {
          const BoundaryCell cell(space, i);
          vertices.push_back(point(cell, 0));
          cells[i].vertices    = {i, cell.next()};
          cells[i].material_id = cell.curve;
        }
      triangulation.create_triangulation(vertices, cells, {});
      // deal.II's normal is to the left of the tangent, and so points inwards.
      triangulation.flip_all_direction_flags();

      const QGaussLobatto<1> nodes(mapping.get_degree() + 1);
      mapping.initialize(
        triangulation, [&](const Triangulation<1, 2>::cell_iterator &iterator) {
          const BoundaryCell    cell(space, iterator->index());
          std::vector<Point<2>> points = {iterator->vertex(0),
                                          iterator->vertex(1)};
          for (unsigned int k = 1; k + 1 < nodes.size(); ++k)
            points.push_back(point(cell, nodes.point(k)[0]));
          return points;
        });

      traces.distribute_dofs(FE_Q<1, 2>(1));
      fluxes.distribute_dofs(FluxElement(space.get_levels()));
      number_like_cells(traces);
      number_like_cells(fluxes);
    }

    Triangulation<1, 2> triangulation;
    MappingQCache<1, 2> mapping{6};
    DoFHandler<1, 2>    traces{triangulation};
    DoFHandler<1, 2>    fluxes{triangulation};
  };

  const BoundarySpace::Mesh &
  BoundarySpace::get_mesh() const
  {
    static std::mutex     mutex;
    const std::lock_guard lock(mutex);
    if (!*mesh)
      *mesh = std::make_shared<const Mesh>(*this);
    return **mesh;
  }

  const Triangulation<1, 2> &
  BoundarySpace::get_triangulation() const
  {
    return get_mesh().triangulation;
  }

  const Mapping<1, 2> &
  BoundarySpace::get_mapping() const
  {
    return get_mesh().mapping;
  }

  const DoFHandler<1, 2> &
  BoundarySpace::get_trace_dof_handler() const
  {
    return get_mesh().traces;
  }

  const DoFHandler<1, 2> &
  BoundarySpace::get_flux_dof_handler() const
  {
    return get_mesh().fluxes;
  }
} // namespace dealii::Wavelets
