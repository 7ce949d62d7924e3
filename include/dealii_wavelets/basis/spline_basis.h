#ifndef dealii_wavelets_basis_spline_basis_h
#define dealii_wavelets_basis_spline_basis_h

#include <dealii_wavelets/basis/mask.h>

#include <array>

namespace dealii::Wavelets
{
  /** What the functions of a basis on the interval do at one of its ends. */
  enum class End
  {
    /** They take any value. */
    free,
    /** They vanish. The dual functions still reproduce polynomials. */
    zero,
    /** They continue at the other end, which must be periodic too. */
    periodic,
    /**
     * They are the integrals of those with zero ends, so they have one order
     * more, one vanishing moment less, and a double zero. The derivative of a
     * wavelet of level j is 4 2^j times the wavelet that it comes from. The
     * other end must be the same.
     */
    integrated
  };

  /** The left and the right end of an interval. */
  using Ends = std::array<End, 2>;

  /**
   * The biorthogonal B-spline wavelets of Cohen, Daubechies and Feauveau.
   *
   * The scaling functions of level \f$j\f$ are the B-splines on \f$2^j\f$ equal
   * cells. They sum to one, and on the interval they have repeated end knots,
   * as in Primbs's construction. They reproduce the polynomials of degree
   * below order(), and the wavelets have dual_order() vanishing moments.
   * Functions on the line are described by the four masks; WaveletTransform and
   * Space use the bases on the interval and the circle.
   *
   * @code
   * const Wavelets::SplineBasis basis(3, 5); // C1 quadratics, 5 moments
   * @endcode
   */
  class SplineBasis
  {
  public:
    /** The largest order. */
    static constexpr unsigned int max_order = 4;

    /**
     * Throws unless the order is 1 to 4, and the dual order has the same
     * parity, is at most 9, and is at least 1, 2, 3 and 6 for the four orders,
     * below which the duals are not square integrable. A dual order of zero
     * selects that smallest value.
     */
    explicit SplineBasis(unsigned int order = 2, unsigned int dual_order = 0);

    /** The polynomial degree plus one. */
    unsigned int
    order() const
    {
      return primal;
    }

    /** The number of vanishing moments of the wavelets. */
    unsigned int
    dual_order() const
    {
      return dual;
    }

    /** The lowest level at which the functions of the two ends fit. */
    unsigned int
    coarsest_level(const Ends &ends = {{End::free, End::free}}) const;

    /** The number of scaling functions on a level. */
    unsigned int
    size(unsigned int level, const Ends &ends = {{End::free, End::free}}) const;

    /** The mask of the B-spline supported on [0, order()]. */
    Mask
    scaling_mask() const;

    /** The mask of its dual. */
    Mask
    dual_scaling_mask() const;

    /** The wavelet in terms of B-splines. It is centred at 1/2. */
    Mask
    wavelet_mask() const;

    /** The dual wavelet in terms of dual scaling functions. */
    Mask
    dual_wavelet_mask() const;

    /** Whether both orders agree. */
    bool
    operator==(const SplineBasis &other) const
    {
      return primal == other.primal && dual == other.dual;
    }

  private:
    unsigned int primal;
    unsigned int dual;
  };
} // namespace dealii::Wavelets

#endif
