#include "base/checks.h"
#include "base/format.h"
#include "stokes/spline_pair.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    BoxSplines<2>
    stream_splines(const Space<2> &pressures)
    {
      BoxSplines<2> box =
        SplinePair<2>(pressures, SplinePair<2>::whole).components[0];
      box.orders[1] += 1;
      return box;
    }
  } // namespace

  StreamFunction::StreamFunction(const VelocitySpace<2> &space,
                                 const Vector<double>   &velocity)
    : pressures(space.get_pressure_space())
    , coefficients(stream_splines(pressures).size())
  {
    require_size(velocity.size(), space.n_dofs());
    const SplinePair<2> pair(pressures, SplinePair<2>::whole);
    const auto          widths  = pair.pressure.integrals(0);
    const auto          heights = pair.pressure.integrals(1);
    const std::size_t   nx      = widths.size() + 1;
    for (std::size_t i = 1; i < nx; ++i)
      coefficients[i] =
        coefficients[i - 1] - widths[i - 1] * velocity[pair.offsets[1] + i - 1];
    for (std::size_t i = nx; i < coefficients.size(); ++i)
      coefficients[i] =
        coefficients[i - nx] + heights[i / nx - 1] * velocity[i - nx];
  }

  double
  StreamFunction::derivative(const Point<2>                    &point,
                             const unsigned int                 component,
                             const std::array<unsigned int, 2> &orders) const
  {
    require_component(component, 1);
    AssertThrow(pressures.get_patch().real_to_unit(point),
                ExcInvalidInput("The point ",
                                describe(point),
                                " is outside the box. Choose one inside."));
    return stream_splines(pressures).evaluate(coefficients.data(),
                                              point,
                                              orders);
  }

  double
  StreamFunction::value(const Point<2>    &point,
                        const unsigned int component) const
  {
    return derivative(point, component, {{0, 0}});
  }

  Tensor<1, 2>
  StreamFunction::gradient(const Point<2>    &point,
                           const unsigned int component) const
  {
    return Point<2>(derivative(point, component, {{1, 0}}),
                    derivative(point, component, {{0, 1}}));
  }

  SymmetricTensor<2, 2>
  StreamFunction::hessian(const Point<2>    &point,
                          const unsigned int component) const
  {
    SymmetricTensor<2, 2> result;
    result[0][0] = derivative(point, component, {{2, 0}});
    result[0][1] = derivative(point, component, {{1, 1}});
    result[1][1] = derivative(point, component, {{0, 2}});
    return result;
  }

  Point<2>
  StreamFunction::find_minimum(const BoundingBox<2> &part) const
  {
    // The best point of a grid, and then of ever finer ones around it.
    Point<2> best(0.5, 0.5);
    double   least = std::numeric_limits<double>::max();
    int      n     = 64;
    for (double reach = 0.5; reach > 1e-9; reach *= 2. / std::exchange(n, 4))
      {
        const Point<2> centre = best;
        for (int j = -n; j <= n; ++j)
          for (int i = -n; i <= n; ++i)
            {
              const Point<2> unit(std::clamp(centre[0] + reach * i / n, 0., 1.),
                                  std::clamp(centre[1] + reach * j / n,
                                             0.,
                                             1.));
              if (const double height = value(part.unit_to_real(unit));
                  height < least)
                std::tie(least, best) = std::pair(height, unit);
            }
      }
    return part.unit_to_real(best);
  }
} // namespace dealii::Wavelets
