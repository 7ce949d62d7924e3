// Diffusion on wavelet subdomains against matrix-free multigrid with SIMD, on
// one core and to 1e-10. Load vectors and errors are not timed. Draws the
// errors in 2D against the times into error-against-time.svg.

#include <deal.II/base/mpi.h>

#include "app/pictures.h"
#include "boxes.h"
#include "multigrid_peer.h"

/** Each method gets a series of sizes, so that any error can be compared. */
template <int dim>
Wavelets::internal::Curves
measure_all(const std::vector<unsigned int> &levels,
            const std::vector<unsigned int> &q2_cells,
            const std::vector<unsigned int> &q8_cells)
{
  const Waves<dim>           problem;
  Wavelets::internal::Curves curves;
  const auto                 series = [&](const std::string               &name,
                          const std::vector<unsigned int> &sizes,
                          const auto                      &measure) {
    double last_error = 1;
    for (const unsigned int size : sizes)
      {
        const Measurement result = measure(size);
        print(text(dim, "D, ", name, ", ", size), result);
        check(result.l2_error < last_error, name + ": the error falls");
        last_error = result.l2_error;
        curves[name].emplace_back(result.seconds(), result.l2_error);
      }
  };
  for (const unsigned int order : {3, 4})
    series(text("splines ", order), levels, [&](const unsigned int level) {
      return solve_on_boxes(problem, order, level, 3);
    });
  const auto peer = [&](const auto solve) {
    return [&problem, solve](const unsigned int n_cells) {
      return fastest_of(3, [&] {
        return solve(n_cells, problem.right_hand_side, problem.exact);
      });
    };
  };
  series("Q2, multigrid", q2_cells, peer(MultigridPeer::solve<dim, 2>));
  series("Q8, multigrid", q8_cells, peer(MultigridPeer::solve<dim, 8>));
  return curves;
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::cout
    << "The peer has " << VectorizedArray<double>::size()
    << " lanes. A size is our lower level, or its cells in a direction.\n";
  print_heading("L2 error");
  std::ofstream picture("error-against-time.svg");
  Wavelets::internal::draw_logarithmic_plot(
    measure_all<2>({4, 5, 6, 7, 8}, {64, 128, 256, 512}, {4, 6, 8, 12, 16}),
    "seconds on one core, against the L2 error",
    picture);
  measure_all<3>({4, 5, 6}, {32, 64}, {2, 4, 6});
  print("2D, a smooth coefficient, 8", solve_on_boxes(Waves<2>(true), 3, 8, 3));
  return n_failures == 0 ? 0 : 1;
}
