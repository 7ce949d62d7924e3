// The iterations are bounded in the level, time steps have their orders, and a
// problem beyond a solver's range gets the right answer or none.

#include <dealii_wavelets/problems/time_stepper.h>

#include <deal.II/lac/solver_control.h>

#include "systems.h"

namespace
{
  /** With a rough load, on two boxes and on a mesh beside a box. */
  template <int dim>
  void
  check_iterations(const std::string                        &name,
                   const std::function<Form<dim>(double h)> &form_for,
                   const unsigned int                        bound)
  {
    const unsigned int  n = form_for(1).n_components();
    const Callable<dim> load(n, [](const Point<dim> &p, const unsigned int c) {
      return std::sin(9 * p.square() + c) > 0 ? 1. : -0.5;
    });
    for (const unsigned int order : {2, 3, 4})
      for (const bool has_mesh : {false, true})
        for (unsigned int level = 4; level <= (dim == 3 || is_debug ? 4U : 7U);
             level += 3)
          {
            if ((has_mesh && order == 4) || (is_debug && dim == 3 && order > 2))
              continue;
            Assembly<dim>    domain(MPI_COMM_SELF, MasterSide::automatic, n);
            const Point<dim> ones(vector_of<dim>(1, 1, 1));
            const Point<dim> step = Point<dim>::unit_vector(0);
            domain.add_box({}, ones, SplineBasis(order), level);
            if (has_mesh)
              domain.add_mesh(step,
                              ones + step,
                              Shape::simplices,
                              order - 1,
                              dim == 2 ? 5 : 3,
                              level - 2 - (order - 2) - (dim - 2));
            else
              domain.add_box(step,
                             ones + step,
                             SplineBasis(order),
                             dim == 2 ? level + 1 : level);
            Form<dim> form = form_for(std::exp2(-1. * level));
            form.add_load(load);
            form.set_dirichlet(0, 0.);
            form.set_dirichlet(2, 0.);
            check_at_most(
              solve(domain.coupling, form, {1e-10}).statistics.iterations,
              bound,
              text(name,
                   has_mesh ? " with a mesh" : "",
                   ", order ",
                   order,
                   ", level ",
                   level));
          }
  }

  template <int dim>
  void
  elasticity()
  {
    check_iterations<dim>(
      "elasticity",
      [](double) {
        return LinearElasticity<dim>({1, 0.4, Material::Model::plane_strain})
          .make_form();
      },
      40);
  }

  template <int dim>
  void
  convection()
  {
    check_iterations<dim>(
      "convection",
      [](const double h) {
        // The cell Peclet number |b| h / 2 is one.
        const Tensor<1, dim> wind = vector_of<dim>(3, 1, 2);
        Form<dim>            form;
        form.add_diffusion(1.);
        form.add_convection(wind * (2 / (h * wind.norm())));
        return form;
      },
      60);
  }

  template <int dim>
  void
  waves()
  {
    check_iterations<dim>(
      "waves",
      [](double) {
        // Three wavelengths fit along the domain.
        Form<dim> form;
        form.add_diffusion(1.);
        form.add_reaction(-90.);
        return form;
      },
      60);
  }

  void
  beyond_the_range()
  {
    const Lambda<2> exact(
      [](const Point<2> &p) { return 1 + p[0] - 2 * p[1]; });
    for (const unsigned int level : {4U, is_debug ? 5U : 8U})
      for (const auto &[speed, reaction] :
           {std::pair(1e5, 0.), {0., -1e4}, {0., -1e6}})
        {
          Assembly<2> domain;
          domain.add_box({0, 0}, {1, 1}, SplineBasis(3), level);
          Form<2> form;
          form.add_diffusion(1.);
          form.add_convection(Tensor<1, 2>({speed, 0}));
          form.add_reaction(reaction);
          form.add_load(
            [&, speed = speed, reaction = reaction](const Point<2> &p) {
              return speed + reaction * exact.value(p);
            });
          form.set_dirichlet_elsewhere(exact);
          try
            {
              const auto [u, statistics] =
                solve(domain.coupling, form, {1e-10, 200});
              check_at_most(
                compute_errors(domain.coupling, u, exact).relative().max,
                1e-6,
                text("error after ", statistics.iterations, " iterations"));
            }
          catch (const SolverControl::NoConvergence &)
            {
              check(level > 5, "a small problem is factorised");
            }
          catch (const ExcInvalidInput &error)
            {
              check(level > 5, error.message());
            }
        }
  }

  /**
   * The solution is linear in space, so the error is that of the steps alone.
   */
  void
  time_steps()
  {
    struct Motion : Function<2>
    {
      double
      value(const Point<2> &p, unsigned int = 0) const override
      {
        return formula(p, get_time());
      }

      std::function<double(const Point<2> &, double)> formula;
    };
    Motion exact;
    Motion load;
    Motion coefficient;
    exact.formula = [](const Point<2> &p, const double t) {
      return std::cos(3 * t) * (1 + p[0] - p[1]);
    };
    coefficient.formula = [](const Point<2> &, const double t) {
      return 0.1 + t;
    };
    Assembly<2> domain;
    add_mesh_and_box(domain, Shape::simplices, 3, 0);

    for (const bool is_linear : {true, false})
      for (const auto &[scheme, order] :
           {std::pair(TimeScheme::implicit_euler, 1), {TimeScheme::bdf2, 2}})
        {
          load.formula = [&](const Point<2> &p, const double t) {
            return -6 * std::sin(3 * t) * (1 + p[0] - p[1]) +
                   (is_linear ? 0 : std::pow(exact.formula(p, t), 3));
          };
          Form<2> form;
          form.add_diffusion(coefficient);
          form.add_mass(2.);
          form.add_load(load);
          form.set_dirichlet_elsewhere(exact);
          if (!is_linear)
            form.add_nonlinear_source(
              [](const Point<2> &, const double u, const Tensor<1, 2> &) {
                return -u * u * u;
              });
          std::vector<double> errors;
          for (const unsigned int n_steps : {16, 32})
            {
              exact.set_time(0);
              Vector<double> u;
              interpolate(domain.coupling, exact, u);
              TimeStepper<2> stepper(domain.coupling,
                                     form,
                                     u,
                                     {0.25 / n_steps, scheme});
              for (unsigned int step = 1; step <= n_steps; ++step)
                {
                  for (Motion *function : {&exact, &load, &coefficient})
                    function->set_time(0.25 * step / n_steps);
                  u = stepper.advance().coefficients;
                }
              errors.push_back(
                compute_errors(domain.coupling, u, exact).relative().l2);
            }
          check_at_most(std::abs(std::log2(errors[0] / errors[1]) - order),
                        0.15,
                        "deviation from the order");
        }
  }

  /** A heated plate warms up smoothly, so its past predicts its next step. */
  void
  smooth_steps_are_cheap()
  {
    Assembly<2> domain;
    domain.add_box({0, 0}, {1, 1}, SplineBasis(3), 6);
    Form<2> form;
    form.add_diffusion(1.);
    form.add_load(1.);
    form.set_dirichlet_elsewhere(0.);
    // Fast diagonalisation would take one iteration from any start.
    const SolverOptions options{1e-10, 100, PreconditionerType::v_cycle};
    const auto          steady = solve(domain.coupling, form, options);
    TimeStepper<2>      stepper(domain.coupling,
                           form,
                           Vector<double>(steady.coefficients.size()),
                           {0.01, TimeScheme::bdf2, options});
    for (unsigned int step = 0; step < 50; ++step)
      stepper.advance();
    check_at_most(stepper.advance().statistics.iterations,
                  steady.statistics.iterations / 2.,
                  "iterations");
    // The slowest mode decays like exp(-2 pi^2 t).
    check_at_most(max_difference(stepper.advance().coefficients,
                                 steady.coefficients),
                  1.2 * max_norm(steady.coefficients) *
                    std::exp(-2 * numbers::PI * numbers::PI * 0.52),
                  "distance from the steady state");
  }

  void
  vectors_as_loads()
  {
    // u - laplace u = g with insulated sides has u = g / (1 + pi^2) for this g.
    Assembly<2> domain;
    add_mesh_and_box(domain, Shape::hanging_nodes, 3, 2);
    const Lambda<2> g(
      [](const Point<2> &p) { return std::cos(numbers::PI * p[0]); });
    Vector<double> source;
    Vector<double> load;
    interpolate(domain.coupling, g, source);
    MassOperator<2>(domain.coupling).vmult(load, source);
    Form<2> form;
    form.add_diffusion(1.);
    form.add_reaction(1.);
    Vector<double> u =
      solve_with_load(domain.coupling, form, load).coefficients;
    u *= 1 + numbers::PI * numbers::PI;
    check_at_most(compute_errors(domain.coupling, u, g).relative().l2,
                  1e-5,
                  "error");

    // By symmetry of the form, a load at a gives at b what one at b gives at a.
    const std::array<Point<2>, 2> points = {{{0.2, 0.47}, {0.8, 0.3}}};
    std::vector<double>           responses;
    for (const unsigned int k : {0, 1})
      {
        Form<2> loaded = form;
        loaded.add_point_load(points[k], 2.);
        u = solve(domain.coupling, loaded, {1e-13}).coefficients;
        responses.push_back(point_value(domain.coupling, u, points[1 - k]));
        interpolate(domain.coupling, Functions::ConstantFunction<2>(1), source);
        MassOperator<2>(domain.coupling).vmult(load, source);
        check_at_most(std::abs(load * u - 2), 1e-10, "balance of a point load");
      }
    check_at_most(std::abs(responses[0] - responses[1]), 1e-10, "reciprocity");
  }

  void
  transfer_is_exact()
  {
    Assembly<2> coarse;
    Assembly<2> fine;
    add_mesh_and_box(coarse, Shape::cubes, 3, 0);
    add_mesh_and_box(fine, Shape::cubes, 3, 2);
    const Vector<double> u = random_vector(coarse.coupling.n_dofs());
    Vector<double>       v;
    transfer(coarse.coupling, u, fine.coupling, v);
    double difference = 0;
    for (unsigned int i = 0; i < 100; ++i)
      {
        const Point<2> p(random_number(0, 1), random_number(0, 1));
        difference = worse_of(difference,
                              std::abs(point_value(coarse.coupling, u, p) -
                                       point_value(fine.coupling, v, p)));
      }
    check_at_most(difference, 1e-10, "difference");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"elasticity in 2D", elasticity<2>},
                     {"elasticity in 3D", elasticity<3>},
                     {"convection in 2D", convection<2>},
                     {"convection in 3D", convection<3>},
                     {"waves in 2D", waves<2>},
                     {"waves in 3D", waves<3>},
                     {"beyond the range", beyond_the_range},
                     {"time steps", time_steps},
                     {"smooth steps", smooth_steps_are_cheap},
                     {"vectors as loads", vectors_as_loads},
                     {"transfer", transfer_is_exact}});
}
