// The deal.II face of a space: its triangulation, element and mapping.

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>

#include "base/memory.h"
#include "space/fe_spline.h"
#include "space/spline_tree.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  struct SplineMesh
  {
    using Cell = typename Triangulation<dim>::cell_iterator;

    /**
     * The cells come with x running fastest, and the sides numbered as faces.
     */
    explicit SplineMesh(const Index<dim> &n_cells)
    {
      GridGenerator::subdivided_hyper_rectangle(
        triangulation,
        std::vector<unsigned int>(n_cells.begin(), n_cells.end()),
        Point<dim>(),
        GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1));
    }

    /**
     * Give the active cells their shapes and ids, and make the mapping and the
     * element with all components. `position(cell, local)` is the geometry.
     */
    void
    finish(const Space<dim>                                &space,
           const std::array<types::boundary_id, 2UL * dim> &boundary_ids,
           const std::function<Point<dim>(const Cell &, const Point<dim> &)>
             &position)
    {
      const auto &data = space.get_additional_data();
      for (const auto &cell : triangulation.active_cell_iterators())
        {
          cell->set_material_id(data.material_id);
          for (const unsigned int v : cell->vertex_indices())
            cell->vertex(v) =
              position(cell, GeometryInfo<dim>::unit_cell_vertex(v));
          for (const unsigned int face : cell->face_indices())
            if (cell->at_boundary(face))
              cell->face(face)->set_boundary_id(boundary_ids[face]);
        }
      if (fe && data.n_components > 1)
        fe = std::make_unique<FESystem<dim>>(*fe, data.n_components);

      if (space.get_patch().get_box())
        {
          mapping = std::make_unique<MappingQ<dim>>(1);
          return;
        }
      const unsigned int degree = space.get_basis().order() - 1;
      const auto         nodes  = FE_Q<dim>(degree).get_unit_support_points();
      auto               curved = std::make_unique<MappingQCache<dim>>(degree);
      curved->initialize(triangulation, [&](const Cell &cell) {
        // The cache also asks for the refined cells, which are not used.
        std::vector<Point<dim>> points = nodes;
        for (Point<dim> &point : points)
          point = cell->is_active() ? position(cell, point) : point;
        return points;
      });
      mapping = std::move(curved);
    }

    /**
     * The unknowns on a cell, from `function(k)`, the number of its k-th scalar
     * function among `n_functions`.
     */
    template <typename Numbers>
    void
    get_dof_indices(const Triangulation<dim>             &cells,
                    const std::size_t                     n_functions,
                    const Numbers                        &function,
                    std::vector<types::global_dof_index> &indices) const
    {
      AssertThrow(
        &cells == &triangulation,
        ExcInvalidInput(
          "The cell does not belong to this wavelet subdomain. Take it "
          "from get_triangulation()."));
      indices.resize(fe->n_dofs_per_cell());
      for (unsigned int i = 0; i < indices.size(); ++i)
        {
          const auto [component, local] = fe->system_to_component_index(i);
          indices[i] = component * n_functions + function(local);
        }
    }

    Triangulation<dim>                  triangulation;
    std::unique_ptr<FiniteElement<dim>> fe;
    std::unique_ptr<Mapping<dim>>       mapping;
  };

  namespace
  {
    /**
     * No lock is held while building, since deal.II starts tasks there. If two
     * threads get here at once, one mesh is dropped.
     */
    template <typename Mesh, typename Build>
    const Mesh &
    build_once(std::shared_ptr<const Mesh> &mesh, const Build &build)
    {
      auto current = std::atomic_load(&mesh);
      if (!current)
        std::atomic_compare_exchange_strong(
          &mesh, &current, std::shared_ptr<const Mesh>(build()));
      return *std::atomic_load(&mesh);
    }

    void
    require_memory_for_cells(const unsigned int dim, const std::size_t n_cells)
    {
      require_memory(150. * dim * static_cast<double>(n_cells),
                     "The triangulation of a wavelet subdomain");
    }

    template <int dim>
    const SplineMesh<dim> &
    mesh_of(const SplineTree<dim> &tree)
    {
      return build_once(tree.mesh, [&] {
        require_memory_for_cells(dim, 2 * tree.leaves.size());
        auto mesh = std::make_shared<SplineMesh<dim>>(
          WaveletGrid<dim>(*tree.coarse).cells);
        Triangulation<dim> &cells = mesh->triangulation;
        // The tree numbers its leaves as deal.II numbers the active cells.
        const auto site_of = [&](const auto &cell) {
          return for_each_direction<dim>([&](const unsigned int d) {
            return static_cast<std::int64_t>(
              cell->center()[d] *
              static_cast<double>(tree.levels[cell->level()].lines[d].n_cells));
          });
        };
        for (unsigned int l = 0; l + 1 < tree.levels.size(); ++l)
          {
            for (const auto &cell : cells.active_cell_iterators_on_level(l))
              if (tree.refined[l].find(site_of(cell)))
                cell->set_refine_flag();
            cells.execute_coarsening_and_refinement();
          }
        for (const auto &cell : cells.active_cell_iterators())
          AssertThrow(site_of(cell) ==
                        tree.leaves.at(cell->active_cell_index()).site,
                      ExcInternalError());

        mesh->fe = std::make_unique<FE_Spline<dim>>(
          uniform_index<dim>(tree.order),
          [&tree](const auto        &cell,
                  const unsigned int d,
                  const double       x,
                  const unsigned int derivative) {
            const auto &[level, site] = tree.leaves[cell->active_cell_index()];
            return tree.levels[level].lines[d].evaluate(site[d], x, derivative);
          });
        mesh->finish(*tree.coarse,
                     tree.coarse->get_additional_data().boundary_ids,
                     [&](const auto &cell, const Point<dim> &local) {
                       return tree.position(cell->active_cell_index(), local);
                     });
        return mesh;
      });
    }
  } // namespace
} // namespace dealii::Wavelets::internal

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  struct Space<dim>::Mesh : SplineMesh<dim>
  {
    Mesh(const Space<dim> &space, const WaveletGrid<dim> &grid)
      : SplineMesh<dim>(grid.cells)
      , grid(grid)
    {
      // Where a slab is cut from the rest, it has an id that no user has.
      auto boundary_ids = space.data.boundary_ids;
      for (unsigned int face = 0; face < 2 * dim; ++face)
        if (const unsigned int d = face / 2;
            grid.first_cell[d] + face % 2 * grid.cells[d] !=
            face % 2 * grid.resolution(d))
          boundary_ids[face] = numbers::internal_face_boundary_id - 1;
      if (grid.has_splines())
        this->fe =
          std::make_unique<FE_Spline<dim>>(uniform_index<dim>(grid.order),
                                           grid.knots,
                                           flatten(grid.first_cell,
                                                   grid.cells));
      this->finish(
        space, boundary_ids, [&](const auto &cell, const Point<dim> &local) {
          return unit_to_real(
            space,
            grid.unit_point(unflatten(cell->index(), grid.cells), local));
        });
    }

    WaveletGrid<dim> grid;
  };

  template <int dim>
  const typename Space<dim>::Mesh &
  Space<dim>::get_mesh() const
  {
    return build_once(mesh, [this] {
      // A triangulation cannot be empty, so it has at least one layer.
      const auto [first, end] = meshed_layers;
      const WaveletGrid<dim> grid =
        wavelet_grid->slab(first, std::max(first + 1, end));
      require_memory_for_cells(dim, product(grid.cells));
      return std::make_shared<Mesh>(*this, grid);
    });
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
    require_splines(basis, "A finite element");
    const WaveletGrid<dim> &grid = *wavelet_grid;
    const Index<dim>        position =
      unflatten(flatten(get_mesh().grid.first_cell, grid.cells) + cell,
                grid.cells);
    get_mesh().get_dof_indices(
      triangulation,
      grid.size(),
      [&](const unsigned int k) {
        return grid.dof(position, unflatten(k, uniform_index<dim>(grid.order)));
      },
      indices);
  }

  template <int dim>
  const Triangulation<dim> &
  AdaptiveSpace<dim>::get_triangulation() const
  {
    return mesh_of(*tree).triangulation;
  }

  template <int dim>
  const FiniteElement<dim> &
  AdaptiveSpace<dim>::get_fe() const
  {
    return *mesh_of(*tree).fe;
  }

  template <int dim>
  const Mapping<dim> &
  AdaptiveSpace<dim>::get_mapping() const
  {
    return *mesh_of(*tree).mapping;
  }

  template <int dim>
  void
  AdaptiveSpace<dim>::get_dof_indices(
    const Triangulation<dim>             &triangulation,
    const unsigned int                    cell,
    std::vector<types::global_dof_index> &indices) const
  {
    mesh_of(*tree).get_dof_indices(
      triangulation,
      tree->size(),
      [&](const unsigned int k) { return tree->function_on(cell, k); },
      indices);
  }

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(Space, dim)                                             \
  template const Triangulation<dim> &Space<dim>::get_triangulation() const; \
  template const FiniteElement<dim> &Space<dim>::get_fe() const;            \
  template const Mapping<dim>       &Space<dim>::get_mapping() const;       \
  template void                      Space<dim>::get_dof_indices(           \
    const Triangulation<dim> &,                        \
    unsigned int,                                      \
    std::vector<types::global_dof_index> &) const
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(Space, 1);
  INSTANTIATE(Space, 2);
  INSTANTIATE(Space, 3);
  INSTANTIATE(AdaptiveSpace, 2);
  INSTANTIATE(AdaptiveSpace, 3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
