#ifndef dealii_wavelets_space_wavelet_transform_h
#define dealii_wavelets_space_wavelet_transform_h

#include <dealii_wavelets/basis/basis.h>

#include <array>
#include <cstddef>
#include <memory>

namespace dealii
{
  template <typename Number>
  class Vector;
}

namespace dealii::Wavelets
{
  /**
   * The fast wavelet transform on a tensor product of intervals and circles,
   * in linear time.
   *
   * Single-scale and wavelet coefficients are arrays of the same extents(),
   * with x running fastest. A step of the transform replaces the leading block
   * of the array by a block of half the size, which holds the next coarser
   * level, and by the wavelet coefficients of that level behind it. A direction
   * that has reached its coarsest level takes no part in further steps. All
   * functions have a height of about one, so a wavelet coefficient is about the
   * size of the detail that it adds. With a DaubechiesBasis, a step in one
   * direction is orthogonal but for the factor \f$1/\sqrt2\f$.
   *
   * @code
   * const Wavelets::WaveletTransform<2> transform(basis, {{7, 7}});
   * transform.forward(wavelet_coefficients, solution);
   * @endcode
   *
   * The transforms resize their destination, which may be the source.
   */
  template <int dim>
  class WaveletTransform
  {
  public:
    /** The options of a transform. */
    struct AdditionalData
    {
      /** The ends of every direction; all are free by default. */
      std::array<Ends, dim> ends = {};

      /** Stop at this level, or at the basis's coarsest if that is higher. */
      unsigned int coarsest_level = 0;

      /** A direction has this number times 2^level cells, as in a Space. */
      std::array<unsigned int, dim> repetitions =
        internal::filled_array<dim>(1U);
    };

    /**
     * Throws if a direction has fewer cells than a Space needs. The steps end
     * before they would leave fewer cells than Basis::coarsest_level() has.
     */
    WaveletTransform(const Basis                         &basis,
                     const std::array<unsigned int, dim> &levels,
                     const AdditionalData &data = AdditionalData());

    /** The number of coefficients. */
    std::size_t
    size() const;

    /** The number of steps from the finest level to the coarsest. */
    unsigned int
    n_steps() const;

    /** The extents of the block of scaling coefficients after some steps. */
    std::array<unsigned int, dim>
    extents(unsigned int steps = 0) const;

    /** From single-scale to wavelet coefficients. */
    void
    forward(Vector<double> &dst, const Vector<double> &src) const;

    /** From wavelet to single-scale coefficients. */
    void
    inverse(Vector<double> &dst, const Vector<double> &src) const;

    /** The transpose of forward(), which is the inverse for the dual basis. */
    void
    forward_transpose(Vector<double> &dst, const Vector<double> &src) const;

    /**
     * The transpose of inverse(): it takes a load vector to the wavelet basis.
     */
    void
    inverse_transpose(Vector<double> &dst, const Vector<double> &src) const;

  private:
    struct Implementation;
    std::shared_ptr<const Implementation> implementation;
  };
} // namespace dealii::Wavelets

#endif
