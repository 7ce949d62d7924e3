#ifndef dealii_wavelets_tests_open_domains_h
#define dealii_wavelets_tests_open_domains_h

// A round body, and the series of the waves that it scatters.

#include <deal.II/fe/mapping_q.h>

#include <boost/math/special_functions/bessel.hpp>

#include "curves.h"
#include "patchwork.h"

using Exterior = ExteriorCoupling<2>;
using Complex  = std::complex<double>;

/** A disc around the origin, with 2^level cells along its circle. */
inline void
add_disc(Patchwork         &domain,
         const double       radius,
         const unsigned int level,
         const unsigned int degree = 1)
{
  Triangulation<2> &triangulation = domain.triangulations.emplace_back();
  GridGenerator::hyper_ball_balanced(triangulation, {}, radius);
  triangulation.refine_global(level - 3);
  DoFHandler<2> &dofs = domain.dof_handlers.emplace_back(triangulation);
  dofs.distribute_dofs(FESystem<2>(FE_Q<2>(degree), domain.n_components));
  static const std::array<MappingQ<2>, 2> mappings = {
    {MappingQ<2>(1), MappingQ<2>(4)}};
  domain.coupling.add_subdomain(mappings[degree > 1 ? 1 : 0], dofs);
}

inline Exterior::AdditionalData
with_curves(const std::vector<Curve> &curves, const unsigned int level = 0)
{
  return {curves, level};
}

enum class Scatterer
{
  soft,
  hard,
  penetrable
};

/**
 * The wave exp(ikx) and what the unit disc makes of it. Inside a penetrable
 * one, the coefficient is `a` and the wave number `k_inside`.
 */
struct DiscSeries
{
  DiscSeries(const Scatterer body,
             const double    k,
             const double    k_inside = 1,
             const double    a        = 1)
    : k(k)
  {
    // This is the derivative of a cylinder function of the order n.
    const auto slope = [](const auto &f, const int n, const double x) {
      return n / x * f(n, x) - f(n + 1, x);
    };
    for (int n = 0; n < k + 6 * std::cbrt(k) + 10; ++n)
      {
        // The total wave has p u = q du/dr on the circle.
        const double p = body == Scatterer::penetrable ?
                           a * k_inside * slope(bessel, n, k_inside) :
                         body == Scatterer::soft ? 1 :
                                                   0;
        const double q =
          body == Scatterer::penetrable ? bessel(n, k_inside) : 1 - p;
        coefficients.push_back(
          -(p * bessel(n, k) - q * k * slope(bessel, n, k)) /
          (p * hankel(n, k) - q * k * slope(hankel, n, k)));
      }
  }

  static double
  bessel(const int n, const double x)
  {
    return boost::math::cyl_bessel_j(n, x);
  }

  static Complex
  hankel(const int n, const double x)
  {
    return {bessel(n, x), boost::math::cyl_neumann(n, x)};
  }

  Field<2>
  incident() const
  {
    return [k = k](const Point<2> &p) { return std::polar(1., k * p[0]); };
  }

  /** The total wave outside. */
  Complex
  value(const Point<2> &p) const
  {
    Complex sum = std::polar(1., k * p[0]);
    for (int n = 0; n < static_cast<int>(coefficients.size()); ++n)
      sum += std::polar(n == 0 ? 1. : 2., n * pi / 2) * coefficients[n] *
             hankel(n, k * p.norm()) * std::cos(n * std::atan2(p[1], p[0]));
    return sum;
  }

  Complex
  far_field(const double angle) const
  {
    Complex sum = 0;
    for (unsigned int n = 0; n < coefficients.size(); ++n)
      sum += (n == 0 ? 1. : 2.) * coefficients[n] * std::cos(n * angle);
    return sum * std::polar(std::sqrt(2 / (pi * k)), -pi / 4);
  }

  double
  cross_section() const
  {
    double sum = -std::norm(coefficients[0]);
    for (const Complex c : coefficients)
      sum += 2 * std::norm(c);
    return 4 / k * sum;
  }

  /** The largest error at some points outside, and of the far field. */
  double
  error_of(const ExteriorSolution &solution) const
  {
    double error = 0;
    for (const double angle : {0., 1., 2.2, pi})
      {
        const Point<2> direction(std::cos(angle), std::sin(angle));
        const Point<2> p = (1.2 + angle) * direction;
        error =
          worse_of({error,
                    std::abs(Complex(solution.value(p), solution.value(p, 1)) -
                             value(p)),
                    std::abs(solution.far_field(direction) - far_field(angle)) /
                      std::abs(far_field(0))});
      }
    return error;
  }

  double               k;
  std::vector<Complex> coefficients;
};

/** The options for a soft or hard obstacle in a wave. */
inline Exterior::AdditionalData
obstacle_in_wave(const Curve       &curve,
                 const Scatterer    body,
                 const DiscSeries  &wave,
                 const unsigned int level)
{
  Exterior::AdditionalData data = with_curves({curve}, level);
  data.operators.wave_number    = wave.k;
  data.equation.incident_field  = wave.incident();
  if (body == Scatterer::hard)
    data.equation.sound_hard = {0};
  return data;
}

#endif
