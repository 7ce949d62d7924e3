// Quadrature on cut cells must give exact areas and lengths, and satisfy the
// divergence theorem, wherever the boundary lies on the grid.

#include <deal.II/base/quadrature_lib.h>

#include "../tests.h"
#include "geometry/domain_shape.h"

namespace
{
  using Rings = Domain<2>::Polygon;

  /** The largest error of the area, the length and Gauss's theorem. */
  double
  quadrature_error(const Domain<2>   &domain,
                   const unsigned int n_cells,
                   const double       exact_area,
                   const double       exact_length)
  {
    using Wavelets::internal::Location;
    const auto &shape  = Wavelets::internal::DomainShape<2>::of(domain);
    double      area   = 0;
    double      length = 0;
    double      gauss  = 0;
    const auto  line   = [&](const unsigned int i) { return 1. * i / n_cells; };
    for (unsigned int j = 0; j < n_cells; ++j)
      for (unsigned int i = 0; i < n_cells; ++i)
        {
          const BoundingBox<2> cell(
            {{line(i), line(j)}, {line(i + 1), line(j + 1)}});
          const Location location = shape.locate(cell);
          if (location == Location::outside)
            continue;
          const auto quadrature = shape.quadrature(cell, QGauss<1>(7));
          check(location == Location::cut || quadrature.boundary.empty(),
                "an inner cell has no boundary");
          for (const auto &[p, weight] : quadrature.volume)
            {
              check(weight >= 0, "weights are positive");
              area += location == Location::cut ? weight : 0;
              gauss += weight * (3 * p[0] * p[0] * p[1] + 2 * p[0] * p[1]);
            }
          area += location == Location::cut ? 0 : cell.volume();
          for (const auto &[p, weight, normal, id] : quadrature.boundary)
            {
              length += weight;
              gauss -= weight * (normal[0] * (1 + p[0] * p[0] * p[0] * p[1]) +
                                 normal[1] * (2 + p[0] * p[1] * p[1]));
            }
        }
    return worse_of({std::abs(area - exact_area),
                     std::abs(length - exact_length),
                     std::abs(gauss)});
  }

  /** On a grid line, a little off it, or anywhere. */
  const std::vector<double> offsets =
    {0, 1e-16, -1e-16, 1e-13, -1e-13, 6e-12, -6e-12, 1e-7, 0.03125, 0.0173};

  void
  polygons()
  {
    double worst = 0;
    for (const double s : offsets)
      for (const unsigned int n_cells : {1, 10, 16})
        {
          // An L, with a clockwise diamond as a hole and an island in that.
          Rings rings = {
            {{0.125, 0.125},
             {0.875, 0.125},
             {0.875, 0.5},
             {0.5, 0.5},
             {0.5, 0.875},
             {0.125, 0.875}},
            {{0.25, 0.375}, {0.375, 0.5}, {0.5, 0.375}, {0.375, 0.25}},
            {{0.35, 0.35}, {0.38, 0.35}, {0.35, 0.39}, {0.35, 0.35}}};
          for (auto &ring : rings)
            for (Point<2> &vertex : ring)
              vertex += Point<2>(s, -s / 2);
          worst = worse_of(worst,
                           quadrature_error(Domain<2>(rings),
                                            n_cells,
                                            27. / 64 - 1. / 32 + 0.0006,
                                            3 + std::sqrt(0.5) + 0.12));
          // An edge that crosses a grid line at a tiny angle.
          const Point<2> a(0.25 - s, 0.25);
          const Point<2> b(0.75, 0.25);
          const Point<2> c(0.25 + s, 0.75);
          worst = worse_of(worst,
                           quadrature_error(Domain<2>(Rings{{c, b, a}}),
                                            n_cells,
                                            (0.5 + s) / 4,
                                            a.distance(b) + b.distance(c) +
                                              c.distance(a)));
        }
    check_at_most(worst, 1e-13, "polygons");
  }

  void
  level_sets()
  {
    double smooth  = 0;
    double grazing = 0;
    double kinked  = 0;
    for (const double s : offsets)
      for (const unsigned int n_cells : {1, 10, 16})
        {
          const Point<2> centre(0.5, 0.5 + 0.4 * std::abs(s));
          const double   r = 0.375 + s;
          // The ends of a very short chord depend on the root of rounding
          // errors.
          double &worst = s > 1e-15 && s < 1e-10 ? grazing : smooth;
          worst =
            worse_of(worst,
                     quadrature_error(Domain<2>([&](const Point<2> &p) {
                                        return std::max(p.distance(centre) - r,
                                                        1e-4 -
                                                          p.distance_square(
                                                            {0.41, 0.53}));
                                      }),
                                      n_cells,
                                      numbers::PI * (r * r - 1e-4),
                                      2 * numbers::PI * (r + 0.01)));
          kinked = worse_of(
            kinked,
            quadrature_error(Domain<2>([&](const Point<2> &p) {
                               return 1e-20 *
                                      (std::max(std::abs(p[0] - centre[0]),
                                                std::abs(p[1] - centre[1])) -
                                       r);
                             }),
                             n_cells,
                             4 * r * r,
                             8 * r));
        }
    check_at_most(smooth, 1e-11, "a disc with a small hole");
    check_at_most(grazing, 1e-8, "the same, grazing grid lines");
    check_at_most(kinked, 1e-10, "a square as a level set");
  }

  void
  bad_input()
  {
    const auto refuses = [](const Rings &rings, const std::string &part) {
      check_refuses([&] { Domain<2>{rings}; }, part);
    };
    refuses({}, "empty");
    refuses({{{0, 0}, {1, 0}, {1, 0}}}, "empty");
    refuses({{{0, 0}, {1, 0}, {2, 0}}}, "turns back");
    refuses({{{0, 0}, {1, 1}, {1, 0}, {0, 1}}}, "crosses");
    refuses({{{0, 0}, {1e-9, 1e-9}, {1e-9, 0}, {0, 1e-9}}}, "crosses");
    refuses({{{0, 0}, {1, 0}, {0, 1}}, {{0.2, 0.2}, {2, 0.2}, {0.2, 0.4}}},
            "crosses");
    refuses({{{0, 0}, {1, 0}, {0, std::nan("")}}}, "finite");
    check_refuses(
      [] {
        Domain<2>(Rings{{{0, 0}, {1, 0}, {0, 1}}}, {1, 2});
      },
      "2 boundary ids for 3 edges");

    const Domain<2> triangle(Rings{{{0, 0}, {1, 0}, {0, 1}}});
    check(triangle.contains({0.3, 0.7}) && triangle.contains({0, 0}) &&
            !triangle.contains({0.3, 0.70001}) && !triangle.contains({0, -1}),
          "the boundary belongs to the domain");
  }
} // namespace

int
main()
{
  return run_checks({{"polygons", polygons},
                     {"level sets", level_sets},
                     {"bad input", bad_input}});
}
