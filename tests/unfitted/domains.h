#ifndef dealii_wavelets_tests_unfitted_domains_h
#define dealii_wavelets_tests_unfitted_domains_h

#include <dealii_wavelets/unfitted/unfitted_system.h>

#include "../solutions.h"
#include "../unit_square.h"

using Polygon = Domain<2>::Polygon;
using Ids     = std::vector<types::boundary_id>;

inline const BoundingBox<1> unit_interval({Point<1>(0.), Point<1>(1.)});

inline const std::array<UnfittedMethod, 2> both_methods = {
  {UnfittedMethod::ghost_penalty, UnfittedMethod::penalty_free}};

inline std::string
name_of(const Basis &basis, const UnfittedMethod method = both_methods[0])
{
  return text(basis.family() == Family::spline ? "splines " : "Daubechies ",
              basis.order(),
              method == both_methods[0] ? "" : ", penalty-free");
}

inline Domain<2>
square(const double left,
       const double bottom,
       const double side,
       const Ids   &ids = {})
{
  return Domain<2>(
    BoundingBox<2>({{left, bottom}, {left + side, bottom + side}}), ids);
}

/** Of circumradius 0.4, with its first vertex in the direction `angle`. */
inline Domain<2>
pentagon(const double    angle  = pi / 2,
         const Point<2> &centre = {0.5, 0.5},
         const Ids      &ids    = {})
{
  Polygon rings(1);
  for (unsigned int k = 0; k < 5; ++k)
    rings[0].push_back(centre + 0.4 * Point<2>(std::cos(angle + 0.4 * pi * k),
                                               std::sin(angle + 0.4 * pi * k)));
  return Domain<2>(rings, ids);
}

inline Domain<2>
disc(const Point<2> &centre, const double radius)
{
  return Domain<2>([=](const Point<2> &p) {
    return p.distance_square(centre) - radius * radius;
  });
}

/** The paper's smooth solution. */
inline Jet
cos_sin(const Jet &x, const Jet &y)
{
  return sin(x + pi / 2) * sin(y);
}

struct Accuracy
{
  /** Absolute. */
  Norms        errors;
  unsigned int iterations;
};

template <int dim>
Accuracy
solve_and_compare(const UnfittedSpace<dim>     &space,
                  const DiffusionEquation<dim> &equation,
                  const Function<dim>          &exact,
                  const UnfittedMethod          method    = both_methods[0],
                  const double                  tolerance = 1e-14)
{
  const auto [solution, statistics] =
    solve(space, equation, {tolerance}, method);
  return {compute_errors(space, solution, exact).absolute,
          statistics.iterations};
}

/**
 * The slope of the least-squares line through -log2 of errors, level by level.
 */
inline double
observed_rate(const unsigned int                         first,
              const unsigned int                         last,
              const std::function<double(unsigned int)> &error_on)
{
  double moment   = 0;
  double variance = 0;
  for (unsigned int level = first; level <= last; ++level)
    {
      const double offset = level - (first + last) / 2.;
      moment -= offset * std::log2(error_on(level));
      variance += offset * offset;
    }
  return moment / variance;
}

inline void
check_rate(const double       observed,
           const double       expected,
           const double       tolerance,
           const std::string &what)
{
  std::cout << what << ": rate " << observed << std::endl;
  check(std::abs(observed - expected) <= tolerance,
        text(what, " has the rate ", observed, ", not ", expected));
}

#endif
