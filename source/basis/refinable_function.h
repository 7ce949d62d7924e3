#ifndef dealii_wavelets_basis_refinable_function_h
#define dealii_wavelets_basis_refinable_function_h

#include <dealii_wavelets/basis/mask.h>

#include <boost/math/special_functions/binomial.hpp>

#include <vector>

#include "base/small_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * The integrals of (x + shift)^p phi(x) over the line, for p < n_powers.
   */
  template <typename Number>
  std::vector<Number>
  moments(const Mask &mask, const int shift, const unsigned int n_powers)
  {
    // phi(x - shift) has the mask h_(m - shift), and the two-scale relation
    // gives 2^(p+1) M_p = sum_m h_m sum_q C(p, q) m^(p-q) M_q.
    std::vector<Number> power_sums(n_powers, Number(0));
    for (int m = mask.first; m <= mask.last(); ++m)
      {
        Number term = mask[m];
        for (Number &sum : power_sums)
          {
            sum += term;
            term *= m + shift;
          }
      }
    std::vector<Number> result(n_powers, Number(0));
    result[0] = 1;
    for (unsigned int p = 1; p < n_powers; ++p)
      {
        for (unsigned int q = 0; q < p; ++q)
          result[p] += boost::math::binomial_coefficient<double>(p, q) *
                       power_sums[p - q] * result[q];
        result[p] /= (2U << p) - 2;
      }
    return result;
  }

  /**
   * Integrals of a refinable function against powers, up to any point. They
   * come from the two-scale relation, since no quadrature rule converges for a
   * rough function.
   */
  class PartialMoments
  {
  public:
    PartialMoments(const Mask &mask, unsigned int n_powers);

    /**
     * Entry (k, p) is the integral of t^p phi(t + mask.first + k) from 0 to x,
     * for x in [0, 1].
     */
    SmallMatrix<long double>
    up_to(double x) const;

  private:
    /** The moments up to (digit + y) / 2 from those up to y. */
    SmallMatrix<long double>
    prepend_digit(unsigned int                    digit,
                  const SmallMatrix<long double> &moments) const;

    /** Entry (k, n) of matrix e is h_(2k + e - n), all counted from `first`. */
    SmallMatrix<long double> transitions[2];
    /**
     * Entry (q, p) of matrix e is the coefficient of t^q in (e + t)^p /
     * 2^(p+1).
     */
    SmallMatrix<long double> substitutions[2];
    SmallMatrix<long double> up_to_half;
    SmallMatrix<long double> up_to_one;
  };
} // namespace dealii::Wavelets::internal

#endif
