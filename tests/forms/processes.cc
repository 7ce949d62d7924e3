// Each kind of equation gives on several processes what it gives on one.

#include <dealii_wavelets/problems/assembly.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/trilinos_solver.h>

#include "systems.h"

namespace
{
  /** `measure` gives some numbers for a domain. */
  template <int dim>
  void
  check_agreement(
    const std::string &name,
    const unsigned int n_components,
    const Shape        shape,
    const std::function<std::vector<double>(const MortarCoupling<dim> &)>
      &measure)
  {
    std::vector<Vector<double>> results;
    for (const MPI_Comm communicator : {MPI_COMM_SELF, MPI_COMM_WORLD})
      {
        Assembly<dim> domain(communicator, MasterSide::automatic, n_components);
        add_mesh_and_box(domain, shape, dim == 2 ? 3 : 2, dim == 2 ? 2 : 1);
        const std::vector<double> values = measure(domain.coupling);
        results.emplace_back(values.begin(), values.end());
      }
    check_at_most(max_difference(results[0], results[1]),
                  1e-9 * max_norm(results[0]),
                  name);
  }

  template <int dim, typename VectorType>
  std::vector<double>
  probe(const MortarCoupling<dim> &coupling,
        const VectorType          &u,
        const unsigned int         n_components)
  {
    std::vector<double> values;
    for (const double t : {0.1, 0.45, 0.55, 0.9})
      for (unsigned int c = 0; c < n_components; ++c)
        values.push_back(
          point_value(coupling, u, Point<dim>(vector_of<dim>(t, 1 - t, t)), c));
    return values;
  }

  template <int dim>
  void
  equations()
  {
    for (const Equation<dim> &equation : all_equations<dim>(true))
      {
        const Problem<dim> problem(equation, true);
        const unsigned int n = problem.n_components;
        check_agreement<dim>(
          equation.name,
          n,
          dim == 2 ? Shape::hanging_nodes : Shape::simplices,
          [&](const MortarCoupling<dim> &coupling) {
            const DistributedVector u =
              solve<DistributedVector>(coupling, problem.form, {1e-12})
                .coefficients;
            std::vector<double> values = probe(coupling, u, n);
            values.push_back(compute_errors(coupling, u, problem).absolute.h1);
            values.push_back(boundary_flux(coupling, problem.form, u, 0)[0]);
            return values;
          });
      }
  }

  /**
   * Beside a large mesh, the coarse solver of a system takes linear elements
   * and AMG. A mesh on a small part of a box's side becomes the slave on the
   * coarse levels.
   */
  void
  large_elastic_meshes()
  {
    const Callable<3> exact(3, [](const Point<3> &p, const unsigned int c) {
      return p[c] + 0.3 * p[(c + 1) % 3];
    });
    Form<3>           form = LinearElasticity<3>(Material{1, 0.4}).make_form();
    form.set_dirichlet_elsewhere(exact);
    for (const MPI_Comm communicator : {MPI_COMM_SELF, MPI_COMM_WORLD})
      {
        Assembly<3> domain(communicator, MasterSide::automatic, 3);
        domain.add_box({0, 0, 0}, {1, 1, 1}, SplineBasis(2), 4);
        domain.add_mesh({1, 0.3, 0.3},
                        {1.25, 0.55, 0.55},
                        Shape::hanging_nodes,
                        2,
                        is_debug ? 2 : 3,
                        1);
        domain.add_mesh({0.3, 1, 0.3}, {0.45, 1.15, 0.45}, Shape::cubes, 2, 3);
        if (!is_debug)
          domain.add_mesh({-1, 0, 0}, {0, 1, 1}, Shape::simplices, 1, 14);
        const auto [u, statistics] =
          solve<DistributedVector>(domain.coupling, form, {1e-10});
        check_at_most(statistics.iterations, 40, "iterations");
        check_at_most(compute_errors(domain.coupling, u, exact).relative().max,
                      1e-7,
                      "error");
      }
  }

  void
  time_and_eigenvalues()
  {
    Form<2> form;
    form.add_diffusion(1.);
    form.add_point_load({0.3, 0.5}, 1.);
    form.add_point_load({0.7, 0.5}, -1.);
    check_agreement<2>(
      "time steps",
      1,
      Shape::hanging_nodes,
      [&](const MortarCoupling<2> &coupling) {
        DistributedVector u;
        interpolate(coupling,
                    Lambda<2>([](const Point<2> &p) { return p[0] * p[1]; }),
                    u);
        TimeStepper<2, DistributedVector> stepper(
          coupling, form, u, {0.01, TimeScheme::bdf2, {1e-12}});
        for (unsigned int step = 0; step < 3; ++step)
          u = stepper.advance().coefficients;
        return probe(coupling, u, 1);
      });
    check_agreement<2>("eigenvalues",
                       1,
                       Shape::simplices,
                       [&](const MortarCoupling<2> &coupling) {
                         std::vector<double> values;
                         for (const Eigenpair &pair :
                              compute_eigenpairs(coupling, form, 4))
                           values.push_back(pair.value);
                         return values;
                       });
    form.set_mean_value(1.);
    check_agreement<2>(
      "mean value",
      1,
      Shape::simplices,
      [&](const MortarCoupling<2> &coupling) {
        return probe(
          coupling,
          solve<DistributedVector>(coupling, form, {1e-12}).coefficients,
          1);
      });
  }

  void
  trilinos_matrices()
  {
    for (const Equation<2> &equation : all_equations<2>(true))
      if (equation.is_linear)
        {
          const Problem<2> problem(equation, true);
          Assembly<2>      domain(MPI_COMM_WORLD,
                             MasterSide::automatic,
                             problem.n_components);
          add_mesh_and_box(domain, Shape::hanging_nodes, 3, 1);
          AffineConstraints<double>      constraints;
          TrilinosWrappers::SparseMatrix matrix;
          TrilinosWrappers::MPI::Vector  rhs;
          assemble(domain.coupling, problem.form, constraints, matrix, rhs);
          TrilinosWrappers::MPI::Vector u = rhs;
          SolverControl                 control;
          TrilinosWrappers::SolverDirect(control).solve(matrix, u, rhs);
          constraints.distribute(u);
          const DistributedVector other =
            solve<DistributedVector>(domain.coupling, problem.form, {1e-13})
              .coefficients;
          double difference = 0;
          for (const auto i : domain.coupling.locally_owned_dofs())
            difference = worse_of(difference, std::abs(u[i] - other[i]));
          check_at_most(domain.processes.max(difference), 1e-9, equation.name);
        }
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"equations in 2D", equations<2>},
                     {"equations in 3D", equations<3>},
                     {"large elastic meshes", large_elastic_meshes},
                     {"time and eigenvalues", time_and_eigenvalues},
                     {"Trilinos matrices", trilinos_matrices}});
}
