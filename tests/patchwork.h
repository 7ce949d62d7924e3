#ifndef dealii_wavelets_tests_patchwork_h
#define dealii_wavelets_tests_patchwork_h

// Coupled domains for tests.

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>

#include "solutions.h"

inline BoundingBox<2>
box(const double x0, const double y0, const double x1, const double y1)
{
  return BoundingBox<2>(std::pair(Point<2>(x0, y0), Point<2>(x1, y1)));
}

enum class Cells
{
  triangles,
  quadrilaterals,
  /** Quadrilaterals, some refined, also at the boundary. */
  hanging_nodes
};

struct Outcome
{
  Norms          errors;
  unsigned int   iterations;
  Vector<double> solution;
};

/** Owns subdomains. Sides of boxes and meshes have the ids 0 to 3 of faces. */
class Patchwork
{
public:
  explicit Patchwork(const MasterSide   master_side  = MasterSide::automatic,
                     const unsigned int n_components = 1)
    : coupling({master_side, nullptr})
    , n_components(n_components)
  {}

  void
  add_space(const Patch<2>    &patch,
            const Basis       &basis,
            const unsigned int level_x,
            const unsigned int level_y = 0)
  {
    coupling.add_subdomain(spaces.emplace_back(
      patch,
      basis,
      std::array<unsigned int, 2>{{level_x, level_y == 0 ? level_x : level_y}},
      Space<2>::AdditionalData{n_components, {{0, 1, 2, 3}}}));
  }

  /** A mesh with uneven nodes, also along its sides. */
  void
  add_mesh(const Patch<2>    &shape,
           const Cells        cells,
           const unsigned int degree,
           const unsigned int nx,
           const unsigned int ny)
  {
    Triangulation<2> &triangulation = triangulations.emplace_back();
    if (cells == Cells::triangles)
      GridGenerator::subdivided_hyper_rectangle_with_simplices(triangulation,
                                                               {nx, ny},
                                                               Point<2>(),
                                                               Point<2>(1, 1));
    else
      GridGenerator::subdivided_hyper_rectangle(triangulation,
                                                {nx, ny},
                                                Point<2>(),
                                                Point<2>(1, 1));
    for (const auto &face : triangulation.active_face_iterators())
      for (unsigned int side = 0; side < 4; ++side)
        if (std::abs(face->center()[side / 2] - side % 2) < 1e-10)
          face->set_boundary_id(side);

    const auto original = triangulation.get_vertices();
    for (const auto &cell : triangulation.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        {
          const Point<2> &p = original[cell->vertex_index(v)];
          cell->vertex(v)   = shape.unit_to_real(
            {p[0] + 0.2 * p[0] * (1 - p[0]) * std::cos(3 * p[1]),
               p[1] + 0.3 * p[1] * (1 - p[1]) * std::sin(2 + 3 * p[0])});
        }
    if (cells == Cells::hanging_nodes)
      {
        for (const auto &cell : triangulation.active_cell_iterators())
          if (cell->index() / nx < ny / 2)
            cell->set_refine_flag();
        triangulation.execute_coarsening_and_refinement();
      }

    if (cells == Cells::triangles)
      add_mesh(triangulation, FE_SimplexP<2>(degree));
    else
      add_mesh(triangulation, FE_Q<2>(degree));
  }

  void
  add_mesh(const Triangulation<2> &triangulation, const FiniteElement<2> &fe)
  {
    DoFHandler<2> &dof_handler = dof_handlers.emplace_back(triangulation);
    if (n_components == 1)
      dof_handler.distribute_dofs(fe);
    else
      dof_handler.distribute_dofs(FESystem<2>(fe, n_components));
    coupling.add_subdomain(dof_handler);
  }

  Outcome
  solve(const Manufactured  &problem,
        const SolverOptions &options = {1e-13}) const
  {
    auto    result = Wavelets::solve(coupling, problem.equation, options);
    Outcome outcome{};
    outcome.solution.swap(result.coefficients);
    outcome.iterations = result.statistics.iterations;
    outcome.errors =
      compute_errors(coupling, outcome.solution, *problem.exact).relative();
    return outcome;
  }

  std::list<Triangulation<2>> triangulations;
  std::list<DoFHandler<2>>    dof_handlers;
  std::list<Space<2>>         spaces;
  MortarCoupling<2>           coupling;
  unsigned int                n_components;
};

#endif
