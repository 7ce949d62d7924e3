#ifndef dealii_wavelets_tests_release_stokes_h
#define dealii_wavelets_tests_release_stokes_h

// Stationary flows and time steps.

#include <dealii_wavelets/stokes/stokes_solver.h>

#include "spaces.h"

namespace Release
{
  template <int dim>
  void
  velocity_tools(const Pin                &pin,
                 const VelocitySpace<dim> &space,
                 const Function<dim>      &boundary_values)
  {
    const Space<dim> &pressures = space.get_pressure_space();
    pin("sizes",
        space.n_dofs(),
        pressures.n_dofs(),
        space.get_fe().n_dofs_per_cell());
    std::vector<types::global_dof_index> indices(
      space.get_fe().n_dofs_per_cell());
    space.get_dof_indices(*pressures.active_cell_iterators().begin(), indices);
    pin("a cell's indices", Vector<double>(indices.begin(), indices.end()));
    // On the coarsest level, a transform would be the identity.
    const VelocitySpace<dim> finer(
      Space<dim>(pressures.get_patch(), pressures.get_basis(), 4));
    pin_transform(Pin("velocity transform ", dim, "D"),
                  finer.make_transform(1));
    pin("divergence", space.divergence(ripple(space.n_dofs())));
    pin("lifting", lift_boundary_values(space, boundary_values));

    AffineConstraints<double> constraints;
    interpolate_boundary_values(space, boundary_values, constraints);
    constraints.close();
    Vector<double> vector(space.n_dofs() + pressures.n_dofs());
    constraints.distribute(vector);
    pin("constraints", constraints.n_constraints());
    pin("boundary values", vector);
  }

  template <int dim>
  void
  stokes_in()
  {
    const Pin                pin("Stokes ", dim, "D");
    const VelocitySpace<dim> space(
      Space<dim>(make_box<dim>(0, 1.5), SplineBasis(5 - dim), 3));
    // The stretches add up to zero, so there is no divergence. Without them,
    // rounding would decide how the release lifts the values along an edge.
    const Field<dim> walls(
      [](const Point<dim> &p, const unsigned int c) {
        const double stretch = c == 0 ? 1. - dim : 1.;
        return stretch * p[c] + (1. + c) * std::pow(p[(c + 1) % dim], 2);
      },
      dim);
    velocity_tools(pin, space, walls);

    const Field<dim>          force = quadratic<dim>(dim);
    const StokesEquation<dim> equation{&force, &walls, 0.5};
    const auto [velocity, pressure, statistics] =
      solve(space, equation, accurate);
    check_statistics(statistics);
    pin("velocity", velocity);
    pin("pressure", pressure);
    pin("value", point_value(space, velocity, probe<dim>));
    const Errors errors = compute_errors(space, velocity, linear<dim>(dim));
    pin("errors", errors.absolute, errors.exact);

    Vector<double> start;
    project(space, walls, start);
    pin("projection", start);
    StokesStepper<dim> stepper(
      space,
      start,
      {0.01, TimeScheme::bdf2, accurate, StokesMethod::bramble_pasciak});
    stepper.advance(equation);
    const StokesResult &second = stepper.advance(equation);
    pin("velocity of BDF2", second.velocity);
    pin("pressure of BDF2", second.pressure);

    if constexpr (dim == 2)
      {
        check_close(solve(space, equation).velocity,
                    velocity,
                    1e-7,
                    "the default options");
        check_close(
          solve(space, equation, SolverOptions(), StokesMethod::uzawa).velocity,
          velocity,
          1e-7,
          "Uzawa's method");

        StokesStepper<2> euler(space,
                               start,
                               {0.01, TimeScheme::implicit_euler, accurate});
        euler.advance(equation);
        pin("velocity of Euler", euler.advance(equation).velocity);

        // Rounding moves a minimum far more than it changes the value there.
        const StreamFunction psi(space, velocity);
        const Function<2>   &function = psi;
        pin("stream function",
            psi.value(probe<2>),
            function.value(psi.find_minimum(make_box<2>(0.25, 1)), 0));
      }
  }

  inline void
  stokes()
  {
    stokes_in<2>();
    stokes_in<3>();
  }
} // namespace Release

#endif
