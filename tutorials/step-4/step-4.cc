// Lesson 4: heat conduction in a material that conducts better when it is hot,
// first in the steady state and then in time. README.md has the equations.

#include <dealii_wavelets/io/data_out.h>
#include <dealii_wavelets/problems/solve.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include <iomanip>
#include <iostream>

using namespace dealii;

namespace
{
  // A quarter of a pipe's wall, between the radii 1 and 4. Its cuts along the
  // axes have the boundary id 2, and get no condition: no heat crosses them.
  constexpr types::boundary_id inside  = 0;
  constexpr types::boundary_id outside = 1;
  constexpr types::boundary_id cut     = 2;
  constexpr double             hot     = 4;

  // With the conductivity 1 + T, the function T + T^2/2 is harmonic in the
  // steady state. That gives the exact solution.
  double
  steady_temperature(const Point<2> &p)
  {
    const double potential =
      (hot + hot * hot / 2) * (1 - std::log(p.norm()) / std::log(4.));
    return std::sqrt(1 + 2 * potential) - 1;
  }

  // The wall has two layers. Each is the image of the unit square under polar
  // coordinates, and the outer, where the temperature falls steeply, is finer.
  struct Wall
  {
    static Wavelets::Patch<2>
    layer(const double from, const double to)
    {
      return Wavelets::Patch<2>([=](const Point<2> &p) {
        const double radius = from + (to - from) * p[0];
        const double angle  = numbers::PI_2 * p[1];
        return Point<2>(radius * std::cos(angle), radius * std::sin(angle));
      });
    }

    explicit Wall(const unsigned int level)
      : inner(layer(1, 3),
              Wavelets::SplineBasis(3),
              level,
              {1, {{inside, cut, cut, cut}}})
      , outer(layer(3, 4),
              Wavelets::SplineBasis(3),
              level + 1,
              {1, {{cut, outside, cut, cut}}})
    {
      coupling.add_subdomain(inner);
      coupling.add_subdomain(outer);
    }

    Wavelets::Space<2>          inner;
    Wavelets::Space<2>          outer;
    Wavelets::MortarCoupling<2> coupling;
  };

  // This is all that the library needs to know of the equation: the flux as a
  // function of the point, the solution and its gradient. It takes the
  // derivatives for Newton's method from differences.
  Wavelets::Form<2>
  make_form(const Wavelets::Field<2> &inner_temperature)
  {
    Wavelets::Form<2> form;
    form.add_nonlinear_flux(
      [](const Point<2> &, const double T, const Tensor<1, 2> &gradient) {
        return (1 + T) * gradient;
      });
    form.set_dirichlet(inside, inner_temperature);
    form.set_dirichlet(outside, 0.);
    return form;
  }

  void
  solve_steady_state()
  {
    const Wavelets::Form<2>                   form = make_form(hot);
    const ScalarFunctionFromFunctionObject<2> exact(steady_temperature);
    std::cout << "unknowns  Newton steps     L2 error    heat flow\n";
    for (unsigned int level = 3; level <= 6; ++level)
      {
        const Wall wall(level);
        const auto [T, statistics] = Wavelets::solve(wall.coupling, form);
        std::cout << std::setw(8) << wall.coupling.n_dofs() << std::setw(14)
                  << statistics.newton_steps << std::setw(13)
                  << compute_errors(wall.coupling, T, exact).relative().l2
                  << std::setw(13)
                  << Wavelets::boundary_flux(wall.coupling, form, T, inside)[0]
                  << '\n';
      }
  }

  // The fluid in the pipe warms up within about one unit of time.
  struct Warming : Function<2>
  {
    double
    value(const Point<2> &, unsigned int) const override
    {
      return hot * std::tanh(2 * get_time());
    }
  };

  void
  warm_up()
  {
    const Wall       wall(3);
    Warming          warming;
    constexpr double time_step = 0.1;

    // The stepper adds the term dT/dt to the same form. The wall starts at
    // zero.
    Wavelets::TimeStepper<2> stepper(wall.coupling,
                                     make_form(warming),
                                     Vector<double>(wall.coupling.n_dofs()),
                                     {time_step});
    Wavelets::TimeSeries     series("wall.pvd");
    std::cout << "\ntime  T at r = 2 (steady: " << steady_temperature({2, 0})
              << ")\n";
    for (unsigned int step = 1; step <= 50; ++step)
      {
        // A step uses the data as they are, so their time must be its end.
        const double time = step * time_step;
        warming.set_time(time);
        const Vector<double> &T = stepper.advance().coefficients;

        Wavelets::DataOut<2> out(wall.coupling);
        out.add_data_vector(T, "temperature");
        series.add(time, out);
        if (step % 10 == 0)
          std::cout << std::setw(4) << time << std::setw(12)
                    << point_value(wall.coupling, T, Point<2>(2, 0)) << '\n';
      }
  }
} // namespace

int
main()
try
  {
    solve_steady_state();
    warm_up();
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
