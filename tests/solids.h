#ifndef dealii_wavelets_tests_solids_h
#define dealii_wavelets_tests_solids_h

// Coupled domains and exact solutions in any dimension, on any processes.

#include <dealii_wavelets/problems/mortar_system.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_block_vector.h>

#include <list>
#include <numeric>

#include "io/simplex_mesh.h"
#include "tests.h"

/**
 * The equation for u = g(k x), where g is a sine or a power, with the
 * coefficient 1 + slope (x + 2 y + 3 z).
 */
template <int dim>
class PlaneWave
{
public:
  /** A `power` of zero gives the sine. */
  explicit PlaneWave(const unsigned int power    = 0,
                     const double       slope    = 0,
                     const double       reaction = 0)
    : power(power)
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        k[d]      = 1.3 - 1.1 * d;
        ascent[d] = slope * (d + 1);
      }
    exact = equation.dirichlet_values =
      keep([this](const Point<dim> &p) { return g(p, 0); });
    equation.right_hand_side = keep([this, reaction](const Point<dim> &p) {
      return reaction * g(p, 0) - a(p) * k.norm_square() * g(p, 2) -
             ascent * k * g(p, 1);
    });
    if (slope != 0)
      equation.coefficient = keep([this](const Point<dim> &p) { return a(p); });
    if (reaction != 0)
      equation.reaction =
        keep([reaction](const Point<dim> &) { return reaction; });
  }

  PlaneWave(const PlaneWave &) = delete;

  /** On the sides with this number, which is their boundary id. */
  void
  add_flux_condition(const unsigned int side, const double robin = 0)
  {
    equation.flux_conditions[side] = {
      keep([this, side, robin](const Point<dim> &p) {
        return a(p) * g(p, 1) * k[side / 2] * (side % 2 == 0 ? -1 : 1) +
               robin * g(p, 0);
      }),
      robin == 0 ? nullptr :
                   keep([robin](const Point<dim> &) { return robin; })};
  }

  const Function<dim> *
  keep(const std::function<double(const Point<dim> &)> &function)
  {
    return &functions.emplace_back(function);
  }

  DiffusionEquation<dim> equation;
  const Function<dim>   *exact;

private:
  double
  a(const Point<dim> &p) const
  {
    return 1 + ascent * p;
  }

  double
  g(const Point<dim> &p, const unsigned int derivative) const
  {
    const double t = k * p + 0.3;
    if (power == 0)
      return std::sin(t + derivative * numbers::PI_2);
    if (derivative > power)
      return 0;
    return (derivative > 0 ? power : 1) * (derivative > 1 ? power - 1 : 1) *
           std::pow(t, power - derivative);
  }

  unsigned int           power;
  Tensor<1, dim>         k;
  Tensor<1, dim>         ascent;
  std::list<Lambda<dim>> functions;
};

enum class Shape
{
  simplices,
  cubes,
  /** Cubes, some refined, also at the boundary. */
  hanging_nodes
};

/** Owns subdomains. Their sides have the boundary ids of deal.II's faces. */
template <int dim>
class Assembly
{
public:
  struct Outcome
  {
    Norms             errors;
    unsigned int      iterations;
    DistributedVector solution;
  };

  explicit Assembly(const MPI_Comm     communicator = MPI_COMM_SELF,
                    const MasterSide   master_side  = MasterSide::automatic,
                    const unsigned int n_components = 1)
    : coupling({master_side, nullptr, communicator})
    , processes(communicator)
    , n_components(n_components)
  {}

  void
  add_patch(const Patch<dim>                    &patch,
            const Basis                         &basis,
            const std::array<unsigned int, dim> &levels)
  {
    typename Space<dim>::AdditionalData data{n_components, {}};
    std::iota(data.boundary_ids.begin(), data.boundary_ids.end(), 0);
    coupling.add_subdomain(spaces.emplace_back(patch, basis, levels, data));
  }

  void
  add_box(const Point<dim>  &lower,
          const Point<dim>  &upper,
          const Basis       &basis,
          const unsigned int level)
  {
    std::array<unsigned int, dim> levels{};
    levels.fill(level);
    add_patch(BoundingBox<dim>(std::pair(lower, upper)), basis, levels);
  }

  /** Splines on n cells in each direction. */
  void
  add_cells(const Patch<dim>                   &patch,
            const unsigned int                  order,
            const unsigned int                  n,
            const std::array<double, 2UL *dim> &grading =
              typename Space<dim>::AdditionalData().grading)
  {
    typename Space<dim>::AdditionalData data{n_components, {}};
    std::iota(data.boundary_ids.begin(), data.boundary_ids.end(), 0);
    data.repetitions.fill(n);
    data.grading = grading;
    coupling.add_subdomain(
      spaces.emplace_back(patch, SplineBasis(order), 0, data));
  }

  void
  add_cells(const Point<dim>                   &lower,
            const Point<dim>                   &upper,
            const unsigned int                  order,
            const unsigned int                  n,
            const std::array<double, 2UL *dim> &grading =
              typename Space<dim>::AdditionalData().grading)
  {
    add_cells(BoundingBox<dim>(std::pair(lower, upper)), order, n, grading);
  }

  /** n cells in each direction, with uneven nodes, also on the sides. */
  void
  add_mesh(const Point<dim>  &lower,
           const Point<dim>  &upper,
           const Shape        shape,
           const unsigned int degree,
           const unsigned int n,
           const unsigned int n_refinements = 0)
  {
    Triangulation<dim>              coarse;
    const std::vector<unsigned int> counts(dim, n);
    const Point<dim>                ones =
      GeometryInfo<dim>::unit_cell_vertex((1U << dim) - 1);
    if (shape == Shape::simplices)
      GridGenerator::subdivided_hyper_rectangle_with_simplices(coarse,
                                                               counts,
                                                               Point<dim>(),
                                                               ones);
    else
      GridGenerator::subdivided_hyper_rectangle(coarse,
                                                counts,
                                                Point<dim>(),
                                                ones);
    for (const auto &face : coarse.active_face_iterators())
      for (unsigned int side = 0; side < 2 * dim; ++side)
        if (std::abs(face->center()[side / 2] - side % 2) < 1e-10)
          face->set_boundary_id(side);

    const auto original = coarse.get_vertices();
    for (const auto &cell : coarse.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        for (unsigned int d = 0; d < dim; ++d)
          {
            const Point<dim> &p = original[cell->vertex_index(v)];
            cell->vertex(v)[d] =
              lower[d] + (upper[d] - lower[d]) * p[d] *
                           (1 + 0.2 * (1 - p[d]) *
                                  std::cos(d + 3 * p[(d + 1) % dim] +
                                           2 * p[(d + dim - 1) % dim]));
          }
    add_mesh(coarse, shape, degree, n_refinements);
  }

  void
  add_mesh(const Triangulation<dim> &coarse,
           const Shape               shape,
           const unsigned int        degree,
           const unsigned int        n_refinements = 0)
  {
    auto &mesh = triangulations.emplace_back();
    if (shape == Shape::simplices)
      {
        mesh = Wavelets::internal::refine_simplices(coarse,
                                                    n_refinements,
                                                    {},
                                                    processes);
        return add_unknowns(*mesh, FE_SimplexP<dim>(degree));
      }
    mesh = processes.handle == MPI_COMM_SELF ?
             std::make_unique<Triangulation<dim>>() :
             std::make_unique<parallel::distributed::Triangulation<dim>>(
               processes.handle);
    mesh->copy_triangulation(coarse);
    mesh->refine_global(n_refinements);
    if (shape == Shape::hanging_nodes)
      {
        for (const auto &cell : mesh->active_cell_iterators())
          if (cell->is_locally_owned() &&
              cell->center()[1] + cell->center()[dim - 1] < 0.93)
            cell->set_refine_flag();
        mesh->execute_coarsening_and_refinement();
      }
    add_unknowns(*mesh, FE_Q<dim>(degree));
  }

  Outcome
  solve(const PlaneWave<dim> &problem,
        const SolverOptions  &options = {1e-13}) const
  {
    const auto [solution, statistics] =
      Wavelets::solve<DistributedVector>(coupling, problem.equation, options);
    return {compute_errors(coupling, solution, *problem.exact).relative(),
            statistics.iterations,
            solution};
  }

  std::list<std::unique_ptr<Triangulation<dim>>> triangulations;
  std::list<DoFHandler<dim>>                     dof_handlers;
  std::list<Space<dim>>                          spaces;
  MortarCoupling<dim>                            coupling;
  Wavelets::internal::Communicator               processes;

private:
  void
  add_unknowns(const Triangulation<dim> &mesh, const FiniteElement<dim> &fe)
  {
    DoFHandler<dim> &dof_handler = dof_handlers.emplace_back(mesh);
    if (n_components == 1)
      dof_handler.distribute_dofs(fe);
    else
      dof_handler.distribute_dofs(FESystem<dim>(fe, n_components));
    coupling.add_subdomain(dof_handler);
  }

  unsigned int n_components;
};

#endif
