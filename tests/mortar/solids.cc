// The mortar coupling in 3D: the patch test for every kind of contact, the
// optimal rates, iteration counts, and what is refused.

#include "../solids.h"

namespace
{
  using Solid = Assembly<3>;

  /**
   * Polynomials that all spaces hold are reproduced, with Dirichlet values and
   * then with flux conditions on the sides with these numbers.
   */
  void
  check_patch_test(const Solid                     &solid,
                   const std::string               &name,
                   const unsigned int               power      = 1,
                   const std::vector<unsigned int> &flux_sides = {3, 5})
  {
    PlaneWave<3> problem(power);
    for (const bool with_fluxes : {false, true})
      {
        if (with_fluxes && flux_sides.empty())
          return;
        for (unsigned int i = 0; with_fluxes && i < flux_sides.size(); ++i)
          problem.add_flux_condition(flux_sides[i], i % 2 * 2.5);
        const auto        result = solid.solve(problem);
        const std::string title  = text(name,
                                       with_fluxes ? " with fluxes" : "",
                                       " (",
                                       result.iterations,
                                       " iterations)");
        check_at_most(result.errors.h1, 1e-9, title + ", H1 error");
        check_at_most(solid.coupling.max_jump(result.solution),
                      1e-9,
                      title + ", jump");
      }
  }

  void
  add_octants(Solid             &solid,
              const Basis       &basis,
              const unsigned int level,
              const unsigned int jump)
  {
    for (unsigned int v = 0; v < 8; ++v)
      {
        const Point<3> lower = GeometryInfo<3>::unit_cell_vertex(v) / 2;
        solid.add_box(lower,
                      lower + Point<3>(0.5, 0.5, 0.5),
                      basis,
                      level + (v + v / 2 + v / 4) % 2 * jump);
      }
  }

  void
  boxes_pass_the_patch_test()
  {
    for (const auto &[order, dual_order] : spline_pairs)
      for (const auto side : {MasterSide::automatic, MasterSide::first_listed})
        {
          const SplineBasis  basis(order, dual_order);
          const unsigned int level = basis.coarsest_level();
          if (level > 3 && (is_debug || side != MasterSide::automatic))
            continue;
          Solid solid(MPI_COMM_SELF, side);
          solid.add_box({0, 0, 0},
                        {1, 1, 1},
                        basis,
                        level + (order < 4 ? 1 : 0));
          solid.add_box({1, 0.13, -0.2}, {2, 0.9, 0.8}, basis, level);
          check_patch_test(solid,
                           text("staggered, orders ", order, ", ", dual_order),
                           order - 1,
                           {1, 0, 5});
        }

    Solid octants;
    add_octants(octants, SplineBasis(2), 2, 1);
    check_patch_test(octants, "eight boxes around a corner");

    // One side lies on three that form an L, and is partly outside.
    for (const unsigned int level : {2, 4})
      {
        Solid junction;
        junction.add_box({0, 0, 0}, {1, 1, 1}, SplineBasis(2), level);
        junction.add_box({1, 0, 0}, {1.5, 1. / 3, 0.6}, SplineBasis(3), 3);
        junction.add_box({1, 0.33333333333, 0},
                         {1.5, 1, 0.6},
                         SplineBasis(2),
                         2);
        junction.add_box({1, 0, 0.6}, {1.5, 0.45, 1}, SplineBasis(2), 3);
        check_patch_test(junction, text("junction, level ", level), 1, {1, 3});
      }

    // Neighbours whose axes are exchanged, and turned about the normal.
    for (const double angle : {numbers::PI_2, numbers::PI, 0.4})
      {
        Solid turned;
        turned.add_box({0, 0, 0}, {1, 1, 1}, SplineBasis(3), 3);
        turned.add_patch(
          Patch<3>([angle](const Point<3> &p) {
            const std::complex<double> z =
              std::polar(1., angle) * std::complex(p[0] - 0.5, p[1] - 0.5);
            return Point<3>(1 + p[2], 0.5 + z.real(), 0.5 + z.imag());
          }),
          SplineBasis(3),
          {{4, 3, 3}});
        check_patch_test(turned, text("turned by ", angle), 2, {});
      }
  }

  void
  meshes_pass_the_patch_test()
  {
    for (const Shape shape :
         {Shape::simplices, Shape::cubes, Shape::hanging_nodes})
      for (unsigned int degree = 1;
           degree <= (shape == Shape::cubes && !is_debug ? 3 : 2);
           ++degree)
        {
          const std::string name =
            text("cells ", static_cast<int>(shape), " of degree ", degree);
          const SplineBasis basis(degree + 1);
          for (const bool mesh_is_slave : {false, true})
            {
              // A level that is too low for the contact makes the box the
              // master.
              Solid solid;
              solid.add_mesh(
                {0, 0, 0}, {1, 1, 1}, shape, degree, degree == 1 ? 4 : 2);
              if (mesh_is_slave)
                solid.add_box({1, -7, -7},
                              {9, 9, 9},
                              basis,
                              basis.coarsest_level());
              else
                solid.add_box({1, -0.2, 0},
                              {2, 0.83, 1},
                              basis,
                              std::max(3U, basis.coarsest_level()));
              check_patch_test(solid,
                               name + (mesh_is_slave ? " as a slave" :
                                                       " as a master"),
                               1,
                               {1, 0, 5});
            }

          Solid meshes;
          meshes.add_mesh(
            {1, 0, 0}, {2, 1, 1}, Shape::simplices, std::min(degree, 2U), 3);
          meshes.add_mesh(
            {0, 0, 0}, {1, 1, 1}, shape, degree, degree == 1 ? 4 : 2);
          check_patch_test(meshes, name + " on tetrahedra");
        }

    Solid quadratic;
    quadratic.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::simplices, 2, 2);
    quadratic.add_box({1, 0, 0}, {2, 1, 1}, SplineBasis(3), 3);
    quadratic.add_box({0, 0, 1}, {2, 1, 2}, SplineBasis(3), 3);
    check_patch_test(quadratic, "a quadratic on two sides of a mesh", 2);

    // The contact is a polygonal ring, within the side.
    Triangulation<3> tube;
    GridGenerator::cylinder_shell(tube, 0.5, 0.2, 0.45, 7, 2);
    tube.reset_all_manifolds();
    for (const unsigned int order : {2, 3})
      {
        Solid solid;
        solid.add_mesh(tube, Shape::cubes, 1, 1);
        solid.add_box({-0.5, -0.5, -1},
                      {0.5, 0.5, 0},
                      SplineBasis(order),
                      order + 2);
        check_patch_test(solid,
                         text("a tube on a box of order ", order),
                         1,
                         {5});
      }
  }

  void
  check_rates(const std::string                                &name,
              const unsigned int                                order,
              const std::function<void(Solid &, unsigned int)> &build,
              const PlaneWave<3>                               &problem)
  {
    std::array<Norms, 2> errors;
    for (unsigned int step = 0; step < 2; ++step)
      {
        Solid solid;
        build(solid, step);
        const auto result = solid.solve(problem, {1e-11});
        errors[step]      = result.errors;
        check_at_most(result.iterations,
                      solid.triangulations.empty() ? 20 : 23,
                      name + ", iterations");
        if (solid.triangulations.empty() && order < 4)
          check_at_most(
            solid.solve(problem, {1e-11, 100, PreconditionerType::v_cycle})
              .iterations,
            13,
            name + ", iterations of the V-cycle");
      }
    check_at_most(order - std::log2(errors[0].l2 / errors[1].l2),
                  0.15,
                  name + ", lack of the L2 rate");
    check_at_most(order - 1 - std::log2(errors[0].h1 / errors[1].h1),
                  0.1,
                  name + ", lack of the H1 rate");
  }

  void
  rates_are_optimal()
  {
    PlaneWave<3> problem(0, 0.1, 1);
    problem.add_flux_condition(3);
    problem.add_flux_condition(5, 2);
    check_rates(
      "a trapezoid on a box's side",
      2,
      [](Solid &solid, const unsigned int step) {
        solid.add_box({0, 0, 0}, {1, 1, 1}, SplineBasis(2), 3 + step);
        solid.add_patch(Patch<3>([](const Point<3> &p) {
                          return Point<3>(1 + p[0],
                                          p[1] * (1 + p[2]) / 2,
                                          p[2]);
                        }),
                        SplineBasis(2),
                        {{3 + step, 3 + step, 3 + step}});
      },
      PlaneWave<3>(0, 0.1, 1));
    for (unsigned int order = 2; order <= (is_debug ? 2 : 4); ++order)
      {
        const SplineBasis basis(order);
        check_rates(
          text("boxes of order ", order),
          order,
          [&](Solid &solid, const unsigned int step) {
            const unsigned int level = std::max(3U, order) + step;
            solid.add_box({0, 0, 0}, {1, 1, 1}, basis, level);
            solid.add_box({1, 0.25, 0}, {1.7, 1, 0.75}, basis, level);
          },
          problem);
        for (const Shape shape : {Shape::simplices, Shape::cubes})
          if (order < 4)
            check_rates(
              text("cells ", static_cast<int>(shape), " and order ", order),
              order,
              [&](Solid &solid, const unsigned int step) {
                solid.add_mesh({0, 0, 0},
                               {1, 1, 1},
                               shape,
                               order - 1,
                               3,
                               step + (order == 2 && !is_debug ? 2 : 1));
                solid.add_box({1, 0, 0}, {2, 1, 1}, basis, 3 + step);
              },
              problem);
      }

    // Two layers of a pipe's quarter meet on a curved surface.
    check_rates(
      "curved patches",
      3,
      [](Solid &solid, const unsigned int step) {
        for (unsigned int layer = 0; layer < 2; ++layer)
          solid.add_patch(Patch<3>([layer](const Point<3> &p) {
                            const double r = 1 + (layer + p[0]) / 2;
                            return Point<3>(r * std::cos(p[1]),
                                            r * std::sin(p[1]),
                                            p[2]);
                          }),
                          SplineBasis(3),
                          {{3 + step, 3 + step + layer, 3 + step}});
      },
      PlaneWave<3>());
  }

  void
  check_iterations(const Solid        &solid,
                   const PlaneWave<3> &problem,
                   const std::string  &name)
  {
    check_at_most(solve(solid.coupling, problem.equation).statistics.iterations,
                  15,
                  name);
  }

  void
  iterations_are_bounded()
  {
    const PlaneWave<3> problem;
    for (unsigned int order = 2; order <= (is_debug ? 2 : 4); ++order)
      {
        // The first listed are sometimes the finer, which is the harder case.
        Solid solid(MPI_COMM_SELF, MasterSide::first_listed);
        add_octants(solid, SplineBasis(order), is_debug ? 3 : 4, 1);
        check_iterations(solid, problem, text("eight boxes of order ", order));
      }

    PlaneWave<3> jumping;
    jumping.equation.coefficient = jumping.keep([](const Point<3> &p) {
      return (p[0] < 0.5) == (p[1] < 0.5) ? 1e5 : 1.;
    });
    Solid octants;
    add_octants(octants, SplineBasis(2), 3, 2);
    check_iterations(octants, jumping, "a jumping coefficient");
    jumping.equation.coefficient =
      jumping.keep([](const Point<3> &p) { return 20 + p.square(); });
    for (unsigned int order = 2; order <= (is_debug ? 2 : 4); ++order)
      {
        Solid cube;
        add_octants(cube, SplineBasis(order), order < 4 ? 3 : 4, 1);
        check_iterations(cube,
                         jumping,
                         text("a smooth coefficient, order ", order));
      }

    Solid layers;
    layers.add_box({0, 0, 0}, {1, 1, 1}, SplineBasis(2), 4);
    layers.add_box({0, 0, 1}, {1, 1, 1.01}, SplineBasis(2), 4);
    layers.add_box({0, 0, 1.01}, {1, 1, 5}, SplineBasis(2), 5);
    check_iterations(layers, problem, "a thin layer");
  }

  void
  bad_input_is_refused()
  {
    const auto refuses = [](const std::function<void(Solid &)> &build,
                            const std::string                  &part,
                            const MasterSide side = MasterSide::automatic) {
      Solid solid(MPI_COMM_SELF, side);
      build(solid);
      check_refuses([&] { solid.solve(PlaneWave<3>()); }, part);
    };
    const SplineBasis basis;
    for (const bool is_mesh : {false, true})
      for (const auto &[start, part] : {std::pair(0.7, "overlap"),
                                        {1 - 1e-5, "overlap"},
                                        {1 + 1e-5, "gap"}})
        refuses(
          [&, start = start](Solid &solid) {
            solid.add_box({0, 0, 0}, {1, 1, 1}, basis, 2);
            if (is_mesh)
              solid.add_mesh(
                {start, 0.2, 0.2}, {2, 0.8, 0.8}, Shape::simplices, 1, 2);
            else
              solid.add_box({start, 0.2, 0.2}, {2, 0.8, 0.8}, basis, 2);
          },
          part);
    refuses(
      [&](Solid &solid) {
        solid.add_mesh({0, 0, 0}, {1, 1, 1}, Shape::cubes, 1, 2);
        solid.add_box({0.4, 0.4, 0.4}, {0.6, 0.6, 0.6}, basis, 2);
      },
      "overlap");
    refuses(
      [&](Solid &solid) {
        solid.add_mesh({1, 0.4, 0.4}, {2, 0.5, 0.5}, Shape::cubes, 1, 3);
        solid.add_box({0, 0, 0}, {1, 1, 1}, basis, 2);
      },
      "too small for its slave",
      MasterSide::first_listed);
    refuses(
      [](Solid &solid) {
        solid.add_box({0, 0, 0}, {1, 1, 1}, DaubechiesBasis(), 4);
      },
      "Use splines");

    // Boxes that share only an edge are not joined.
    Solid apart;
    apart.add_box({0, 0, 0}, {1, 1, 1}, basis, 2);
    apart.add_box({1, 1, 0}, {2, 2, 1}, basis, 2);
    check_patch_test(apart, "boxes on an edge");
    PlaneWave<3> floating;
    for (unsigned int side = 0; side < 6; ++side)
      floating.add_flux_condition(side);
    check_refuses([&] { apart.solve(floating); }, "Nothing fixes");
  }
} // namespace

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  return run_checks({{"patch test on boxes", boxes_pass_the_patch_test},
                     {"patch test with meshes", meshes_pass_the_patch_test},
                     {"rates", rates_are_optimal},
                     {"iterations", iterations_are_bounded},
                     {"bad input", bad_input_is_refused}});
}
