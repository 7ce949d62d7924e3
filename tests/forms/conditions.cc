// Periodic sides, mean values and curved interfaces, and what is refused.

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_tools.h>

#include "systems.h"

namespace
{
  constexpr double two_pi = 2 * numbers::PI;

  template <int dim>
  void
  periodic_sides()
  {
    const Tensor<1, dim> k = two_pi * vector_of<dim>(1, 1, 0);
    const Lambda<dim>    exact(
      [&](const Point<dim> &p) { return 3 + std::sin(k * p + 0.4); });
    Form<dim> form;
    form.add_diffusion(1.);
    form.add_load([&](const Point<dim> &p) {
      return k.norm_square() * (exact.value(p) - 3);
    });
    form.set_mean_value(3.);
    const unsigned int order = dim == 2 ? 3 : 2;
    for (const bool has_mesh : {false, true})
      {
        std::vector<double> errors;
        for (const unsigned int n_refinements : {1, 2})
          {
            Assembly<dim>                                domain;
            typename MortarCoupling<dim>::AdditionalData options;
            for (unsigned int d = 0; d < dim; ++d)
              options.periodic_boundary_ids.emplace_back(2 * d, 2 * d + 1);
            domain.coupling = MortarCoupling<dim>(options);
            if (has_mesh)
              add_mesh_and_box(domain,
                               Shape::cubes,
                               order,
                               n_refinements + (dim == 2 || !is_debug ? 1 : 0));
            else
              domain.add_box({},
                             Point<dim>(vector_of<dim>(1, 1, 1)),
                             SplineBasis(order),
                             n_refinements + 5 - (dim == 2 ? 2 : 3));
            errors.push_back(
              compute_errors(domain.coupling,
                             solve(domain.coupling, form).coefficients,
                             exact)
                .relative()
                .l2);
          }
        check_at_most(order - std::log2(errors[0] / errors[1]),
                      0.25,
                      text("error ", errors[1], ", rate's shortfall"));
      }
  }

  void
  free_bodies()
  {
    // A pressure on all sides shrinks a plate about its centre by (1 - nu) / E.
    Assembly<2> domain(MPI_COMM_SELF, MasterSide::automatic, 2);
    add_mesh_and_box(domain, Shape::simplices, 3, 1);
    Form<2> form = LinearElasticity<2>(Material{1, 0.3}).make_form();
    for (unsigned int side = 0; side < 4; ++side)
      form.add_pressure(side, 1.);
    check_refuses([&] { solve(domain.coupling, form); }, "Nothing fixes");
    form.set_mean_value(Tensor<1, 2>({2, 0}));
    const Callable<2> exact(2, [](const Point<2> &p, const unsigned int c) {
      return (c == 0 ? 2 : 0) - 0.7 * (p[c] - 0.5);
    });
    check_at_most(
      compute_errors(domain.coupling,
                     solve(domain.coupling, form, {1e-12}).coefficients,
                     exact)
        .absolute.max,
      1e-9,
      "error");
    form.add_load(Tensor<1, 2>({0, 3}));
    check_refuses([&] { solve(domain.coupling, form); },
                  "There is no solution");
  }

  /** A ball turned by some angle, in a shell whose cells do not match it. */
  template <int dim>
  void
  rotor_in_a_stator()
  {
    const PlaneWave<dim> problem;
    for (const unsigned int degree : {1, 2})
      {
        std::vector<Norms> errors;
        for (const unsigned int n_refinements :
             {dim == 2 ? 3 : 1, dim == 2 ? 4 : 2})
          {
            std::array<Triangulation<dim>, 2> meshes;
            GridGenerator::hyper_ball(meshes[0], {}, 1);
            if constexpr (dim == 2)
              GridTools::rotate(0.3, meshes[0]);
            else
              GridTools::rotate(Tensor<1, 3>({0.6, 0, 0.8}), 0.3, meshes[0]);
            GridGenerator::hyper_shell(meshes[1], {}, 1, 2, dim == 2 ? 7 : 12);
            const MappingQ<dim>        mapping(degree);
            std::list<DoFHandler<dim>> dof_handlers;
            MortarCoupling<dim>        coupling;
            for (Triangulation<dim> &mesh : meshes)
              {
                mesh.refine_global(n_refinements +
                                   (dim == 3 && degree == 1 ? 1 : 0));
                dof_handlers.emplace_back(mesh).distribute_dofs(
                  FE_Q<dim>(degree));
                coupling.add_subdomain(mapping, dof_handlers.back());
              }
            errors.push_back(
              compute_errors(coupling,
                             solve(coupling, problem.equation).coefficients,
                             *problem.exact)
                .relative());
            check(coupling.get_interfaces().size() == 1, "one interface");
          }
        check_at_most(degree + 1 - std::log2(errors[0].l2 / errors[1].l2),
                      0.3,
                      text("error ", errors[1].l2, ", L2 rate's shortfall"));
        if (is_debug && dim == 3)
          break;
      }
  }

  void
  bad_forms()
  {
    Assembly<2> scalar;
    Assembly<2> body(MPI_COMM_SELF, MasterSide::automatic, 2);
    add_mesh_and_box(scalar, Shape::cubes, 2, 1);
    add_mesh_and_box(body, Shape::cubes, 2, 1);
    const auto refuses = [](const Assembly<2>                    &domain,
                            Form<2>                               form,
                            const std::string                    &part,
                            const std::function<void(Form<2> &)> &change) {
      check_refuses(
        [&] {
          change(form);
          solve(domain.coupling, form);
        },
        part);
    };
    const auto unchanged = [](Form<2> &) {};
    Form<2>    poisson;
    poisson.add_diffusion(1.);
    poisson.add_load(1.);
    refuses(scalar, poisson, "Nothing fixes", unchanged);
    poisson.set_dirichlet(0, 0.);
    refuses(body,
            poisson,
            "has 1 component, but the subdomains have 2",
            unchanged);
    refuses(scalar, poisson, "id 9", [](Form<2> &form) {
      form.set_dirichlet(9, 0.);
    });
    refuses(scalar, poisson, "twice", [](Form<2> &form) {
      form.set_dirichlet(0, 1.);
    });
    refuses(scalar, poisson, "no effect", [](Form<2> &form) {
      form.add_boundary_load(0, 1.);
    });
    refuses(scalar, poisson, "materials 0, 5", [](Form<2> &form) {
      form.add_reaction(by_material<2>({{0, 1.}, {5, 2.}}));
    });
    refuses(scalar, poisson, "components", [](Form<2> &form) {
      form.add_load(Tensor<1, 2>({1, 2}));
    });
    refuses(scalar, poisson, "components", [](Form<2> &form) {
      form.add_convection(1.);
    });
    refuses(scalar, poisson, "positive definite", [](Form<2> &form) {
      form.add_diffusion(Tensor<2, 2>({{1, 2}, {2, 1}}));
    });
    refuses(scalar, poisson, "outside the domain", [](Form<2> &form) {
      form.add_point_load({2, 0}, 1.);
    });
    refuses(scalar, poisson, "Newton's method failed", [](Form<2> &form) {
      form.add_nonlinear_source(
        [](const Point<2> &, const double u, const Tensor<1, 2> &) {
          return std::sqrt(u - 1);
        });
    });
    refuses(scalar, Form<2>(), "singular", [](Form<2> &form) {
      form.set_dirichlet(0, 1.);
    });

    // Rollers on the left let the body slide along it.
    Form<2> elasticity = LinearElasticity<2>(Material()).make_form();
    elasticity.add_load(Tensor<1, 2>({1, 0}));
    refuses(body, elasticity, "Nothing fixes", [](Form<2> &form) {
      form.set_dirichlet(0, 0., std::vector{true, false});
    });
    // These leave it free to turn about the origin.
    refuses(body, elasticity, "Nothing fixes", [](Form<2> &form) {
      form.set_dirichlet(0, 0., std::vector{false, true});
      form.set_dirichlet(2, 0., std::vector{true, false});
    });

    // At an eigenvalue the form is singular.
    Form<2> resonant = poisson;
    resonant.add_reaction(
      -compute_eigenpairs(scalar.coupling, poisson, 1, {1e-13})[0].value);
    refuses(scalar, resonant, "singular", unchanged);
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"periodic in 2D", periodic_sides<2>},
                     {"periodic in 3D", periodic_sides<3>},
                     {"free bodies", free_bodies},
                     {"rotor in 2D", rotor_in_a_stator<2>},
                     {"rotor in 3D", rotor_in_a_stator<3>},
                     {"bad input", bad_forms}});
}
