// Splines of high orders, any numbers of cells and graded knots in coupled
// problems: their accuracy, the fast diagonalisation, and the reduced
// quadrature.

#include <dealii_wavelets/space/tools.h>

#include <deal.II/lac/solver_cg.h>

#include "../forms/systems.h"
#include "space/patch_quadrature.h"

namespace
{
  /**
   * n^dim boxes on the unit cube, like a chessboard with two numbers of cells.
   */
  template <int dim>
  void
  add_chessboard(Assembly<dim>                     &domain,
                 const unsigned int                 n,
                 const unsigned int                 order,
                 const std::array<unsigned int, 2> &cells)
  {
    using namespace Wavelets::internal;
    for_each_index(uniform_index<dim>(n), [&](const Index<dim> &index) {
      Point<dim> lower;
      Point<dim> upper;
      for (unsigned int d = 0; d < dim; ++d)
        {
          lower[d] = 1. * index[d] / n;
          upper[d] = (index[d] + 1.) / n;
        }
      domain.add_cells(
        lower,
        upper,
        order,
        cells[std::accumulate(index.begin(), index.end(), 0U) % 2]);
    });
  }

  /**
   * u = sin(a x + phase) sin(b y + phase) exp(x y), with a = 4 pi K and b = 3
   * pi K.
   */
  template <int dim>
  void
  make_waves(PlaneWave<dim> &problem, const double K, const double phase)
  {
    const double a = 4 * numbers::PI * K;
    const double b = 3 * numbers::PI * K;
    const auto   wave =
      [=](const Point<dim> &p, const unsigned int i, const unsigned int j) {
        return std::sin(a * p[0] + phase + i * numbers::PI_2) *
               std::sin(b * p[1] + phase + j * numbers::PI_2) *
               std::exp(p[0] * p[1] + (dim - 2) * p[dim - 1]);
      };
    problem.exact = problem.equation.dirichlet_values =
      problem.keep([=](const Point<dim> &p) { return wave(p, 0, 0); });
    problem.equation.right_hand_side = problem.keep([=](const Point<dim> &p) {
      return (a * a + b * b - p[0] * p[0] - p[1] * p[1] - (dim - 2)) *
               wave(p, 0, 0) -
             2 * (a * p[1] * wave(p, 1, 0) + b * p[0] * wave(p, 0, 1));
    });
  }

  void
  reference_values()
  {
    // From an independent implementation, with full quadrature and dense
    // solves.
    for (const auto &[n, order, error] :
         {std::tuple(2U, 6U, 8.15e-8), {2, 8, 3.36e-10}, {4, 8, 3.20e-10}})
      {
        PlaneWave<2> problem;
        make_waves(problem, n, 0);
        Assembly<2> domain;
        add_chessboard(domain, n, order, {{32, 36}});
        check_at_most(
          std::abs(domain.solve(problem).errors.l2 / error - 1),
          0.01,
          text("deviation on ", n, " x ", n, " boxes of order ", order));
      }
  }

  template <int dim>
  void
  check_rate(const std::string                                        &name,
             const unsigned int                                        order,
             const PlaneWave<dim>                                     &problem,
             const std::function<void(Assembly<dim> &, unsigned int)> &build)
  {
    std::vector<Norms> errors;
    for (const unsigned int factor : {2, 3})
      {
        Assembly<dim> domain;
        build(domain, factor);
        errors.push_back(domain.solve(problem).errors);
      }
    check_at_most(
      worse_of(order - std::log(errors[0].l2 / errors[1].l2) / std::log(1.5),
               order - 1 -
                 std::log(errors[0].h1 / errors[1].h1) / std::log(1.5)),
      0.2,
      text("missing rate: ", name, ", order ", order));
  }

  void
  rates()
  {
    PlaneWave<2> plane;
    make_waves(plane, 2, 1);
    PlaneWave<3> solid;
    make_waves(solid, 1, 1);
    for (unsigned int order = is_debug ? 8 : 5; order <= 8; ++order)
      {
        check_rate<2>("chessboard",
                      order,
                      plane,
                      [&](auto &domain, const unsigned int f) {
                        add_chessboard(domain, 2, order, {{10 * f, 13 * f}});
                      });
        check_rate<2>("bricks",
                      order,
                      plane,
                      [&](auto &domain, const unsigned int f) {
                        domain.add_cells({0, 0}, {0.4, 0.5}, order, 12 * f);
                        domain.add_cells({0.4, 0}, {1, 0.5}, order, 15 * f);
                        domain.add_cells({0, 0.5}, {0.63, 1}, order, 14 * f);
                        domain.add_cells({0.63, 0.5}, {1, 1}, order, 11 * f);
                      });
        check_rate<2>("mapped patches",
                      order,
                      plane,
                      [&](auto &domain, const unsigned int f) {
                        for (const unsigned int k : {0, 1})
                          domain.add_cells(Patch<2>([k](const Point<2> &p) {
                                             return (0.4 + 0.2 * (k + p[0])) *
                                                    Point<2>(std::cos(p[1]),
                                                             std::sin(p[1]));
                                           }),
                                           order,
                                           (21 + 2 * k) * f);
                      });
        if (!is_debug)
          check_rate<3>(
            "solids", order, solid, [&](auto &domain, const unsigned int f) {
              domain.add_cells({0, 0, 0}, {0.5, 1, 1}, order, 10 * f);
              domain.add_cells({0.5, 0, 0}, {1, 1, 1}, order, 11 * f);
            });
      }
  }

  void
  iterations()
  {
    const auto check_iterations =
      [](const auto &domain, const auto &problem, const std::string &name) {
        const auto outcome = domain.solve(problem, {1e-10});
        check_at_most(outcome.iterations, 30, "iterations: " + name);
        check_at_most(outcome.errors.l2, 1e-7, "error: " + name);
      };
    const PlaneWave<2> plain;
    PlaneWave<2>       rich(0, 0.5, 2);
    rich.add_flux_condition(1);
    rich.add_flux_condition(3, 1e6);
    for (unsigned int order = is_debug ? 8 : 5; order <= 8; ++order)
      {
        for (const unsigned int n : {1U, 2U, is_debug ? 3U : 8U})
          {
            Assembly<2> domain;
            add_chessboard(domain,
                           n,
                           order,
                           {{n < 3 ? 70 : 2 * order,
                             n < 3 ? 45 : 2 * order + 3}});
            check_iterations(domain,
                             plain,
                             text(n, " x ", n, " boxes of order ", order));
            if (n < 3)
              check_iterations(domain,
                               rich,
                               text(n,
                                    " x ",
                                    n,
                                    " boxes of order ",
                                    order,
                                    ", variable coefficient"));
          }
        Assembly<3> solid;
        add_chessboard(solid,
                       is_debug ? 1 : 2,
                       order,
                       {{2 * order, 2 * order + 1}});
        check_iterations(solid,
                         PlaneWave<3>(),
                         text("solids of order ", order));
      }
  }

  /** The default must see when the models of the boxes are too far off. */
  void
  hard_coefficients()
  {
    using Coefficient     = std::function<double(const Point<2> &)>;
    const Coefficient one = [](const Point<2> &) { return 1.; };
    const std::vector<std::tuple<std::string, Coefficient, Coefficient>> cases =
      {{"mild", [](const Point<2> &p) { return 1 + p.square(); }, one},
       {"oscillating",
        [](const Point<2> &p) {
          return 1 + 0.8 * std::sin(30 * p[0]) * std::sin(30 * p[1]);
        },
        one},
       {"stiff boxes",
        [](const Point<2> &p) {
          return (1 + p.square()) *
                 (int(4 * p[0]) * int(4 * p[1]) % 2 == 1 ? 1e4 : 1);
        },
        one},
       {"a steep reaction", one, [](const Point<2> &p) {
          return 1e5 * std::pow(p[0] - 0.4, 2);
        }}};
    for (const auto &[name, diffusion, reaction] : cases)
      for (const unsigned int order : {3, 6})
        {
          Assembly<2> domain;
          add_chessboard(domain, 4, order, {{16, 24}});
          const Lambda<2>            a(diffusion);
          const Lambda<2>            c(reaction);
          const Lambda<2>            f(one);
          const DiffusionEquation<2> equation{&f, nullptr, &a, &c, {}};
          auto [solution, statistics] =
            solve(domain.coupling, equation, {1e-10});
          check_at_most(statistics.iterations,
                        30,
                        text(name, ", order ", order));
          solution -= solve(domain.coupling,
                            equation,
                            {1e-10, 100, PreconditionerType::v_cycle})
                        .coefficients;
          check_at_most(solution.linfty_norm(),
                        1e-8,
                        text(name, ", against the V-cycle"));
        }

    Assembly<2> domain;
    domain.add_mesh({0, 0}, {1, 1}, Shape::cubes, 2, is_debug ? 16 : 48);
    domain.add_cells({1, 0}, {2, 1}, 8, 16);
    check_at_most(domain.solve(PlaneWave<2>(), {1e-10}).iterations,
                  30,
                  "beside a fine mesh");
  }

  template <int dim>
  void
  check_exact(const std::string                          &name,
              const unsigned int                          power,
              const std::function<void(Assembly<dim> &)> &build)
  {
    for (const MasterSide master :
         {MasterSide::automatic, MasterSide::first_listed})
      {
        PlaneWave<dim> problem(power);
        problem.add_flux_condition(1, 2);
        Assembly<dim> domain(MPI_COMM_SELF, master);
        build(domain);
        check_at_most(domain.solve(problem).errors.max,
                      1e-9,
                      text("patch test: ", name, ", master ", int(master)));
      }
  }

  void
  patch_tests()
  {
    for (unsigned int order = is_debug ? 8 : 2; order <= 8; ++order)
      {
        const std::string name = text(", order ", order);
        check_exact<2>(
          "the highest degree" + name, order - 1, [&](auto &domain) {
            add_chessboard(domain, 2, order, {{2 * order, 2 * order + 3}});
          });
        check_exact<2>("graded knots" + name, order - 1, [&](auto &domain) {
          domain.add_cells(
            {0, 0}, {0.5, 1}, order, 2 * order + 1, {{1, 8, 30, 1}});
          domain.add_cells({0.5, 0}, {1, 1}, order, 3 * order, {{5, 2, 20, 3}});
        });
        for (const Shape shape : {Shape::simplices, Shape::hanging_nodes})
          check_exact<2>("a mesh" + name, 2, [&](auto &domain) {
            domain.add_mesh({0, 0}, {0.5, 1}, shape, 2, 5);
            domain.add_cells({0.5, 0}, {1, 1}, std::max(order, 3U), 37);
          });
        check_exact<2>(
          "a mesh on a part of a side" + name, 1, [&](auto &domain) {
            domain.add_mesh({0, 0.23}, {0.5, 0.9}, Shape::simplices, 1, 7);
            domain.add_cells({0.5, 0}, {1, 1}, order, 40);
          });
      }
    for (const unsigned int order : {3, 5, 8})
      {
        if (is_debug && order != 5)
          continue;
        const std::string name = text(" in 3D, order ", order);
        check_exact<3>("graded knots" + name, order - 1, [&](auto &domain) {
          domain.add_cells(
            {0, 0, 0}, {0.5, 1, 1}, order, 2 * order, {{1, 1, 4, 1, 1, 2}});
          domain.add_cells(
            {0.5, 0, 0}, {1, 1, 1}, order, 2 * order + 1, {{1, 1, 3, 1, 1, 1}});
        });
        check_exact<3>("a mesh" + name, 1, [&](auto &domain) {
          domain.add_mesh({0, 0, 0}, {0.5, 1, 1}, Shape::simplices, 1, 3);
          domain.add_cells({0.5, 0, 0}, {1, 1, 1}, order, 2 * order);
        });
      }
  }

  void
  equations()
  {
    // A mesh of degree two holds the linear solutions, and boxes alone resolve
    // the waves.
    for (const bool vary : {false, true})
      for (const Equation<2> &equation : all_equations<2>(vary))
        {
          const Problem<2> problem(equation, vary);
          Assembly<2>      domain(MPI_COMM_SELF,
                             MasterSide::automatic,
                             problem.n_components);
          if (vary)
            domain.add_cells({0, 0}, {0.5, 1}, 7, 15);
          else
            domain.add_mesh({0, 0}, {0.5, 1}, Shape::simplices, 2, 4);
          domain.add_cells({0.5, 0}, {1, 1}, 6, 18);
          const auto [solution, statistics] =
            solve(domain.coupling, problem.form, {1e-12});
          const std::string name =
            equation.name + (vary ? ", variable" : ", beside a mesh");
          check_at_most(
            compute_errors(domain.coupling, solution, problem).absolute.max,
            1e-8,
            name);
          check_at_most(statistics.iterations, 50, name + ", iterations");
        }
  }

  void
  numbers_of_cells()
  {
    // The solution does not depend on the preconditioner, and is a polynomial
    // of the space.
    for (const auto &[order, n] : {std::pair(2U, 4U),
                                   {2, 37},
                                   {3, 6},
                                   {3, 44},
                                   {4, 8},
                                   {4, 67},
                                   {7, 49}})
      for (const auto type : {PreconditionerType::v_cycle,
                              PreconditionerType::bpx,
                              PreconditionerType::wavelet_scaling,
                              PreconditionerType::fast_diagonalisation})
        {
          Assembly<2> domain;
          domain.add_cells({0, 0}, {0.5, 1}, order, n);
          domain.add_cells({0.5, 0}, {1, 1}, order, n + n % 3 * n / 2);
          const auto outcome =
            domain.solve(PlaneWave<2>(order - 1, 0, 3), {1e-13, 3000, type});
          const std::string name =
            text(n, " cells of order ", order, ", preconditioner ", int(type));
          check_at_most(outcome.errors.max, 1e-9, name);
          if (type == PreconditionerType::v_cycle ||
              type == PreconditionerType::fast_diagonalisation)
            check_at_most(outcome.iterations, 25, name + ", iterations");
        }

    Space<2>::AdditionalData data;
    data.repetitions      = {{15, 16}};
    const Patch<2> square = create_unit_bounding_box<2>();
    check_refuses([&] { Space<2>(square, SplineBasis(8), 0, data); },
                  "16 cells");
    check_refuses([&] { Space<2>(square, DaubechiesBasis(), 4, data); },
                  "repetitions");
    data.repetitions[0] = 0;
    check_refuses([&] { Space<2>(square, SplineBasis(), 4, data); },
                  "repetitions is 0");
    for (const double ratio : {0.5, 1e7, std::nan("")})
      {
        data            = {};
        data.grading[2] = ratio;
        check_refuses([&] { Space<2>(square, SplineBasis(), 4, data); },
                      "grading");
      }
  }

  void
  boundary_layers()
  {
    // u = exp(-x / width) + y solves an equation with reaction, and one with
    // convection.
    constexpr double width = 1e-4;
    const Lambda<2>  exact(
      [](const Point<2> &p) { return std::exp(-p[0] / width) + p[1]; });
    for (const bool has_wind : {false, true})
      {
        Form<2> form;
        form.add_diffusion(has_wind ? width : width * width);
        if (has_wind)
          form.add_convection(Tensor<1, 2>({-1, 0}));
        else
          {
            form.add_reaction(1.);
            form.add_load([](const Point<2> &p) { return p[1]; });
          }
        form.set_dirichlet_elsewhere(exact);
        std::vector<double> errors;
        for (const double grading : {1., 1e4})
          {
            Assembly<2> domain;
            domain.add_cells({0, 0}, {1, 0.5}, 5, 40, {{grading, 1, 1, 1}});
            domain.add_cells({0, 0.5}, {1, 1}, 5, 43, {{grading, 1, 1, 1}});
            const auto result = solve(domain.coupling, form);
            errors.push_back(std::abs(
              point_value(domain.coupling, result.coefficients, {width, 0.3}) -
              exact.value({width, 0.3})));
          }
        check(errors[0] > 0.1, "equal cells miss the layer");
        check_at_most(errors[1],
                      1e-4,
                      has_wind ? "a layer of convection" :
                                 "a layer of reaction");
      }
  }

  void
  reduced_quadrature()
  {
    using namespace Wavelets::internal;
    for (unsigned int order = 5; order <= 8; ++order)
      {
        // The weighted rules are exact for the splines, with about two points
        // in a cell.
        const BSplines splines(order, Knots(3 * order));
        const LineRule rule =
          LineRule::weighted(splines, {0, splines.n_cells}, order);
        check(rule.size() == 2 * (splines.n_cells - 2 + order),
              "the number of points");
        for (const unsigned int derivative : {0, 1})
          {
            const SparseRows defect =
              (rule.integration(derivative) * rule.evaluation(derivative))
                .scaled(derivative == 0 ? splines.n_cells :
                                          1. / splines.n_cells)
                .plus(-1, splines.gram_matrix(derivative));
            double error = 0;
            for (unsigned int i = 0; i < defect.m(); ++i)
              for (const auto &entry : defect.row(i))
                error = worse_of(error, std::abs(entry.value));
            check_at_most(error,
                          1e-13,
                          text("weighted rule of order ",
                               order,
                               ", derivative ",
                               derivative));
          }
      }

    // A source that is narrower than a cell keeps its mass.
    Assembly<2> domain;
    domain.add_cells({0, 0}, {1, 1}, 8, is_debug ? 40 : 160);
    const Space<2>      &space = domain.spaces.front();
    const WaveletGrid<2> grid(space);
    const double         sigma = 0.2 / grid.cells[0];
    Vector<double>       load;
    create_right_hand_side(
      space,
      Lambda<2>([&](const Point<2> &p) {
        return std::exp(-p.distance_square({0.5, 0.5}) / (2 * sigma * sigma));
      }),
      load);
    check_at_most(std::abs(load.mean_value() * load.size() /
                             (2 * numbers::PI * sigma * sigma) -
                           1),
                  1e-5,
                  "the mass of a spike");

    // solve() reduces the quadrature and a MortarSystem does not. A jump makes
    // both take Gauss's rule.
    for (const double jump : {0., 100.})
      {
        PlaneWave<2> problem;
        problem.equation.coefficient = problem.keep([jump](const Point<2> &p) {
          return 2 + std::sin(5 * p[0] * p[1]) + (p[1] > 0.377 ? jump : 0);
        });
        const Vector<double> solution =
          solve(domain.coupling, problem.equation, {1e-13}).coefficients;
        const MortarSystem<2> system(domain.coupling, problem.equation);
        Vector<double>        rhs;
        system.compute_right_hand_side(rhs);
        Vector<double> reference(rhs.size());
        SolverControl  control(1000, 1e-13 * rhs.l2_norm(), false, false);
        SolverCG<Vector<double>>(control).solve(
          system, reference, rhs, MortarPreconditioner<2>(system));
        system.distribute(reference);
        check_at_most(std::abs(point_value(space, solution, {0.4, 0.3}) -
                               point_value(space, reference, {0.4, 0.3})),
                      1e-9,
                      text("against Gauss's rule, with a jump of ", jump));
      }

    // The error norms on panels, for a wave and for a kink.
    for (const double kink : {0., 1.})
      {
        const Lambda<2> function([&](const Point<2> &p) {
          return std::sin(0.7 * grid.cells[0] * (p[0] + 0.6 * p[1] * p[1])) +
                 kink * std::abs(p[0] - 0.425);
        });
        Vector<double>  interpolant;
        interpolate(space, function, interpolant);
        const auto errors = [&](const LineRules<2> &rules) {
          return PatchQuadrature<2>({space, grid}, rules)
            .compute_errors(interpolant.data(),
                            CheckedFunction<2>{&function, "u"})
            .absolute;
        };
        const Norms few  = errors(rules_on(grid, LineRule::on_panels));
        const Norms many = errors(rules_on(grid, LineRule::gauss, 10));
        check_at_most(worse_of(std::abs(few.l2 / many.l2 - 1),
                               std::abs(few.h1 / many.h1 - 1)),
                      0.01,
                      text("norms on panels, with a kink of ", kink));
      }
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"reference values", reference_values},
                     {"rates", rates},
                     {"iterations", iterations},
                     {"hard coefficients", hard_coefficients},
                     {"patch tests", patch_tests},
                     {"equations", equations},
                     {"numbers of cells", numbers_of_cells},
                     {"boundary layers", boundary_layers},
                     {"reduced quadrature", reduced_quadrature}});
}
