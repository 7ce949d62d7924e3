// Diffusion on wavelet subdomains against matrix-free multigrid, on one core
// and to 1e-10. Load vectors and errors are not timed. Draws the errors against
// the times into error-against-time.svg. Fails if a target is missed.

#include <deal.II/base/function_parser.h>
#include <deal.II/base/mpi.h>

#include "amg_peer.h"
#include "boxes.h"
#include "io/pictures.h"
#include "multigrid_peer.h"

/** With the best of three degrees of the smoother. */
template <int dim, int degree>
Measurement
measure_multigrid(const Waves<dim> &problem, const unsigned int level)
{
  std::vector<Measurement> runs;
  for (unsigned int smoother = 2; smoother <= 4; ++smoother)
    runs.push_back(
      solve_with_multigrid<dim, degree>(level,
                                        problem.right_hand_side,
                                        problem.exact,
                                        1e-10,
                                        smoother,
                                        problem.equation.coefficient));
  return fastest(runs);
}

void
compare(const std::string &what,
        const Measurement &ours,
        const Measurement &peer,
        const double       target)
{
  std::cout << boost::format("%s: %.1f times faster") % what %
                 (peer.seconds() / ours.seconds())
            << (target > 0 ? text(" (target ", target, ")") : "") << '\n'
            << std::endl;
  check(ours.l2_error <= peer.l2_error,
        what + ": the error is no larger than the peer's");
  check(target * ours.seconds() <= peer.seconds(), what + ": the speed");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (argc == 3)
    {
      // As a whole program, with the data as expressions.
      const std::string constants = "pi=3.141592653589793";
      print("Q2",
            solve_with_multigrid<2, 2>(9,
                                       FunctionParser<2>(argv[1], constants),
                                       FunctionParser<2>(argv[2], constants),
                                       1e-10,
                                       3,
                                       nullptr,
                                       "peer.vtu"));
      return 0;
    }

  print_heading("L2 error");
  Wavelets::internal::Curves curves;
  const auto                 series = [&](const std::string &name,
                          const unsigned int first,
                          const unsigned int last,
                          const auto        &measure) {
    Measurement result{};
    for (unsigned int level = first; level <= last; ++level)
      {
        print(text(name, ", level ", level), result = measure(level));
        curves[name].emplace_back(result.seconds(), result.l2_error);
      }
    return result;
  };

  const Waves<2>    square;
  const Measurement order_3 =
    series("splines 3", 5, 8, [&](const unsigned int level) {
      return solve_on_boxes(square, 3, level, 5);
    });
  compare("Against Q2",
          order_3,
          series("Q2, multigrid",
                 6,
                 9,
                 [&](const unsigned int level) {
                   return measure_multigrid<2, 2>(square, level);
                 }),
          50);
  compare("Against Q2 with AMG",
          order_3,
          series("Q2, AMG",
                 6,
                 9,
                 [&](const unsigned int level) {
                   Triangulation<2> triangulation;
                   GridGenerator::subdivided_hyper_cube(triangulation,
                                                        1U << level);
                   return solve_with_amg(triangulation,
                                         FE_Q<2>(2),
                                         square.right_hand_side,
                                         square.exact,
                                         1e-10);
                 }),
          0);
  const Measurement order_4 =
    series("splines 4", 5, 8, [&](const unsigned int level) {
      return solve_on_boxes(square, 4, level, 5);
    });
  compare("Order 4 against Q3",
          order_4,
          series("Q3, multigrid",
                 5,
                 8,
                 [&](const unsigned int level) {
                   return measure_multigrid<2, 3>(square, level);
                 }),
          0);
  std::ofstream picture("error-against-time.svg");
  Wavelets::internal::draw_logarithmic_plot(
    curves, "seconds on one core, against the L2 error", picture);

  const auto compare_with_q2 = [](const std::string &what,
                                  const auto        &problem,
                                  const unsigned int level,
                                  const double       target) {
    const Measurement ours = solve_on_boxes(problem, 3, level, 3);
    print(text("splines 3, level ", level), ours);
    const Measurement peer =
      measure_multigrid<std::decay_t<decltype(problem.exact)>::dimension, 2>(
        problem, level + 1);
    print(text("Q2, multigrid, level ", level + 1), peer);
    compare(what, ours, peer, target);
  };
  compare_with_q2("A variable coefficient", Waves<2>(true), 8, 5);
  compare_with_q2("In 3D", Waves<3>(), 5, 30);
  return n_failures == 0 ? 0 : 1;
}
