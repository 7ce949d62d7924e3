// Diffusion on wavelet subdomains against matrix-free multigrid, on one core
// and to 1e-10. Draws the errors in 2D against the times into
// error-against-time.svg.
//
// With two expressions, a load and a solution, this is the peer as a whole
// program.

#include <deal.II/base/function_parser.h>

#include <fstream>

#include "app/pictures.h"
#include "boxes.h"
#include "matrix_free_peer.h"
#include "search.h"

namespace
{
  template <int dim>
  constexpr unsigned int frequency = dim == 2 ? 32 : 4;

  /**
   * The ring is a diagonal tensor on the unit square, which spares the peer the
   * cost of a Mapping.
   */
  template <int dim>
  Contender
  multigrid(const Waves<dim> &waves)
  {
    return {"multigrid, degree",
            {2, 8},
            2 * frequency<dim>,
            MatrixFreePeer::is_good_size,
            [waves](const unsigned int degree,
                    const unsigned int n,
                    const bool         with_error) {
              const Lambda<dim>            load([&](const Point<dim> &p) {
                return waves.density(p) * waves.load(p);
              });
              MatrixFreePeer::Problem<dim> problem{
                MatrixFreePeer::unit_cube<dim>(n), &load};
              if (with_error)
                problem.squared_error = [&](const auto &p,
                                            const auto &u,
                                            const auto &,
                                            const double weight) {
                  return weight * waves.density(p) *
                         std::pow(u[0] - waves.solution(p), 2);
                };
              if (waves.medium != Medium::uniform)
                problem.diffusion = [&](const Point<dim>  &p,
                                        const unsigned int d) {
                  return waves.diffusion(p, d);
                };
              return MatrixFreePeer::solve(problem, degree);
            }};
  }

  /** On a chessboard, the other colour has about a ninth more cells. */
  template <int dim>
  Contender
  splines(const Waves<dim> &waves, const bool is_chessboard)
  {
    const auto is_good = [](const unsigned int degree, const unsigned int n) {
      return n >= 2 * (degree + 1) &&
             (dim == 3 || without_factors(n, {2, 3, 5}) == 1);
    };
    return {is_chessboard ? "chessboard, degree" : "one box, degree",
            {2, 7},
            frequency<dim> * (is_chessboard ? 6 : 12),
            is_good,
            [=](const unsigned int degree,
                const unsigned int n,
                const bool         with_error) {
              unsigned int n_other = is_chessboard ? n + n / 9 : 0;
              while (is_chessboard && !is_good(degree, n_other))
                ++n_other;
              return solve_on_boxes(waves, degree + 1, n, n_other, with_error);
            }};
  }

  template <int dim>
  std::vector<Contender>
  methods_for(const Medium medium)
  {
    const Waves<dim> waves{frequency<dim>, medium};
    return {multigrid(waves), splines(waves, false), splines(waves, true)};
  }

  /** Each method runs in a process of its own. */
  void
  compare_memory(const std::string         &program,
                 const unsigned int         dim,
                 const std::vector<Choice> &choices)
  {
    std::vector<double> bytes;
    bytes.reserve(choices.size());
    for (const Choice &choice : choices)
      bytes.push_back(std::stod(output_of(text('"',
                                               program,
                                               "\" ",
                                               dim,
                                               ' ',
                                               bytes.size(),
                                               ' ',
                                               choice.degree,
                                               ' ',
                                               choice.n_cells))));
    std::cout << boost::format(
                   "The peer takes %.0f MB beyond its libraries, one "
                   "box %.2f of that, and the chessboard %.2f.\n") %
                   (bytes[0] / 1e6) % (bytes[1] / bytes[0]) %
                   (bytes[2] / bytes[0]);
  }

  template <int dim>
  Wavelets::internal::Curves
  run_case(const std::string &program,
           const std::string &name,
           const Medium       medium)
  {
    std::cout << '\n' << dim << "D, " << name << '\n';
    std::vector<Contender>     methods = methods_for<dim>(medium);
    Wavelets::internal::Curves curves;
    for (const double error : {1e-4, 1e-7, 1e-9})
      {
        const std::vector<Choice> choices = compare(methods, error);
        if (medium == Medium::uniform && error == 1e-7)
          compare_memory(program, dim, choices);
        for (unsigned int m = 0; m < methods.size(); ++m)
          curves[methods[m].name.substr(0, methods[m].name.find(','))]
            .emplace_back(choices[m].result.seconds(),
                          choices[m].result.l2_error);
      }
    return curves;
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const std::vector<std::string>         arguments(argv, argv + argc);
  if (argc == 3)
    {
      const FunctionParser<2> load(arguments[1], "pi=3.141592653589793");
      const FunctionParser<2> exact(arguments[2], "pi=3.141592653589793");
      const MatrixFreePeer::Problem<2> problem{
        MatrixFreePeer::unit_cube<2>(128),
        &load,
        [&](const auto &p, const auto &u, const auto &, const double weight) {
          return weight * std::pow(u[0] - exact.value(p), 2);
        }};
      print("multigrid", MatrixFreePeer::solve(problem, 8));
      return 0;
    }
  if (argc == 5)
    {
      const double before = peak_memory();
      (arguments[1] == "2" ?
         methods_for<2>(Medium::uniform) :
         methods_for<3>(Medium::uniform))[std::stoi(arguments[2])]
        .run(std::stoi(arguments[3]), std::stoi(arguments[4]), false);
      std::cout << peak_memory() - before;
      return 0;
    }

  std::cout << "The peer has " << MatrixFreePeer::n_lanes()
            << " lanes. After the degree come the cells in a direction.\n";
  print_heading("L2 error");
  {
    std::ofstream picture("error-against-time.svg");
    Wavelets::internal::draw_logarithmic_plot(
      run_case<2>(arguments[0], "a = 1", Medium::uniform),
      "seconds on one core, against the L2 error",
      picture);
  }
  run_case<2>(arguments[0], "a smooth coefficient", Medium::variable);
  run_case<2>(arguments[0], "a quarter ring", Medium::ring);
  run_case<3>(arguments[0], "a = 1", Medium::uniform);
  return 0;
}
