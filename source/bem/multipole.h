#ifndef dealii_wavelets_bem_multipole_h
#define dealii_wavelets_bem_multipole_h

#include <array>
#include <cstring>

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
      return (radius + other.radius) * (radius + other.radius) <
             0.3 * square_modulus(centre - other.centre);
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

    /** Add a charge that is spread evenly along a straight line. */
    void
    add_line(Complex      from,
             Complex      to,
             Complex      charge,
             unsigned int n_moments = n_terms);

    /**
     * Add a multiple of the charges of a disc within this one, to the first
     * `n_moments`.
     */
    void
    add(const Multipole &other,
        double           factor    = 1,
        unsigned int     n_moments = n_terms);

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
     * the difference of the centres, to an absolute tolerance. The other's
     * charges must be positive. `sizes` bounds this one's sums of the powers 1,
     * 2 and 3, and of all higher ones.
     */
    Complex
    interaction(const Multipole             &other,
                const std::array<double, 4> &sizes,
                double                       tolerance) const;

    /**
     * The same for charges that sum to zero, and a unit charge along a far
     * line.
     */
    Complex
    mean_on_line(Complex                      from,
                 Complex                      to,
                 const std::array<double, 4> &sizes,
                 double                       tolerance) const;

    /**
     * About how many powers of a ratio are above a tolerance, at most n_terms.
     */
    static unsigned int
    terms_needed(const double ratio, const double tolerance)
    {
      // The bits of a positive number are a linear function of about its
      // logarithm, which is accurate enough and much faster.
      const auto logarithm_of = [](const double x) {
        std::int64_t bits = 0;
        std::memcpy(&bits, &x, sizeof bits);
        return static_cast<double>(bits) * 0x1p-52 - 1023;
      };
      return static_cast<unsigned int>(
        std::clamp(1 + logarithm_of(tolerance) / (logarithm_of(ratio) + 0.06),
                   1.,
                   1. * n_terms));
    }

    /** The sums of the charges times ((w - centre) / radius)^k / k!. */
    std::array<Complex, n_terms> moments = {};
  };

  /** Bounds on the moments of charges that sum to zero. */
  struct MomentBounds : Disc
  {
    MomentBounds() = default;

    /** Only the first `n_moments` count. */
    explicit MomentBounds(const Multipole &multipole);

    static constexpr unsigned int n_moments = 12;

    /** Make them hold for other charges in this disc too. */
    void
    include(const MomentBounds &other);

    /**
     * Whether the discs are apart, and an estimate from above of
     * Multipole::interaction() is below a threshold.
     */
    bool
    is_negligible(const MomentBounds &other, double threshold) const;

    /** Of the powers 1, 2 and 3, and of all higher ones. */
    std::array<double, 4> bounds = {};
  };
} // namespace dealii::Wavelets::internal

#endif
