#ifndef dealii_wavelets_base_complex_h
#define dealii_wavelets_base_complex_h

#include <deal.II/base/point.h>

#include <complex>

// The plane as complex numbers. std::abs() and std::log() guard against
// overflow and cancellation, which makes them several times slower than these.

namespace dealii::Wavelets::internal
{
  using Complex = std::complex<double>;

  inline Complex
  to_complex(const Point<2> &point)
  {
    return {point[0], point[1]};
  }

  inline Point<2>
  to_point(const Complex z)
  {
    return {z.real(), z.imag()};
  }

  inline double
  square_modulus(const Complex z)
  {
    return z.real() * z.real() + z.imag() * z.imag();
  }

  inline double
  modulus(const Complex z)
  {
    return std::sqrt(square_modulus(z));
  }

  /** The principal value. */
  inline Complex
  logarithm(const Complex z)
  {
    return {std::log(square_modulus(z)) / 2, std::arg(z)};
  }

  /** The angle from one direction to another, in (-pi, pi]. */
  inline double
  angle(const Complex from, const Complex to)
  {
    return std::arg(to * std::conj(from));
  }
} // namespace dealii::Wavelets::internal

#endif
