// Lesson 8: fields in all of space. First the capacitances of two plates, from
// their surfaces alone. Then an iron shell that shields its inside from an
// applied field. README.md has the equations.

#include <dealii_wavelets/problems/exterior_coupling.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iomanip>
#include <iostream>

using namespace dealii;

namespace
{
  // All quantities are in SI units.
  constexpr double epsilon_0 = 8.8541878e-12;
  constexpr double mu_0      = 4e-7 * numbers::PI;

  // The surface of a square plate, with n cells along a side.
  Wavelets::SurfaceSpace
  make_plate(const double       side,
             const double       bottom,
             const double       thickness,
             const unsigned int n)
  {
    Triangulation<3> cube;
    GridGenerator::subdivided_hyper_rectangle(cube,
                                              {n, n, n / 4},
                                              {0, 0, 0},
                                              {1, 1, 1});
    Triangulation<2, 3> surface;
    GridGenerator::extract_boundary_mesh(cube, surface);

    // Charge gathers at the edges, so the cells shrink towards them.
    const auto graded = [](const double t) { return t * t * (3 - 2 * t); };
    GridTools::transform(
      [&](const Point<3> &p) {
        return Point<3>(side * graded(p[0]),
                        side * graded(p[1]),
                        bottom + thickness * graded(p[2]));
      },
      surface);
    return Wavelets::SurfaceSpace(surface);
  }

  void
  capacitor(const unsigned int n)
  {
    constexpr double side      = 0.01;
    constexpr double thickness = 0.001;
    constexpr double gap       = 0.001;

    // There are no subdomains, so each surface is an obstacle.
    Wavelets::ExteriorCoupling<3>::AdditionalData data;
    const auto plates = Wavelets::SurfaceSpace::join(
      {make_plate(side, 0, thickness, n),
       make_plate(side, thickness + gap, thickness, n)});
    data.surfaces             = plates;
    data.equation.coefficient = epsilon_0;
    const Wavelets::ExteriorCoupling<3> air(Wavelets::MortarCoupling<3>(),
                                            data);
    const FullMatrix<double> matrix = Wavelets::capacitance_matrix(air);

    // Now ground one plate, and give the other 1 pC. The matrices are reused.
    data.equation.dirichlet_values.emplace(0, 0.);
    data.equation.floating_conductors[1] = 1e-12;
    const auto charged =
      Wavelets::solve(air.with_equation(data.equation), Wavelets::Form<3>());
    const Point<3> middle(side / 2, side / 2, thickness + gap / 2);
    std::cout << std::setw(9) << plates.n_cells() << std::setw(9)
              << std::lround(air.get_operators().entries_per_row().first)
              << std::setw(7) << charged.statistics.iterations << std::setw(11)
              << 1e12 * matrix(1, 1) << std::setw(11) << 1e12 * matrix(0, 1)
              << std::setw(11) << charged.outside.gradient(middle)[2]
              << std::endl;

    // The flux is an ordinary deal.II function on the surface.
    DataOut<2, 3> out;
    out.add_data_vector(plates.get_flux_dof_handler(),
                        charged.outside.get_flux(),
                        "normal_derivative");
    out.build_patches(plates.get_mapping());
    std::ofstream file("plates.vtu");
    out.write_vtu(file);
  }

  void
  shield(const unsigned int n_refinements)
  {
    constexpr double inner = 0.04;
    constexpr double outer = 0.05;
    constexpr double mu_r  = 1000;

    // Only the iron gets a mesh.
    Triangulation<3> shell;
    GridGenerator::hyper_shell(shell, {}, inner, outer, 24);
    shell.refine_global(n_refinements);
    DoFHandler<3> dof_handler(shell);
    dof_handler.distribute_dofs(FE_Q<3>(1));
    Wavelets::Form<3> iron;
    iron.add_diffusion(mu_r * mu_0);

    // The air is around it, and in its cavity. H is 1 A/m along x.
    Wavelets::ExteriorCoupling<3>::AdditionalData data;
    data.open_cavities           = true;
    data.equation.coefficient    = mu_0;
    data.equation.incident_field = [](const Point<3> &p) { return -p[0]; };
    const auto result =
      Wavelets::solve(Wavelets::ExteriorCoupling<3>(dof_handler, data), iron);

    const double field = -result.outside.gradient({0, 0, 0})[0];
    const double exact =
      9 * mu_r /
      ((2 * mu_r + 1) * (mu_r + 2) -
       2 * std::pow(inner / outer, 3) * (mu_r - 1) * (mu_r - 1));
    std::cout << std::setw(9) << dof_handler.n_dofs() << std::setw(10)
              << result.outside.get_space().n_cells() << std::setw(7)
              << result.statistics.iterations << std::setw(12) << field
              << std::setw(12) << std::abs(field / exact - 1) << std::endl;
  }
} // namespace

int
main(int argc, char **argv)
try
  {
    const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
    std::cout << std::setprecision(5)
              << "triangles  entries  steps   C11 / pF   C01 / pF    E / V/m\n";
    for (const unsigned int n : {8, 16, 32})
      capacitor(n);
    std::cout << "\n unknowns triangles  steps    H inside       error\n";
    for (const unsigned int n_refinements : {1, 2, 3})
      shield(n_refinements);
  }
catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
