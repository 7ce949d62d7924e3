#include <deal.II/base/quadrature_lib.h>

#include "base/gauss_points.h"

namespace dealii::Wavelets::internal
{
  boost::container::static_vector<GaussPoint, max_gauss_points>
  gauss_points(const unsigned int n, const double begin, const double end)
  {
    static const auto rules = [] {
      std::vector<std::vector<GaussPoint>> result(max_gauss_points + 1);
      for (unsigned int size = 1; size <= max_gauss_points; ++size)
        {
          const QGauss<1> gauss(size);
          for (unsigned int q = 0; q < size; ++q)
            result[size].push_back({gauss.point(q)[0], gauss.weight(q)});
        }
      return result;
    }();
    AssertIndexRange(n, rules.size());

    boost::container::static_vector<GaussPoint, max_gauss_points> points;
    for (const auto &[x, weight] : rules[n])
      points.push_back({begin + x * (end - begin), weight * (end - begin)});
    return points;
  }

  boost::container::static_vector<long double, max_gauss_points>
  lagrange_values(const unsigned int n, const long double t)
  {
    const auto nodes = gauss_points(n, 0, 1);
    boost::container::static_vector<long double, max_gauss_points> values;
    for (const GaussPoint &own : nodes)
      {
        long double numerator   = 1;
        long double denominator = 1;
        for (const GaussPoint &other : nodes)
          if (&other != &own)
            {
              numerator *= t - other.position;
              denominator *=
                static_cast<long double>(own.position) - other.position;
            }
        values.push_back(numerator / denominator);
      }
    return values;
  }
} // namespace dealii::Wavelets::internal
