#include <boost/math/special_functions/sinc.hpp>

#include "base/checked_function.h"
#include "potentials/given_field.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The derivative of f at zero. */
    template <typename Function>
    auto
    central_difference(const Function &f, const double step)
    {
      return (8. * (f(step) - f(-step)) - (f(2 * step) - f(-2 * step))) /
             (12 * step);
    }

    /** The corners of a regular octagon or icosahedron. */
    template <int dim>
    std::vector<Point<dim>>
    regular_directions()
    {
      std::vector<Point<dim>> corners(4 * dim);
      for (unsigned int j = 0; j < corners.size(); ++j)
        if constexpr (dim == 2)
          corners[j] = {std::cos(numbers::PI * j / 4),
                        std::sin(numbers::PI * j / 4)};
        else
          {
            corners[j][j / 4] = j % 2 == 0 ? 2 : -2;
            corners[j][(j / 4 + 1) % 3] =
              (j % 4 < 2 ? 1 : -1) * (1 + std::sqrt(5.));
            corners[j] /= corners[j].norm();
          }
      return corners;
    }
  } // namespace

  template <int dim>
  GivenField<dim>::GivenField(Field<dim>                   new_field,
                              std::string                  new_name,
                              const BoundaryElements<dim> &matrices)
    : field(std::move(new_field))
    , name(std::move(new_name))
    , scale(matrices.wave_number > 0 ? 0.1 / matrices.wave_number : HUGE_VAL)
  {
    AssertThrow(field.n_components() <= matrices.n_parts,
                ExcInvalidInput("'",
                                name,
                                "' has ",
                                field.n_components(),
                                " components. It must have one",
                                matrices.n_parts == 2 ?
                                  ", or a real and an imaginary part." :
                                  ", unless there is a wave number."));
    for (const auto &body : matrices.bodies)
      scale = std::min(scale, 1e-3 * body.size);
  }

  template <int dim>
  double
  GivenField<dim>::value(const Point<dim> &point, const unsigned int part) const
  {
    const double result =
      part < field.n_components() ? field.value(point, 0, part) : 0;
    if (!std::isfinite(result))
      CheckedFunction<dim>{nullptr, name.c_str()}.refuse(result, point);
    return result;
  }

  template <int dim>
  double
  GivenField<dim>::derivative(const Point<dim>     &point,
                              const Tensor<1, dim> &direction,
                              const unsigned int    part) const
  {
    return central_difference(
      [&](const double t) { return value(point + t * direction, part); },
      0.05 * scale / direction.norm());
  }

  template <int dim>
  Tensor<1, dim>
  GivenField<dim>::gradient(const Point<dim>  &point,
                            const unsigned int part) const
  {
    Tensor<1, dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = derivative(point, Point<dim>::unit_vector(d), part);
    return result;
  }

  template <int dim>
  SymmetricTensor<2, dim>
  GivenField<dim>::hessian(const Point<dim>  &point,
                           const unsigned int part) const
  {
    Tensor<2, dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = central_difference(
        [&](const double t) {
          return gradient(point + t * Point<dim>::unit_vector(d), part);
        },
        0.2 * scale);
    return symmetrize(result);
  }

  template <int dim>
  void
  GivenField<dim>::require_solution(const BoundaryElements<dim> &matrices) const
  {
    // A solution's mean on a circle or sphere is its value at the centre, times
    // J_0(k r) or sin(k r) / (k r). A singularity nearby may spoil this test at
    // a few points.
    const double k = matrices.wave_number;
    const double factor =
      dim == 2 ? ::j0(k * scale) : boost::math::sinc_pi(k * scale);
    const std::vector<Point<dim>> directions = regular_directions<dim>();
    for (const auto &body : matrices.bodies)
      {
        unsigned int n_failures = 0;
        for (const BoundaryPoint<dim> &sample : body.samples)
          {
            const Point<dim> &centre  = sample.point;
            double            defect  = 0;
            double            allowed = 0;
            for (unsigned int part = 0; part < matrices.n_parts; ++part)
              {
                const double middle = value(centre, part);
                double       mean   = 0;
                for (const Point<dim> &direction : directions)
                  {
                    const double change =
                      value(centre + scale * direction, part) - middle;
                    mean += change / directions.size();
                    allowed +=
                      1e-6 * std::abs(change) + 1e-14 * std::abs(middle);
                  }
                defect += std::abs(mean + (1 - factor) * middle);
              }
            n_failures += defect > allowed ? 1 : 0;
            AssertThrow(n_failures < 4,
                        ExcInvalidInput(
                          "'",
                          name,
                          "' does not solve the equation outside near ",
                          describe(centre),
                          ". It must ",
                          k > 0 ?
                            sentence("be a wave of the wave number ", k, ".") :
                            "be harmonic, as x or x y is."));
          }
      }
  }

  template class GivenField<2>;
  template class GivenField<3>;
} // namespace dealii::Wavelets::internal
