#include <cmath>

#include "basis/refinable_function.h"

namespace dealii::Wavelets::internal
{
  PartialMoments::PartialMoments(const Mask &mask, const unsigned int n_powers)
  {
    const unsigned int length = mask.values.size() - 1;
    for (unsigned int e = 0; e < 2; ++e)
      {
        transitions[e] = SmallMatrix<long double>(length, length);
        for (unsigned int k = 0; k < length; ++k)
          for (unsigned int n = 0; n < length; ++n)
            transitions[e](k, n) =
              mask[mask.first + static_cast<int>(2 * k + e - n)];
        substitutions[e] = SmallMatrix<long double>(n_powers, n_powers);
        for (unsigned int p = 0; p < n_powers; ++p)
          for (unsigned int q = e == 0 ? p : 0; q <= p; ++q)
            substitutions[e](q, p) =
              boost::math::binomial_coefficient<double>(p, q) / (2U << p);
      }

    // The moments up to 1 are a fixed point, which is solved for power by
    // power. For p = 0 it is only fixed up to a factor, which the total of one
    // determines.
    up_to_one = SmallMatrix<long double>(length, n_powers);
    for (unsigned int p = 0; p < n_powers; ++p)
      {
        const auto lower_powers = transitions[1] * up_to_one * substitutions[1];
        SmallMatrix<long double> system(length, length);
        SmallMatrix<long double> rhs(length, 1);
        for (unsigned int k = 0; k < length; ++k)
          {
            for (unsigned int n = 0; n < length; ++n)
              system(k, n) =
                (k == n ? 1 : 0) + (p == 0 ? 1 : 0) -
                (transitions[0](k, n) + transitions[1](k, n)) / (2U << p);
            rhs(k, 0) = p == 0 ? 1 : lower_powers(k, p);
          }
        const auto solution = system.solve(rhs);
        for (unsigned int k = 0; k < length; ++k)
          up_to_one(k, p) = solution(k, 0);
      }
    up_to_half = prepend_digit(0, up_to_one);
  }

  SmallMatrix<long double>
  PartialMoments::prepend_digit(const unsigned int              digit,
                                const SmallMatrix<long double> &moments) const
  {
    auto result = transitions[digit] * (moments * substitutions[digit]);
    for (unsigned int k = 0; digit == 1 && k < result.m(); ++k)
      for (unsigned int p = 0; p < result.n(); ++p)
        result(k, p) += up_to_half(k, p);
    return result;
  }

  SmallMatrix<long double>
  PartialMoments::up_to(const double x) const
  {
    if (x >= 1)
      return up_to_one;

    constexpr int n_digits = 62;
    auto          digits =
      static_cast<unsigned long long>(std::ldexp(std::max(x, 0.), n_digits));
    SmallMatrix<long double> result(up_to_one.m(), up_to_one.n());
    bool                     started = false;
    for (int i = 0; i < n_digits; ++i, digits /= 2)
      if (started || digits % 2 == 1)
        {
          result  = prepend_digit(digits % 2, result);
          started = true;
        }
    return result;
  }
} // namespace dealii::Wavelets::internal
