// Kirsch's plate on one core: the subdomain technique at level 7, adaptive
// wavelets against adaptive finite elements, and the memory of level 14. Times
// include the mesh and the assembly, but not the error. Each case runs in a
// process of its own, for its peak memory.

#include <dealii_wavelets/adaptive/multiscale_system.h>

#include <deal.II/lac/sparse_direct.h>

#include <sys/wait.h>
#include <unistd.h>

#include <chrono>

#include "adaptive_element_peer.h"

namespace
{
  constexpr double tolerance = 1e-8;

  struct Outcome
  {
    /** Its error is the relative one in the energy norm. */
    Measurement measurement;
    /** The peak, and what the process had before the case. */
    double      bytes;
    double      bytes_before;
    std::size_t nonzeros;
  };

  double
  lap()
  {
    static auto mark = std::chrono::steady_clock::now();
    const auto  last = std::exchange(mark, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(mark - last).count();
  }

  Outcome
  in_own_process(const std::function<Outcome()> &run)
  {
    std::array<int, 2> ends{};
    AssertThrow(pipe(ends.data()) == 0, ExcIO());
    Outcome outcome{};
    if (fork() == 0)
      {
        int                                    argc = 0;
        char                                 **argv = nullptr;
        const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
        const double                           before = peak_memory();
        lap();
        outcome              = run();
        outcome.bytes_before = before;
        _exit(write(ends[1], &outcome, sizeof(outcome)) > 0 ? 0 : 1);
      }
    close(ends[1]);
    AssertThrow(read(ends[0], &outcome, sizeof(outcome)) > 0, ExcIO());
    close(ends[0]);
    wait(nullptr);
    return outcome;
  }

  Outcome
  report(const std::string              &name,
         const unsigned int              n_runs,
         const std::function<Outcome()> &run)
  {
    Outcome best = in_own_process(run);
    for (unsigned int i = 1; i < n_runs; ++i)
      if (const Outcome next = in_own_process(run);
          next.measurement.seconds() < best.measurement.seconds())
        best = next;
    print(name,
          best.measurement,
          text(std::lround((best.bytes - best.bytes_before) / 1e6),
               " MB",
               best.nonzeros > 0 ? text(", ", best.nonzeros, " nonzeros") :
                                   ""));
    return best;
  }

  double
  energy_error(const HatSpace &space, const Vector<double> &coefficients)
  {
    const Plate plate;
    return compute_errors(
             space, coefficients, plate.body, plate.equation, plate.exact)
      .relative_energy;
  }

  Outcome
  run_default(const unsigned int level, const bool is_adaptive)
  {
    const Plate     plate;
    const HatResult result = is_adaptive ? solve_adaptively(Plate::space(level),
                                                            plate.body,
                                                            plate.equation,
                                                            {},
                                                            {tolerance}) :
                                           solve(Plate::space(level).complete(),
                                                 plate.body,
                                                 plate.equation,
                                                 {tolerance});
    const double    seconds = lap();
    const double    bytes   = peak_memory();
    return {{result.space.n_dofs(),
             result.statistics.iterations,
             seconds - result.statistics.solve_seconds,
             result.statistics.solve_seconds,
             energy_error(result.space, result.coefficients)},
            bytes,
            0,
            0};
  }

  /** The memory is that of forming the matrix; it is then factorised. */
  Outcome
  run_subdomains(const unsigned int coarsest_level)
  {
    const Plate            plate;
    const unsigned int     n     = 1U << (coarsest_level - 1);
    const HatSpace         space = Plate::space(7, coarsest_level).complete();
    const MultiscaleSystem system(space, plate.body, plate.equation, {{n, n}});
    const double           setup = lap();
    const double           bytes = peak_memory();
    Vector<double>         u     = system.get_right_hand_side();
    SparseDirectUMFPACK().solve(system.get_matrix(), u);
    return {{space.n_dofs(), 0, setup, lap(), energy_error(space, u)},
            bytes,
            0,
            system.get_matrix().n_nonzero_elements()};
  }

  Measurement
  run_peer(const unsigned int degree, const double error)
  {
    return report(text("adaptive Q", degree),
                  degree == 1 ? 1 : 3,
                  [&] {
                    const Measurement result =
                      AdaptiveElementPeer(degree).solve(error);
                    return Outcome{result, peak_memory(), 0, 0};
                  })
      .measurement;
  }
} // namespace

int
main()
{
  print_heading("energy err");
  for (const unsigned int coarsest : {1, 2, 3, 4})
    report(text("level 7, ", 1U << 2 * (coarsest - 1), " subdomains"), 2, [&] {
      return run_subdomains(coarsest);
    });
  report("level 7, no matrix", 2, [] { return run_default(7, false); });

  report("level 10, no matrix", 1, [] { return run_default(10, false); });

  // The finest level sets the default threshold, and so the error. The peers
  // stop at the first cycle that is as accurate.
  for (const unsigned int level : {7, 11})
    {
      const Measurement ours =
        report(text("level ", level, ", adaptive"), 3, [&] {
          return run_default(level, true);
        }).measurement;
      const Measurement        linear = run_peer(1, ours.l2_error);
      std::vector<Measurement> peers  = {linear};
      for (unsigned int degree = 2; degree <= 8; ++degree)
        peers.push_back(run_peer(degree, ours.l2_error));
      std::cout << speedup(linear, ours) << " for Q1, and "
                << speedup(fastest(peers), ours) << " at its best degree\n";
    }
  report("level 14, adaptive", 1, [] { return run_default(14, true); });
  return 0;
}
