#ifndef dealii_wavelets_bem_curve_piece_h
#define dealii_wavelets_bem_curve_piece_h

#include <dealii_wavelets/bem/curve.h>

#include "base/complex.h"

namespace dealii::Wavelets::internal
{
  /** A polynomial part of a curve, on a range of its parameter. */
  struct CurvePiece
  {
    Complex
    point(double t) const;

    Complex
    derivative(double t) const;

    double
    length() const;

    bool
    is_straight() const
    {
      return coefficients.size() == 2;
    }

    /** Add a linear function that vanishes at the beginning. */
    void
    move_end(Complex shift);

    /**
     * The piece on a part of its range. Terms below `tolerance` are left out.
     */
    CurvePiece
    part(double from, double to, double tolerance) const;

    /** Replace t by 1 - t. */
    void
    reverse();

    double begin;
    double end;
    /** Of the Chebyshev polynomials on that range; at least two. */
    std::vector<Complex> coefficients;
    /** Whether it is known to be nearly straight, and of nearly even speed. */
    bool is_arc = false;
  };

  /**
   * The parameters between pieces at which the derivative jumps by more than a
   * share of its size.
   */
  std::vector<double>
  corners_of(const std::vector<CurvePiece> &pieces, double share = 1e-6);

  /**
   * Pieces that cover [0, 1] and match a function to rounding. Each is as long
   * as it can be, so they end at the corners. Throws if the function jumps.
   */
  std::vector<CurvePiece>
  fit_pieces(const Curve::Parametrisation &parametrisation);
} // namespace dealii::Wavelets::internal

#endif
