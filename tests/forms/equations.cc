// For each kind of equation: the patch test and the optimal rate across an
// interface, and agreement of the matrix-free and the assembled route.

#include <dealii_wavelets/problems/assembly.h>

#include <deal.II/lac/sparse_direct.h>

#include "systems.h"

namespace
{
  template <int dim>
  Norms
  errors_of(const Assembly<dim> &domain,
            const Problem<dim>  &problem,
            const std::string   &name)
  {
    const auto [u, statistics] = solve(domain.coupling, problem.form, {1e-12});
    std::cout << name << ": " << statistics.iterations << " iterations\n";
    check(statistics.notes.empty(), name + " has a note");
    return compute_errors(domain.coupling, u, problem).relative();
  }

  template <int dim>
  void
  patch_test()
  {
    for (const Equation<dim> &equation : all_equations<dim>(false))
      for (const auto &[shape, order] :
           {std::pair(Shape::simplices, dim == 2 ? 3 : 2),
            {Shape::hanging_nodes, 2}})
        {
          Assembly<dim> domain(MPI_COMM_SELF,
                               MasterSide::automatic,
                               equation.form.n_components());
          add_mesh_and_box(domain, shape, order, 0);
          const std::string name = text(equation.name, ", order ", order);
          check_at_most(
            errors_of(domain, Problem<dim>(equation, false), name).max,
            1e-9,
            name);
        }
  }

  template <int dim>
  void
  rates()
  {
    const unsigned int order = dim == 2 ? 3 : 2;
    for (const Equation<dim> &equation : all_equations<dim>(true))
      {
        if (is_debug && dim == 3 && equation.name != "tensor diffusion")
          continue;
        const Problem<dim> problem(equation, true);
        std::vector<Norms> errors;
        for (const unsigned int n_refinements : {1, 2})
          {
            Assembly<dim> domain(MPI_COMM_SELF,
                                 MasterSide::automatic,
                                 problem.n_components);
            add_mesh_and_box(domain,
                             dim == 2 ? Shape::simplices : Shape::cubes,
                             order,
                             n_refinements);
            errors.push_back(errors_of(domain, problem, equation.name));
          }
        check_at_most(order - std::log2(errors[0].l2 / errors[1].l2),
                      0.2,
                      "L2 rate's shortfall");
        check_at_most(order - 1 - std::log2(errors[0].h1 / errors[1].h1),
                      0.2,
                      "H1 rate's shortfall");
      }
  }

  void
  mapped_patches()
  {
    for (const Equation<2> &equation : all_equations<2>(true))
      {
        const Problem<2>   problem(equation, true);
        std::vector<Norms> errors;
        for (const unsigned int level : {3, 4})
          {
            // The two halves of the square meet in a curve.
            Assembly<2> domain(MPI_COMM_SELF,
                               MasterSide::automatic,
                               problem.n_components);
            for (const unsigned int half : {0, 1})
              domain.add_patch(Patch<2>([=](const Point<2> &p) {
                                 const double x = (p[0] + half) / 2;
                                 return Point<2>(x + 0.3 * x * (1 - x) *
                                                       std::sin(3 * p[1]),
                                                 p[1]);
                               }),
                               SplineBasis(3),
                               {{level, level + half}});
            errors.push_back(errors_of(domain, problem, equation.name));
          }
        check_at_most(3 - std::log2(errors[0].l2 / errors[1].l2),
                      0.2,
                      "L2 rate's shortfall");
      }
  }

  template <int dim>
  void
  assembled_route()
  {
    for (const bool vary : {false, true})
      for (const Equation<dim> &equation : all_equations<dim>(vary))
        {
          Assembly<dim> domain(MPI_COMM_SELF,
                               MasterSide::automatic,
                               equation.form.n_components());
          add_mesh_and_box(domain, Shape::hanging_nodes, dim == 2 ? 3 : 2, 0);
          const Problem<dim>        problem(equation, true);
          AffineConstraints<double> constraints;
          SparsityPattern           pattern;
          SparseMatrix<double>      matrix;
          Vector<double>            u;
          const auto                call = [&] {
            assemble(
              domain.coupling, problem.form, constraints, pattern, matrix, u);
          };
          if (!equation.is_linear)
            {
              check_refuses(call, "linear form");
              continue;
            }
          call();
          SparseDirectUMFPACK().solve(matrix, u);
          constraints.distribute(u);
          check_at_most(
            max_difference(
              u, solve(domain.coupling, problem.form, {1e-13}).coefficients),
            1e-9,
            equation.name);
        }
  }

  void
  materials()
  {
    // A laminate conducts in series: the flux through it is 1 / (0.5/1 +
    // 0.5/9).
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_rectangle(
      mesh, {2, 3}, {0, 0}, {0.5, 1}, true);
    for (const auto &cell : mesh.active_cell_iterators())
      cell->set_material_id(4);
    Assembly<2> domain;
    domain.add_mesh(mesh, Shape::cubes, 1);
    const Space<2>    space(BoundingBox<2>({{0.5, 0}, {1, 1}}),
                         SplineBasis(3),
                         3,
                         {1, {{0, 1, 2, 3}}, 7});
    MortarCoupling<2> coupling = domain.coupling;
    coupling.add_subdomain(space);

    Form<2> form;
    form.add_diffusion(
      by_material<2>({{4, 1.}, {7, Tensor<2, 2>({{9, 0}, {0, 2}})}}));
    form.set_dirichlet(0, 0.);
    form.set_dirichlet(1, 1.);
    const Vector<double>      u = solve(coupling, form, {1e-13}).coefficients;
    const SolutionFunction<2> function(coupling, u);
    check_at_most(std::abs(function.value({0.5, 0.3}) - 0.9), 1e-11, "value");
    check_at_most((function.gradient({0.7, 0.3}) - Point<2>(0.2, 0)).norm(),
                  1e-10,
                  "gradient");
    check(function.material_id({0.2, 0.3}) == 4 &&
            function.material_id({0.7, 0.3}) == 7,
          "materials");
    for (const auto &[id, flux] : {std::pair(0, -1.8), {1, 1.8}, {2, 0.}})
      check_at_most(std::abs(boundary_flux(coupling, form, u, id)[0] - flux),
                    1e-10,
                    "flux");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"patch test in 2D", patch_test<2>},
                     {"patch test in 3D", patch_test<3>},
                     {"rates in 2D", rates<2>},
                     {"rates in 3D", rates<3>},
                     {"mapped patches", mapped_patches},
                     {"assembled in 2D", assembled_route<2>},
                     {"assembled in 3D", assembled_route<3>},
                     {"materials", materials}});
}
