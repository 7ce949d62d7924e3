#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/symmetric_tensor.h>

#include "base/format.h"
#include "geometry/level_set_patch.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  LevelSetPatch<dim>::LevelSetPatch(
    const typename Domain<dim>::LevelSet &level_set,
    const BoundingBox<dim>               &box)
  {
    // T_k at node i. The nodes run from 1 to -1.
    static const auto at_nodes = [] {
      std::array<std::array<double, n>, n> values{};
      for (unsigned int k = 0; k < n; ++k)
        for (unsigned int i = 0; i < n; ++i)
          values[k][i] =
            static_cast<double>(std::cos(std::acos(-1.L) * (k * i) / (n - 1)));
      return values;
    }();

    const auto &[lower, upper] = box.get_boundary_points();
    for (unsigned int j = 0; j < coefficients.size(); ++j)
      for (unsigned int i = 0; i < n; ++i)
        {
          Point<dim> point;
          for (unsigned int d = 0; d < dim; ++d)
            {
              const double t = (1 + at_nodes[1][d == 0 ? i : j]) / 2;
              point[d]       = (1 - t) * lower[d] + t * upper[d];
            }
          coefficients[j][i] = level_set(point);
          AssertThrow(std::isfinite(coefficients[j][i]),
                      ExcInvalidInput("The level set has no finite value at ",
                                      describe(point),
                                      ". It needs one in the whole box."));
        }

    const auto halved = [](const unsigned int i) {
      return i == 0 || i == n - 1 ? 0.5 : 1.;
    };
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int line = 0; line < coefficients.size(); ++line)
        {
          std::array<double, n> sums{};
          for (unsigned int i = 0; i < n; ++i)
            for (unsigned int k = 0; k < n; ++k)
              sums[k] +=
                halved(i) * entry(coefficients, d, line, i) * at_nodes[i][k];
          for (unsigned int k = 0; k < n; ++k)
            entry(coefficients, d, line, k) = sums[k] * halved(k) * 2 / (n - 1);
        }

    // deal.II's root finder has absolute tolerances.
    const double scale = variation(coefficients);
    if (scale == 0)
      return;
    double slope = 0;
    for (unsigned int d = 0; d < dim; ++d)
      slope = std::hypot(slope,
                         2 * entry(coefficients, d, 0, 1) / scale /
                           box.side_length(d));
    rounding = 2e-16 * std::max(lower.norm(), upper.norm()) * slope;

    for (unsigned int j = 0; j < coefficients.size(); ++j)
      for (unsigned int i = 0; i < n; ++i)
        {
          const double size = std::abs(coefficients[j][i] /= scale);
          if (size > rounding / 4)
            n_terms = std::max({n_terms, i + 1, j + 1});
          if (std::max(i, j) >= n - 2)
            error += size;
        }
    for (unsigned int d = 0; d < dim; ++d)
      derivatives[d] = differentiate(coefficients, d);
    if (location() == Location::cut)
      coefficients[0][0] += (is_concave() ? -37 : 37) * rounding;
  }

  template <int dim>
  bool
  LevelSetPatch<dim>::is_concave() const
  {
    if constexpr (dim == 2)
      if (is_simple())
        {
          Point<2> point(0.5, 0.5);
          for (unsigned int step = 0; step < 8; ++step)
            {
              const Tensor<1, 2> slope = gradient(point);
              point -= value(point) / slope.norm_square() * slope;
            }
          const Tensor<1, 2> along = cross_product_2d(gradient(point));
          return along * hessian(point) * along < -1e-5 - 1e7 * rounding;
        }
    return false;
  }

  template <int dim>
  typename LevelSetPatch<dim>::Series
  LevelSetPatch<dim>::differentiate(Series series, const unsigned int direction)
  {
    Series result{};
    for (unsigned int line = 0; line < series.size(); ++line)
      {
        for (unsigned int k = n - 1; k > 0; --k)
          entry(result, direction, line, k - 1) =
            4 * k * entry(series, direction, line, k) +
            (k + 1 < n ? entry(result, direction, line, k + 1) : 0);
        entry(result, direction, line, 0) /= 2;
      }
    return result;
  }

  template <int dim>
  double
  LevelSetPatch<dim>::variation(const Series &series)
  {
    double sum = 0;
    for (unsigned int j = 0; j < series.size(); ++j)
      for (unsigned int i = j == 0 ? 1 : 0; i < n; ++i)
        sum += std::abs(series[j][i]);
    return sum;
  }

  template <int dim>
  Location
  LevelSetPatch<dim>::location() const
  {
    const double reach = variation(coefficients) + 4 * error + 100 * rounding;
    return coefficients[0][0] >= reach ? Location::outside :
           coefficients[0][0] < -reach ? Location::inside :
                                         Location::cut;
  }

  template <int dim>
  bool
  LevelSetPatch<dim>::is_simple() const
  {
    double slope   = 0;
    double bending = 0;
    for (const Series &derivative : derivatives)
      {
        slope = std::hypot(slope, derivative[0][0]);
        bending += variation(derivative);
      }
    return error <= 1e3 * rounding && bending <= slope / 8;
  }

  template <int dim>
  double
  LevelSetPatch<dim>::evaluate(const Series     &series,
                               const Point<dim> &point) const
  {
    std::array<std::array<double, n>, 2> chebyshev = {{{{1}}, {{1}}}};
    for (unsigned int d = 0; d < dim; ++d)
      {
        auto &t = chebyshev[d];
        t[1]    = 2 * point[d] - 1;
        for (unsigned int k = 2; k < n_terms; ++k)
          t[k] = 2 * t[1] * t[k - 1] - t[k - 2];
      }
    double sum = 0;
    for (unsigned int j = dim == 1 ? 1 : n_terms; j-- > 0;)
      for (unsigned int i = n_terms; i-- > 0;)
        sum += series[j][i] * chebyshev[0][i] * chebyshev[1][j];
    return sum;
  }

  template <int dim>
  double
  LevelSetPatch<dim>::value(const Point<dim> &point, unsigned int) const
  {
    return evaluate(coefficients, point);
  }

  template <int dim>
  Tensor<1, dim>
  LevelSetPatch<dim>::gradient(const Point<dim> &point, unsigned int) const
  {
    Tensor<1, dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = evaluate(derivatives[d], point);
    return result;
  }

  template <int dim>
  SymmetricTensor<2, dim>
  LevelSetPatch<dim>::hessian(const Point<dim> &point, unsigned int) const
  {
    SymmetricTensor<2, dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = d; e < dim; ++e)
        result[d][e] = evaluate(differentiate(derivatives[d], e), point);
    return result;
  }

  template class LevelSetPatch<1>;
  template class LevelSetPatch<2>;
} // namespace dealii::Wavelets::internal
