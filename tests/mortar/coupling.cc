// The patch test and the optimal rate for every kind of side, layout and
// equation; and the input that must be refused.

#include <deal.II/base/mpi.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/solver_control.h>

#include "cases.h"

void
finite_element_sides()
{
  for (const auto &kind :
       std::vector<std::pair<Cells, unsigned int>>{{Cells::triangles, 1},
                                                   {Cells::triangles, 2},
                                                   {Cells::quadrilaterals, 1},
                                                   {Cells::quadrilaterals, 3},
                                                   {Cells::hanging_nodes, 2}})
    {
      const Cells        cells  = kind.first;
      const unsigned int degree = kind.second;
      const std::string  name = text("cells ", int(cells), " degree ", degree);
      check_case(
        name + " and a box", [&](Patchwork &domain, const unsigned int r) {
          domain.add_space(box(0.5, 0, 1, 1), SplineBasis(degree + 1), 4 + r);
          domain.add_mesh(box(0, 0, 0.5, 1), cells, degree, 5 << r, 11 << r);
          return degree + 1;
        });
      check_case(
        name + " and two more meshes",
        [&](Patchwork &domain, const unsigned int r) {
          domain.add_mesh(box(0, 0, 0.5, 1), cells, degree, 5 << r, 11 << r);
          domain.add_mesh(box(0.5, 0, 1, 0.37),
                          Cells::quadrilaterals,
                          degree,
                          4 << r,
                          5 << r);
          domain.add_mesh(box(0.5, 0.37, 1, 1), cells, degree, 7 << r, 6 << r);
          return degree + 1;
        });
      // A softer mesh is the slave of the wavelets.
      check_rates(
        name + " as slave", [&](Patchwork &domain, const unsigned int r) {
          static const Lambda<2> stiffness(
            [](const Point<2> &p) { return p[0] < 0.5 ? 1 : 100; });
          domain.coupling =
            MortarCoupling<2>({MasterSide::automatic, &stiffness});
          domain.add_space(box(0.5, 0, 1, 1), SplineBasis(degree + 1), 4 + r);
          domain.add_mesh(box(0, 0, 0.5, 1), cells, degree, 5 << r, 11 << r);
          return degree + 1;
        });
    }

  for (const auto &[order, dual] : spline_pairs)
    check_patch_test(
      text("uneven P1 nodes against (", order, ",", dual, ")"),
      [basis = SplineBasis(order, dual)](Patchwork &domain, unsigned int) {
        domain.add_mesh(box(0, 0, 0.5, 1), Cells::triangles, 1, 3, 151);
        domain.add_space(box(0.5, 0, 1, 1), basis, 4);
        domain.add_mesh(box(1, 0, 1.5, 1), Cells::triangles, 1, 3, 3);
        return 2;
      });
}

void
layouts()
{
  for (unsigned int order = 2; order <= 4; ++order)
    {
      const SplineBasis basis(order);
      const auto        name = [&](const char *layout) {
        return text(layout, ", order ", order);
      };
      check_case(name("T-junctions"),
                 [&](Patchwork &domain, const unsigned int r) {
                   domain.add_space(box(0, 0, 0.5, 0.3), basis, 4 + r);
                   domain.add_space(box(0.5, 0, 1, 1), basis, 4 + r);
                   domain.add_space(box(0, 0.3, 0.5, 1),
                                    SplineBasis(order, basis.dual_order() + 2),
                                    5 + r);
                   return order;
                 });
      check_case(name("staggered"),
                 [&](Patchwork &domain, const unsigned int r) {
                   domain.add_space(box(0, 0, 1, 1), basis, 4 + r);
                   domain.add_space(box(1, 0.41, 2, 1.41), basis, 4 + r);
                   domain.add_mesh(box(-1, -0.33, 0, 0.71),
                                   Cells::quadrilaterals,
                                   order - 1,
                                   7 << r,
                                   9 << r);
                   return order;
                 });
      check_case(name("thin layer"),
                 [&](Patchwork &domain, const unsigned int r) {
                   domain.add_space(box(0, 0, 4, 1), basis, 6 + r, 4 + r);
                   domain.add_space(box(0, 1, 4, 1.01), basis, 7 + r, 4);
                   domain.add_space(box(0, 1.01, 4, 1.5), basis, 5 + r, 4 + r);
                   return order;
                 });

      const Builder rounded = [&](Patchwork &domain, const unsigned int r) {
        const auto off = [](const double x) {
          return x + 0.5e-8 * random_number();
        };
        domain.add_space(box(0, 0, off(0.5), off(0.3)), basis, 4 + r);
        domain.add_space(box(off(0.5), off(0), 1, off(1)), basis, 4 + r);
        domain.add_mesh(box(off(0), off(0.3), off(0.5), 1),
                        Cells::quadrilaterals,
                        order - 1,
                        8 << r,
                        8 << r);
        return order;
      };
      check_patch_test(name("rounded coordinates"), rounded, {}, {}, {}, 1e-8);
      if (order < 4)
        check_rates(name("rounded coordinates"), rounded);
    }
}

void
random_layouts()
{
  for (unsigned int trial = 0; trial < (is_debug ? 4 : 60); ++trial)
    {
      // Cut the square at random, and leave some of the pieces out.
      std::vector<BoundingBox<2>> pieces = {box(0, 0, 1, 1)};
      for (unsigned int cut = random_integer(1, 6); cut > 0; --cut)
        {
          BoundingBox<2> &piece = pieces[random_integer(0, pieces.size() - 1)];
          BoundingBox<2>  rest  = piece;
          const unsigned int d =
            piece.side_length(0) > piece.side_length(1) ? 0 : 1;
          const double position =
            piece.lower_bound(d) +
            piece.side_length(d) *
              (trial % 2 == 0 ? 0.5 : random_integer(3, 7) / 10.);
          piece.get_boundary_points().second[d] =
            rest.get_boundary_points().first[d] = position;
          pieces.push_back(rest);
        }
      if (trial % 3 == 0)
        pieces.pop_back();

      Patchwork domain;
      for (const auto &piece : pieces)
        if (const auto [order, dual] = spline_pairs[random_integer(0, 4)];
            random_integer(0, 3) > 0)
          domain.add_space(piece,
                           SplineBasis(order, dual),
                           random_integer(5, 7),
                           random_integer(5, 6));
        else
          domain.add_mesh(piece,
                          Cells(random_integer(0, 2)),
                          random_integer(1, 2),
                          random_integer(15, 25),
                          random_integer(15, 25));
      check_at_most(domain.solve(Manufactured(linear)).errors.max,
                    1e-9,
                    text("random layout ", trial));
    }
}

Patch<2>
sector(const double inner,
       const double outer,
       const double from,
       const double to)
{
  const auto at = [](const double r, const double angle) {
    return Point<2>(r * std::cos(angle), r * std::sin(angle));
  };
  return {{{at(inner, from), at(outer, from), at(inner, to), at(outer, to)}},
          PolarManifold<2>()};
}

void
mapped_patches()
{
  for (unsigned int order = 2; order <= 4; ++order)
    {
      const SplineBasis basis(order);
      const auto        name = [&](const char *layout) {
        return text(layout, ", order ", order);
      };
      check_case(name("sheared blocks"),
                 [&](Patchwork &domain, const unsigned int r) {
                   // The second runs the other way along the interface.
                   domain.add_space({{{{0, 0}, {1, 0}, {0.4, 1}, {1.4, 1}}},
                                     FlatManifold<2>()},
                                    basis,
                                    4 + r);
                   domain.add_space({{{{2, 1.2}, {1.4, 1}, {2, -0.1}, {1, 0}}},
                                     FlatManifold<2>()},
                                    basis,
                                    5 + r);
                   return order;
                 });
      check_case(
        name("sectors and a mesh"),
        [&](Patchwork &domain, const unsigned int r) {
          domain.add_space(sector(1, 2, 0, 0.7), basis, 4 + r);
          domain.add_space(sector(1, 2, 0.7, 1.6), basis, 5 + r, 4 + r);
          domain.add_mesh(
            box(1, -1, 2, 0), Cells::quadrilaterals, order - 1, 7 << r, 6 << r);
          return order;
        });
      check_case(name("closed ring"),
                 [&](Patchwork &domain, const unsigned int r) {
                   domain.add_space(Patch<2>([](const Point<2> &p) {
                                      return (1 + p[0]) *
                                             Point<2>(std::cos(2 * pi * p[1]),
                                                      std::sin(2 * pi * p[1]));
                                    }),
                                    basis,
                                    4 + r,
                                    6 + r);
                   return order;
                 });
      // On a curved interface the flux of a linear function is no polynomial.
      check_rates(name("curved interface"),
                  [&](Patchwork &domain, const unsigned int r) {
                    domain.add_space(sector(1, 1.5, 0, 1), basis, 4 + r);
                    domain.add_space(sector(1.5, 2, 0, 0.6), basis, 4 + r);
                    domain.add_space(sector(1.5, 2, 0.6, 1), basis, 4 + r);
                    return order;
                  });
    }
  check_rates("a polygon against a curve",
              [](Patchwork &domain, const unsigned int r) {
                domain.add_mesh(
                  sector(1, 1.5, 0, 1), Cells::triangles, 1, 7 << r, 13 << r);
                domain.add_space(sector(1.5, 2, 0, 1), SplineBasis(2), 4 + r);
                return 2;
              });
}

void
equations()
{
  for (unsigned int order = 2; order <= 4; ++order)
    {
      const Builder build = [&](Patchwork &domain, const unsigned int r) {
        domain.add_mesh(
          box(0, 0, 0.5, 1), Cells::quadrilaterals, order - 1, 5 << r, 11 << r);
        domain.add_space(box(0.5, 0, 1, 0.6), SplineBasis(order), 4 + r);
        domain.add_space(box(0.5, 0.6, 1.3, 1), SplineBasis(order), 4 + r);
        return order;
      };
      const auto name = [&](const char *equation) {
        return text(equation, ", order ", order);
      };
      const Conditions mixed = [](Manufactured &problem) {
        problem.add_flux_condition(1, {1, 0});
        problem.add_flux_condition(2, {0, -1}, 3);
      };
      const Conditions neumann = [](Manufactured &problem) {
        for (unsigned int id = 0; id < 4; ++id)
          problem.add_flux_condition(id,
                                     (id % 2 == 0 ? -1 : 1) *
                                       Point<2>::unit_vector(id / 2));
      };
      const Formula constant = [](const Jet &, const Jet &) { return Jet(2); };
      const Formula slope    = [](const Jet &x, const Jet &y) {
        return 1 + x + 2 * y;
      };

      check_case(name("Neumann and Robin"), build, mixed, constant);
      check_case(name("reaction and Neumann only"), build, neumann, {}, slope);
      // Order 2 has constant multipliers on a mesh and where a side is partial.
      if (order > 2)
        check_patch_test(name("linear coefficient"), build, mixed, slope);
      check_rates(
        name("smooth coefficient"),
        build,
        mixed,
        [](const Jet &x, const Jet &y) { return 2 + sin(3 * x * y); },
        slope);

      // The flux is continuous across the jump.
      const Formula jump = [](const Jet &x, const Jet &) {
        return Jet(x.value < 0.5 ? 1e-6 : 1);
      };
      const Manufactured layered(
        [](const Jet &x, const Jet &y) {
          return y + (x - 0.5) * (x.value < 0.5 ? 1 : 1e-6);
        },
        jump);
      const Manufactured curved(
        [](const Jet &x, const Jet &y) {
          return sin(2 * y) * (1 + sin(x - 0.5) * (x.value < 0.5 ? 1 : 1e-6));
        },
        jump);
      std::array<Patchwork, 2> domains;
      build(domains[0], 0);
      build(domains[1], 1);
      check_at_most(domains[0].solve(layered).errors.max,
                    1e-9,
                    name("patch test: jumping coefficient"));
      check_at_most(order - std::log2(domains[0].solve(curved).errors.l2 /
                                      domains[1].solve(curved).errors.l2),
                    0.2,
                    name("missing rate: jumping coefficient"));

      // Dirichlet data count only on the boundary.
      Manufactured problem(linear);
      problem.equation.dirichlet_values = problem.keep([](const Point<2> &p) {
        return evaluate(linear, p).value + (p[0] > 1e-9 && p[0] < 1 - 1e-9 &&
                                                p[1] > 1e-9 && p[1] < 1 - 1e-9 ?
                                              100 :
                                              0);
      });
      check_at_most(domains[0].solve(problem).errors.max,
                    1e-9,
                    name("patch test: data that differ inside"));
    }
}

void
bad_input()
{
  const auto solve_on = [](const std::vector<BoundingBox<2>> &boxes,
                           const Conditions                  &change = {},
                           const unsigned int                 level  = 4) {
    return [=] {
      Patchwork domain;
      for (const auto &shape : boxes)
        domain.add_space(shape, SplineBasis(2), level);
      Manufactured problem(linear);
      if (change)
        change(problem);
      domain.solve(problem);
    };
  };
  const auto square = box(0, 0, 1, 1);
  for (const auto &other : {square,
                            box(0.9, 0, 2, 1),
                            box(0.2, 0.2, 0.4, 0.4),
                            box(-1, -1, 2, 2),
                            box(0.1, -5, 0.2, 9),
                            box(1 - 1e-5, 0.1, 2, 0.9),
                            box(0.9, 0.9, 2, 2)})
    check_refuses(solve_on({square, other}), "overlap");
  for (const double gap : {1e-6, 1e-3})
    check_refuses(solve_on({square, box(1 + gap, 0.3, 2, 1.2)}), "gap of");
  for (const auto &apart : {box(1.05, 0, 2, 1), box(1, 1, 2, 2)})
    solve_on({square, apart})();
  solve_on({square, box(1, 0, 1.0001, 1), box(1.0001, 0, 2, 1)})();

  check_refuses(solve_on({}), "no subdomain");
  check_refuses(solve_on({square, box(1, 0.999, 2, 2)}), "too short");
  check_refuses(solve_on({square},
                         [](Manufactured &p) { p.add_flux_condition(7, {}); }),
                "boundary id 7");
  check_refuses(
    solve_on(
      {square},
      [](Manufactured &p) {
        p.equation.flux_conditions = {{0, {}}, {1, {}}, {2, {}}, {3, {}}};
      }),
    "Nothing fixes");
  check_refuses(solve_on({square},
                         [](Manufactured &p) {
                           p.add_flux_condition(0, {}, -1);
                         }),
                "Robin coefficient");
  check_refuses(solve_on({square},
                         [](Manufactured &p) {
                           p.equation.coefficient = p.exact;
                         }),
                "'Coefficient' is -");
  check_refuses(solve_on({square},
                         [](Manufactured &p) {
                           p.equation.right_hand_side =
                             p.keep([](const Point<2> &x) {
                               return std::sqrt(x[0] - 0.5);
                             });
                         }),
                "'Right hand side' is nan");

  Patchwork domain;
  domain.add_mesh(box(0.3, 0.3, 0.6, 0.6), Cells::triangles, 1, 4, 4);
  check_refuses(
    [&] {
      point_value(domain.coupling,
                  Vector<double>(domain.coupling.n_dofs()),
                  {0.7, 0.5});
    },
    "outside");
  domain.add_space(square, SplineBasis(2), 4);
  check_refuses([&] { domain.solve(Manufactured(linear)); }, "overlap");

  // A solver that fails leaves no result.
  Patchwork fine;
  fine.add_space(square, SplineBasis(2), 6);
  bool has_failed = false;
  try
    {
      solve(fine.coupling,
            Manufactured(smooth).equation,
            {1e-10, 2, PreconditionerType::v_cycle});
    }
  catch (const SolverControl::NoConvergence &)
    {
      has_failed = true;
    }
  check(has_failed, "two iterations are too few");
}

int
main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  return run_checks({{"finite element sides", finite_element_sides},
                     {"layouts", layouts},
                     {"random layouts", random_layouts},
                     {"mapped patches", mapped_patches},
                     {"equations", equations},
                     {"bad input", bad_input}});
}
