#ifndef dealii_wavelets_tests_release_unfitted_h
#define dealii_wavelets_tests_release_unfitted_h

// Domains without a mesh. The coefficient of a function that barely meets the
// domain is sensitive to rounding, so solutions are pinned through their
// values.

#include <dealii_wavelets/unfitted/unfitted_system.h>

#include "values.h"

namespace Release
{
  /** The domain holds the probe, and a part of its boundary has the id 1. */
  template <int dim>
  void
  unfitted_problem(const std::string &name, const UnfittedSpace<dim> &space)
  {
    const Pin pin("unfitted ", name);
    check(space.get_domain().contains(probe<dim>) &&
            !space.get_domain().contains(make_point<dim>(0.99, 0.99, 0)),
          "a domain has an inside");

    const Field<dim>             f = linear<dim>();
    const Field<dim>             g = quadratic<dim>();
    const DiffusionEquation<dim> equation{&g, &g, &f, &f, {{1, {&g, &f}}}};
    const auto [solution, statistics] = solve(space, equation, accurate);
    check_statistics(statistics);
    const double value = point_value(space, solution, probe<dim>);
    pin("value", value);
    const Errors errors = compute_errors(space, solution, f);
    pin("errors", errors.absolute, errors.exact);

    const UnfittedSystem<dim>         system(space, equation);
    const UnfittedPreconditioner<dim> preconditioner(system);
    Vector<double>                    rhs;
    system.compute_right_hand_side(rhs);
    pin("sizes", space.n_dofs(), system.m(), system.n());
    pin("right-hand side", rhs);
    pin("product", symmetric_product(system, ripple(system.n())));
    check(symmetric_product(preconditioner, rhs) * rhs > 0,
          "the preconditioner is positive");
    check_close(point_value(space,
                            conjugate_gradients(system, rhs, preconditioner),
                            probe<dim>),
                value,
                1e-7,
                "the system's solution");
    check_close(point_value(space,
                            solve(space, equation).coefficients,
                            probe<dim>),
                value,
                1e-6,
                "the default options");

    // The sign of an eigenfunction is not specified.
    const std::vector<Eigenpair> pairs = compute_eigenpairs(space, equation, 2);
    pin("eigenvalues", pairs.at(0).value, pairs.at(1).value);
    pin("eigenfunction",
        std::abs(point_value(space, pairs[0].function, probe<dim>)));
  }

  inline void
  penalty_free()
  {
    const Pin                  pin("penalty free");
    const UnfittedSpace<1>     space(Domain<1>(make_box<1>(0.07, 0.83)),
                                 make_box<1>(0, 1),
                                 SplineBasis(2),
                                 4);
    const Field<1>             g = quadratic<1>();
    const DiffusionEquation<1> equation{&g, &g, nullptr, nullptr, {}};
    for (const auto &[name, method] :
         {std::pair("with penalties", UnfittedMethod::ghost_penalty),
          std::pair("without them", UnfittedMethod::penalty_free)})
      {
        pin(text("product ", name),
            symmetric_product(UnfittedSystem<1>(space, equation, method),
                              ripple(space.n_dofs())));
        pin(text("value ", name),
            point_value(space,
                        solve(space, equation, accurate, method).coefficients,
                        probe<1>));
        pin(text("eigenvalue ", name),
            compute_eigenpairs(space, equation, 1, method).at(0).value);
      }
  }

  template <int dim>
  void
  unfitted_in()
  {
    const typename Domain<dim>::LevelSet ball = [](const Point<dim> &p) {
      return p.distance_square(make_point<dim>(0.47, 0.52, 0)) - 0.15;
    };
    // The id changes on a grid line, where no cell has two conditions.
    const typename Domain<dim>::BoundaryIds ids = [](const Point<dim> &p) {
      return p[0] > 0.5 ? 1U : 0U;
    };
    check(Domain<dim>(ball).contains(probe<dim>), "a level set needs no ids");
    unfitted_problem(text("ball ", dim, "D"),
                     UnfittedSpace<dim>(Domain<dim>(ball, ids),
                                        make_box<dim>(0, 1),
                                        SplineBasis(3),
                                        5 - dim));

    // The sides are dyadic, since the rough derivatives of Daubechies's
    // functions
    // would magnify the rounding of their positions.
    const BoundingBox<dim> box(
      std::make_pair(make_point<dim>(5. / 64, 7. / 64, 0),
                     make_point<dim>(53. / 64, 59. / 64, 0)));
    std::vector<types::boundary_id> side_ids(2UL * dim);
    side_ids[1]                          = 1;
    std::array<unsigned int, dim> levels = {};
    levels.fill(3);
    levels[0] = 4;
    unfitted_problem(text("Daubechies ", dim, "D"),
                     UnfittedSpace<dim>(Domain<dim>(box, side_ids),
                                        make_box<dim>(0, 1),
                                        DaubechiesBasis(4),
                                        levels));
  }

  inline void
  unfitted()
  {
    unfitted_in<1>();
    unfitted_in<2>();
    penalty_free();

    const Domain<2>::Ring    outline = {{0.06, 0.09},
                                        {0.93, 0.17},
                                        {0.81, 0.9},
                                        {0.11, 0.84}};
    const Domain<2>::Ring    hole = {{0.53, 0.31}, {0.72, 0.33}, {0.61, 0.56}};
    const Domain<2>::Polygon polygon = {outline, hole};
    check(!Domain<2>(polygon).contains(Point<2>(0.62, 0.4)),
          "an inner ring is a hole");
    unfitted_problem("polygon",
                     UnfittedSpace<2>(Domain<2>(polygon, {0, 0, 0, 0, 1, 1, 1}),
                                      make_box<2>(0, 1),
                                      SplineBasis(2),
                                      4));
  }
} // namespace Release

#endif
