// The hat wavelets: their numbering, the transform against the formulas of Seo
// et al. and against the functions' definition, and a step of adaptation.

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

#include "cases.h"

namespace
{
  using Kind = HatSpace::Kind;

  void
  check_five_by_five()
  {
    const HatSpace space(unit_square, 2, {1, 1});
    check(space.n_dofs() == 25, "the number of functions");
    for (unsigned int i = 0; i < 25; ++i)
      check(space.get_wavelet(i).kind == (i < 9  ? Kind::scaling :
                                          i < 15 ? Kind::horizontal :
                                          i < 21 ? Kind::vertical :
                                                   Kind::diagonal) &&
              space.get_wavelet(i).level == 1,
            text("the kind of function ", i));

    const Vector<double> u = random_vector(25);
    const auto s  = [&](const int k, const int l) { return u[3 * l + k]; };
    const auto d1 = [&](const int k, const int l) { return u[9 + 2 * l + k]; };
    const auto d2 = [&](const int k, const int l) { return u[15 + 3 * l + k]; };
    const auto d3 = [&](const int k, const int l) { return u[21 + 2 * l + k]; };
    Vector<double> values;
    HatTransform(space).inverse(values, u);
    for (const auto &[node, expected] :
         {std::pair(13, s(1, 1)),
          {14, d1(1, 1) + (s(1, 1) + s(2, 1)) / 2},
          {18, d2(1, 1) + (s(1, 1) + s(1, 2)) / 2},
          {17,
           d3(0, 1) + (d2(0, 1) + d2(1, 1) + d1(0, 2) + d1(0, 1)) / 2 +
             (s(0, 1) + s(1, 1) + s(0, 2) + s(1, 2)) / 4}})
      check_at_most(std::abs(values[node - 1] - expected),
                    1e-15,
                    text("the paper's node ", node));
  }

  void
  check_random_trees()
  {
    for (const unsigned int n : {1, 2, 3})
      {
        // The coarsest cells are 1 by 1/2.
        const BoundingBox<2> box = rectangle({-1, 2}, {2, 3});
        HatSpace             space(box, 6, {n, 0, {{3, 2}}});
        for (unsigned int step = 0; step < 5; ++step)
          space = space.adapt(random_vector(space.n_dofs()), {0.8, 0.6});
        check(space.get_triangulation().n_levels() > 4 &&
                space.n_dofs() < 12000 * n,
              "the tree is deep and sparse");

        const Vector<double> u             = random_vector(space.n_dofs());
        const auto           by_definition = [&](const Point<2>    &point,
                                       const unsigned int component) {
          double sum = 0;
          for (unsigned int i = 0; i < u.size(); ++i)
            if (const auto wavelet = space.get_wavelet(i);
                wavelet.component == component)
              {
                double term = u[i];
                for (unsigned int d = 0; d < 2; ++d)
                  {
                    const int is_psi =
                      (static_cast<int>(wavelet.kind) >> d) % 2;
                    const double width =
                      std::exp2(-1. * (wavelet.level + d + is_psi));
                    term *= std::max(0.,
                                     1 - std::abs(point[d] - wavelet.node[d]) /
                                           width);
                  }
                sum += term;
              }
          return sum;
        };
        const HatFunction function(space, u);
        double            error = 0;
        for (unsigned int k = 0; k < 20; ++k)
          {
            const Point<2> point =
              box.unit_to_real({random_number(0, 1), random_number(0, 1)});
            const Point<2> next = point + Point<2>(1e-7, 0);
            error               = worse_of(error,
                             std::abs(function.value(point, k % n) -
                                      by_definition(point, k % n)));
            check(std::abs(function.gradient(point, k % n)[0] -
                           (function.value(next, k % n) -
                            function.value(point, k % n)) /
                             1e-7) < 1e-6,
                  "the gradient");
          }
        check_at_most(error, 1e-13, "the sum of the wavelets");
        check_at_most(max_difference(interpolant(space, function), u),
                      1e-13,
                      "the interpolant of a member");

        const HatTransform   transform(space);
        const Vector<double> loads = random_vector(u.size());
        Vector<double>       values;
        Vector<double>       wavelet_loads;
        transform.inverse(values, u);
        transform.inverse_transpose(wavelet_loads, loads);
        check_at_most(std::abs(loads * values - wavelet_loads * u),
                      1e-10,
                      "the transpose");
        transform.forward(values, values);
        check_at_most(max_difference(values, u), 1e-13, "the round trip");

        // With a tiny lower threshold the spaces are nested.
        Vector<double> carried = u;
        const HatSpace finer   = space.adapt(u, {0.9, 1e-300}, &carried);
        check(finer.n_dofs() > space.n_dofs(), "wavelets are added");
        check_at_most(max_difference(interpolant(finer, function), carried),
                      1e-13,
                      "the coefficients that are carried along");
        check_at_most(std::abs(carried.l1_norm() - u.l1_norm()),
                      1e-9,
                      "the new coefficients");
      }
  }

  std::size_t
  count(const HatSpace    &space,
        const unsigned int level,
        const unsigned int component)
  {
    std::size_t found = 0;
    for (unsigned int i = 0; i < space.n_dofs(); ++i)
      {
        const auto wavelet = space.get_wavelet(i);
        found += wavelet.kind != Kind::scaling && wavelet.level == level &&
                 wavelet.component == component;
      }
    return found;
  }

  void
  check_thresholds()
  {
    const HatSpace start(unit_square, 6, {2, 2});
    Vector<double> sizes(start.n_dofs());
    const auto     set = [&](const HatSpace &space,
                         const double    usual,
                         const Point<2> &node,
                         const double    special) {
      sizes.reinit(space.n_dofs());
      for (unsigned int i = 0; i < sizes.size(); ++i)
        sizes[i] = space.get_wavelet(i).node == node &&
                       space.get_wavelet(i).component == 1 ?
                         special :
                         usual;
    };

    set(start, 0.5, {0.375, 0.375}, 0.5);
    check(start.adapt(sizes, {1, 0.1}).n_dofs() == start.n_dofs(),
          "wavelets between the thresholds stay");
    set(start, 0.5, {0.375, 0.375}, -2);
    const HatSpace added = start.adapt(sizes, {1, 0.1});
    // Four centres and the four edges between them.
    check(count(added, 3, 1) == 8 && added.n_dofs() == start.n_dofs() + 8,
          "the children, in one component");
    set(start, 0.01, {0.375, 0.375}, 0.5);
    const HatSpace dropped = start.adapt(sizes, {1, 0.1});
    check(count(dropped, 2, 0) == 0 && count(dropped, 2, 1) == 1,
          "small wavelets are dropped");

    // On the second level, the paper's thresholds are a half and a quarter.
    for (const auto &[node, size, gains] :
         {std::tuple(Point<2>(0.3125, 0.375), 0.6, true),
          {{0.3125, 0.375}, 0.4, false},
          {{0.3125, 0.3125}, 0.3, true},
          {{0.3125, 0.3125}, 0.2, false}})
      {
        set(added, 0.15, node, size);
        check((count(added.adapt(sizes, {1, 0.1, 2}), 4, 1) > 0) == gains,
              text("the decay at ", node, " for the size ", size));
        check(count(added.adapt(sizes, {1, 0.1}), 4, 1) == 0, "no decay");
      }

    const VectorField bilinear(
      [](const Point<2> &p) { return Point<2>(p[0] * p[1], 1 - p[0]); });
    HatSpace       space = start.complete();
    Vector<double> u     = interpolant(space, bilinear);
    check(space.n_dofs() == 2 * 65 * 65, "the complete space");
    for (unsigned int step = 0; step < 4; ++step)
      space = space.adapt(u, {1e-6}, &u);
    check(space.n_dofs() == 50 &&
            space.get_triangulation().n_active_cells() == 16,
          "a bilinear function needs no wavelets");
    check_at_most(max_difference(u, interpolant(space, bilinear)),
                  1e-15,
                  "what remains of it");
  }

  void
  check_wrong_input()
  {
    const HatSpace       space(unit_square, 20, {1, 1});
    const Vector<double> zero(space.n_dofs());
    check_refuses(
      [&] {
        space.adapt(zero, {1e-4, 1e-3});
      },
      "The lower must be the smaller");
    check_refuses([&] { space.adapt(zero, {-1}); }, "threshold is -1");
    check_refuses([&] { space.adapt(zero, {1, 0, 0.5}); }, "decay");
    check_refuses([&] { space.adapt(Vector<double>(3), {}); }, "3 entries");
    check_refuses([&] { space.complete(); }, "memory");
    check_refuses([&] { space.get_wavelet(25); }, "no wavelet 25");
    check_refuses(
      [&] {
        HatFunction(space, zero).value({2, 0});
      },
      "outside the box");
    check_refuses([&] { HatSpace(unit_square, 25); }, "Level 25");
    check_refuses([&] { HatSpace(unit_square, 4, {0}); }, "0 components");
    check_refuses([&] { HatSpace(rectangle({0, 0}, {1, 0}), 4); }, "no area");
    check_refuses(
      [&] {
        HatSpace(unit_square, 4, {1, 1, {{1, 1}}, {}, MPI_COMM_WORLD});
      },
      "needs MPI");
  }
} // namespace

int
main()
{
  return run_checks({{"the paper's 5 by 5 grid", check_five_by_five},
                     {"random trees", check_random_trees},
                     {"thresholds", check_thresholds},
                     {"wrong input", check_wrong_input}});
}
