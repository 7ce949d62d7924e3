#include <boost/math/constants/constants.hpp>

#include <cmath>

#include "bem/wave_kernels.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // These are (1/x d/dx)^order of a function, at the root of `square`.

    double
    of_logarithm(const unsigned int order, const double square)
    {
      return (order == 0 ? -std::log(square) / 2 :
              order == 1 ? -1 / square :
                           2 / (square * square)) /
             (2 * numbers::PI);
    }

    /** `first` and `second` are Bessel functions of the orders 0 and 1. */
    double
    of_bessel(const unsigned int order,
              const double       square,
              double (*first)(double),
              double (*second)(double))
    {
      const double x = std::sqrt(square);
      return order == 0 ? first(x) :
             order == 1 ? -second(x) / x :
                          (2 * second(x) / x - first(x)) / square;
    }

    /**
     * Of J_0(x) / 4, or of -Y_0(x) / 4 + log(x) / (2 pi), from their power
     * series. In the second, the logarithms would otherwise cancel.
     */
    double
    of_series(const unsigned int order,
              const double       square,
              const bool         is_imaginary)
    {
      // With s = x^2 / 4, term m is a_m s^m, times H_m - gamma - log(s) / 2 in
      // the real part, where H_m is a harmonic number. And 1/x d/dx = 1/2 d/ds.
      const double s     = std::max(square / 4, 1e-100);
      const double log_s = std::log(s);
      double       shift = -boost::math::double_constants::euler;
      double sum  = order > 0 ? 0 : is_imaginary ? 1 : shift + std::log(2.);
      double term = order == 0 ? 1 : order == 1 ? 0.5 / s : 0.25 / (s * s);
      for (int m = 1; m <= 8; ++m)
        {
          term *= -s / (m * m);
          shift += 1. / m;
          const double power = order == 0 ? 1 : order == 1 ? m : m * (m - 1);
          const double slope = order == 0 ? 0 : order == 1 ? 1 : 2 * m - 1;
          sum +=
            term *
            (is_imaginary ? power : power * (shift - log_s / 2) - slope / 2);
        }
      return sum / (is_imaginary ? 4 : 2 * numbers::PI);
    }
  } // namespace

  void
  WaveKernel::evaluate(const unsigned int       order,
                       const ArrayView<double> &values) const
  {
    const double factor = std::pow(k, 2 * order);
    const double offset = order == 0 && part == real_remainder ?
                            -std::log(k) / (2 * numbers::PI) :
                            0;
    for (double &value : values)
      if (const double square = k * k * value; part == logarithm)
        value = of_logarithm(order, value);
      else if (square < 0.5)
        value = offset + factor * of_series(order, square, part == imaginary);
      else if (part == imaginary)
        value = factor * of_bessel(order, square, ::j0, ::j1) / 4;
      else
        value = offset - factor * (of_bessel(order, square, ::y0, ::y1) / 4 +
                                   of_logarithm(order, square));
  }
} // namespace dealii::Wavelets::internal
