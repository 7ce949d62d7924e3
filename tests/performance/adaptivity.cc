// The whole adaptive loop at a singular corner, against deal.II's adaptive
// elements at the same H1 error. Then the time of one cycle against its size.

#include <dealii_wavelets/problems/adaptivity.h>
#include <dealii_wavelets/problems/solve.h>

#include "kelly_peer.h"

namespace
{
  template <int dim>
  Wavelets::Form<dim>
  make_form(const CornerSingularity<dim> &exact)
  {
    Wavelets::Form<dim> form;
    form.add_diffusion(1.);
    if (dim == 3)
      form.add_load(&CornerSingularity<dim>::load);
    form.set_dirichlet_elsewhere(exact);
    return form;
  }

  template <int dim>
  std::size_t
  n_active(const Wavelets::MortarCoupling<dim> &coupling)
  {
    std::size_t n = 0;
    for (const auto &subdomain : coupling.get_subdomains())
      n += subdomain.adaptive_space->n_active_dofs();
    return n;
  }

  /** The iterations are the cycles. The loop stops by its own estimate. */
  template <int dim>
  Measurement
  run_wavelets(const unsigned int order, const double error)
  {
    const CornerSingularity<dim> exact;
    // The tolerance is relative, and the solutions have norms near 1.4.
    for (double tolerance = error;; tolerance *= 0.85)
      if (const Measurement run = fastest_of(
            dim == 2 ? 3 : 1,
            [&] {
              const Timer  timer;
              unsigned int n_cycles = 0;
              const auto   result =
                Wavelets::solve_adaptively(corner_of_boxes<dim>(order),
                                           make_form(exact),
                                           {tolerance},
                                           {},
                                           [&](const auto &) { ++n_cycles; });
              const double seconds = timer.wall_time();
              return Measurement{n_active(result.coupling),
                                 n_cycles,
                                 seconds - result.statistics.solve_seconds,
                                 result.statistics.solve_seconds,
                                 Wavelets::compute_errors(result.coupling,
                                                          result.coefficients,
                                                          exact)
                                   .absolute.h1};
            });
          run.l2_error <= error)
        return run;
  }

  /** The fastest of some settings that reaches the error. */
  template <int dim>
  void
  print_peer(const std::string                                    &name,
             const std::vector<typename KellyPeer<dim>::Settings> &choices,
             const double                                          error,
             const Measurement                                    &ours)
  {
    Measurement best{0, 0, 20, 0, 0};
    std::string setting;
    for (const auto &choice : choices)
      for (unsigned int run = 0; run < (best.seconds() < 1 ? 2 : 1); ++run)
        if (const Measurement next =
              KellyPeer<dim>(choice).solve(error, best.seconds());
            next.l2_error <= error && next.seconds() < best.seconds())
          {
            best    = next;
            setting = (boost::format("degree %d, %g of the %s") %
                       choice.highest_degree % std::abs(choice.fraction) %
                       (choice.fraction > 0 ? "cells" : "error"))
                        .str();
          }
    if (best.unknowns == 0)
      std::cout << name << " does not reach the error in 20 s" << std::endl;
    else
      print(name, best, setting + "; wavelets have " + speedup(best, ours));
  }

  template <int dim>
  void
  compare(const double error)
  {
    std::cout << (dim == 2 ? "L-shape" : "\nFichera's vertex")
              << " at an H1 error of " << error << '\n';
    print_heading("H1 error");
    std::vector<Measurement> runs;
    for (const unsigned int order :
         dim == 2 ? std::vector{4U, 5U, 6U} : std::vector{3U, 4U})
      print("wavelets of order " + std::to_string(order),
            runs.emplace_back(run_wavelets<dim>(order, error)));

    using Choices     = std::vector<typename KellyPeer<dim>::Settings>;
    const auto marked = [](const std::vector<double> &fractions,
                           const std::vector<double> &aggregations) {
      Choices choices;
      for (const unsigned int degree : {4, 3, 2})
        for (const double fraction : fractions)
          for (const double aggregation : aggregations)
            choices.push_back({degree, degree, fraction, aggregation});
      return choices;
    };
    const Measurement ours = fastest(runs);
    print_peer<dim>("step-6 with AMG, bulk marking",
                    marked({-0.4, -0.5},
                           dim == 2 ? std::vector{0.02, 0.06} :
                                      std::vector{0.02}),
                    error,
                    ours);
    // In 3D the others are slower still, and take minutes.
    if (dim == 3)
      return;
    print_peer<dim>("step-6 with AMG, fixed number",
                    marked({0.1, 0.3}, {0.02}),
                    error,
                    ours);
    print_peer<dim>("step-6 with UMFPACK, bulk",
                    marked({-0.5, -0.7}, {0}),
                    error,
                    ours);
    print_peer<dim>("step-27",
                    {{2, 7, -0.7, 0},
                     {2, 7, -0.5, 0},
                     {3, 7, -0.5, 0},
                     {3, 7, -0.5, 0.02},
                     {2, 7, 0.3, 0}},
                    error,
                    ours);
  }

  /**
   * One cycle on cubic splines whose levels each reach so many cells from the
   * corner.
   */
  void
  time_cycles()
  {
    std::cout << "\nOne cycle of solving, estimating and adapting\nlevels  "
                 "unknowns  seconds\n";
    const CornerSingularity<2> exact;
    const Wavelets::Form<2>    form = make_form(exact);
    for (const auto &[n_levels, reach] :
         {std::pair(10U, 14.), {10, 48.}, {25, 9.}, {25, 29.}})
      {
        Wavelets::MortarCoupling<2> coupling;
        for (auto &subdomain : corner_of_boxes<2>(4).get_subdomains())
          {
            Wavelets::AdaptiveSpace<2> space = *subdomain.adaptive_space;
            while (space.n_levels() < n_levels)
              space =
                space.refined([&, reach = reach](const BoundingBox<2> &cell) {
                  return cell.center().norm() < reach * cell.side_length(0);
                });
            coupling.add_subdomain(space);
          }
        const double seconds = shortest_time(3, [&] {
          const auto u = Wavelets::solve(coupling, form).coefficients;
          Wavelets::adapt(coupling,
                          Wavelets::estimate_error(coupling, form, u),
                          1e-7);
        });
        std::cout << boost::format("%6d %9d %8.3f\n") % n_levels %
                       n_active(coupling) % seconds;
      }
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  compare<2>(1e-5);
  time_cycles();
  compare<3>(1e-3);
}
