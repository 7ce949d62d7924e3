// The boundary elements on one core. On the ellipse of Pérez Toledo's thesis:
// their growth, their speed beside H-matrices, and their share of the coupled
// solve. Then polygons, and waves around a disc. Projecting the data and
// measuring errors are not timed.

#include <deal.II/base/mpi.h>

#include "../open_domains.h"
#include "../thesis.h"
#include "hmatrix_peer.h"

const Lambda<2> exact(dipole);

Measurement
measure_wavelets(const std::string &name,
                 const Curve       &curve,
                 const unsigned int level,
                 const unsigned int n_runs)
{
  std::pair<double, double> entries;
  const Measurement         best = fastest_of(n_runs, [&] {
    Timer                     assembly;
    const ExteriorCoupling<2> coupling(MortarCoupling<2>(), {{curve}, level});
    assembly.stop();
    const ExteriorResult result = solve_dirichlet(coupling, exact, 1e-10);
    entries = coupling.get_operators().entries_per_row();
    return Measurement{1U << level,
                       result.statistics.iterations,
                       assembly.wall_time(),
                       result.statistics.solve_seconds,
                       compute_errors(result.outside, exact).flux};
  });
  print(name,
        best,
        (boost::format("%.0f and %.0f entries per row") % entries.first %
         entries.second)
          .str());
  return best;
}

/** The fastest set-up whose error is within 1% of a given one. */
Measurement
measure_hmatrices(const unsigned int level, const double error)
{
  const BoundarySpace  space({thesis_ellipse()}, level);
  const Vector<double> trace = space.project_trace(exact);
  Measurement best{0, 0, std::numeric_limits<double>::infinity(), 0, 0};
  for (const bool hodlr : {true, false})
    for (const int leaf_size : {32, 64, 128, 256})
      for (int digits = 5; digits <= 12; ++digits)
        {
          const auto run = [&] {
            Vector<double> flux;
            Measurement    m =
              HMatrixPeer(space).solve(trace,
                                       {leaf_size,
                                        hodlr ? 0. : 3.,
                                        std::pow(10., -digits),
                                        hodlr ?
                                          hmat_create_compression_aca_random :
                                          hmat_create_compression_aca_plus},
                                       flux);
            m.l2_error =
              compute_errors(ExteriorSolution(space, trace, flux, 0), exact)
                .flux;
            return m;
          };
          // The approximation is randomised, so three runs must be accurate.
          bool              is_accurate = true;
          const Measurement m           = fastest_of(3, [&] {
            const Measurement one = is_accurate ? run() : best;
            is_accurate           = is_accurate && one.l2_error <= 1.01 * error;
            return one;
          });
          if (is_accurate)
            {
              print(text(hodlr ? "HODLR" : "H-Cholesky",
                         ", leaves ",
                         leaf_size,
                         ", 1e-",
                         digits),
                    m);
              best = m.seconds() < best.seconds() ? m : best;
              break;
            }
        }
  return best;
}

Curve
inscribed_polygon(const unsigned int n_corners)
{
  const Curve           curve = thesis_ellipse();
  std::vector<Point<2>> corners(n_corners);
  for (unsigned int i = 0; i < n_corners; ++i)
    corners[i] = curve.point(1. * i / n_corners);
  return Curve::polygon(corners);
}

void
measure_waves()
{
  std::cout << "\nwavelengths across   cells  V/row  setup/s  iterations, "
               "solve/s and error: soft, then hard\n";
  for (const double across : {1, 5, 20, 50, 100})
    {
      const auto level =
        static_cast<unsigned int>(std::ceil(std::log2(20 * pi * across)));
      const DiscSeries first(Scatterer::soft, pi * across);
      Timer            assembly;
      const Exterior   disc(
        MortarCoupling<2>(),
        obstacle_in_wave(ellipse(1, 1), Scatterer::soft, first, level));
      std::cout << boost::format("%18.0f %7d %6.0f %8.2f") % across %
                     (1U << level) %
                     disc.get_operators().entries_per_row().first %
                     assembly.wall_time();
      for (const Scatterer body : {Scatterer::soft, Scatterer::hard})
        {
          const DiscSeries     wave(body, first.k);
          const ExteriorResult result = solve(
            disc.with_equation(
              obstacle_in_wave(ellipse(1, 1), body, wave, level).equation),
            Form<2>(2));
          const double error = wave.error_of(result.outside);
          std::cout << boost::format(" %6d %6.2f %8.1e") %
                         result.statistics.iterations %
                         result.statistics.solve_seconds % error;
          check(error < 1e-3, "the wave's error");
        }
      std::cout << std::endl;
    }
}

/** Returns the boundary's share of the time with the default solver. */
double
measure_coupled()
{
  Patchwork domain;
  add_thesis_mesh(domain, 11);
  const Manufactured problem(thesis_solution);

  Timer                     assembly;
  const ExteriorCoupling<2> coupling(domain.coupling, {{thesis_ellipse()}});
  assembly.stop();

  std::cout << "\n657152 + 2048 unknowns to 1e-6     iter  setup/s  solve/s  "
               "boundary\n";
  std::vector<double> shares;
  for (const auto &[on_mesh, preconditioner] :
       {std::pair(MeshPreconditioner::amg, "AMG"),
        {MeshPreconditioner::bpx, "BPX"}})
    for (const auto &[method, name] :
         {std::pair(KrylovMethod::bramble_pasciak, "Bramble-Pasciak CG"),
          {KrylovMethod::minres, "MINRES"},
          {KrylovMethod::gmres, "GMRES"}})
      {
        const ExteriorResult result =
          solve(coupling, problem.equation, {1e-6, 1000, {}, on_mesh}, method);
        const SolverStatistics &times = result.statistics;
        const double setup = assembly.wall_time() + times.setup_seconds;
        shares.push_back((assembly.wall_time() + result.boundary_seconds) /
                         (setup + times.solve_seconds));
        std::cout << boost::format("%-32s %6d %8.3f %8.3f %8.1f%%\n") %
                       text(name, ", ", preconditioner) % times.iterations %
                       setup % times.solve_seconds % (100 * shares.back());
      }
  return shares[0];
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  print_heading("flux error");
  std::map<unsigned int, Measurement> ours;
  for (const unsigned int level : {12, 14, 16, 20})
    ours[level] =
      measure_wavelets("wavelets", thesis_ellipse(), level, level < 20 ? 5 : 1);
  const double memory = peak_memory();
  for (const unsigned int level : {12, 16})
    for (const auto &[name, curve] :
         {std::pair(
            "pentagon",
            Curve::polygon(
              {{-0.3, -0.3}, {0.3, -0.2}, {0.1, 0}, {0.3, 0.3}, {-0.3, 0.2}})),
          {"200 corners", inscribed_polygon(200)},
          {"a corner for each cell", inscribed_polygon(1U << level)}})
      std::cout << boost::format("  %.1f times the ellipse\n") %
                     (measure_wavelets(name, curve, level, 3).seconds() /
                      ours[level].seconds());
  measure_waves();
  const Measurement peer  = measure_hmatrices(14, ours[14].l2_error);
  const double      share = measure_coupled();

  const double growth = ours[16].seconds() / ours[12].seconds();
  const double ratio  = peer.seconds() / ours[14].seconds();
  std::cout << boost::format(
                 "\n16 times the unknowns take %.1f times as long.\n"
                 "Level 20 takes %.2f GB.\n"
                 "%.1f times faster than the fastest H-matrices.\n"
                 "The boundary takes %.1f%% of the coupled solve.\n") %
                 growth % (memory / 1e9) % ratio % (100 * share);

  check(256 * ours[20].l2_error < 1.01 * ours[12].l2_error, "the rate");
  check(peer.unknowns > 0, "the accuracy of the H-matrices");
  return n_failures == 0 ? 0 : 1;
}
