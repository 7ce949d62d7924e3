// The estimator and the adaptive loop: optimal rates, estimates within a factor
// of 3 of the error, published values, narrow sources, and honest failures.

#include <dealii_wavelets/problems/linear_elasticity.h>
#include <dealii_wavelets/problems/solution_function.h>
#include <dealii_wavelets/problems/solve.h>
#include <dealii_wavelets/problems/time_stepper.h>

#include <deal.II/grid/manifold_lib.h>

#include "../patchwork.h"
#include "corners.h"

namespace
{
  template <int dim>
  double
  gradient_error(const MortarCoupling<dim> &coupling,
                 const Vector<double>      &u,
                 const Function<dim>       &exact)
  {
    const Norms errors = compute_errors(coupling, u, exact).absolute;
    return std::sqrt(errors.h1 * errors.h1 - errors.l2 * errors.l2);
  }

  template <int dim>
  double
  n_unknowns(const MortarCoupling<dim> &coupling)
  {
    double n = coupling.n_dofs();
    for (const auto &subdomain : coupling.get_subdomains())
      if (const auto &space = subdomain.adaptive_space)
        n -= space->n_dofs() - space->n_active_dofs();
    return n;
  }

  /**
   * Solve to a tolerance, and to one that should take four times the unknowns.
   * The form's energy is about the squared gradient.
   */
  template <int dim>
  void
  check_rate(const std::string         &name,
             const MortarCoupling<dim> &start,
             const Form<dim>           &form,
             const Function<dim>       &exact,
             const unsigned int         degree,
             const double               tolerance)
  {
    std::array<double, 2> sizes{};
    std::array<double, 2> errors{};
    std::array<double, 2> ratios{};
    for (const unsigned int run : {0, 1})
      {
        const double goal   = tolerance / std::pow(4., 1. * run * degree / dim);
        const auto   result = solve_adaptively(
          start, form, {goal, 0.02}, {}, [&](const auto &cycle) {
            errors[run] =
              gradient_error(cycle.coupling, cycle.coefficients, exact);
            ratios[run] = cycle.estimate.error / errors[run];
            if (cycle.estimate.relative() < 0.1)
              check(ratios[run] > 1. / 3 && ratios[run] < 3,
                    text(name,
                         ": the estimate is ",
                         ratios[run],
                         " times the error"));
          });
        check(result.estimate.relative() <= goal,
              name + ": the tolerance is met");
        sizes[run] = n_unknowns(result.coupling);
      }
    const double rate =
      std::log(errors[0] / errors[1]) / std::log(sizes[1] / sizes[0]);
    check_at_most(1 - rate * dim / degree,
                  0.1,
                  text(name,
                       ", ",
                       sizes[0],
                       " and ",
                       sizes[1],
                       " unknowns: the shortfall of the rate"));
    check_at_most(std::abs(std::log2(ratios[1] / ratios[0])),
                  0.6,
                  text(name, ": the drift of the ratio ", ratios[1]));
  }

  /** Poisson's equation for a known solution. */
  struct Poisson
  {
    explicit Poisson(const Formula &formula)
      : exact(
          [formula](const Point<2> &p) { return evaluate(formula, p).value; })
    {
      form.add_diffusion(1.);
      form.add_load([formula](const Point<2> &p) {
        return -evaluate(formula, p).laplacian;
      });
      form.set_dirichlet_elsewhere(exact);
    }

    Lambda<2> exact;
    Form<2>   form;
  };

  Formula
  peak_at(const double x0, const double y0, const double width = 0.05)
  {
    return [=](const Jet &x, const Jet &y) {
      return exp(-1 / (width * width) *
                 ((x - x0) * (x - x0) + (y - y0) * (y - y0)));
    };
  }

  MortarCoupling<2>
  adaptive_patches(const std::vector<Patch<2>>    &patches,
                   const unsigned int              order,
                   const Space<2>::AdditionalData &data = {})
  {
    MortarCoupling<2> coupling;
    for (const Patch<2> &patch : patches)
      coupling.add_subdomain(
        AdaptiveSpace<2>(coarse_space(patch, order, data)));
    return coupling;
  }

  template <int dim>
  Form<dim>
  unit_load()
  {
    Form<dim> form;
    form.add_diffusion(1.);
    form.add_load(1.);
    form.set_dirichlet_elsewhere(0.);
    return form;
  }

  template <int dim>
  double
  integral_of(const AdaptiveResult<dim> &result)
  {
    Vector<double> weights;
    MassOperator<dim>(result.coupling).vmult(weights, result.coefficients);
    return weights.mean_value() * weights.size();
  }

  template <int dim>
  double
  lowest_eigenvalue(const unsigned int order, const double tolerance)
  {
    const Form<dim> form  = unit_load<dim>();
    double          value = 0;
    adapt_to_tolerance(corner_of_boxes<dim>(order),
                       form,
                       {tolerance},
                       [&](const MortarCoupling<dim> &coupling) {
                         const auto pairs =
                           compute_eigenpairs(coupling, form, 1);
                         value = pairs[0].value;
                         return estimate_error(coupling, form, pairs);
                       });
    return value;
  }

  void
  corners_have_optimal_rates()
  {
    const CornerSingularity<2> exact;
    Form<2>                    form;
    form.add_diffusion(1.);
    form.set_dirichlet_elsewhere(exact);
    for (const auto &[order, tolerance] :
         {std::pair(2U, 1e-2), {3, 3e-4}, {4, 1e-5}, {6, 1e-6}})
      if (!is_debug || order == 2)
        check_rate("L-shape of order " + std::to_string(order),
                   corner_of_boxes<2>(order),
                   form,
                   exact,
                   order - 1,
                   tolerance * (is_debug ? 3 : 1));
    if (is_debug)
      return;

    const CornerSingularity<3> root;
    Form<3>                    solid;
    solid.add_diffusion(1.);
    solid.add_load(&CornerSingularity<3>::load);
    solid.set_dirichlet_elsewhere(root);
    check_rate("Fichera's vertex", corner_of_boxes<3>(2), solid, root, 1, 6e-2);
  }

  // The values are those of Trefethen and Betcke for the L-shape's eigenvalue,
  // and otherwise were computed by other methods.
  void
  corners_have_known_values()
  {
    if (is_debug)
      return check_at_most(std::abs(lowest_eigenvalue<2>(3, 1e-2) - 9.6397238),
                           2e-3,
                           "L-shape's eigenvalue");
    check_at_most(std::abs(integral_of(solve_adaptively(
                             corner_of_boxes<2>(4), unit_load<2>(), {1e-4})) -
                           0.2140758),
                  1e-7,
                  "L-shape's integral");
    check_at_most(std::abs(lowest_eigenvalue<2>(4, 1e-5) - 9.6397238440219),
                  1e-8,
                  "L-shape's eigenvalue");
    const auto fichera =
      solve_adaptively(corner_of_boxes<3>(3), unit_load<3>(), {2e-2});
    check_at_most(std::abs(integral_of(fichera) / 0.39796 - 1),
                  4e-4,
                  "Fichera's integral");
    check_at_most(
      std::abs(
        compute_eigenpairs(fichera.coupling, unit_load<3>(), 1)[0].value /
          10.5321 -
        1),
      1e-3,
      "Fichera's eigenvalue");
  }

  void
  features_have_optimal_rates()
  {
    const double loose = is_debug ? 10 : 1;
    for (const Cells cells : {Cells::triangles, Cells::hanging_nodes})
      {
        Patchwork domain;
        domain.coupling = adaptive_patches({box(0, 0, 1, 1)}, 3);
        domain.add_mesh(box(1, 0, 2, 1), cells, 2, 4, 5);
        const Poisson problem(peak_at(0.95, 0.43));
        check_rate("peak beside a mesh",
                   domain.coupling,
                   problem.form,
                   problem.exact,
                   2,
                   3e-3 * loose);
      }
    if (is_debug)
      return;

    const Poisson on_interface(peak_at(1, 0.43));
    check_rate("peak on an interface",
               adaptive_patches({box(0, 0, 1, 1), box(1, 0, 2, 0.9)}, 4),
               on_interface.form,
               on_interface.exact,
               3,
               2e-4);
    const Poisson layer([](const Jet &x, const Jet &y) {
      return inverse(1 + exp(100 * (x * x + y * y - 0.5)));
    });
    check_rate("interior layer",
               adaptive_patches({box(0, 0, 0.6, 1), box(0.6, 0, 1, 1)}, 3),
               layer.form,
               layer.exact,
               2,
               1e-2);
    const Poisson in_strip(peak_at(0.4, 0.05));
    check_rate("cells of the ratio 10",
               adaptive_patches({box(0, 0, 1, 0.1)}, 2),
               in_strip.form,
               in_strip.exact,
               1,
               4e-2);
    const Poisson on_arc(peak_at(1.2, 0.9));
    const auto    ring = [](const double a, const double b) {
      return Patch<2>({{{a, 0}, {b, 0}, {0, a}, {0, b}}}, PolarManifold<2>());
    };
    check_rate("peak on a curved interface",
               adaptive_patches({ring(1, 1.5), ring(1.5, 2)}, 3),
               on_arc.form,
               on_arc.exact,
               2,
               3e-3);

    // Half of a crack that opens, with its tip at the origin. In plane stress
    // with nu = 0 and E = 1 the energy is the squared strain.
    const FunctionFromFunctionObjects<2> opening(
      {[](const Point<2> &p) {
         const double t = std::atan2(std::abs(p[1]), p[0]);
         return std::sqrt(p.norm()) * std::cos(t / 2) * (3 - std::cos(t));
       },
       [](const Point<2> &p) {
         const double t = std::atan2(std::abs(p[1]), p[0]);
         return std::sqrt(p.norm()) * std::sin(t / 2) * (3 - std::cos(t));
       }});
    MortarCoupling<2> halves =
      adaptive_patches({box(-1, 0, 0, 1)}, 3, {2, {{0, 0, 1, 0}}});
    halves.add_subdomain(AdaptiveSpace<2>(
      coarse_space<2>(box(0, 0, 1, 1), 3, {2, {{0, 0, 2, 0}}})));
    Form<2> crack = LinearElasticity<2>(Material{1, 0}).make_form();
    crack.set_dirichlet(0, opening);
    crack.set_dirichlet(2, 0., ComponentMask(std::vector<bool>{false, true}));
    check_rate("crack tip", halves, crack, opening, 2, 1e-3);
  }

  void
  uniform_subdomains_are_estimated()
  {
    const Poisson            problem([](const Jet &x, const Jet &y) {
      return sin(5 * x + 1) * sin(4 * y + 2);
    });
    Space<2>::AdditionalData graded;
    graded.grading[1] = 4;
    const Patch<2> ring({{{1, 0}, {2, 0}, {0, 1}, {0, 2}}}, PolarManifold<2>());
    for (const Space<2> &space :
         {Space<2>(box(0, 0, 1, 1), SplineBasis(2), 4),
          Space<2>(box(0, 0, 1, 1), SplineBasis(4), 4, graded),
          Space<2>(box(0, 0, 1, 1), SplineBasis(6), 4),
          Space<2>(box(0, 0, 1, 0.05), SplineBasis(3), 4),
          Space<2>(box(0, 0, 1, 0.01), SplineBasis(2), 6),
          Space<2>(box(0, 0, 1, 1), DaubechiesBasis(4), 4),
          Space<2>(ring, SplineBasis(3), 5)})
      {
        MortarCoupling<2> coupling;
        coupling.add_subdomain(space);
        const Vector<double> u =
          solve(coupling, problem.form, {1e-13}).coefficients;
        const ErrorEstimate estimate =
          estimate_error(coupling, problem.form, u);
        check_at_most(std::abs(
                        std::log(estimate.error /
                                 gradient_error(coupling, u, problem.exact))),
                      std::log(3),
                      "a uniform space");
        check_at_most(std::abs(
                        estimate.indicators[0].l2_norm() / estimate.error - 1),
                      1e-12,
                      "the sum of the indicators");
        if (!space.get_patch().get_box() || space.get_basis().order() != 2)
          continue;

        check_refuses(
          [&] {
            adapt(adaptive_patches({box(0, 0, 1, 1)}, 2), estimate, 1e-3);
          },
          "for each cell");
      }

    // A uniform neighbour is refined as a whole.
    Patchwork domain;
    domain.coupling = adaptive_patches({box(0, 0, 1, 1)}, 3);
    domain.add_space(box(1, 0, 2, 1), SplineBasis(3), 3);
    const auto result =
      solve_adaptively(domain.coupling, problem.form, {2e-3, 0.1});
    check(result.coupling.get_subdomains()[1].space->get_levels()[0] > 3,
          "the uniform box is refined");
    check_at_most(gradient_error(result.coupling,
                                 result.coefficients,
                                 problem.exact) /
                    result.estimate.norm,
                  3e-3,
                  "beside it");
  }

  /** The indicators are in the order of the cells, also on a slit mesh. */
  void
  indicators_point_to_the_error()
  {
    const Poisson problem(peak_at(0.3, 0.7));
    const auto result = solve_adaptively(adaptive_patches({box(0, 0, 1, 1)}, 3),
                                         problem.form,
                                         {3e-2, 0.02});
    double     near   = 0;
    for (const auto &cell : result.coupling.get_subdomains()[0]
                              .adaptive_space->active_cell_iterators())
      if (cell->center().distance({0.3, 0.7}) < 0.2)
        near =
          std::hypot(near,
                     result.estimate.indicators[0][cell->active_cell_index()]);
    check_at_most(1 - near / result.estimate.error,
                  0.01,
                  "the share away from the peak");

    // The solution jumps across the slit, which a finer copy must not take for
    // an error.
    Triangulation<2> mesh;
    GridGenerator::hyper_cube_slit(mesh, -1, 1, true);
    mesh.refine_global(2);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FE_Q<2>(2));
    MortarCoupling<2> slit;
    slit.add_subdomain(dofs);
    Form<2> form;
    form.add_diffusion(1.);
    form.add_reaction(1.);
    form.add_load([](const Point<2> &p) { return p[0]; });
    check_at_most(n_unknowns(solve_adaptively(slit, form, {2e-2}).coupling),
                  2000,
                  "unknowns on a slit mesh");
  }

  /** Only what the loop has refined may be merged, and no triangle. */
  void
  meshes_keep_their_cells()
  {
    for (const Cells cells : {Cells::triangles, Cells::hanging_nodes})
      {
        Patchwork domain;
        domain.add_mesh(box(0, 0, 1, 1), cells, 1, 4, 4);
        MortarCoupling<2> coupling = domain.coupling;
        const auto        n_cells  = [&] {
          return coupling.get_subdomains()[0]
            .dof_handler->get_triangulation()
            .n_active_cells();
        };
        const unsigned int first = n_cells();
        for (const double error : {0., 1., 0., 0.})
          {
            Vector<double> indicators(n_cells());
            indicators = error;
            coupling =
              adapt(coupling, {indicators.l2_norm(), 1, {indicators}}, 0.1);
          }
        check(n_cells() == (cells == Cells::triangles ? 4 : 1) * first,
              "the cells that are left");
      }
  }

  void
  other_forms_adapt()
  {
    // -div((1 + u^2) grad u) + b . grad u = f, with a Robin side.
    const Formula   formula = peak_at(0.9, 0.5, 0.1);
    const Lambda<2> exact(
      [&](const Point<2> &p) { return evaluate(formula, p).value; });
    Form<2> form;
    form.add_nonlinear_flux(
      [](const Point<2> &, const double u, const Tensor<1, 2> &slope) {
        return (1 + u * u) * slope;
      });
    form.add_convection(Tensor<1, 2>({3, 0}));
    form.add_load([&](const Point<2> &p) {
      const Jet u = evaluate(formula, p);
      return 3 * u.gradient[0] - (1 + u.value * u.value) * u.laplacian -
             2 * u.value * u.gradient.norm_square();
    });
    form.add_robin(1, 2.);
    form.add_boundary_load(1, [&](const Point<2> &p) {
      const Jet u = evaluate(formula, p);
      return (1 + u.value * u.value) * u.gradient[0] + 2 * u.value;
    });
    form.set_dirichlet_elsewhere(exact);
    check_rate("nonlinear",
               adaptive_patches({box(0, 0, 1, 1)}, 3, {1, {{0, 1, 0, 0}}}),
               form,
               exact,
               2,
               is_debug ? 5e-2 : 3e-3);
    if (is_debug)
      return;

    // Waves that are periodic in x, and a constant, whose energy is zero.
    const Formula wave = [](const Jet &x, const Jet &y) {
      return sin(2 * pi * x + 1) * exp(-30 * y * y);
    };
    Poisson waves(wave);
    waves.form.add_reaction(-20.);
    waves.form.add_load(
      [&](const Point<2> &p) { return -20 * waves.exact.value(p); });
    MortarCoupling<2>::AdditionalData data;
    data.periodic_boundary_ids = {{1, 2}};
    MortarCoupling<2> periodic(data);
    periodic.add_subdomain(AdaptiveSpace<2>(
      coarse_space<2>(box(0, 0, 1, 1), 3, {1, {{1, 2, 0, 0}}})));
    check_rate("periodic waves", periodic, waves.form, waves.exact, 2, 1e-3);
    const Poisson constant([](const Jet &, const Jet &) { return 300.; });
    check(solve_adaptively(corner_of_boxes<2>(3), constant.form)
              .coupling.n_dofs() == corner_of_boxes<2>(3).n_dofs(),
          "a constant needs nothing");
  }

  /** The source has no tails, and the rest of the load would hide it. */
  void
  narrow_sources_are_found()
  {
    for (unsigned int trial = 0; trial < (is_debug ? 1 : 8); ++trial)
      {
        const double   radius = is_debug ? 0.01 : 0.0015;
        const Point<2> centre(trial == 1 ? 0.5 : random_number(0.1, 0.9),
                              trial == 1 ? 0.25 : random_number(0.1, 0.9));
        Form<2> form = unit_load<2>();
        form.add_load([&](const Point<2> &p) {
          return 3 / (pi * radius * radius) *
                 std::pow(std::max(1 - p.distance_square(centre) /
                                         (radius * radius),
                                   0.),
                          2);
        });
        const auto result =
          solve_adaptively(adaptive_patches({box(0, 0, 1, 1)}, 2 + trial % 3),
                           form,
                           {5e-2, is_debug ? radius : 0});
        check_at_most(
          std::abs(
            boundary_flux(result.coupling, form, result.coefficients, 0)[0] +
            2),
          0.03,
          "the missing heat");
      }
    if (is_debug)
      return;

    // A thin layer has five times the resistance of the rest, beside a far
    // larger coefficient.
    Form<2> layered;
    layered.add_diffusion([](const Point<2> &p) {
      return p[0] > 0.5                            ? 1e4 :
             std::abs(p[0] - 65. / 256) < 1. / 512 ? 1. / 640 :
                                                     1;
    });
    layered.set_dirichlet(1, 0.);
    layered.add_boundary_load(2, 1.);
    const auto result = solve_adaptively(adaptive_patches({box(0, 0, 1, 1)},
                                                          2,
                                                          {1, {{1, 2, 0, 0}}}),
                                         layered,
                                         {1e-2});
    check_at_most(
      std::abs(point_value(result.coupling, result.coefficients, {1, 0.5}) -
               (3 - 1. / 256 + 5e-5)),
      1e-3,
      "the drop across a thin layer");
  }

  void
  moving_sources_stay_cheap()
  {
    // The peak goes round twice, and du/dt is its time step's difference, so
    // the steps are exact.
    const double tau  = 1. / 20;
    double       time = 0;
    const auto   peak = [](const Point<2> &p, const double t) {
      return evaluate(peak_at(1 + 0.3 * std::cos(2 * pi * t),
                              0.5 + 0.3 * std::sin(2 * pi * t),
                              0.04),
                      p) *
             std::min(t * 20, 1.);
    };
    const Lambda<2> exact(
      [&](const Point<2> &p) { return peak(p, time).value; });
    Form<2> form;
    form.add_diffusion(1.);
    form.add_load([&](const Point<2> &p) {
      return (peak(p, time).value - peak(p, time - tau).value) / tau -
             peak(p, time).laplacian;
    });
    form.set_dirichlet_elsewhere(exact);
    const double            tolerance = is_debug ? 1e-1 : 5e-3;
    const MortarCoupling<2> start =
      adaptive_patches({box(0, 0, 1, 1), box(1, 0, 2, 1)}, 3);
    TimeStepper<2>      stepper(start,
                           form,
                           Vector<double>(start.n_dofs()),
                           {tau,
                                 TimeScheme::implicit_euler,
                                 {},
                                 AdaptivityOptions{tolerance, 0.02}});
    std::vector<double> sizes;
    double              error = 0;
    for (unsigned int step = 1; step <= (is_debug ? 3 : 40); ++step)
      {
        time                    = step * tau;
        const Vector<double> &u = stepper.advance().coefficients;
        sizes.push_back(n_unknowns(stepper.get_coupling()));
        error = worse_of(error,
                         gradient_error(stepper.get_coupling(), u, exact) /
                           stepper.get_estimate().norm);
      }
    check_at_most(error, 1.5 * tolerance, "the worst error");
    check_at_most(*std::max_element(sizes.begin(), sizes.end()) / sizes[0],
                  3,
                  text("the growth from ", sizes[0], " unknowns"));
    const auto half = sizes.begin() + static_cast<int>(sizes.size() + 1) / 2;
    if (!is_debug)
      check_at_most(*std::max_element(half, sizes.end()) /
                      *std::max_element(sizes.begin(), half),
                    1.2,
                    "the growth in the second round");
    check_refuses(
      [&] { stepper.advance(Vector<double>(stepper.get_coupling().n_dofs())); },
      "cannot follow");
  }

  void
  failures_are_honest()
  {
    const MortarCoupling<2> start = corner_of_boxes<2>(2);
    Form<2>                 form  = unit_load<2>();
    check_refuses([&] { solve_adaptively(start, form, {1e-15}); },
                  "rounding errors alone");
    check_refuses(
      [&] {
        solve_adaptively(start, form, {1e-3, 0, 500});
      },
      "at most 500 are allowed. The best estimate is 0.");
    Form<2> faint;
    faint.add_diffusion(1.);
    faint.add_load(1e-200);
    faint.set_dirichlet_elsewhere(0.);
    check_refuses([&] { solve_adaptively(start, faint); }, "moderate scale");
    check_refuses(
      [&] {
        adapt_to_tolerance(start, form, {}, [](const auto &) {
          return ErrorEstimate{NAN, 1};
        });
      },
      "undefined");
    check_refuses(
      [&] {
        adapt_to_tolerance(start, form, {}, [](const auto &) {
          return ErrorEstimate{1, 1, {3, Vector<double>(16)}};
        });
      },
      "no cell has an indicator");
    check_refuses([&] { solve_adaptively(start, form, {0}); },
                  "between 0 and 1");
    check_refuses(
      [&] {
        solve_adaptively(start, form, {1e-3, -1});
      },
      "smallest feature");
    if (is_debug)
      return;
    check_refuses([&] { solve_adaptively(start, form, {1e-10}); },
                  "twice the optimal rate");
    form.add_point_load({-0.3, 0.4}, 1.);
    check_refuses([&] { solve_adaptively(start, form); }, "no finite energy");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"rates at corners", corners_have_optimal_rates},
                     {"values at corners", corners_have_known_values},
                     {"rates of features", features_have_optimal_rates},
                     {"uniform subdomains", uniform_subdomains_are_estimated},
                     {"indicators", indicators_point_to_the_error},
                     {"own cells", meshes_keep_their_cells},
                     {"other forms", other_forms_adapt},
                     {"narrow sources", narrow_sources_are_found},
                     {"moving sources", moving_sources_stay_cheap},
                     {"failures", failures_are_honest}});
}
