#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria.h>

#include <mutex>

#include "base/checked_function.h"
#include "surfaces/surface_functions.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** Append an edge's vertices from one end on, without the other end. */
    void
    add_line_vertices(const Triangulation<2, 3>::line_iterator &line,
                      const unsigned int                        start,
                      std::vector<unsigned int>                &polygon)
    {
      if (!line->has_children())
        return polygon.push_back(start);
      const unsigned int first = line->vertex_index(0) == start ? 0 : 1;
      add_line_vertices(line->child(first), start, polygon);
      add_line_vertices(line->child(1 - first),
                        line->child(0)->vertex_index(1),
                        polygon);
    }

    Polygons
    polygons_of(const Triangulation<2, 3> &triangulation)
    {
      AssertThrow(triangulation.n_global_active_cells() ==
                    triangulation.n_active_cells(),
                  ExcInvalidInput(
                    "The surface is distributed. Give every process all of "
                    "it, as a serial Triangulation."));
      Polygons polygons;
      if (triangulation.n_active_cells() > 0)
        for (const auto &cell : triangulation.active_cell_iterators())
          {
            // Each corner, with the edge that leads on to the next.
            using Walk = std::vector<std::pair<unsigned int, unsigned int>>;
            polygons.emplace_back();
            for (const auto &[corner, line] :
                 cell->n_vertices() == 3 ? Walk{{0, 0}, {1, 1}, {2, 2}} :
                                           Walk{{0, 2}, {1, 1}, {3, 3}, {2, 0}})
              add_line_vertices(cell->line(line),
                                cell->vertex_index(corner),
                                polygons.back());
          }
      return polygons;
    }

    /** Cut each triangle into four. The new vertices are appended. */
    Polygons
    quartered(const Polygons &triangles, std::vector<Point<3>> &vertices)
    {
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> middles;
      const auto middle = [&](const unsigned int a, const unsigned int b) {
        const auto [entry, is_new] =
          middles.try_emplace(std::minmax(a, b), vertices.size());
        if (is_new)
          vertices.push_back((vertices[a] + vertices[b]) / 2);
        return entry->second;
      };
      Polygons result;
      for (const std::vector<unsigned int> &v : triangles)
        {
          const std::vector<unsigned int> m = {middle(v[0], v[1]),
                                               middle(v[1], v[2]),
                                               middle(v[2], v[0])};
          result.insert(
            result.end(),
            {{v[0], m[0], m[2]}, {m[0], v[1], m[1]}, {m[2], m[1], v[2]}, m});
        }
      return result;
    }
  } // namespace

  SurfaceSpace::SurfaceSpace(
    const std::vector<Point<3>>                  &vertices,
    const std::vector<std::vector<unsigned int>> &polygons)
    : mesh(std::make_shared<SurfaceMesh>(vertices, polygons))
  {}

  SurfaceSpace::SurfaceSpace(const Triangulation<2, 3> &triangulation)
    : SurfaceSpace(triangulation.get_vertices(), polygons_of(triangulation))
  {}

  SurfaceSpace
  SurfaceSpace::join(const std::vector<SurfaceSpace> &spaces)
  {
    if (spaces.size() == 1)
      return spaces[0];
    std::vector<Point<3>> vertices;
    Polygons              polygons;
    for (const SurfaceSpace &space : spaces)
      {
        const unsigned int n = vertices.size();
        for (const Triangle &cell : space.mesh->cells)
          polygons.push_back(
            {n + cell.vertices[0], n + cell.vertices[1], n + cell.vertices[2]});
        vertices.insert(vertices.end(),
                        space.mesh->vertices.begin(),
                        space.mesh->vertices.end());
      }
    return {vertices, polygons};
  }

  SurfaceSpace
  SurfaceSpace::refined(const unsigned int times) const
  {
    if (times == 0)
      return *this;
    require_surface_memory(std::pow(4., times) * n_cells());
    std::vector<Point<3>> vertices = mesh->vertices;
    Polygons              polygons;
    for (const Triangle &cell : mesh->cells)
      polygons.emplace_back(cell.vertices.begin(), cell.vertices.end());
    for (unsigned int step = 0; step < times; ++step)
      polygons = quartered(polygons, vertices);
    return {vertices, polygons};
  }

  unsigned int
  SurfaceSpace::n_surfaces() const
  {
    return mesh->outsides.size();
  }

  unsigned int
  SurfaceSpace::n_vertices() const
  {
    return mesh->vertices.size();
  }

  unsigned int
  SurfaceSpace::n_cells() const
  {
    return mesh->cells.size();
  }

  bool
  SurfaceSpace::encloses(const Point<3> &point) const
  {
    return !mesh->cell_at(point) &&
           mesh->surfaces_around(point).size() % 2 == 1;
  }

  Vector<double>
  SurfaceSpace::project_trace(const Function<3> &function) const
  {
    const CheckedFunction<3> checked{&function, "The function"};
    checked.require_components(1);
    return SurfaceProjection(*mesh)
      .project(1,
               [&](const BoundaryPoint<3> &at, unsigned int) {
                 return checked(at.point);
               })
      .trace;
  }

  class SurfaceSpace::Handlers
  {
  public:
    explicit Handlers(const SurfaceMesh &mesh)
    {
      std::vector<CellData<2>> cells(mesh.cells.size(), CellData<2>(3));
      for (unsigned int i = 0; i < cells.size(); ++i)
        {
          cells[i].vertices.assign(mesh.cells[i].vertices.begin(),
                                   mesh.cells[i].vertices.end());
          cells[i].material_id = mesh.surface_of_cell[i];
        }
      triangulation.create_triangulation(mesh.vertices, cells, {});
      fluxes.distribute_dofs(FE_SimplexDGP<2, 3>(0));
      traces.distribute_dofs(FE_SimplexP<2, 3>(1));
      std::vector<types::global_dof_index> numbers(traces.n_dofs());
      for (const auto &cell : traces.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          numbers[cell->vertex_dof_index(v, 0)] = cell->vertex_index(v);
      traces.renumber_dofs(numbers);
    }

    Triangulation<2, 3> triangulation;
    MappingFE<2, 3>     mapping{FE_SimplexP<2, 3>(1)};
    DoFHandler<2, 3>    traces{triangulation};
    DoFHandler<2, 3>    fluxes{triangulation};
  };

  const SurfaceSpace::Handlers &
  SurfaceSpace::get_handlers() const
  {
    static std::mutex     mutex;
    const std::lock_guard lock(mutex);
    if (!*handlers)
      *handlers = std::make_shared<const Handlers>(*mesh);
    return **handlers;
  }

  const Triangulation<2, 3> &
  SurfaceSpace::get_triangulation() const
  {
    return get_handlers().triangulation;
  }

  const Mapping<2, 3> &
  SurfaceSpace::get_mapping() const
  {
    return get_handlers().mapping;
  }

  const DoFHandler<2, 3> &
  SurfaceSpace::get_trace_dof_handler() const
  {
    return get_handlers().traces;
  }

  const DoFHandler<2, 3> &
  SurfaceSpace::get_flux_dof_handler() const
  {
    return get_handlers().fluxes;
  }
} // namespace dealii::Wavelets
