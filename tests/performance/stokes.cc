// Stokes flow on one core and to 1e-9: a smooth vortex against matrix-free
// multigrid, and the memory of the cavity in 3D.

#include "../flows.h"
#include "matrix_free_peer.h"
#include "search.h"

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  constexpr double                       tolerance = 1e-9;
  print_heading("L2 error");

  const VelocitySpace<3> cube = unit_box<3>(2, 7);
  const SolverStatistics statistics =
    solve(cube, {nullptr, &lid<3>}, {tolerance}).statistics;
  print("3D cavity, order 2",
        {cube.n_dofs() + cube.get_pressure_space().n_dofs(),
         statistics.iterations,
         statistics.setup_seconds,
         statistics.solve_seconds,
         NAN},
        text(std::lround(peak_memory() / 1e6), " MB"));

  const Contender peer{"multigrid, degree",
                       {2, 8},
                       2,
                       MatrixFreePeer::is_good_size,
                       [&](const unsigned int degree,
                           const unsigned int n,
                           bool) {
                         return MatrixFreePeer::solve_stokes<2>(
                           vortex_force, vortex_velocity, degree, n, tolerance);
                       }};
  const Contender ours{
    "wavelets, degree",
    {2, 3},
    16,
    [](unsigned int, const unsigned int n) {
      return n >= 16 && without_factors(n, {2}) == 1;
    },
    [&](const unsigned int degree, const unsigned int n, bool) {
      Timer                  construction;
      const VelocitySpace<2> space = unit_box<2>(degree + 1, n_halvings(n));
      construction.stop();
      const StokesResult flow = solve(space, {&vortex_force}, {tolerance});
      return Measurement{
        space.n_dofs() + space.get_pressure_space().n_dofs(),
        flow.statistics.iterations,
        construction.wall_time() + flow.statistics.setup_seconds,
        flow.statistics.solve_seconds,
        compute_errors(space, flow.velocity, vortex_velocity).absolute.l2};
    }};
  for (const double error : {1e-4, 1e-7})
    compare({peer, ours}, error);
  return 0;
}
