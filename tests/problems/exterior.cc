// The coupling of subdomains with the exterior: the thesis's errors and
// iteration counts, other layouts and equations, the operator for an existing
// code, and the input that must be refused.

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/matrix_tools.h>

#include "../thesis.h"

const std::vector<KrylovMethod> methods = {KrylovMethod::bramble_pasciak,
                                           KrylovMethod::minres,
                                           KrylovMethod::gmres};

void
thesis_errors()
{
  // The errors of u and c depend on the coarse mesh, which is not published.
  const Manufactured problem(thesis_solution);
  for (const auto &[level, u, sigma, c] :
       {std::tuple(6U, 1.36e-3, 1.301e-2, 1.3e-3),
        {8, 7.94e-5, 2.981e-3, 4.9e-5},
        {10, 4.97e-6, 7.404e-4, 3.0e-6}})
    if (!is_debug || level < 8)
      {
        Patchwork domain;
        add_thesis_mesh(domain, level);
        const ExteriorCoupling<2> coupling(domain.coupling,
                                           {{thesis_ellipse()}});
        const ExteriorResult      result = solve(coupling, problem.equation);
        check(coupling.get_operators().get_space().get_level() == level,
              "the level follows the mesh");
        check_at_most(
          std::abs(compute_errors(result.outside, *problem.exact).flux / sigma -
                   1),
          level == 6 ? 0.05 : 0.01,
          text("flux on level ", level));
        check_at_most(compute_errors(domain.coupling,
                                     result.inside,
                                     *problem.exact)
                          .absolute.l2 /
                        u,
                      1.2,
                      text("u on level ", level));
        check_at_most(std::abs(result.outside.value_at_infinity() - 2) / c,
                      1.2,
                      text("c on level ", level));
      }
}

void
thesis_iterations()
{
  // With AMG and with BPX, by method. The counts below are those of the
  // thesis's tables 3.8 and 3.6.
  constexpr std::array<std::array<unsigned int, 3>, 2> bounds = {
    {{{16, 27, 12}}, {{41, 86, 35}}}};
  const Manufactured problem(thesis_solution);
  for (const auto &[level, counts] :
       std::vector<std::pair<unsigned int, std::array<unsigned int, 3>>>{
         {5, {{37, 72, 50}}},
         {7, {{46, 109, 61}}},
         {9, {{47, 124, 73}}},
         {11, {{49, 136, 79}}}})
    if (!is_debug || level < 7)
      {
        Patchwork domain;
        add_thesis_mesh(domain, level);
        const ExteriorCoupling<2> coupling(domain.coupling,
                                           {{thesis_ellipse()}});
        for (const auto on_mesh :
             {MeshPreconditioner::amg, MeshPreconditioner::bpx})
          for (const KrylovMethod method : methods)
            if (level < 11 || method == KrylovMethod::bramble_pasciak)
              check_at_most(solve(coupling,
                                  problem.equation,
                                  {1e-6, 1000, {}, on_mesh},
                                  method)
                              .statistics.iterations,
                            std::min(counts[int(method)],
                                     bounds[int(on_mesh)][int(method)]),
                            text("level ",
                                 level,
                                 ", method ",
                                 int(method),
                                 ", preconditioner ",
                                 int(on_mesh)));
      }
}

void
solvers_agree()
{
  const Manufactured problem(thesis_solution);
  Patchwork          domain;
  add_thesis_mesh(domain, 5, 2);
  const ExteriorCoupling<2> coupling(domain.coupling, {{thesis_ellipse()}});
  const ExteriorResult      first = solve(coupling, problem.equation, {1e-12});
  for (const KrylovMethod method : methods)
    check_at_most(
      max_difference(solve(coupling,
                           problem.equation,
                           {1e-12, 1000, {}, MeshPreconditioner::bpx},
                           method)
                       .inside,
                     first.inside),
      1e-9,
      text("method ", int(method)));
}

/** Builds the domain of a refinement, and the options of its exterior. */
using Builder =
  std::function<ExteriorCoupling<2>::AdditionalData(Patchwork &, unsigned int)>;

void
check_rates(const std::string  &name,
            const Builder      &build,
            const Manufactured &problem,
            const double        at_infinity,
            const double        scale = 1)
{
  std::vector<std::array<double, 3>> errors;
  const unsigned int                 n_steps = is_debug ? 1 : 2;
  for (const unsigned int refinement : {0U, n_steps})
    {
      Patchwork                 domain;
      const auto                data = build(domain, refinement);
      const ExteriorCoupling<2> coupling(domain.coupling, data);
      const ExteriorResult      result = solve(coupling, problem.equation);
      const Norms               inside =
        compute_errors(domain.coupling, result.inside, *problem.exact)
          .relative();
      double outside =
        std::abs(result.outside.value_at_infinity() - at_infinity);
      for (const Point<2> &point :
           {Point<2>(-1.3, 0.2), Point<2>(0.5, 1.4), Point<2>(3, -2)})
        outside = worse_of(outside,
                           std::abs(point_value(coupling,
                                                result.inside,
                                                result.outside,
                                                scale * point) -
                                    problem.exact->value(scale * point)));
      errors.push_back({{inside.l2, inside.h1, outside}});
      check_at_most(result.statistics.iterations, 37, "iterations: " + name);
    }
  for (unsigned int i = 0; i < (is_debug ? 2 : 3); ++i)
    check_at_most((i == 1 ? 1 : 2) -
                    std::log2(errors[0][i] / errors[1][i]) / n_steps,
                  0.2,
                  text("missing rate ", i, ": ", name));
}

/** Zero outside a disc around (x0, y0). */
Jet
bump(const Jet   &x,
     const Jet   &y,
     const double x0,
     const double y0,
     const double radius)
{
  const Jet q =
    1 - 1 / (radius * radius) * ((x - x0) * (x - x0) + (y - y0) * (y - y0));
  return q.value > 0 ? q * q * q * q : Jet(0);
}

/** A dipole at the origin, less its singularity. */
Jet
regular_dipole(const Jet &x, const Jet &y, const double radius)
{
  return (x + 0.5 * y) * inverse(x * x + y * y) *
         (1 - bump(x, y, 0, 0, radius));
}

/** Four subdomains around the hole [-0.3, 0.3]^2. */
void
add_frame(Patchwork &domain, const unsigned int r, const unsigned int order)
{
  domain.add_mesh(
    box(-1, -0.9, 0.3, -0.3), Cells::triangles, 1, 23 << r, 9 << r);
  domain.add_space(box(0.3, -0.9, 1.1, 0.3), SplineBasis(order), 4 + r);
  domain.add_mesh(
    box(-0.3, 0.3, 1.1, 1), Cells::hanging_nodes, order - 1, 13 << r, 7 << r);
  domain.add_space(box(-1, -0.3, -0.3, 1), SplineBasis(order), 4 + r);
}

void
layouts()
{
  const Formula outside = [](const Jet &x, const Jet &y) {
    return 1 + regular_dipole(x, y, 0.25);
  };
  const Manufactured with_obstacle(outside);
  for (const unsigned int order : {2, 3})
    check_rates(
      text("three methods, order ", order),
      [&](Patchwork &domain, const unsigned int r) {
        add_frame(domain, r, order);
        return ExteriorCoupling<2>::AdditionalData();
      },
      with_obstacle,
      1);
  check_rates(
    "a coefficient, a reaction and a finer boundary",
    [&](Patchwork &domain, const unsigned int r) {
      add_frame(domain, r, 2);
      return ExteriorCoupling<2>::AdditionalData{{}, 10 + r, 5};
    },
    Manufactured(
      outside,
      [](const Jet &x, const Jet &y) {
        return 1 + 5 * bump(x, y, 0.1, 0, 0.85);
      },
      [](const Jet &x, const Jet &y) { return 9 * bump(x, y, 0.1, 0, 0.85); }),
    1);

  const auto add_disc = [](Patchwork         &domain,
                           const Curve       &curve,
                           const Point<2>    &centre,
                           const double       radius,
                           const unsigned int n_refinements) {
    Triangulation<2> &triangulation = domain.triangulations.emplace_back();
    GridGenerator::hyper_ball(triangulation, centre, radius);
    triangulation.reset_all_manifolds();
    triangulation.set_all_manifold_ids(numbers::flat_manifold_id);
    for (unsigned int i = 0; i < n_refinements; ++i)
      refine_along({curve}, triangulation);
    domain.add_mesh(triangulation, FE_Q<2>(1));
  };
  for (const double radius : {1e-4, 1., 1e3})
    check_rates(
      text("no obstacle, radius ", radius),
      [&](Patchwork &domain, const unsigned int r) {
        // Clockwise, with a speed that varies, and starting between two nodes.
        const Curve circle([=](const double t) {
          const double angle = 0.1 - 2 * pi * t + 0.3 * std::sin(2 * pi * t);
          return radius * Point<2>(std::cos(angle), std::sin(angle));
        });
        add_disc(domain, circle, {}, radius, 4 + r);
        return ExteriorCoupling<2>::AdditionalData{{circle}};
      },
      Manufactured([=](const Jet &x, const Jet &y) {
        return regular_dipole(1 / radius * x, 1 / radius * y, 0.9);
      }),
      0,
      radius);

  check_rates(
    "a disc's polygon and a box, apart",
    [&](Patchwork &domain, const unsigned int r) {
      add_disc(domain, ellipse(0.9, 0.9), {}, 0.9, 4 + r);
      domain.add_space(box(1.2, 0, 2, 1), SplineBasis(2), 4 + r);
      return ExteriorCoupling<2>::AdditionalData();
    },
    Manufactured(
      [](const Jet &x, const Jet &y) { return regular_dipole(x, y, 0.8); }),
    0);
}

void
narrow_shapes()
{
  // Here V's diagonal alone is a poor preconditioner.
  Patchwork domain;
  domain.add_space(box(0, 0, 1, 0.03), SplineBasis(2), is_debug ? 7 : 10, 4);
  Manufactured              problem(smooth, {}, [](const Jet &, const Jet &) {
    return Jet(1);
  });
  const ExteriorCoupling<2> coupling(domain.coupling);
  const ExteriorResult      first =
    solve(coupling, problem.equation, {1e-12}, KrylovMethod::gmres);
  const ExteriorResult second = solve(coupling, problem.equation, {1e-12});
  check_at_most(max_difference(first.inside, second.inside), 1e-9, "a strip");
  check_at_most(1. * second.statistics.iterations / first.statistics.iterations,
                2.5,
                "iterations on a strip, over those of GMRES");
}

void
curved_cells()
{
  // Straight cells would limit P2 to the rate 2.
  const Manufactured  problem([](const Jet &x, const Jet &y) {
    return 2 + (x + 0.05) *
                 inverse((x + 0.05) * (x + 0.05) + (y + 0.05) * (y + 0.05));
  });
  std::vector<double> errors;
  for (const unsigned int level : {6, 7})
    {
      Patchwork domain;
      add_thesis_mesh(domain, level, 2);
      const auto mapping =
        make_curved_mapping({thesis_ellipse()}, domain.triangulations.front());
      MortarCoupling<2> interior;
      interior.add_subdomain(*mapping, domain.dof_handlers.front());
      const ExteriorCoupling<2> coupling(interior,
                                         {{thesis_ellipse()}, level + 3});
      const ExteriorResult result = solve(coupling, problem.equation, {1e-12});
      errors.push_back(0);
      for (const Point<2> &point : {Point<2>(0.5, 0.1), Point<2>(0, -0.4)})
        errors.back() +=
          std::abs(point_value(coupling, result.inside, result.outside, point) -
                   problem.exact->value(point));
      const Point<2> near = 0.9999 * thesis_ellipse().point(0.3);
      check_at_most(std::abs(point_value(interior, result.inside, near) -
                             problem.exact->value(near)),
                    1e-2,
                    "a point in a curved cell");
    }
  check_at_most(errors[1] / errors[0], 0.125, "the error outside");
}

void
existing_code()
{
  Patchwork domain;
  add_thesis_mesh(domain, 5);
  const DoFHandler<2> &dof_handler = domain.dof_handlers.front();
  const Manufactured   problem(thesis_solution);

  const ExteriorCoupling<2> exterior(dof_handler);
  AffineConstraints<double> constraints;
  exterior.get_interior().interpolate_boundary_values(*problem.exact,
                                                      constraints);
  constraints.close();
  check(constraints.n_constraints() == 24,
        "only the obstacle has boundary values");

  DynamicSparsityPattern dynamic_pattern(dof_handler.n_dofs());
  DoFTools::make_sparsity_pattern(dof_handler, dynamic_pattern);
  SparsityPattern pattern;
  pattern.copy_from(dynamic_pattern);
  SparseMatrix<double> matrix(pattern);
  Vector<double>       rhs(matrix.m());
  MatrixCreator::create_laplace_matrix(get_default_linear_mapping(
                                         dof_handler.get_triangulation()),
                                       dof_handler,
                                       QWitherdenVincentSimplex<2>(2),
                                       matrix,
                                       *problem.equation.right_hand_side,
                                       rhs);
  constraints.condense(matrix, rhs);

  Vector<double> solution(matrix.m());
  SolverControl  control(1000, 1e-12, false, false);
  SolverCG<Vector<double>>(control).solve(linear_operator(matrix) +
                                            linear_operator(exterior),
                                          solution,
                                          rhs,
                                          PreconditionIdentity());
  constraints.distribute(solution);
  const ExteriorResult result = solve(exterior, problem.equation, {1e-13});
  check_at_most(max_difference(solution, result.inside), 1e-10, "inside");
  check_at_most(std::abs(exterior.extend(solution).value({1, 1}) -
                         result.outside.value({1, 1})),
                1e-10,
                "outside");

  const Vector<double>          x = random_vector(matrix.m());
  Vector<double>                product(x.size());
  TrilinosWrappers::MPI::Vector src(complete_index_set(x.size()));
  TrilinosWrappers::MPI::Vector dst(src);
  exterior.vmult(product, x);
  exterior.vmult(dst, src = x);
  check(product * x > 0 && max_difference(Vector<double>(dst), product) == 0,
        "Trilinos's vectors");
}

void
bad_input()
{
  Patchwork domain;
  add_thesis_mesh(domain, 4);
  for (const auto &curves :
       std::vector<std::vector<Curve>>{{ellipse(0.35, 0.2501)},
                                       {ellipse(1, 1)},
                                       {thesis_ellipse(),
                                        ellipse(1, 1, {3, 0})},
                                       {Curve::polygon({{-0.1, -0.1},
                                                        {0.1, -0.1},
                                                        {0.1, 0},
                                                        {0, 0},
                                                        {0, 0.1},
                                                        {-0.1, 0.1}})}})
    check_refuses([&] { ExteriorCoupling<2>(domain.coupling, {curves}); },
                  "does not match the mesh");
  check_refuses([] { ExteriorCoupling<2>{MortarCoupling<2>()}; }, "neither");
  check_refuses([] { ExteriorCoupling<2>(MortarCoupling<2>(), {{star()}}); },
                "Level");

  const ExteriorCoupling<2> coupling(domain.coupling, {{thesis_ellipse()}});
  check(!coupling.contains({-0.05, 0}) &&
          coupling.contains(0.9999 * thesis_ellipse().point(0.03)) &&
          coupling.contains({9, 9}),
        "obstacles are outside the domain, and slivers are not");

  Manufactured source([](const Jet &x, const Jet &) { return x * x; });
  check_refuses(
    [&] {
      solve(ExteriorCoupling<2>(MortarCoupling<2>(), {{star()}, 5}),
            source.equation);
    },
    "Without a mesh");
  source.equation.flux_conditions[0] = {};
  check_refuses([&] { solve(coupling, source.equation); },
                "no bounded solution");

  for (const KrylovMethod method : methods)
    try
      {
        solve(coupling,
              Manufactured(thesis_solution).equation,
              {1e-10, 2},
              method);
        check(false, "two iterations gave a result");
      }
    catch (const SolverControl::NoConvergence &failure)
      {
        check(failure.last_step <= 3, "the limit on the iterations");
      }
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"thesis errors", thesis_errors},
                     {"thesis iterations", thesis_iterations},
                     {"solvers agree", solvers_agree},
                     {"layouts", layouts},
                     {"narrow shapes", narrow_shapes},
                     {"curved cells", curved_cells},
                     {"existing code", existing_code},
                     {"bad input", bad_input}});
}
