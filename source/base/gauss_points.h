#ifndef dealii_wavelets_base_gauss_points_h
#define dealii_wavelets_base_gauss_points_h

#include <boost/container/static_vector.hpp>

namespace dealii::Wavelets::internal
{
  struct GaussPoint
  {
    double position;
    double weight;
  };

  constexpr unsigned int max_gauss_points = 32;

  /** QGauss on an interval, for inner loops: it allocates nothing. */
  boost::container::static_vector<GaussPoint, max_gauss_points>
  gauss_points(unsigned int n, double begin, double end);

  /** The Lagrange polynomials of the n Gauss points of [0, 1], at t. */
  boost::container::static_vector<long double, max_gauss_points>
  lagrange_values(unsigned int n, long double t);
} // namespace dealii::Wavelets::internal

#endif
