#ifndef dealii_wavelets_tests_adaptive_cases_h
#define dealii_wavelets_tests_adaptive_cases_h

// Problems with known solutions, for the tests and the benchmark.

#include <dealii_wavelets/adaptive/adaptive_solver.h>

#include "../tests.h"
#include "../unit_square.h"

/** A function of two components. */
class VectorField : public Function<2>
{
public:
  explicit VectorField(std::function<Point<2>(const Point<2> &)> formula)
    : Function<2>(2)
    , formula(std::move(formula))
  {}

  double
  value(const Point<2> &point, const unsigned int component) const override
  {
    return formula(point)[component];
  }

private:
  std::function<Point<2>(const Point<2> &)> formula;
};

inline Vector<double>
interpolant(const HatSpace &space, const Function<2> &function)
{
  Vector<double> coefficients;
  interpolate(space, function, coefficients);
  return coefficients;
}

inline BoundingBox<2>
rectangle(const Point<2> &lower, const Point<2> &upper)
{
  return BoundingBox<2>(std::pair(lower, upper));
}

/**
 * A quarter of Kirsch's plate, with unit stress along y, in plane stress with
 * E = 1 and nu = 0.3.
 */
struct Plate
{
  static constexpr double radius = 0.1;

  Plate()
  {
    equation.supports  = {{1, {std::vector<bool>{true, false}}},
                          {3, {std::vector<bool>{false, true}}}};
    equation.tractions = {{2, &on_right}, {4, &on_top}};
  }

  static HatSpace
  space(const unsigned int level,
        const unsigned int coarsest_level = 4,
        const MPI_Comm     communicator   = MPI_COMM_SELF)
  {
    return {unit_square,
            level,
            {2, coarsest_level, {{1, 1}}, {{1, 2, 3, 4}}, communicator}};
  }

  static SymmetricTensor<2, 2>
  stress(const Point<2> &p)
  {
    const double q     = radius * radius / p.norm_square();
    const double angle = 2 * std::atan2(p[0], p[1]);
    const double fast  = q - 1.5 * q * q;
    return SymmetricTensor<2, 2>(
      {-0.5 * q * std::cos(angle) + fast * std::cos(2 * angle),
       1 - 1.5 * q * std::cos(angle) - fast * std::cos(2 * angle),
       -0.5 * q * std::sin(angle) - fast * std::sin(2 * angle)});
  }

  const VectorField exact{[](const Point<2> &p) {
    const double q    = radius * radius / p.norm_square();
    const double wave = 0.65 * q * (1 - q) / p.norm_square();
    return Point<2>(p[0] *
                      (-0.3 - 0.7 * q + wave * (3 * p[1] * p[1] - p[0] * p[0])),
                    p[1] *
                      (1 + 2 * q + wave * (p[1] * p[1] - 3 * p[0] * p[0])));
  }};
  const VectorField on_right{
    [](const Point<2> &p) { return Point<2>(stress(p) * Point<2>(1, 0)); }};
  const VectorField on_top{
    [](const Point<2> &p) { return Point<2>(stress(p) * Point<2>(0, 1)); }};
  Body               body{Domain<2>(
    [](const Point<2> &p) { return radius * radius - p.norm_square(); })};
  ElasticityEquation equation;
};

/** Teeth under their weight, closer together than the cells of level 2. */
struct Comb
{
  Comb()
  {
    equation.right_hand_side = &weight;
    equation.supports[1]     = {};
  }

  const Functions::ConstantFunction<2> weight{std::vector<double>{0, -1}};
  const Body                           body{Domain<2>([](const Point<2> &p) {
    return std::sin(16 * numbers::PI * (p[1] - 0.01));
  })};
  ElasticityEquation                   equation;
};

/**
 * Laplace's equation on (-1, 1)^2 without a quarter, singular at the corner.
 */
struct LShape
{
  static HatSpace
  space(const unsigned int level, const MPI_Comm communicator = MPI_COMM_SELF)
  {
    return {rectangle({-1, -1}, {1, 1}),
            level,
            {1, 2, {{1, 1}}, {}, communicator}};
  }

  const Lambda<2>            exact{[](const Point<2> &p) {
    const double angle =
      std::atan2(-p[0] - p[1], p[1] - p[0]) + 0.75 * numbers::PI;
    return std::cbrt(p.norm_square()) * std::sin(2 * angle / 3);
  }};
  const Body                 body{Domain<2>(
    Domain<2>::Polygon{{{0, 0}, {1, 0}, {1, 1}, {-1, 1}, {-1, -1}, {0, -1}}})};
  const DiffusionEquation<2> equation{nullptr, &exact, nullptr, nullptr, {}};
};

#endif
