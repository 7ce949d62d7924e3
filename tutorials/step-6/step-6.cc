// Lesson 6: wavelets that go where they are needed, at a singular corner and
// after a moving source. README.md has the equations.

#include <dealii_wavelets/io/data_out.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include <deal.II/base/function.h>

#include <iomanip>
#include <iostream>

using namespace dealii;

namespace
{
  // Three squares that form an L. An AdaptiveSpace starts from a Space, here
  // one of cubic splines on 8 x 8 cells. The coupling keeps a copy of it.
  Wavelets::MortarCoupling<2>
  make_l_shape()
  {
    Wavelets::MortarCoupling<2> coupling;
    for (const Point<2> &corner : {Point<2>(-1, -1), {-1, 0}, {0, 0}})
      coupling.add_subdomain(Wavelets::AdaptiveSpace<2>(
        {BoundingBox<2>({corner, corner + Point<2>(1, 1)}),
         Wavelets::SplineBasis(4),
         3}));
    return coupling;
  }

  // Print the active unknowns and the levels of a coupling's spaces.
  void
  print_size(const Wavelets::MortarCoupling<2> &coupling)
  {
    unsigned int n_active = 0;
    unsigned int n_levels = 0;
    for (const auto &subdomain : coupling.get_subdomains())
      {
        n_active += subdomain.adaptive_space->n_active_dofs();
        n_levels = std::max(n_levels, subdomain.adaptive_space->n_levels());
      }
    std::cout << std::setw(8) << n_active << std::setw(8) << n_levels
              << std::scientific << std::setprecision(1);
  }

  void
  singular_corner()
  {
    const ScalarFunctionFromFunctionObject<2> exact([](const Point<2> &p) {
      const double angle = std::atan2(p[1], p[0]);
      return std::cbrt(p.norm_square()) *
             std::sin(2 * (angle < -1 ? angle + 2 * numbers::PI : angle) / 3);
    });
    Wavelets::Form<2>                         form;
    form.add_diffusion(1.);
    form.set_dirichlet_elsewhere(exact);

    // One call solves, estimates and refines until the estimate is below 1e-5
    // of the solution. The last argument is optional, and sees each cycle.
    std::cout << "unknowns  levels  estimate     error\n";
    const Wavelets::AdaptiveResult<2> result = Wavelets::solve_adaptively(
      make_l_shape(), form, {1e-5}, {}, [&](const auto &cycle) {
        print_size(cycle.coupling);
        std::cout << std::setw(10) << cycle.estimate.error << std::setw(10)
                  << Wavelets::compute_errors(cycle.coupling,
                                              cycle.coefficients,
                                              exact)
                       .absolute.h1
                  << '\n';
      });

    // The solution lives on the result's own subdomains.
    Wavelets::DataOut<2> out(result.coupling);
    out.add_data_vector(result.coefficients, "u");
    out.write("corner.vtu");
  }

  void
  moving_source()
  {
    // A narrow source circles in the upper left square, once in the time one.
    double            time = 0;
    Wavelets::Form<2> form;
    form.add_diffusion(0.1);
    form.add_load([&](const Point<2> &p) {
      const Point<2> centre(-0.5 + 0.3 * std::cos(2 * numbers::PI * time),
                            0.5 + 0.3 * std::sin(2 * numbers::PI * time));
      return 100 * std::exp(-p.distance_square(centre) / (0.02 * 0.02));
    });
    form.set_dirichlet_elsewhere(0.);

    // With adaptivity, the stepper refines until each step meets the tolerance,
    // and merges the cells that the source has left behind. It looks for the
    // source at points 0.01 apart.
    const Wavelets::MortarCoupling<2>        start = make_l_shape();
    Wavelets::TimeStepper<2>::AdditionalData data{1. / 50};
    data.adaptivity = Wavelets::AdaptivityOptions{3e-3, 0.01};
    Wavelets::TimeStepper<2> stepper(start,
                                     form,
                                     Vector<double>(start.n_dofs()),
                                     data);

    Wavelets::TimeSeries series("source.pvd");
    std::cout << "\ntime unknowns  levels  estimate\n";
    for (unsigned int step = 1; step <= 100; ++step)
      {
        time                    = step * data.time_step;
        const Vector<double> &u = stepper.advance().coefficients;
        if (step % 5 == 0)
          {
            Wavelets::DataOut<2> out(stepper.get_coupling());
            out.add_data_vector(u, "u");
            series.add(time, out);
          }
        if (step % 20 == 0)
          {
            std::cout << std::fixed << std::setw(4) << time << ' ';
            print_size(stepper.get_coupling());
            std::cout << std::setw(10) << stepper.get_estimate().relative()
                      << '\n';
          }
      }
  }
} // namespace

int
main(int argc, char **argv)
{
  // Large adaptive systems use Trilinos's AMG, which needs MPI.
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try
    {
      singular_corner();
      moving_source();
    }
  catch (const std::exception &error)
    {
      std::cerr << error.what() << '\n';
      return 1;
    }
}
