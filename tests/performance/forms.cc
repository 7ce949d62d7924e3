// What other equations cost beside Poisson's, on the boxes of the Poisson
// benchmark, on one core and to 1e-10: elasticity for each unknown, and a time
// step of the heat equation. The loads are constant, and are timed.

#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solve.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include "boxes.h"

namespace
{
  template <int dim>
  Measurement
  solve_form(const Form<dim>   &form,
             const unsigned int order,
             const unsigned int level)
  {
    return fastest_of(3, [&] {
      const Timer      timer;
      const Boxes<dim> boxes(order,
                             1U << level,
                             2U << level,
                             form.n_components());
      const auto [u, statistics] = solve(boxes.coupling, form, {1e-10});
      return Measurement{u.size(),
                         statistics.iterations,
                         timer.wall_time() - statistics.solve_seconds,
                         statistics.solve_seconds,
                         0};
    });
  }

  /** The mean of 50 steps of BDF2 from rest, with their share of the set-up. */
  template <int dim>
  Measurement
  take_steps(const Form<dim>   &form,
             const unsigned int order,
             const unsigned int level,
             const double       time_step)
  {
    constexpr unsigned int n_steps = 50;
    const Timer            timer;
    const Boxes<dim>       boxes(order, 1U << level, 2U << level);
    const Vector<double>   rest(boxes.coupling.n_dofs());
    TimeStepper<dim>       stepper(boxes.coupling, form, rest, {time_step});
    const double           setup      = timer.wall_time();
    double                 iterations = 0;
    for (unsigned int step = 0; step < n_steps; ++step)
      iterations += stepper.advance().statistics.iterations;
    return {rest.size(),
            static_cast<unsigned int>(std::lround(iterations / n_steps)),
            setup / n_steps,
            (timer.wall_time() - setup) / n_steps,
            0};
  }

  template <int dim>
  void
  compare(const unsigned int order, const unsigned int level)
  {
    Form<dim> poisson;
    poisson.add_diffusion(1.);
    poisson.add_load(1.);
    poisson.set_dirichlet_elsewhere(0.);
    const Measurement base = solve_form(poisson, order, level);
    print(text(dim, "D, order ", order, ", Poisson"), base);
    const auto report = [&](const std::string &name, const Measurement &m) {
      print(name,
            m,
            (boost::format("%.2f times Poisson for each unknown") %
             (m.seconds() / m.unknowns / (base.seconds() / base.unknowns)))
              .str());
    };

    Form<dim> elasticity =
      LinearElasticity<dim>({1, 0.3, Material::Model::plane_strain})
        .make_form();
    elasticity.add_load(Tensor<1, dim>(Point<dim>::unit_vector(0)));
    elasticity.set_dirichlet_elsewhere(0.);
    report("  elasticity", solve_form(elasticity, order, level));
    for (const double time_step : {1e-2, 1e-4})
      report(text("  a time step of ", time_step),
             take_steps(poisson, order, level, time_step));
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  print_heading("");
  for (const unsigned int order : {2, 3, 4})
    compare<2>(order, 8);
  for (const unsigned int order : {2, 3, 4})
    compare<3>(order, 4);
}
