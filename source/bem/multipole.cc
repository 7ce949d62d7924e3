

#include "bem/multipole.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr unsigned int n_terms = Multipole::n_terms;

    constexpr auto factorials = [] {
      std::array<double, n_terms + 4> result = {{1.}};
      for (unsigned int k = 1; k < result.size(); ++k)
        result[k] = k * result[k - 1];
      return result;
    }();

    constexpr auto inverse_factorials = [] {
      std::array<double, n_terms + 1> result = {{1.}};
      for (unsigned int k = 1; k <= n_terms; ++k)
        result[k] = result[k - 1] / k;
      return result;
    }();

  } // namespace

  void
  Multipole::add_charge(const Complex place, Complex charge)
  {
    const Complex offset = (place - centre) / radius;
    for (unsigned int k = 0; k < n_terms; ++k, charge *= offset)
      moments[k] += inverse_factorials[k] * charge;
  }

  void
  Multipole::add_line(const Complex      from,
                      const Complex      to,
                      Complex            charge,
                      const unsigned int n_moments)
  {
    // The mean of w^k between a and b is the sum of a^i b^(k - i) over k + 1.
    const Complex a = (from - centre) / radius;
    const Complex b = (to - centre) / radius;
    Complex       sum;
    for (unsigned int k = 0; k < n_moments; ++k, charge *= b)
      {
        sum = a * sum + charge;
        moments[k] += inverse_factorials[k + 1] * sum;
      }
  }

  void
  Multipole::add(const Multipole   &other,
                 double             factor,
                 const unsigned int n_moments)
  {
    // The binomial theorem, as a convolution. The parts are kept apart, so that
    // the compiler can vectorise it.
    std::array<double, n_terms> shifts_x, shifts_y, sums_x{}, sums_y{};
    const Complex               offset = (other.centre - centre) / radius;
    Complex                     power  = 1;
    for (unsigned int k = 0; k < n_moments; ++k, power *= offset)
      {
        shifts_x[k] = inverse_factorials[k] * power.real();
        shifts_y[k] = inverse_factorials[k] * power.imag();
      }
    const double ratio = other.radius / radius;
    for (unsigned int k = 0; k < n_moments; ++k, factor *= ratio)
      {
        const Complex moment = factor * other.moments[k];
        DEAL_II_OPENMP_SIMD_PRAGMA
        for (unsigned int n = k; n < n_moments; ++n)
          {
            sums_x[n] +=
              moment.real() * shifts_x[n - k] - moment.imag() * shifts_y[n - k];
            sums_y[n] +=
              moment.real() * shifts_y[n - k] + moment.imag() * shifts_x[n - k];
          }
        moments[k] += Complex(sums_x[k], sums_y[k]);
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
  Multipole::interaction(const Multipole             &other,
                         const std::array<double, 4> &sizes,
                         const double                 tolerance) const
  {
    // log(1 + x - y) = -sum (k + l - 1)! (-x)^k y^l / (k! l!)
    const Complex difference = centre - other.centre;
    const double  distance   = modulus(difference);
    const double  ratio      = radius / (distance - other.radius);
    const double  allowed    = tolerance / other.moments[0].real();
    const double  tail       = sizes[3] * ratio / (1 - ratio);
    const double  size =
      moments[0].real() +
      ratio * (sizes[0] + ratio * (sizes[1] + ratio * (sizes[2] + tail)));
    if (size <= allowed)
      return 0;
    const unsigned int n_own =
      std::min(n_terms - 1,
               2 + terms_needed(ratio, allowed / (tail * ratio * ratio)));
    const unsigned int n =
      std::min(n_terms,
               std::max(n_own + 1,
                        (moments[0] == 0. ? 2 : 0) +
                          terms_needed((radius + other.radius) / distance,
                                       allowed / size)));

    std::array<double, n_terms> others_x;
    std::array<double, n_terms> others_y;
    const Complex inverse = std::conj(difference) / (distance * distance);
    const Complex y       = other.radius * inverse;
    Complex       power   = 1;
    Complex       sum;
    for (unsigned int l = 0; l < n; ++l, power *= y)
      {
        const Complex term = power * other.moments[l];
        others_x[l]        = term.real();
        others_y[l]        = term.imag();
        if (l > 0)
          sum -= moments[0].real() * factorials[l - 1] * term;
      }

    // Four values of k at a time keep the processor busy.
    const Complex x = -radius * inverse;
    power           = x;
    for (unsigned int k = 1; k <= n_own && k + 4 <= n_terms; k += 4)
      {
        std::array<double, 4> sums_x{};
        std::array<double, 4> sums_y{};
        for (unsigned int l = 0; k + l < n; ++l)
          for (unsigned int j = 0; j < 4; ++j)
            {
              sums_x[j] += factorials[k + l + j - 1] * others_x[l];
              sums_y[j] += factorials[k + l + j - 1] * others_y[l];
            }
        for (unsigned int j = 0; j < 4; ++j, power *= x)
          sum -= power * moments[k + j] * Complex(sums_x[j], sums_y[j]);
      }
    return sum;
  }

  Complex
  Multipole::mean_on_line(const Complex                from,
                          const Complex                to,
                          const std::array<double, 4> &sizes,
                          const double                 tolerance) const
  {
    // The terms of potential() are powers of x = radius / (z - centre), and all
    // but the first have a power as their antiderivative.
    const Complex start = from - centre;
    const Complex end   = to - centre;
    const Complex a     = radius / square_modulus(start) * std::conj(start);
    const Complex b     = radius / square_modulus(end) * std::conj(end);
    const Complex scale =
      radius / square_modulus(to - from) * std::conj(to - from);
    const double ratio =
      std::sqrt(std::max(square_modulus(a), square_modulus(b)));
    const double allowed =
      tolerance / (std::abs(scale.real()) + std::abs(scale.imag()));

    Complex at_start;
    Complex at_end;
    for (unsigned int k =
           std::clamp(terms_needed(ratio, allowed / sizes[3]), 3U, n_terms - 1);
         k > 1;
         --k)
      {
        at_start = (at_start + factorials[k - 2] * moments[k]) * a;
        at_end   = (at_end + factorials[k - 2] * moments[k]) * b;
      }
    if (sizes[0] > 0.1 * allowed)
      at_end -= moments[1] * logarithm(end / start);
    return scale * (at_end - at_start);
  }

  MomentBounds::MomentBounds(const Multipole &multipole)
    : Disc(multipole)
  {
    for (unsigned int k = 1; k < n_moments; ++k)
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

  bool
  MomentBounds::is_negligible(const MomentBounds &other,
                              const double        threshold) const
  {
    const double reach  = radius + other.radius;
    const double square = square_modulus(centre - other.centre);
    if (square < 1.69 * reach * reach)
      return false;

    // The term (k, l) has the factor (k + l - 1)! / (k! l!).
    const double gap = std::sqrt(square) - reach;
    const double x   = radius / (gap + radius);
    const double y   = other.radius / (gap + 0.5 * other.radius);
    const auto  &b   = other.bounds;
    const auto   row =
      [&](const double c1, const double c2, const double c3, const double c4) {
        return y *
               (c1 * b[0] + y * (c2 * b[1] + y * (c3 * b[2] + y * c4 * b[3])));
      };
    return x * (bounds[0] * row(1, 1, 1, 1) +
                x * (bounds[1] * row(1, 1.5, 2, 2.5) +
                     x * (bounds[2] * row(1, 2, 10. / 3, 5) +
                          x * bounds[3] * row(1, 2.5, 5, 8.75)))) <
           threshold;
  }
} // namespace dealii::Wavelets::internal
