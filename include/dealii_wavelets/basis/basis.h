#ifndef dealii_wavelets_basis_basis_h
#define dealii_wavelets_basis_basis_h

#include <dealii_wavelets/basis/mask.h>

#include <array>

namespace dealii::Wavelets
{
  namespace internal
  {
    template <std::size_t size, typename T>
    std::array<T, size>
    filled_array(const T value)
    {
      std::array<T, size> array{};
      array.fill(value);
      return array;
    }
  } // namespace internal

  /** What the functions of a basis on the interval do at one of its ends. */
  enum class End
  {
    /** They take any value. */
    free,
    /** They vanish. Up to order 4, the dual functions still reproduce
       polynomials. */
    zero,
    /** They continue at the other end, which must be periodic too. */
    periodic,
    /**
     * They are the integrals of those with zero ends, so they have one order
     * more, one vanishing moment less, and a double zero. The derivative of a
     * wavelet of level j is 4 2^j times the wavelet that it comes from. The
     * other end must be the same, and the order at most 4.
     */
    integrated
  };

  /** The left and the right end of an interval. */
  using Ends = std::array<End, 2>;

  /** The kinds of wavelets. */
  enum class Family
  {
    /** See SplineBasis. */
    spline,
    /** See DaubechiesBasis. */
    daubechies
  };

  /**
   * Scaling functions and wavelets in one dimension: a SplineBasis or a
   * DaubechiesBasis, which can both be copied into this class.
   *
   * Level \f$j\f$ has \f$2^j\f$ equal cells. Its scaling functions reproduce
   * the polynomials of degree below order(). Functions on the line are
   * described by the four masks; WaveletTransform and Space use the bases on
   * the interval and the circle.
   */
  class Basis
  {
  public:
    /** The kind of wavelets. */
    Family
    family() const
    {
      return kind;
    }

    /** The highest degree that is reproduced, plus one. */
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

    /** The mask of the scaling function. */
    Mask
    scaling_mask() const;

    /**
     * The mask of its dual. For splines above order 4 the dual masks are
     * infinite, and are cut off where they have fallen to rounding errors.
     */
    Mask
    dual_scaling_mask() const;

    /** The wavelet in terms of scaling functions. It is centred at 1/2. */
    Mask
    wavelet_mask() const;

    /** The dual wavelet in terms of dual scaling functions. */
    Mask
    dual_wavelet_mask() const;

    /** Whether the families and both orders agree. */
    bool
    operator==(const Basis &other) const
    {
      return kind == other.kind && primal == other.primal && dual == other.dual;
    }

  protected:
    /** Throws unless the family has these orders. */
    Basis(Family family, unsigned int order, unsigned int dual_order);

  private:
    Family       kind;
    unsigned int primal;
    unsigned int dual;
  };

  /**
   * B-splines and their wavelets. Up to order 4 these are the biorthogonal
   * wavelets of Cohen, Daubechies and Feauveau. Above, where those would be
   * very long and ill-conditioned, they are the wavelets of Chui and Wang,
   * whose levels are orthogonal to each other.
   *
   * The scaling function is the B-spline on [0, order()]. On the interval the
   * B-splines have repeated end knots, as in Primbs's construction, and sum to
   * one.
   *
   * @code
   * const Wavelets::SplineBasis basis(3, 5); // C1 quadratics, 5 moments
   * @endcode
   */
  class SplineBasis : public Basis
  {
  public:
    /** The largest order. */
    static constexpr unsigned int max_order = 8;

    /**
     * Throws unless the order is 1 to 8. For the orders 1 to 4, the dual order
     * must have the same parity, be at most 9, and be at least 1, 2, 3 and 6,
     * below which the duals are not square integrable. For higher orders it
     * equals the order. A dual order of zero selects the smallest value.
     */
    explicit SplineBasis(const unsigned int order      = 2,
                         const unsigned int dual_order = 0)
      : Basis(Family::spline, order, dual_order)
    {}
  };

  /**
   * Daubechies's orthonormal wavelets of extremal phase, with N vanishing
   * moments.
   *
   * The scaling function lives on [1 - N, N], and is its own dual. On the
   * interval there are \f$2^j + 2\f$ of them: N at each end that keep the
   * polynomials, of which one does not vanish there, as in the annex of
   * Bertoluzza, Falletta and Perrier. They are orthonormal if a cell has length
   * one. Ends cannot be End::integrated.
   *
   * For N = 2 the functions have no square integrable derivative, so they serve
   * in transforms and projections, but not for differential equations.
   */
  class DaubechiesBasis : public Basis
  {
  public:
    /** The largest order. */
    static constexpr unsigned int max_order = 8;

    /** Throws unless the order N is 2 to 8. */
    explicit DaubechiesBasis(const unsigned int order = 3)
      : Basis(Family::daubechies, order, order)
    {}
  };
} // namespace dealii::Wavelets

#endif
