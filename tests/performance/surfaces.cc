// Boundary elements in space, with one thread. The problem is V sigma = 1 / |x
// - y| on the unit sphere, for a point y inside, whose density is Poisson's
// kernel. Making the mesh and the right-hand side is not timed. Each case runs
// in a process of its own, and its memory is what that gains after those two.
//
// With the arguments "wavelets n factor" it runs one case on 20 n^2 triangles,
// also under mpirun. With "waves n k", a plane wave meets a sound-soft ball,
// and the error is that of the cross-section.

#include <dealii_wavelets/problems/exterior_coupling.h>

#include <malloc.h>

#include <fstream>

#include "../surfaces.h"
#include "surface_peer.h"

using namespace dealii;
using namespace dealii::Wavelets;

namespace
{
  /** At this residual, our iteration adds under 1% to the error. */
  double
  tolerance_for(const SurfaceSpace &space)
  {
    return std::min(1e-6, 0.1 / space.n_cells());
  }

  struct SphereCase
  {
    Measurement measurement;
    double      megabytes;
    double      entries;
  };

  /** Reset the peak of the memory, and return it. */
  double
  reset_memory()
  {
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << 5 << std::flush;
    return peak_memory();
  }

  SphereCase
  scatter(const SurfaceSpace &space, const double k)
  {
    const double                        before = reset_memory();
    const Timer                         timer;
    ExteriorCoupling<3>::AdditionalData data{space};
    data.operators.wave_number   = k;
    data.equation.incident_field = [k](const Point<3> &p) {
      return std::polar(1., k * p[2]);
    };
    const ExteriorCoupling<3> ball(MortarCoupling<3>(), data);
    const double              setup = timer.wall_time();
    const auto  result = solve(ball, Form<3>(2), {tolerance_for(space)});
    Measurement m{space.n_cells(),
                  result.statistics.iterations,
                  setup,
                  timer.wall_time() - setup,
                  0};
    m.l2_error = std::abs(
      result.outside.cross_section() / ball_cross_section(k, false) - 1);
    return {m,
            (peak_memory() - before) / 1e6,
            ball.get_operators().entries_per_row().first};
  }

  SphereCase
  solve_for_density(const SurfaceSpace             &space,
                    const std::vector<std::string> &words)
  {
    const auto    &cells = Wavelets::internal::SurfaceMesh::of(space).cells;
    const auto    &rule  = Wavelets::internal::triangle_rule(true);
    const Point<3> source(0.3, 0.2, 0.1);
    Vector<double> values(cells.size());
    for (unsigned int i = 0; i < cells.size(); ++i)
      for (const auto &[shapes, weight] : rule)
        values[i] +=
          weight * cells[i].area / source.distance(cells[i].at(shapes));
    const double before = reset_memory();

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
                                                {tolerance_for(space), 1000});
        m.solve_seconds = timer.wall_time() - m.setup_seconds;
        entries         = operators.entries_per_row().first;
      }
    else
      {
        const HMatrixOptions options{std::stoi(words[2]),
                                     std::stod(words[3]),
                                     std::stod(words[4]),
                                     hmat_create_compression_aca_partial};
        // Further steps would only bring out the errors of the H-matrix.
        const double residual = words[5] == "Cholesky" ? 0 : 1e-6;
        m                     = words[0] == "float" ?
                                  SurfacePeer<float>(space).solve(values, options, residual) :
                                  SurfacePeer<double>(space).solve(values, options, residual);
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
    m.l2_error = std::sqrt(m.l2_error / norm);
    return {m, (peak_memory() - before) / 1e6, entries};
  }

  /** Print a SphereCase. */
  void
  run_case(const std::vector<std::string> &words)
  {
    const SurfaceSpace space = sketch_sphere(std::stoi(words[1])).space();
    const auto [m, megabytes, entries] = words[0] == "waves" ?
                                           scatter(space, std::stod(words[2])) :
                                           solve_for_density(space, words);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << m.unknowns << ' ' << m.iterations << ' ' << m.setup_seconds
                << ' ' << m.solve_seconds << ' ' << m.l2_error << ' '
                << megabytes << ' ' << entries << '\n';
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

  /**
   * Compare on 20 n^2 triangles. Each set-up gets the loosest accuracy that
   * adds at most 5% to the given error.
   */
  void
  compare(const std::string              &program,
          const unsigned int              n,
          const double                    error,
          const std::vector<std::string> &peers,
          const unsigned int              n_runs)
  {
    const auto loosest = [&](const boost::format       &pattern,
                             const std::vector<double> &accuracies) {
      for (const double accuracy : accuracies)
        {
          const std::string arguments =
            (boost::format(pattern) % accuracy).str();
          if (const SphereCase one = measure(program, arguments);
              one.measurement.l2_error <= 1.05 * error)
            return n_runs == 1 ? one : measure(program, arguments, n_runs);
        }
      throw std::runtime_error("No accuracy is enough.");
    };
    const SphereCase ours =
      loosest(boost::format("wavelets %d %g") % n, {4, 3, 2, 1, 0.5});
    double seconds   = HUGE_VAL;
    double megabytes = HUGE_VAL;
    for (const std::string &peer : peers)
      {
        const SphereCase theirs = loosest(boost::format(peer) % n,
                                          {1e-4, 5e-5, 2e-5, 1e-5, 5e-6, 2e-6});
        seconds   = std::min(seconds, theirs.measurement.seconds());
        megabytes = std::min(megabytes, theirs.megabytes);
      }
    std::cout << boost::format("%.2f times the fastest H-matrices' speed, in "
                               "%.2f of the leanest's memory.\n\n") %
                   (seconds / ours.measurement.seconds()) %
                   (ours.megabytes / megabytes);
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
  const SphereCase huge   = measure(self, "wavelets 159 1");

  const double error = measure(self, "wavelets 50 0.01").measurement.l2_error;
  // The density converges with the rate 1.
  const double least_error = error * 50 / 159;
  std::cout << boost::format(
                 "Compression adds %.1f%% to the error, and %.1f%% on the "
                 "finest mesh.\n"
                 "%.1f times the triangles take %.1f times as long.\n"
                 "Two processes are %.2f times as fast as one.\n\n") %
                 (100 * (ours.measurement.l2_error / error - 1)) %
                 (100 * (huge.measurement.l2_error / least_error - 1)) %
                 std::pow(71 / 22., 2) %
                 (large.measurement.seconds() / small.measurement.seconds()) %
                 (large.measurement.seconds() / shared.measurement.seconds());

  // Each pattern has the peer's precision, leaf size and admissibility, and
  // places for the mesh's size and the accuracy.
  compare(self,
          50,
          error,
          {"float %d 32 10 %g CG",
           "float %d 64 2 %g CG",
           "float %d 64 4 %g CG",
           "float %d 64 10 %g CG",
           "float %d 64 30 %g CG",
           "float %d 128 4 %g CG",
           "float %d 128 10 %g CG",
           "float %d 128 30 %g CG",
           "float %d 256 10 %g CG",
           "double %d 128 10 %g CG"},
          3);
  measure(self, "float 50 128 10 1e-5 Cholesky");
  compare(self,
          159,
          least_error,
          {"float %d 64 10 %g CG", "float %d 128 10 %g CG"},
          1);

  for (const char *wave : {"12 3.14159", "36 15.708", "36 31.4159"})
    measure(self, std::string("waves ") + wave);
  return ours.measurement.l2_error <= 1.05 * error &&
             huge.measurement.l2_error <= 1.05 * least_error ?
           0 :
           1;
}
