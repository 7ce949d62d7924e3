#ifndef dealii_wavelets_bem_multipole_h
#define dealii_wavelets_bem_multipole_h

#include <array>

#include "base/complex.h"

namespace dealii::Wavelets::internal
{
  /** A disc that holds a path. */
  struct Disc
  {
    static Disc
    around(const Complex start, const Complex end, const double length)
    {
      return {(start + end) / 2., 0.5000001 * length};
    }

    /** The sum of the radii over the distance of the centres. */
    double
    closeness(const Disc &other) const
    {
      return (radius + other.radius) / modulus(centre - other.centre);
    }

    /** Whether expansions on the two discs converge to rounding. */
    bool
    is_far_from(const Disc &other) const
    {
      return closeness(other) < 0.55;
    }

    Complex centre;
    double  radius;
  };

  /** The moments of charges in a disc, for the kernel log(z - w). */
  struct Multipole : Disc
  {
    static constexpr unsigned int n_terms = 40;

    explicit Multipole(const Disc &disc = {})
      : Disc(disc)
    {}

    void
    add_charge(Complex place, Complex charge);

    /** Add a multiple of the charges of a disc within this one. */
    void
    add(const Multipole &other, double factor = 1);

    /** The sum over the charges of log((w - z) / (centre - z)), for a far z. */
    Complex
    potential(Complex z) const;

    /**
     * The first or second derivative by z of the sum over the charges of log(w
     * - z), for a far z.
     */
    Complex
    derivative(Complex z, unsigned int order) const;

    /**
     * The sum over the charges of two far discs of log((w - z) / d), where d is
     * the difference of the centres, to a relative tolerance.
     */
    Complex
    interaction(const Multipole &other, double tolerance) const;

    /** The sums of the charges times ((w - centre) / radius)^k / k!. */
    std::array<Complex, n_terms> moments = {};
  };

  /** Bounds on the moments of charges that sum to zero. */
  struct MomentBounds : Disc
  {
    MomentBounds() = default;

    explicit MomentBounds(const Multipole &multipole);

    /** Make them hold for other charges in this disc too. */
    void
    include(const MomentBounds &other);

    /**
     * An estimate from above of Multipole::interaction(); infinite if the discs
     * are close.
     */
    double
    interaction(const MomentBounds &other) const;

    /** Of the powers 1, 2 and 3, and of all higher ones. */
    std::array<double, 4> bounds = {};
  };
} // namespace dealii::Wavelets::internal

#endif
