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
} // namespace dealii::Wavelets::internal
