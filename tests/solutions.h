#ifndef dealii_wavelets_tests_solutions_h
#define dealii_wavelets_tests_solutions_h

// Manufactured solutions in the plane, differentiated automatically.

#include <dealii_wavelets/problems/mortar_system.h>

#include <list>

#include "tests.h"

/** A function's value, gradient and Laplacian at one point. */
struct Jet
{
  Jet(const double        value     = 0,
      const Tensor<1, 2> &gradient  = {},
      const double        laplacian = 0)
    : value(value)
    , gradient(gradient)
    , laplacian(laplacian)
  {}

  /** The chain rule, from an outer function's value and two derivatives. */
  Jet
  chain(const double f, const double df, const double ddf) const
  {
    return {f, df * gradient, df * laplacian + ddf * gradient.norm_square()};
  }

  friend Jet
  operator+(const Jet &a, const Jet &b)
  {
    return {a.value + b.value,
            a.gradient + b.gradient,
            a.laplacian + b.laplacian};
  }

  friend Jet
  operator-(const Jet &a, const Jet &b)
  {
    return a + b.chain(-b.value, -1, 0);
  }

  friend Jet
  operator*(const Jet &a, const Jet &b)
  {
    return {a.value * b.value,
            a.value * b.gradient + b.value * a.gradient,
            a.value * b.laplacian + 2 * (a.gradient * b.gradient) +
              b.value * a.laplacian};
  }

  friend Jet
  sin(const Jet &a)
  {
    return a.chain(std::sin(a.value), std::cos(a.value), -std::sin(a.value));
  }

  friend Jet
  inverse(const Jet &a)
  {
    const double r = 1 / a.value;
    return a.chain(r, -r * r, 2 * r * r * r);
  }

  friend Jet
  exp(const Jet &a)
  {
    return a.chain(std::exp(a.value), std::exp(a.value), std::exp(a.value));
  }

  double       value;
  Tensor<1, 2> gradient;
  double       laplacian;
};

using Formula       = std::function<Jet(const Jet &x, const Jet &y)>;
constexpr double pi = numbers::PI;

inline Jet
evaluate(const Formula &formula, const Point<2> &p)
{
  return formula({p[0], Point<2>(1, 0)}, {p[1], Point<2>(0, 1)});
}

inline Jet
linear(const Jet &x, const Jet &y)
{
  return 1 + 2 * x - 3 * y;
}

inline Jet
smooth(const Jet &x, const Jet &y)
{
  return exp(0.5 * x) * sin(2 * y + x + 0.3);
}

/** The equation with coefficients a and c whose solution is u. */
class Manufactured
{
public:
  explicit Manufactured(const Formula &u,
                        const Formula &a = {},
                        const Formula &c = {})
    : u(u)
    , a(a ? a : [](const Jet &, const Jet &) { return Jet(1); })
  {
    exact = equation.dirichlet_values =
      keep([u](const Point<2> &p) { return evaluate(u, p).value; });
    if (a)
      equation.coefficient =
        keep([a](const Point<2> &p) { return evaluate(a, p).value; });
    if (c)
      equation.reaction =
        keep([c](const Point<2> &p) { return evaluate(c, p).value; });
    equation.right_hand_side = keep([this, c](const Point<2> &p) {
      const Jet solution  = evaluate(this->u, p);
      const Jet diffusion = evaluate(this->a, p);
      return (c ? evaluate(c, p).value * solution.value : 0) -
             diffusion.value * solution.laplacian -
             diffusion.gradient * solution.gradient;
    });
  }

  Manufactured(const Manufactured &) = delete;

  /** Neumann's condition, or Robin's, on a straight part of the boundary. */
  void
  add_flux_condition(const types::boundary_id id,
                     const Point<2>          &normal,
                     const double             robin = 0)
  {
    equation.flux_conditions[id] = {
      keep([this, normal, robin](const Point<2> &p) {
        return evaluate(a, p).value * (evaluate(u, p).gradient * normal) +
               robin * evaluate(u, p).value;
      }),
      robin == 0 ? nullptr : keep([robin](const Point<2> &) { return robin; })};
  }

  const Function<2> *
  keep(const std::function<double(const Point<2> &)> &function)
  {
    return &functions.emplace_back(function);
  }

  DiffusionEquation<2> equation;
  const Function<2>   *exact;

private:
  Formula              u;
  Formula              a;
  std::list<Lambda<2>> functions;
};

#endif
