// The deal.II face of a space: its triangulation, element and mapping.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>

#include "base/memory.h"
#include "space/fe_spline.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  struct Space<dim>::Mesh
  {
    // A triangulation cannot be empty, so it has at least one layer.
    explicit Mesh(const Space<dim> &space)
      : grid(WaveletGrid<dim>(space).slab(
          space.meshed_layers.first,
          std::max(space.meshed_layers.first + 1, space.meshed_layers.second)))
    {
      require_memory(150. * dim * static_cast<double>(product(grid.cells)),
                     "The triangulation of a wavelet subdomain");
      const auto position =
        [&](const typename Triangulation<dim>::cell_iterator &cell,
            const Point<dim>                                 &local) {
          return unit_to_real(
            space,
            grid.unit_point(unflatten(cell->index(), grid.cells), local));
        };

      const auto is_cut = [&](const unsigned int face) {
        const unsigned int d = face / 2;
        return grid.first_cell[d] + face % 2 * grid.cells[d] !=
               face % 2 * grid.resolution(d);
      };
      constexpr types::boundary_id cut_id =
        numbers::internal_face_boundary_id - 1;

      // The cells come with x running fastest, and the sides numbered as faces.
      GridGenerator::subdivided_hyper_rectangle(
        triangulation,
        std::vector<unsigned int>(grid.cells.begin(), grid.cells.end()),
        Point<dim>(),
        GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1));
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          cell->set_material_id(space.data.material_id);
          for (const unsigned int v : cell->vertex_indices())
            cell->vertex(v) =
              position(cell, GeometryInfo<dim>::unit_cell_vertex(v));
          for (const unsigned int face : cell->face_indices())
            if (cell->at_boundary(face))
              cell->face(face)->set_boundary_id(
                is_cut(face) ? cut_id : space.data.boundary_ids[face]);
        }

      if (grid.has_splines())
        fe = std::make_unique<FE_Spline<dim>>(uniform_index<dim>(grid.order),
                                              grid.knots,
                                              flatten(grid.first_cell,
                                                      grid.cells));
      if (fe && space.data.n_components > 1)
        fe = std::make_unique<FESystem<dim>>(*fe, space.data.n_components);

      if (space.patch.get_box())
        mapping = std::make_unique<MappingQ<dim>>(1);
      else
        {
          const auto nodes =
            FE_Q<dim>(grid.order - 1).get_unit_support_points();
          auto curved = std::make_unique<MappingQCache<dim>>(grid.order - 1);
          curved->initialize(
            triangulation,
            [&](const typename Triangulation<dim>::cell_iterator &cell) {
              std::vector<Point<dim>> points = nodes;
              for (Point<dim> &point : points)
                point = position(cell, point);
              return points;
            });
          mapping = std::move(curved);
        }
    }

    WaveletGrid<dim>                    grid;
    Triangulation<dim>                  triangulation;
    std::unique_ptr<FiniteElement<dim>> fe;
    std::unique_ptr<Mapping<dim>>       mapping;
  };

  template <int dim>
  const typename Space<dim>::Mesh &
  Space<dim>::get_mesh() const
  {
    // No lock is held while building, since deal.II starts tasks there. If two
    // threads get here at once, one mesh is dropped.
    auto current = std::atomic_load(&mesh);
    if (!current)
      std::atomic_compare_exchange_strong(&mesh,
                                          &current,
                                          std::make_shared<const Mesh>(*this));
    return *std::atomic_load(&mesh);
  }

  template <int dim>
  const Triangulation<dim> &
  Space<dim>::get_triangulation() const
  {
    return get_mesh().triangulation;
  }

  template <int dim>
  const FiniteElement<dim> &
  Space<dim>::get_fe() const
  {
    require_splines(basis, "A finite element");
    return *get_mesh().fe;
  }

  template <int dim>
  const Mapping<dim> &
  Space<dim>::get_mapping() const
  {
    return *get_mesh().mapping;
  }

  template <int dim>
  void
  Space<dim>::get_dof_indices(
    const Triangulation<dim>             &triangulation,
    const unsigned int                    cell,
    std::vector<types::global_dof_index> &indices) const
  {
    AssertThrow(&triangulation == &get_triangulation(),
                ExcInvalidInput(
                  "The cell does not belong to this wavelet subdomain. Take it "
                  "from get_triangulation()."));
    const WaveletGrid<dim> grid(*this);
    const Index<dim>       position =
      unflatten(flatten(get_mesh().grid.first_cell, grid.cells) + cell,
                grid.cells);
    const FiniteElement<dim> &fe = get_fe();
    indices.resize(fe.n_dofs_per_cell());
    for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const auto [component, local] = fe.system_to_component_index(i);
        indices[i] =
          component * grid.size() +
          grid.dof(position, unflatten(local, uniform_index<dim>(grid.order)));
      }
  }

#define INSTANTIATE(dim)                                                    \
  template const Triangulation<dim> &Space<dim>::get_triangulation() const; \
  template const FiniteElement<dim> &Space<dim>::get_fe() const;            \
  template const Mapping<dim>       &Space<dim>::get_mapping() const;       \
  template void                      Space<dim>::get_dof_indices(           \
    const Triangulation<dim> &,                        \
    unsigned int,                                      \
    std::vector<types::global_dof_index> &) const
  INSTANTIATE(1);
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
