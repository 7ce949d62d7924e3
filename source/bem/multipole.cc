#include "bem/multipole.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr unsigned int n_terms = Multipole::n_terms;

    constexpr auto factorials = [] {
      std::array<double, n_terms> result = {{1.}};
      for (unsigned int k = 1; k < n_terms; ++k)
        result[k] = k * result[k - 1];
      return result;
    }();

    /** How many powers of a ratio are above a tolerance, at most. */
    unsigned int
    terms_needed(const double ratio, const double tolerance)
    {
      unsigned int n = 1;
      for (double power = ratio; power > tolerance && n < n_terms;
           power *= ratio)
        ++n;
      return n;
    }
  } // namespace

  void
  Multipole::add_charge(const Complex place, Complex charge)
  {
    const Complex offset = (place - centre) / radius;
    for (unsigned int k = 0; k < n_terms; ++k, charge *= offset)
      moments[k] += 1 / factorials[k] * charge;
  }

  void
  Multipole::add(const Multipole &other, double factor)
  {
    // The binomial theorem, as a convolution.
    std::array<Complex, n_terms> shifts;
    const Complex                offset = (other.centre - centre) / radius;
    Complex                      power  = 1;
    for (unsigned int k = 0; k < n_terms; ++k, power *= offset)
      shifts[k] = 1 / factorials[k] * power;
    for (unsigned int k = 0; k < n_terms; ++k, factor *= other.radius / radius)
      {
        const Complex moment = factor * other.moments[k];
        for (unsigned int n = k; n < n_terms; ++n)
          moments[n] += moment * shifts[n - k];
      }
  }

  Complex
  Multipole::potential(const Complex z) const
  {
    const Complex ratio = radius / (z - centre);
    Complex       sum;
    for (unsigned int k = terms_needed(modulus(ratio), 1e-15) - 1; k > 0; --k)
      sum = (sum - factorials[k - 1] * moments[k]) * ratio;
    return sum;
  }

  Complex
  Multipole::derivative(const Complex z, const unsigned int order) const
  {
    // 1 / (z - w) is the sum over k of (w - centre)^k / (z - centre)^(k + 1).
    const Complex offset = z - centre;
    Complex       sum;
    for (unsigned int k = n_terms; k-- > 0;)
      sum = sum * (radius / offset) +
            (order == 1 ? 1. : -1. - k) * factorials[k] * moments[k];
    return sum / (order == 1 ? offset : offset * offset);
  }

  Complex
  Multipole::interaction(const Multipole &other, const double tolerance) const
  {
    // log(1 + x - y) = -sum (k + l - 1)! (-x)^k y^l / (k! l!)
    const Complex      difference = centre - other.centre;
    const double       distance   = modulus(difference);
    const unsigned int n          = terms_needed(closeness(other), tolerance);
    const unsigned int n_own =
      std::min(n, terms_needed(radius / (distance - other.radius), tolerance));

    std::array<Complex, n_terms> others;
    const Complex                y     = other.radius / difference;
    Complex                      power = 1;
    for (unsigned int l = 0; l < n; ++l, power *= y)
      others[l] = power * other.moments[l];

    const Complex x = -radius / difference;
    Complex       sum;
    for (unsigned int k = n_own; k-- > 0;)
      {
        Complex inner;
        for (unsigned int l = k == 0 ? 1 : 0; k + l < n; ++l)
          inner += factorials[k + l - 1] * others[l];
        sum = sum * x - moments[k] * inner;
      }
    return sum;
  }

  MomentBounds::MomentBounds(const Multipole &multipole)
    : Disc(multipole)
  {
    for (unsigned int k = 1; k < n_terms; ++k)
      {
        double &bound = bounds[std::min<std::size_t>(k, bounds.size()) - 1];
        bound = std::max(bound, modulus(factorials[k] * multipole.moments[k]));
      }
  }

  void
  MomentBounds::include(const MomentBounds &other)
  {
    // The other disc may lie off the centre, which interaction() allows for.
    double factor = 1;
    for (unsigned int k = 0; k < bounds.size(); ++k)
      {
        factor *= other.radius / radius;
        bounds[k] = std::max(bounds[k], factor * other.bounds[k]);
      }
  }

  double
  MomentBounds::interaction(const MomentBounds &other) const
  {
    const double gap = modulus(centre - other.centre) - radius - other.radius;
    if (gap < 0.3 * (radius + other.radius))
      return std::numeric_limits<double>::infinity();

    double sum = 0;
    double x   = 1;
    for (unsigned int k = 1; k <= bounds.size(); ++k)
      {
        x *= radius / (gap + radius);
        double y = 1;
        for (unsigned int l = 1; l <= bounds.size(); ++l)
          {
            y *= other.radius / (gap + 0.5 * other.radius);
            sum += factorials[k + l - 1] / (factorials[k] * factorials[l]) * x *
                   y * bounds[k - 1] * other.bounds[l - 1];
          }
      }
    return sum;
  }
} // namespace dealii::Wavelets::internal
