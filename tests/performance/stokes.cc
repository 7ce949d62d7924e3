// Stokes flow on one core: a smooth vortex against Taylor-Hood elements, and
// the memory of the cavity in 3D. The load vector and the error are not timed.
// Fails if a target is missed.

#include <deal.II/base/function_parser.h>
#include <deal.II/base/mpi.h>

#include "../flows.h"
#include "taylor_hood_peer.h"

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  constexpr double                       tolerance = 1e-9;
  if (argc == 3)
    {
      // As a whole program, with the data as expressions.
      const TrilinosWrappers::PreconditionAMG::AdditionalData options(
        true, true, 1, false, 0.06);
      const std::string constants = "pi=3.141592653589793";
      print("Q2-Q1",
            TaylorHoodPeer(8, options)
              .solve(FunctionParser<2>(argv[1], constants),
                     FunctionParser<2>(argv[2], constants),
                     tolerance));
      return 0;
    }
  print_heading("L2 error");

  const VelocitySpace<3> cube = unit_box<3>(2, 7);
  const SolverStatistics statistics =
    solve(cube, {nullptr, &lid<3>}, {tolerance}).statistics;
  const double memory = peak_memory();
  print("3D cavity, order 2",
        {cube.n_dofs() + cube.get_pressure_space().n_dofs(),
         statistics.iterations,
         statistics.setup_seconds,
         statistics.solve_seconds,
         NAN});

  std::vector<Measurement> peers;
  for (const auto &[smoother, sweeps, threshold] :
       {std::tuple("Chebyshev", 2U, 0.02),
        {"symmetric Gauss-Seidel", 1, 0.02},
        {"Chebyshev", 2, 0.06},
        {"Chebyshev", 1, 0.06},
        {"Chebyshev", 2, 0.1},
        {"symmetric Gauss-Seidel", 1, 0.06}})
    {
      TrilinosWrappers::PreconditionAMG::AdditionalData options(
        true, true, 1, false, threshold);
      options.smoother_type   = smoother;
      options.smoother_sweeps = sweeps;
      print(text("Q2-Q1, ",
                 sweeps,
                 smoother[0] == 'C' ? " Chebyshev, " : " Gauss-Seidel, ",
                 threshold),
            peers.emplace_back(fastest_of(2, [&] {
              return TaylorHoodPeer(8, options)
                .solve(vortex_force, vortex_velocity, tolerance);
            })));
    }
  const Measurement peer = fastest(peers);

  // For each order, the lowest level with no larger an error.
  std::vector<double> ratios;
  for (const unsigned int order : {3, 4})
    for (unsigned int level = 5; ratios.size() < order - 2; ++level)
      {
        const Measurement ours = fastest_of(3, [&] {
          const VelocitySpace<2> space = unit_box<2>(order, level);
          const StokesResult flow = solve(space, {&vortex_force}, {tolerance});
          return Measurement{
            space.n_dofs() + space.get_pressure_space().n_dofs(),
            flow.statistics.iterations,
            flow.statistics.setup_seconds,
            flow.statistics.solve_seconds,
            compute_errors(space, flow.velocity, vortex_velocity).absolute.l2};
        });
        if (ours.l2_error <= 1.01 * peer.l2_error)
          {
            print(text("wavelets, order ", order, ", level ", level), ours);
            ratios.push_back(peer.seconds() / ours.seconds());
          }
      }

  std::cout << boost::format("\n%.1f and %.1f times faster than the fastest "
                             "peer for orders 3 and 4 (target 10).\n"
                             "The 3D cavity takes %.2f GB (target 4).\n") %
                 ratios[0] % ratios[1] % (memory / 1e9);
  check(std::min(ratios[0], ratios[1]) >= 10, "the speed");
  check(memory < 4e9, "the memory");
  return n_failures == 0 ? 0 : 1;
}
