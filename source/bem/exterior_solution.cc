#include <deal.II/base/bounding_box.h>

#include "base/checks.h"
#include "base/format.h"
#include "bem/exterior_field.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    std::shared_ptr<const ExteriorField>
    harmonic_field(const BoundarySpace &space,
                   Vector<double>       trace,
                   Vector<double>       flux,
                   const double         at_infinity)
    {
      require_size(trace.size(), space.n_dofs());
      require_size(flux.size(), space.n_dofs());
      const auto field   = std::make_shared<ExteriorField>(space,
                                                         std::move(trace),
                                                         std::move(flux),
                                                         0);
      field->at_infinity = at_infinity;
      return field;
    }

    /** Laplace's share of a component. Throws unless that can be evaluated. */
    const GreenFormula &
    checked_formula(const ExteriorField &field,
                    const Point<2>      &point,
                    const unsigned int   component)
    {
      require_component(component, field.n_parts());
      AssertThrow(std::isfinite(point.norm_square()),
                  ExcInvalidInput("The point ",
                                  describe(point),
                                  " is not finite. Use value_at_infinity()."));
      return field.harmonic(component);
    }
  } // namespace

  ExteriorSolution::ExteriorSolution(const BoundarySpace &space,
                                     Vector<double>       trace,
                                     Vector<double>       flux,
                                     const double         value_at_infinity)
    : ExteriorSolution(harmonic_field(space,
                                      std::move(trace),
                                      std::move(flux),
                                      value_at_infinity))
  {}

  ExteriorSolution::ExteriorSolution(
    std::shared_ptr<const ExteriorField> new_field)
    : CompleteFunction<2>(new_field->n_parts())
    , field(std::move(new_field))
  {}

  double
  ExteriorSolution::value(const Point<2>    &point,
                          const unsigned int component) const
  {
    const double harmonic =
      checked_formula(*field, point, component).value(to_complex(point));
    return field->at_infinity + harmonic +
           (field->remainder ?
              field->remainder_at(PointSources<2>::charge_at(point),
                                  component)[0] :
              0) +
           (field->incident ? field->incident->value(point, component) : 0);
  }

  Tensor<1, 2>
  ExteriorSolution::gradient(const Point<2>    &point,
                             const unsigned int component) const
  {
    const auto [derivative, is_outside] =
      checked_formula(*field, point, component)
        .derivative(to_complex(point), 1);
    Tensor<1, 2> result = to_point(std::conj(derivative));
    if (is_outside && field->remainder)
      {
        const std::vector<double> rest =
          field->remainder_at(PointSources<2>::gradient_at(point), component);
        result += Point<2>(rest[0], rest[1]);
      }
    return field->incident ?
             result + field->incident->gradient(point, component) :
             result;
  }

  SymmetricTensor<2, 2>
  ExteriorSolution::hessian(const Point<2>    &point,
                            const unsigned int component) const
  {
    if (field->remainder)
      return CompleteFunction<2>::hessian(point, component);
    const auto [second, is_outside] = checked_formula(*field, point, component)
                                        .derivative(to_complex(point), 2);
    AssertThrow(is_outside,
                ExcInvalidInput("The point ",
                                describe(point),
                                " is on or inside a curve, where there are no "
                                "second derivatives. Choose one outside."));
    const SymmetricTensor<2, 2> result(
      {second.real(), -second.real(), -second.imag()});
    return field->incident ?
             result + field->incident->hessian(point, component) :
             result;
  }

  const BoundarySpace &
  ExteriorSolution::get_space() const
  {
    return field->space;
  }

  const Vector<double> &
  ExteriorSolution::get_trace() const
  {
    return field->total_trace;
  }

  const Vector<double> &
  ExteriorSolution::get_flux() const
  {
    return field->total_flux;
  }

  double
  ExteriorSolution::value_at_infinity() const
  {
    return field->at_infinity;
  }

  std::vector<double>
  ExteriorSolution::charges(const unsigned int component) const
  {
    require_component(component, n_components);
    const double *const flux =
      get_flux().begin() + std::size_t(component) * get_space().n_dofs();
    std::vector<double> result;
    for_each_curve(get_space().get_levels(),
                   get_space().n_dofs(),
                   [&](const std::size_t first, const unsigned int n) {
                     result.push_back(
                       -field->coefficient *
                       std::accumulate(flux + first, flux + first + n, 0.) / n);
                   });
    return result;
  }

  std::complex<double>
  ExteriorSolution::far_field(const Tensor<1, 2> &direction) const
  {
    AssertThrow(direction.norm() > 0 && std::isfinite(direction.norm()),
                ExcInvalidInput("The direction is ",
                                describe(Point<2>(direction)),
                                ". Give a finite vector other than zero."));
    return field->far_field({direction / direction.norm()})[0];
  }

  double
  ExteriorSolution::cross_section() const
  {
    // The squared pattern has about k times the diameter as its highest mode,
    // and the trapezoidal rule is exact below its number of points.
    std::vector<Point<2>> points;
    for (const Curve &curve : get_space().get_curves())
      for (const Complex vertex : CurveShape::of(curve).vertices)
        points.push_back(to_point(vertex));
    const auto [lower, upper] = BoundingBox<2>(points).get_boundary_points();
    std::vector<Tensor<1, 2>> directions(
      static_cast<std::size_t>(1.2 * field->wave_number *
                               lower.distance(upper)) +
      32);
    const double step =
      2 * numbers::PI / static_cast<double>(directions.size());
    for (unsigned int k = 0; k < directions.size(); ++k)
      directions[k] = to_point(std::polar(1., k * step));
    double sum = 0;
    for (const Complex amplitude : field->far_field(directions))
      sum += step * square_modulus(amplitude);
    return sum;
  }
} // namespace dealii::Wavelets
