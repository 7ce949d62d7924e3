#ifndef dealii_wavelets_basis_mask_h
#define dealii_wavelets_basis_mask_h

#include <vector>

namespace dealii::Wavelets
{
  /**
   * The coefficients \f$h_m\f$ of a two-scale relation on the line,
   * \f$f(x) = \sum_m h_m \varphi(2x - m)\f$. Those of a scaling function sum to
   * two.
   */
  struct Mask
  {
    /** The index of `values[0]`. */
    int first = 0;

    /** The coefficients. */
    std::vector<double> values;

    /** The index of the last coefficient. */
    int
    last() const
    {
      return first + static_cast<int>(values.size()) - 1;
    }

    /** \f$h_m\f$, which is zero outside the stored range. */
    double
    operator[](const int m) const
    {
      return m < first || m > last() ? 0. : values[m - first];
    }
  };
} // namespace dealii::Wavelets

#endif
