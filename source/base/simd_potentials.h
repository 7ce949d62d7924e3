#ifndef dealii_wavelets_base_simd_potentials_h
#define dealii_wavelets_base_simd_potentials_h

#include "base/simd_dense.h"

// The inner loops of boundary elements.

namespace dealii::Wavelets::internal::simd
{
  /** An array for each coordinate. In the plane, the third is null. */
  using Coordinates = std::array<const double *, 3>;

  /**
   * dst[i n + k] = (x_i - y_k) . v_k for i < m and k < n. If the arrays of v
   * are null, it is x_i - y_k too.
   */
  void
  chord_products(double            *dst,
                 const Coordinates &x,
                 std::size_t        m,
                 const Coordinates &y,
                 std::size_t        n,
                 const Coordinates &v);

  /**
   * Replace each squared distance by factor / r^power, to 1e-10. The power is
   * 1, 3 or 5. A distance counts as at least 1e-50.
   */
  void
  inverse_powers(double      *values,
                 std::size_t  n,
                 unsigned int power,
                 double       factor);

  /** A triangle in its own plane, counter-clockwise. */
  struct PlaneTriangle
  {
    std::array<std::array<double, 2>, 3> corners;
    /** The outer unit normal and the length of the edge from each corner. */
    std::array<std::array<double, 2>, 3> normals;
    std::array<double, 3>                lengths;
  };

  /** Integrals over a triangle, as they are seen from a few points. */
  struct TrianglePotentials
  {
    using Values = std::array<double, whole_vectors>;

    /** The points, in the triangle's plane and above it. */
    std::array<Values, 3> points;
    /** The integral of 1 / r. */
    Values potential;
    /** Minus its gradient. The last component is the signed solid angle. */
    std::array<Values, 3> field;
  };

  /** Compute the integrals for the first n points, in closed form. */
  void
  triangle_potentials(const PlaneTriangle &triangle,
                      std::size_t          n,
                      TrianglePotentials  &at);
} // namespace dealii::Wavelets::internal::simd

#endif
