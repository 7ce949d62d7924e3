// Diffusion on wavelet subdomains against matrix-free multigrid with SIMD, on
// one core and to 1e-10. Each method takes its fastest degree. Load vectors and
// errors are not timed. Draws the errors in 2D against the times into
// error-against-time.svg.
//
// With two expressions, a load and a solution, this is the peer as a whole
// program.

#include <deal.II/base/function_parser.h>

#include <fstream>

#include "app/pictures.h"
#include "boxes.h"
#include "multigrid_peer.h"

namespace
{
  struct Method
  {
    std::string name;
    /** The highest order, which is the degree plus one. */
    unsigned int highest_order;
    /** The unknowns in a direction for each of its cells. */
    std::function<double(unsigned int order)> density;
    /** Whether a number of cells suits the solver. */
    std::function<bool(unsigned int)> is_good_size;
    std::function<
      Measurement(unsigned int order, unsigned int n_cells, bool with_error)>
      run;
  };

  struct Choice
  {
    unsigned int order;
    unsigned int n_cells;
    Measurement  result;
  };

  /** What is left of a number without some prime factors. */
  unsigned int
  without_factors(unsigned int                              n,
                  const std::initializer_list<unsigned int> factors)
  {
    for (const unsigned int factor : factors)
      while (n % factor == 0)
        n /= factor;
    return n;
  }

  template <int dim>
  Method
  multigrid(const Waves<dim> &problem)
  {
    return {"multigrid, degree",
            9,
            [](const unsigned int order) { return order - 1; },
            [](const unsigned int n) { return without_factors(n, {2}) <= 7; },
            [problem](const unsigned int order,
                      const unsigned int n,
                      const bool         with_error) {
              const Lambda<dim> load([&](const Point<dim> &p) {
                return problem.density(p) * problem.load(p);
              });
              const Lambda<dim> exact(
                [&](const Point<dim> &p) { return problem.solution(p); });
              const Lambda<dim> density(
                [&](const Point<dim> &p) { return problem.density(p); });
              MultigridPeer::Diffusion<dim> diffusion;
              if (problem.medium != Medium::uniform)
                diffusion = [&](const Point<dim> &p, const unsigned int d) {
                  return problem.diffusion(p, d);
                };
              return MultigridPeer::solve<dim>(order - 1,
                                               n,
                                               load,
                                               with_error ? &exact : nullptr,
                                               diffusion,
                                               &density);
            }};
  }

  /** On a chessboard, the other colour has about a ninth more cells. */
  template <int dim>
  Method
  splines(const Waves<dim> &problem, const bool is_chessboard)
  {
    const auto is_good = [](const unsigned int n) {
      return dim == 3 || without_factors(n, {2, 3, 5}) == 1;
    };
    return {is_chessboard ? "chessboard, degree" : "one box, degree",
            8,
            [=](unsigned int) { return is_chessboard ? 2 : 1; },
            is_good,
            [=](const unsigned int order,
                const unsigned int n,
                const bool         with_error) {
              unsigned int n_other = is_chessboard ? n + n / 9 : 0;
              while (is_chessboard && !is_good(n_other))
                ++n_other;
              return solve_on_boxes(problem, order, n, n_other, with_error);
            }};
  }

  /**
   * The fastest order on its fewest cells for an error. The search goes down
   * until an order is clearly slower.
   */
  Choice
  fastest_choice(const Method &method, const double K, const double error)
  {
    std::optional<Choice> best;
    for (unsigned int order = method.highest_order; order > 2; --order)
      {
        const auto round_up = [&](const double size) {
          auto n = static_cast<unsigned int>(std::ceil(
            std::max(size, method.density(order) <= 2 ? 2. * order : 1)));
          while (!method.is_good_size(n))
            ++n;
          return n;
        };
        // Each run predicts the next size from the rate.
        std::map<unsigned int, Measurement> runs;
        for (unsigned int n = round_up(12 * K / method.density(order));
             runs.count(n) == 0;)
          {
            const double ratio =
              (runs[n] = method.run(order, n, true)).l2_error / error;
            n = round_up(n * std::pow(ratio, 1. / order));
            if (best && ratio > 1 &&
                n * method.density(order) >
                  1.6 * best->n_cells * method.density(best->order))
              return *best;
          }
        // The errors of finite elements jump with the cells' phase in the
        // waves, so two smaller sizes are tried too.
        const auto is_accurate = [&](const auto &run) {
          return run.second.l2_error <= error;
        };
        AssertThrow(std::any_of(runs.begin(), runs.end(), is_accurate),
                    ExcMessage(method.name + ": the error does not fall."));
        for (unsigned int
               n =
                 std::find_if(runs.begin(), runs.end(), is_accurate)->first - 1,
               n_tried = 0;
             n_tried < 2 && n >= round_up(0);
             --n)
          if (method.is_good_size(n))
            {
              ++n_tried;
              if (runs.count(n) == 0)
                runs[n] = method.run(order, n, true);
            }
        const auto fewest = std::find_if(runs.begin(), runs.end(), is_accurate);
        Choice     choice{order,
                      fewest->first,
                      fastest(
                        {fewest->second,
                             fastest_of(fewest->second.seconds() < 1 ? 4 : 1, [&] {
                           return method.run(order, fewest->first, false);
                         })})};
        choice.result.l2_error = fewest->second.l2_error;
        if (best && choice.result.seconds() > 1.3 * best->result.seconds())
          break;
        if (!best || choice.result.seconds() < best->result.seconds())
          best = choice;
      }
    return *best;
  }

  template <int dim>
  std::vector<Method>
  methods_for(const Waves<dim> &problem)
  {
    return {multigrid(problem),
            splines(problem, false),
            splines(problem, true)};
  }

  /** In MB, beyond what the process has after its start. */
  double
  memory_of(const std::string &program,
            const unsigned int dim,
            const unsigned int method,
            const Choice      &choice)
  {
    return std::stod(output_of(text('"',
                                    program,
                                    "\" ",
                                    dim,
                                    " ",
                                    method,
                                    " ",
                                    choice.order,
                                    " ",
                                    choice.n_cells))) /
           1e6;
  }

  template <int dim>
  constexpr double frequency = dim == 2 ? 32 : 4;

  template <int dim>
  Wavelets::internal::Curves
  compare(const std::string &program,
          const std::string &name,
          const Medium       medium)
  {
    const std::vector<Method> methods =
      methods_for(Waves<dim>{frequency<dim>, medium});
    Wavelets::internal::Curves curves;
    for (const double error : {1e-4, 1e-7, 1e-9})
      {
        std::cout << '\n'
                  << dim << "D, " << name << ", an error of " << error << '\n';
        std::vector<Choice> choices;
        double              peer_memory = 0;
        for (unsigned int m = 0; m < methods.size(); ++m)
          {
            const Choice &choice = choices.emplace_back(
              fastest_choice(methods[m],
                             frequency<dim>,
                             m == 0 ? error : choices[0].result.l2_error));
            std::string remark =
              m == 0 ? "" :
                       (boost::format("%.1f times faster") %
                        (choices[0].result.seconds() / choice.result.seconds()))
                         .str();
            if (medium == Medium::uniform && error == 1e-7)
              {
                const double memory = memory_of(program, dim, m, choice);
                peer_memory         = m == 0 ? memory : peer_memory;
                remark +=
                  (boost::format("%s%.0f MB, %.2f of the peer's") %
                   (m == 0 ? "" : ", ") % memory % (memory / peer_memory))
                    .str();
              }
            print(text(methods[m].name,
                       " ",
                       choice.order - 1,
                       ", ",
                       choice.n_cells),
                  choice.result,
                  remark);
            curves[methods[m].name.substr(0, methods[m].name.find(','))]
              .emplace_back(choice.result.seconds(), choice.result.l2_error);
          }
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
      print("multigrid",
            MultigridPeer::solve<2>(8, 128, load, &exact, {}, nullptr));
      return 0;
    }
  if (argc == 5)
    {
      const double before = peak_memory();
      (arguments[1] == "2" ?
         methods_for(Waves<2>{frequency<2>}) :
         methods_for(Waves<3>{frequency<3>}))[std::stoi(arguments[2])]
        .run(std::stoi(arguments[3]), std::stoi(arguments[4]), false);
      std::cout << peak_memory() - before;
      return 0;
    }

  std::cout << "The peer has " << VectorizedArray<double>::size()
            << " lanes. After the degree come the cells in a direction.\n";
  print_heading("L2 error");
  std::ofstream picture("error-against-time.svg");
  Wavelets::internal::draw_logarithmic_plot(
    compare<2>(arguments[0], "a = 1", Medium::uniform),
    "seconds on one core, against the L2 error",
    picture);
  compare<2>(arguments[0], "a smooth coefficient", Medium::variable);
  compare<2>(arguments[0], "a quarter ring", Medium::ring);
  compare<3>(arguments[0], "a = 1", Medium::uniform);
  return 0;
}
