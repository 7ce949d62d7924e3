#ifndef dealii_wavelets_basis_product_integrals_h
#define dealii_wavelets_basis_product_integrals_h

#include <dealii_wavelets/basis/basis.h>

#include <boost/math/special_functions/binomial.hpp>

#include <array>
#include <vector>

#include "lac/small_matrix.h"

namespace dealii::Wavelets::internal
{
  /**
   * The integrals of (x + shift)^p phi(x) over the line, for p < n_powers.
   */
  template <typename Number, typename MaskType>
  std::vector<Number>
  moments(const MaskType &mask, const int shift, const unsigned int n_powers)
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

  using LongMatrix = SmallMatrix<long double>;

  /**
   * The translates of a refinable function that live on the cell [0, 1], from
   * left to right, or a derivative of them.
   *
   * Derivatives are differences of a rougher function, phi' = g - g(. - 1),
   * whose mask is 2 h(z) / (1 + z). Their own two-scale relation would double
   * the rounding errors on each level.
   */
  class CellTranslates
  {
  public:
    CellTranslates(const Mask &mask, unsigned int derivative);

    /** A column of the values at x in [0, 1]. Rough duals have none. */
    LongMatrix
    values(double x) const;

    /** The vector G of g's translates obeys G((e + y) / 2) = T_e G(y). */
    std::array<LongMatrix, 2> transitions;
    /** The matrix that takes G to the derivatives. */
    LongMatrix differences;
  };

  /**
   * Integrals over parts of a cell of products of translates, times a
   * polynomial. They come from the two-scale relations, since no quadrature
   * rule converges for rough functions: those over the cell are a fixed point,
   * and any interval is a union of halves of halves.
   */
  class ProductIntegrals
  {
  public:
    /** The polynomials have at most this many nodes. */
    static constexpr unsigned int max_nodes =
      std::max(SplineBasis::max_order, DaubechiesBasis::max_order);

    struct Factor
    {
      Mask         mask;
      unsigned int derivative = 0;
    };

    /** Computed at the first call. */
    static const ProductIntegrals &
    get(const std::vector<Factor> &factors, unsigned int n_nodes = max_nodes);

    /**
     * The integrals over what [begin, end] has of the cell. There is a row for
     * each choice of translates, the last factor's running fastest, and a
     * column for the Lagrange polynomial of each Gauss point of [begin, end].
     */
    LongMatrix
    over(long double begin, long double end, unsigned int n_nodes) const;

  private:
    ProductIntegrals(const std::vector<Factor> &masks, unsigned int n_nodes);

    /** The same for the translates of g. */
    LongMatrix
    undifferenced(long double  begin,
                  long double  end,
                  unsigned int n_nodes) const;

    /** Take integrals over one half, in its coordinate, to the cell. */
    LongMatrix
    from_half(unsigned int half, LongMatrix integrals) const;

    std::vector<CellTranslates> factors;
    LongMatrix                  whole;
  };

  /** Apply a matrix to each index of the rows of such integrals. */
  LongMatrix
  transform_factors(const std::vector<const LongMatrix *> &matrices,
                    LongMatrix                             integrals);

  /**
   * Entry (r, q) is the Lagrange polynomial of Gauss point q of [begin, end],
   * at Gauss point r of [0, 1].
   */
  LongMatrix
  change_of_nodes(unsigned int n_old,
                  unsigned int n_new,
                  long double  begin = 0,
                  long double  end   = 1);
} // namespace dealii::Wavelets::internal

#endif
