// What holds for every method: rounding spoils no result unnoticed, threads
// change none, data follow the time, and what is ignored is noted.

#include <dealii_wavelets/bem/mesh_tools.h>
#include <dealii_wavelets/stokes/stokes_solver.h>

#include <deal.II/base/function_parser.h>
#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/lac/solver_cg.h>

#include "../curves.h"
#include "../methods.h"

namespace
{
  constexpr unsigned int               level = 5;
  const Functions::ConstantFunction<2> one(1);

  bool
  mentions(const std::vector<std::string> &notes, const std::string &part)
  {
    return std::any_of(notes.begin(),
                       notes.end(),
                       [&](const std::string &note) {
                         return note.find(part) != std::string::npos;
                       });
  }

  /**
   * The value is one, to 1e-6 or to what a note admits; or else it is refused,
   * if `may_refuse`.
   */
  void
  check_is_one(const std::function<Answer()> &compute,
               const bool                     may_refuse,
               const std::string             &what)
  {
    try
      {
        const Answer answer = compute();
        check_at_most(std::abs(answer.values[0] - 1),
                      mentions(answer.notes, "Rounding") ? 1e-3 : 1e-6,
                      what);
      }
    catch (const ExcInvalidInput &error)
      {
        std::cout << what << ": refused" << std::endl;
        check(may_refuse && mentions({error.message()}, "rounding"),
              what + ": " + error.message());
      }
  }

  void
  weak_anchors()
  {
    for (const auto &entry : all_methods())
      for (const double contrast : is_debug ?
                                     std::vector{1e12} :
                                     std::vector{1e6, 1e9, 1e12, 1e15, 1e20})
        {
          const auto run = [&](const DiffusionEquation<2> &equation,
                               const std::string          &problem) {
            check_is_one(
              [&] {
                return entry.second(equation, level, {{0.5, 0.5}});
              },
              contrast > 1e6,
              text(problem, " of ", contrast, " with ", entry.first));
          };
          const Lambda<2> conductor([=](const Point<2> &p) {
            return std::abs(p[0] - 0.5) < 0.25 ? contrast : 1;
          });
          const Lambda<2> ramp([](const Point<2> &p) { return 2 * p[0]; });
          run({nullptr, &ramp, &conductor, nullptr, {{2, {}}, {3, {}}}},
              "a floating conductor");

          const Functions::ConstantFunction<2> weak(1 / contrast);
          run({&weak,
               nullptr,
               nullptr,
               &weak,
               {{0, {}}, {1, {}}, {2, {}}, {3, {}}}},
              "a weak reaction");
          run({nullptr,
               nullptr,
               nullptr,
               nullptr,
               {{0, {&weak, &weak}}, {1, {}}, {2, {}}, {3, {}}}},
              "a weak Robin term");
        }
  }

  void
  weak_anchors_outside()
  {
    // The obstacle is at the potential one, and so is everything else, whatever
    // the material around it.
    for (const double coefficient : {1e-12, 1e-6, 1e6, 1e12})
      {
        Patchwork domain;
        for (const auto &[inner, outer] : {std::pair(1., 2.), {2., 3.}})
          domain.add_space(
            Patch<2>([inner = inner, outer = outer](const Point<2> &p) {
              return (inner + (outer - inner) * p[0]) *
                     Point<2>(std::cos(2 * pi * p[1]), std::sin(2 * pi * p[1]));
            }),
            SplineBasis(2),
            3,
            5);
        const ExteriorCoupling<2> exterior(domain.coupling);
        const Lambda<2>           material([=](const Point<2> &p) {
          return (p.norm() < 2) == (coefficient < 1) ? coefficient : 1;
        });
        check_is_one(
          [&] {
            const auto result =
              solve(exterior, {nullptr, &one, &material, nullptr, {}});
            return Answer{{result.outside.value_at_infinity()},
                          result.statistics.notes};
          },
          std::abs(std::log10(coefficient)) > 7,
          text("the value at infinity with the coefficient ", coefficient));
      }
  }

  void
  threads()
  {
    const Manufactured      problem(smooth, [](const Jet &x, const Jet &y) {
      return 2 + sin(3 * x * y);
    });
    const FunctionParser<2> lid("y * y; 0");
    const auto              compute = [&](const unsigned int n_threads) {
      MultithreadInfo::set_thread_limit(n_threads);
      // The problems are large enough to be divided.
      const unsigned int  fine = is_debug ? 5 : 8;
      std::vector<double> values;
      for (const auto &[name, method] : all_methods())
        values.push_back(
          method(problem.equation, fine, {{0.3, 0.6}}).values[0]);
      const Lambda<2> charges(dipole);
      values.push_back(
        solve_dirichlet(ExteriorCoupling<2>(MortarCoupling<2>(),
                                            {{star()}, fine + 2}),
                        charges)
          .outside.value({1, 1}));
      const VelocitySpace<2> space(
        Space<2>(box(0, 0, 1, 1), SplineBasis(2), fine));
      values.push_back(point_value(space,
                                   solve(space, {nullptr, &lid}).velocity,
                                   {0.3, 0.6})[0]);
      return Vector<double>(values.begin(), values.end());
    };
    const Vector<double> serial = compute(1);
    for (const unsigned int n_threads : {2, 5})
      check_at_most(max_difference(compute(n_threads), serial),
                    1e-12,
                    text("the change with ", n_threads, " threads"));
    MultithreadInfo::set_thread_limit();
  }

  /**
   * A system that is made at the time 0 must solve the problem of the time 2.
   */
  template <typename System, typename Preconditioner, typename Discretisation>
  void
  check_follows_time(const Discretisation &discretisation,
                     const std::string    &name)
  {
    std::list<FunctionParser<2>> functions;
    const auto                   of = [&](const std::string &formula) {
      functions.emplace_back().initialize("x,y,t", formula, {}, true);
      return &functions.back();
    };
    const Function<2>         *exact = of("1 + t * (x - y)");
    const DiffusionEquation<2> equation{
      of("t * (1 + t * (x - y))"),
      exact,
      of("1 + t"),
      of("t"),
      {{1, {of("(1 + t) * t + 3 * t * (1 + t * (x - y))"), of("3 * t")}}}};
    const System         system(discretisation, equation);
    const Preconditioner preconditioner(system);
    for (Function<2> &function : functions)
      function.set_time(2);

    Vector<double> rhs;
    Vector<double> solution(system.m());
    system.compute_right_hand_side(rhs);
    SolverControl control(200, 1e-13 * rhs.l2_norm(), false, false);
    SolverCG<>(control).solve(system, solution, rhs, preconditioner);
    if constexpr (std::is_same_v<System, MortarSystem<2>>)
      system.distribute(solution);
    check_at_most(compute_errors(discretisation, solution, *exact).absolute.max,
                  1e-8,
                  "the error after set_time() " + name);
  }

  void
  data_in_time()
  {
    Patchwork domain;
    domain.add_mesh(box(0, 0, 0.5, 1), Cells::triangles, 1, 5, 9);
    domain.add_space(box(0.5, 0, 1, 1), SplineBasis(3), 4);
    check_follows_time<MortarSystem<2>, MortarPreconditioner<2>>(
      domain.coupling, "on subdomains");
    check_follows_time<UnfittedSystem<2>, UnfittedPreconditioner<2>>(
      UnfittedSpace<2>(Domain<2>(box(0.1, 0.1, 0.83, 0.9), {0, 1, 2, 3}),
                       box(0, 0, 1, 1),
                       SplineBasis(3),
                       4),
      "on an unfitted domain");
  }

  void
  notes()
  {
    for (const auto &[name, method] : all_methods())
      {
        check(
          method({&one, &one, nullptr, nullptr, {}}, level, {}).notes.empty(),
          "an ordinary problem has no notes with " + name);
        check(mentions(method({&one,
                               &one,
                               nullptr,
                               &one,
                               {{0, {}}, {1, {}}, {2, {}}, {3, {}}}},
                              level,
                              {})
                         .notes,
                       "'Dirichlet values' are ignored"),
              "Dirichlet values that apply nowhere are noted with " + name);
      }

    Patchwork domain;
    domain.add_space(box(-1, -1, 1, 1), SplineBasis(3), 4);
    const ExteriorCoupling<2> exterior(domain.coupling);
    for (const double excess : {0., 0.01})
      {
        const Lambda<2> sources(
          [=](const Point<2> &p) { return p[0] + excess; });
        check(mentions(solve(exterior,
                             {&sources, nullptr, nullptr, nullptr, {}})
                         .statistics.notes,
                       "was changed by") == (excess > 0),
              text("the note on sources with the mean ", excess));
      }

    const VelocitySpace<2>  space(Space<2>(box(0, 0, 1, 1), SplineBasis(2), 4));
    const FunctionParser<2> leaking("1 + 1e-3 * x; 0");
    check(mentions(solve(space, {nullptr, &leaking}).statistics.notes,
                   "changed by 0.05%"),
          "a net flux is noted");
  }

  /** deal.II returns zero for a derivative that a Function lacks. */
  void
  check_derivatives(const Function<2> &function,
                    const Point<2>    &point,
                    const Formula     &exact,
                    const double       bound,
                    const std::string &name)
  {
    const Jet                 jet = evaluate(exact, point);
    std::vector<Tensor<1, 2>> gradients(1);
    function.vector_gradient(point, gradients);
    const Point<2>     step(1e-4, 0);
    const Tensor<1, 2> bend =
      (evaluate(exact, point + step).gradient -
       evaluate(exact, Point<2>(point - step)).gradient) /
      2e-4;
    check_at_most(worse_of(
                    {(function.gradient(point) - jet.gradient).norm(),
                     (gradients[0] - jet.gradient).norm(),
                     (function.hessian(point) * Point<2>(1, 0) - bend).norm(),
                     std::abs(function.laplacian(point) - jet.laplacian)}),
                  bound,
                  "the derivatives of " + name);
  }

  void
  derivatives()
  {
    const Formula field = [](const Jet &x, const Jet &y) {
      return x * inverse(x * x + y * y);
    };
    const ExteriorSolution outside =
      solve_dirichlet(ExteriorCoupling<2>(MortarCoupling<2>(),
                                          {{ellipse(1, 0.7)}, 9}),
                      *Manufactured(field).exact)
        .outside;
    check_at_most(std::abs(outside.gradient({2, 0})[0] + 0.25),
                  1e-6,
                  "the gradient of x / r^2 at (2, 0)");
    for (const Point<2> point : {Point<2>(2, 0), {-0.3, 0.9}, {30, 40}})
      check_derivatives(outside, point, field, 1e-5, "an exterior solution");

    const Formula saddle = [](const Jet &x, const Jet &y) {
      return x + 3 * x * y;
    };
    const HatSpace hats(box(0, 0, 2, 1), 4);
    Vector<double> coefficients;
    interpolate(hats, *Manufactured(saddle).exact, coefficients);
    check_derivatives(HatFunction(hats, coefficients),
                      {0.3, 0.6},
                      saddle,
                      1e-9,
                      "a hat function");

    const VelocitySpace<2> space(Space<2>(box(0, 0, 2, 1), SplineBasis(3), 3));
    project(space, FunctionParser<2>("2 * x * y; -y * y"), coefficients);
    check_derivatives(
      StreamFunction(space, coefficients),
      {0.3, 0.6},
      [](const Jet &x, const Jet &y) { return x * y * y; },
      1e-9,
      "a stream function");
  }

  void
  curved_holes()
  {
    const std::vector<Curve> circles  = {ellipse(1, 1), ellipse(0.5, 0.5)};
    const auto               distance = [](const Point<2> &p) {
      return std::abs(std::abs(p.norm() - 0.75) - 0.25);
    };
    Triangulation<2> ring;
    GridGenerator::hyper_shell(ring, {}, 0.5, 1, 16);
    ring.reset_all_manifolds();
    const auto mapping = make_curved_mapping(circles, ring);
    double     worst   = 0;
    for (const auto &cell : ring.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (Point<2> middle(0.5, 0.5); cell->at_boundary(f))
          {
            middle[f / 2] = f % 2;
            worst =
              worse_of(worst,
                       distance(
                         mapping->transform_unit_to_real_cell(cell, middle)));
          }
    refine_along(circles, ring);
    for (const auto &face : ring.active_face_iterators())
      if (face->at_boundary())
        worst = worse_of(
          {worst, distance(face->vertex(0)), distance(face->vertex(1))});
    check_at_most(worst, 1e-9, "the distance of new points from the circles");

    // The normal at the closest point goes through the given one, however far
    // that is.
    for (const Point<2> point : {Point<2>(0.7, 0.8), {-30, 9}, {0.1, 0.2}})
      {
        const double angle = 2 * pi * thesis_ellipse().closest_parameter(point);
        const Point<2> foot(0.35 * std::cos(angle), 0.25 * std::sin(angle));
        check_at_most(std::abs((point - foot) *
                               Point<2>(-0.35 * std::sin(angle),
                                        0.25 * std::cos(angle))) /
                        point.distance(foot),
                      1e-9,
                      "the slant of the shortest line to a curve");
      }
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"weak anchors", weak_anchors},
                     {"weak anchors outside", weak_anchors_outside},
                     {"threads", threads},
                     {"data in time", data_in_time},
                     {"notes", notes},
                     {"derivatives", derivatives},
                     {"curved holes", curved_holes}});
}
