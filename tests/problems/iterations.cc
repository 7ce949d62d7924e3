// The number of CG iterations to 1e-10 stays bounded: in the level, in level
// jumps, in the number of subdomains, with meshes, and across coefficient
// jumps. Each bound is at most a quarter above the largest count that it
// guards.

#include <deal.II/base/mpi.h>

#include "../patchwork.h"

/** Rough data on a zero boundary, so that no error component starts small. */
unsigned int
iterations(const Patchwork         &domain,
           const Formula           &coefficient = {},
           const PreconditionerType type        = PreconditionerType::v_cycle)
{
  Manufactured problem(linear, coefficient);
  problem.equation.dirichlet_values = nullptr;
  problem.equation.right_hand_side  = problem.keep(
    [](const Point<2> &p) { return 1 + 20 * std::sin(1e4 * p[0] * p[1]); });
  return solve(domain.coupling, problem.equation, {1e-10, 1000, type})
    .statistics.iterations;
}

void
add_grid(Patchwork                                                     &domain,
         const unsigned int                                             nx,
         const unsigned int                                             ny,
         const SplineBasis                                             &basis,
         const std::function<unsigned int(unsigned int, unsigned int)> &level)
{
  for (unsigned int j = 0; j < ny; ++j)
    for (unsigned int i = 0; i < nx; ++i)
      domain.add_space(
        box(1. * i / nx, 1. * j / ny, (i + 1.) / nx, (j + 1.) / ny),
        basis,
        level(i, j));
}

const std::vector<MasterSide> master_sides = {MasterSide::automatic,
                                              MasterSide::first_listed};

void
boxes()
{
  for (const auto &[order, dual] : spline_pairs)
    for (const MasterSide master : master_sides)
      for (const auto &[nx, ny, lowest, jump] :
           std::vector<std::array<unsigned int, 4>>{{{1, 1, 6, 0}},
                                                    {{2, 2, 4, 1}},
                                                    {{3, 3, 4, 3}},
                                                    {{2, 2, 7, 3}},
                                                    {{2, 1, 10, 0}},
                                                    {{8, 8, 5, 0}},
                                                    {{8, 8, 4, 3}},
                                                    {{8, 1, 6, 2}}})
        if (nx * ny << 2 * (lowest + jump) <=
            (is_debug                                ? 5000U :
             dual == SplineBasis(order).dual_order() ? 5000000U :
                                                       200000U))
          {
            Patchwork domain(master);
            add_grid(domain,
                     nx,
                     ny,
                     SplineBasis(order, dual),
                     [lowest = lowest, jump = jump](const auto i,
                                                    const auto j) {
                       return lowest + (i + j) % 2 * jump;
                     });
            check_at_most(iterations(domain),
                          nx * ny == 1 ? (order < 4 ? 7 : 11) :
                          nx != ny     ? 14 :
                          order == 3   ? 10 :
                                         12,
                          text(nx,
                               "x",
                               ny,
                               " level ",
                               lowest,
                               "+",
                               jump,
                               " (",
                               order,
                               ",",
                               dual,
                               ") master ",
                               int(master)));
          }
}

void
awkward_boxes()
{
  const unsigned int level = is_debug ? 5 : 8;
  for (unsigned int order = 2; order <= 4; ++order)
    for (const MasterSide master : master_sides)
      {
        const SplineBasis basis(order);
        const auto        check_layout =
          [&](
            const std::string &name,
            const unsigned int bound,
            const std::vector<
              std::pair<BoundingBox<2>, std::array<unsigned int, 2>>> &parts) {
            Patchwork domain(master);
            for (const auto &[shape, levels] : parts)
              domain.add_space(shape, basis, levels[0], levels[1]);
            check_at_most(
              iterations(domain),
              bound,
              text(name, ", order ", order, " master ", int(master)));
          };
        check_layout("T-junction",
                     order < 4 ? 12 : 18,
                     {{box(0, 0, 0.5, 0.3), {{level, level}}},
                      {box(0.5, 0, 1, 1), {{level, level}}},
                      {box(0, 0.3, 0.5, 1), {{level - 1, level}}}});
        check_layout("staggered",
                     order < 4 ? 14 : 20,
                     {{box(0, 0, 1, 1), {{level, level}}},
                      {box(1, 0.43, 2, 1.43), {{level, level}}}});
        check_layout("thin layer",
                     order < 4 ? 20 : 11,
                     {{box(0, 0, 1, 1), {{level, level}}},
                      {box(0, 1, 1, 1.01), {{level + 1, 4}}},
                      {box(0, 1.01, 1, 2), {{level, level}}}});
        check_layout("coarse thin layer",
                     13,
                     {{box(0, 0, 1, 1), {{5, 5}}},
                      {box(0, 1, 1, 1.001), {{5, 4}}},
                      {box(0, 1.001, 1, 2), {{6, 6}}}});
        check_layout("flat cells",
                     order < 3 ? 11 : 15,
                     {{box(0, 0, 50, 1), {{level, level}}},
                      {box(50, 0, 51, 1), {{level, level}}}});
      }
}

void
meshes()
{
  for (const auto &[n, level, bound] :
       std::vector<std::array<unsigned int, 3>>{{{24, 5, 19}},
                                                {{120, 4, 21}},
                                                {{120, 7, 34}},
                                                {{30, 9, 18}},
                                                {{400, 9, 31}}})
    for (unsigned int order = 2;
         order <= 4 && (!is_debug || (level < 7 && n < 30));
         ++order)
      for (const auto &[cells, degree] : {std::pair(Cells::triangles, 1U),
                                          {Cells::triangles, 2},
                                          {Cells::hanging_nodes, 3}})
        if (n < 400 || degree == 1)
          {
            Patchwork domain;
            domain.add_mesh(
              box(0, 0, 0.5, 1), cells, degree, n / degree / 2 + 5, n / degree);
            domain.add_space(box(0.5, 0, 1, 1), SplineBasis(order), level);
            check_at_most(iterations(domain),
                          bound,
                          text("mesh ",
                               n,
                               " degree ",
                               degree,
                               ", level ",
                               level,
                               " order ",
                               order));
          }

  Patchwork two_meshes;
  two_meshes.add_mesh(box(0, 0, 0.5, 1), Cells::triangles, 1, 60, 110);
  two_meshes.add_mesh(box(0.5, 0, 1, 1), Cells::quadrilaterals, 2, 20, 37);
  check_at_most(iterations(two_meshes), 15, "two meshes");
}

void
coefficients()
{
  const unsigned int level = is_debug ? 4 : 7;
  for (unsigned int order = 2; order <= 4; ++order)
    {
      for (const double jump : {1e-6, 1e-2, 0.3, 5., 30., 1e6})
        for (const bool mesh_in_the_middle : {false, true})
          {
            if (is_debug && jump != 1e6)
              continue;
            // The middle one of nine floats.
            Patchwork domain;
            for (unsigned int j = 0; j < 3; ++j)
              for (unsigned int i = 0; i < 3; ++i)
                if (i == 1 && j == 1 && mesh_in_the_middle)
                  domain.add_mesh(box(1, 1, 2, 2),
                                  Cells::triangles,
                                  1,
                                  is_debug ? 20 : 130,
                                  is_debug ? 20 : 150);
                else
                  domain.add_space(box(i, j, i + 1, j + 1),
                                   SplineBasis(order),
                                   level - (i + j) % 2 * (is_debug ? 0 : 1));
            check_at_most(iterations(domain,
                                     [jump](const Jet &x, const Jet &y) {
                                       return Jet(
                                         std::abs(x.value - 1.5) < 0.5 &&
                                             std::abs(y.value - 1.5) < 0.5 ?
                                           jump :
                                           1);
                                     }),
                          mesh_in_the_middle ? 30 :
                          order == 3         ? 11 :
                                               13,
                          text("inclusion ",
                               jump,
                               mesh_in_the_middle ? " mesh" : " box",
                               ", order ",
                               order));
          }

      Patchwork domain;
      add_grid(domain, 4, 4, SplineBasis(order), [&](auto, auto) {
        return random_integer(4, level);
      });
      check_at_most(iterations(domain,
                               [](const Jet &x, const Jet &y) {
                                 return Jet(
                                   (int(4 * x.value) + int(4 * y.value)) % 2 ==
                                       0 ?
                                     1e6 :
                                     1);
                               }),
                    13,
                    text("chequerboard, order ", order));
      check_at_most(iterations(domain,
                               [](const Jet &x, const Jet &y) {
                                 return exp(3 * sin(9 * x) * sin(7 * y));
                               }),
                    12,
                    text("smooth coefficient, order ", order));

      // This one is scaled out of the smoother, which must cost little.
      Patchwork fine;
      add_grid(fine, 2, 1, SplineBasis(order), [](const auto i, auto) {
        return 7 + i;
      });
      check_at_most(
        1. * iterations(fine,
                        [](const Jet &x, const Jet &y) {
                          return exp(x + y * y * 0.25);
                        }) -
          iterations(fine, [](const Jet &, const Jet &) { return Jet(1); }),
        1,
        text("more iterations for a slow change, order ", order));
    }
}

void
other_preconditioners()
{
  for (const auto type :
       {PreconditionerType::bpx, PreconditionerType::wavelet_scaling})
    for (unsigned int order = 2; order <= 4; ++order)
      {
        // Without a working preconditioner, two more levels take four times as
        // many.
        std::vector<double> counts;
        for (const unsigned int level :
             is_debug ? std::vector{4U} : std::vector{6U, 8U})
          {
            Patchwork domain;
            add_grid(domain,
                     2,
                     2,
                     SplineBasis(order),
                     [level](const auto i, const auto j) {
                       return level + (i + j) % 2;
                     });
            std::cout << counts.emplace_back(iterations(domain, {}, type))
                      << " iterations" << std::endl;
          }
        if (!is_debug)
          check_at_most(
            counts[1] / counts[0],
            1.4,
            text("growth of preconditioner ", int(type), ", order ", order));

        Patchwork domain;
        domain.add_mesh(box(0, 0, 0.5, 1), Cells::triangles, 1, 10, 21);
        domain.add_space(box(0.5, 0, 1, 1), SplineBasis(order), 7);
        const Manufactured problem(linear);
        check_at_most(domain.solve(problem, {1e-13, 1000, type}).errors.max,
                      1e-9,
                      text("patch test with preconditioner ",
                           int(type),
                           ", order ",
                           order));
      }
}

void
bpx_on_meshes()
{
  std::vector<double> counts;
  for (const unsigned int level : {is_debug ? 3 : 5, is_debug ? 4 : 7})
    {
      Patchwork         domain;
      Triangulation<2> &triangulation = domain.triangulations.emplace_back();
      GridGenerator::subdivided_hyper_rectangle(triangulation,
                                                {1, 2},
                                                {0, 0},
                                                {0.5, 1});
      triangulation.refine_global(level - 2);
      for (const auto &cell : triangulation.active_cell_iterators())
        if (cell->center()[1] < 0.25)
          cell->set_refine_flag();
      triangulation.execute_coarsening_and_refinement();
      domain.add_mesh(triangulation, FE_Q<2>(2));
      domain.add_space(box(0.5, 0, 1, 1), SplineBasis(3), level);
      const Outcome outcome = domain.solve(
        Manufactured(linear),
        {1e-12, 1000, PreconditionerType::v_cycle, MeshPreconditioner::bpx});
      check_at_most(outcome.errors.max, 1e-9, "patch test with BPX on a mesh");
      std::cout << counts.emplace_back(outcome.iterations) << " iterations"
                << std::endl;
    }
  check_at_most(counts[1] / counts[0], 1.6, "growth of BPX on a mesh");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"boxes", boxes},
                     {"awkward boxes", awkward_boxes},
                     {"meshes", meshes},
                     {"coefficients", coefficients},
                     {"other preconditioners", other_preconditioners},
                     {"BPX on meshes", bpx_on_meshes}});
}
