// Boundary elements in space, with one thread. The problem is V sigma = 1 / |x
// - y| on the unit sphere, for a point y inside, whose density is Poisson's
// kernel. Making the mesh and the right-hand side is not timed. Each case runs
// in a process of its own, and its memory is what that gains after those two.
//
// With the arguments "wavelets n factor" it runs one case on 20 n^2 triangles,
// also under mpirun.

#include <dealii_wavelets/bem/surface_operators.h>

#include <malloc.h>

#include <fstream>

#include "../surfaces.h"
#include "surface_peer.h"

using namespace dealii;
using namespace dealii::Wavelets;

namespace
{
  /** At this residual, the iteration adds under 1% to either method's error. */
  constexpr double tolerance = 1e-6;

  struct SphereCase
  {
    Measurement measurement;
    double      megabytes;
    double      entries;
  };

  /** Print a SphereCase. */
  void
  run_case(const std::vector<std::string> &words)
  {
    const SurfaceSpace space = sketch_sphere(std::stoi(words[1])).space();
    const auto        &cells = Wavelets::internal::SurfaceMesh::of(space).cells;
    const auto        &rule  = Wavelets::internal::triangle_rule(true);
    const Point<3>     source(0.3, 0.2, 0.1);
    Vector<double>     values(cells.size());
    for (unsigned int i = 0; i < cells.size(); ++i)
      for (const auto &[shapes, weight] : rule)
        values[i] +=
          weight * cells[i].area / source.distance(cells[i].at(shapes));
    // This resets the peak of the memory.
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5 << std::flush;
    const double before = peak_memory();

    Measurement m{};
    double      entries = 0;
    if (words[0] == "wavelets")
      {
        const Timer            timer;
        const SurfaceOperators operators(space,
                                         {Compression::a_posteriori,
                                          std::stod(words[2])},
                                         MPI_COMM_WORLD);
        m                         = {cells.size(), 0, timer.wall_time(), 0, 0};
        const auto matrix         = operators.single_layer();
        const auto preconditioner = operators.single_layer_preconditioner();
        m.iterations =
          Wavelets::internal::solve_iteratively({matrix.vmult,
                                                 preconditioner.vmult},
                                                make_array_view(values),
                                                {tolerance, 1000});
        m.solve_seconds = timer.wall_time() - m.setup_seconds;
        entries         = operators.entries_per_row().first;
      }
    else
      {
        const SurfacePeerOptions options{std::stoi(words[2]),
                                         std::stod(words[3]),
                                         std::stod(words[4]),
                                         words[5] == "Cholesky"};
        m = words[0] == "float" ?
              SurfacePeer<float>(space).solve(values, options, tolerance) :
              SurfacePeer<double>(space).solve(values, options, tolerance);
      }

    double norm = 0;
    for (unsigned int i = 0; i < cells.size(); ++i)
      for (const auto &[shapes, weight] : rule)
        {
          const Point<3> x = cells[i].at(shapes);
          const double   exact =
            (1 - source.square()) / std::pow(source.distance(x / x.norm()), 3);
          m.l2_error += weight * cells[i].area * std::pow(values[i] - exact, 2);
          norm += weight * cells[i].area * exact * exact;
        }
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << m.unknowns << ' ' << m.iterations << ' ' << m.setup_seconds
                << ' ' << m.solve_seconds << ' ' << std::sqrt(m.l2_error / norm)
                << ' ' << (peak_memory() - before) / 1e6 << ' ' << entries
                << '\n';
  }

  SphereCase
  measure(const std::string &program,
          const std::string &arguments,
          const unsigned int n_runs = 1)
  {
    SphereCase best{};
    best.measurement = fastest_of(n_runs, [&] {
      Measurement m{};
      std::istringstream(output_of(program + " " + arguments)) >> m.unknowns >>
        m.iterations >> m.setup_seconds >> m.solve_seconds >> m.l2_error >>
        best.megabytes >> best.entries;
      return m;
    });
    print(arguments,
          best.measurement,
          (boost::format("%.0f MB, %.0f entries per row") % best.megabytes %
           best.entries)
            .str());
    return best;
  }
} // namespace

int
main(int argc, char **argv)
{
  if (argc > 1)
    {
      const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
      run_case({argv + 1, argv + argc});
      return 0;
    }
  const std::string self = argv[0];
  print_heading("error");
  const SphereCase small  = measure(self, "wavelets 22 1", 3);
  const SphereCase ours   = measure(self, "wavelets 50 1", 3);
  const SphereCase large  = measure(self, "wavelets 71 1", 3);
  const SphereCase shared = measure("mpirun -n 2 " + self, "wavelets 71 1", 3);
  measure(self, "wavelets 159 1");
  const double exact_error =
    measure(self, "wavelets 50 0.01").measurement.l2_error;

  // Each set-up gets the loosest accuracy that adds at most 5% to the error.
  std::vector<SphereCase> peers;
  for (const char *precision : {"float", "double"})
    for (const char *blocks :
         {"32 2", "32 4", "64 2", "64 4", "64 10", "128 4"})
      for (const char *epsilon :
           {"1e-4", "5e-5", "2e-5", "1e-5", "5e-6", "2e-6"})
        if (const SphereCase peer = measure(self,
                                            (boost::format("%s 50 %s %s CG") %
                                             precision % blocks % epsilon)
                                              .str());
            peer.measurement.l2_error <= 1.05 * exact_error)
          {
            peers.push_back(peer);
            break;
          }
  measure(self, "float 50 64 4 1e-5 Cholesky");
  double seconds   = HUGE_VAL;
  double megabytes = HUGE_VAL;
  for (const SphereCase &peer : peers)
    {
      seconds   = std::min(seconds, peer.measurement.seconds());
      megabytes = std::min(megabytes, peer.megabytes);
    }
  std::cout << boost::format(
                 "\nCompression adds %.1f%% to the error.\n"
                 "%.1f times the fastest H-matrices' speed, in %.2f of the "
                 "leanest's memory.\n"
                 "%.1f times the triangles take %.1f times as long.\n"
                 "Two processes are %.2f times as fast as one.\n") %
                 (100 * (ours.measurement.l2_error / exact_error - 1)) %
                 (seconds / ours.measurement.seconds()) %
                 (ours.megabytes / megabytes) % std::pow(71 / 22., 2) %
                 (large.measurement.seconds() / small.measurement.seconds()) %
                 (large.measurement.seconds() / shared.measurement.seconds());
  return !peers.empty() && ours.measurement.l2_error <= 1.05 * exact_error ? 0 :
                                                                             1;
}
