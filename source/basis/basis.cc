#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/basis/basis.h>

#include <boost/math/special_functions/binomial.hpp>

#include "basis/boundary_block.h"
#include "basis/daubechies.h"
#include "basis/semiorthogonal.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    // 2 ((1 + z) / 2)^order. The biorthogonal masks are dyadic rationals with
    // short numerators, so their arithmetic is exact.
    Mask
    binomial_mask(const unsigned int order)
    {
      Mask mask{0, {2.}};
      for (unsigned int i = 0; i < order; ++i)
        mask = convolve(mask, {0, {0.5, 0.5}});
      return mask;
    }

  } // namespace

  Basis::Basis(const Family       family,
               const unsigned int order,
               const unsigned int dual_order)
    : kind(family)
    , primal(order)
    , dual(dual_order)
  {
    if (kind == Family::daubechies)
      {
        AssertThrow(order >= 2 && order <= DaubechiesBasis::max_order,
                    ExcInvalidInput("There is no Daubechies basis of order ",
                                    order,
                                    ". Choose an order from 2 to ",
                                    DaubechiesBasis::max_order,
                                    "."));
        return;
      }
    AssertThrow(order >= 1 && order <= SplineBasis::max_order,
                ExcInvalidInput("There is no spline basis of order ",
                                order,
                                ". Choose an order up to ",
                                SplineBasis::max_order,
                                "."));
    if (is_semiorthogonal(*this))
      {
        dual = order;
        AssertThrow(dual_order == 0 || dual_order == order,
                    ExcInvalidInput("Dual order ",
                                    dual_order,
                                    " does not go with order ",
                                    order,
                                    ". Choose ",
                                    order,
                                    ", or 0 for the default."));
        return;
      }
    const unsigned int lowest  = order == 4 ? 6 : order;
    const unsigned int highest = 8 + order % 2;
    dual                       = dual_order == 0 ? lowest : dual_order;
    AssertThrow(dual >= lowest && dual <= highest && (order + dual) % 2 == 0,
                ExcInvalidInput("Dual order ",
                                dual,
                                " does not go with order ",
                                order,
                                ". Choose an ",
                                order % 2 == 0 ? "even" : "odd",
                                " dual order from ",
                                lowest,
                                " to ",
                                highest,
                                ", or 0 for the default."));
  }

  unsigned int
  Basis::coarsest_level(const Ends &ends) const
  {
    AssertThrow((ends[0] == End::periodic) == (ends[1] == End::periodic),
                ExcInvalidInput("Only one end of an interval is periodic. Make "
                                "both periodic, or neither."));
    AssertThrow((ends[0] == End::integrated) == (ends[1] == End::integrated),
                ExcInvalidInput("Only one end of an interval is integrated. "
                                "Make both integrated, or neither."));
    if (ends[0] == End::periodic)
      return 0;
    if (kind == Family::daubechies)
      {
        AssertThrow(ends[0] != End::integrated,
                    ExcInvalidInput("Daubechies wavelets have no integrated "
                                    "ends. Use splines."));
        return static_cast<unsigned int>(std::ceil(std::log2(2 * primal)));
      }
    if (is_semiorthogonal(*this))
      {
        AssertThrow(
          ends[0] != End::integrated,
          ExcInvalidInput("Splines of order ",
                          primal,
                          " have no integrated ends. Use an order up to ",
                          max_biorthogonal_order,
                          "."));
        return static_cast<unsigned int>(std::ceil(std::log2(2 * primal - 2)));
      }
    if (ends[0] == End::integrated)
      return std::max(2U, coarsest_level({{End::zero, End::zero}}));

    const BoundaryCounts left(*this, ends[0]);
    const BoundaryCounts right(*this, ends[1]);
    unsigned int         level = 1;
    while (size(level) < left.first_interior_dual + right.first_interior_dual ||
           (1U << level) < left.n_wavelets + right.n_wavelets ||
           size(level + 1) < left.dual_extent + right.first_interior_dual ||
           size(level + 1) < right.dual_extent + left.first_interior_dual)
      ++level;
    return level;
  }

  unsigned int
  Basis::size(const unsigned int level, const Ends &ends) const
  {
    AssertThrow(
      level <= 30,
      ExcInvalidInput("Level ",
                      level,
                      " cannot fit in memory. Choose a lower level."));
    if (ends[0] == End::periodic)
      return 1U << level;
    if (ends[0] == End::integrated)
      return (1U << level) + primal - 4;
    return (1U << level) + (kind == Family::spline ? primal - 1 : 2) -
           (ends[0] == End::zero ? 1 : 0) - (ends[1] == End::zero ? 1 : 0);
  }

  Mask
  Basis::scaling_mask() const
  {
    return kind == Family::spline ? binomial_mask(primal) :
                                    daubechies_mask(primal);
  }

  Mask
  Basis::dual_scaling_mask() const
  {
    if (kind == Family::daubechies)
      return scaling_mask();
    if (is_semiorthogonal(*this))
      return semiorthogonal_dual(*this, scaling_mask());

    // The binomial mask times sum_(n < K) C(K-1+n, n) s^n with K the mean of
    // the orders and s = (2 - z - 1/z) / 4, by Horner's rule.
    const unsigned int K           = (primal + dual) / 2;
    const auto         coefficient = [K](const unsigned int n) {
      return boost::math::binomial_coefficient<double>(K - 1 + n, n);
    };
    Mask sum{0, {coefficient(K - 1)}};
    for (unsigned int n = K - 1; n-- > 0;)
      {
        sum = convolve(sum, {-1, {-0.25, 0.5, -0.25}});
        sum.values[-sum.first] += coefficient(n);
      }
    Mask mask  = convolve(binomial_mask(dual), sum);
    mask.first = 1 - static_cast<int>(dual);
    return mask;
  }

  Mask
  Basis::wavelet_mask() const
  {
    return is_semiorthogonal(*this) ? semiorthogonal_wavelet(*this) :
                                      alternating_flip(dual_scaling_mask());
  }

  Mask
  Basis::dual_wavelet_mask() const
  {
    return is_semiorthogonal(*this) ?
             semiorthogonal_dual(*this, wavelet_mask()) :
             alternating_flip(scaling_mask());
  }
} // namespace dealii::Wavelets
