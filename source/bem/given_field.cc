#include "base/checked_function.h"
#include "bem/given_field.h"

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
  } // namespace

  GivenField::GivenField(Field<2>                new_field,
                         std::string             new_name,
                         const BoundaryMatrices &matrices)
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
    for (const Curve &curve : matrices.space.get_curves())
      scale = std::min(scale, 1e-3 * curve.length());
  }

  double
  GivenField::value(const Point<2> &point, const unsigned int part) const
  {
    const double result =
      part < field.n_components() ? field.value(point, 0, part) : 0;
    if (!std::isfinite(result))
      CheckedFunction<2>{nullptr, name.c_str()}.refuse(result, point);
    return result;
  }

  double
  GivenField::derivative(const Point<2>     &point,
                         const Tensor<1, 2> &direction,
                         const unsigned int  part) const
  {
    return central_difference(
      [&](const double t) { return value(point + t * direction, part); },
      0.05 * scale / direction.norm());
  }

  Tensor<1, 2>
  GivenField::gradient(const Point<2> &point, const unsigned int part) const
  {
    return Point<2>(derivative(point, Point<2>(1, 0), part),
                    derivative(point, Point<2>(0, 1), part));
  }

  SymmetricTensor<2, 2>
  GivenField::hessian(const Point<2> &point, const unsigned int part) const
  {
    Tensor<2, 2> result;
    for (unsigned int d = 0; d < 2; ++d)
      result[d] = central_difference(
        [&](const double t) {
          return gradient(point + t * Point<2>::unit_vector(d), part);
        },
        0.2 * scale);
    return symmetrize(result);
  }

  void
  GivenField::require_solution(const BoundaryMatrices &matrices) const
  {
    // A solution's mean on a circle is J_0(k r) times its value at the centre.
    // A singularity nearby may spoil this test at a few points.
    const double k = matrices.wave_number;
    for (const Curve &curve : matrices.space.get_curves())
      {
        unsigned int n_failures = 0;
        for (unsigned int i = 0; i < 16; ++i)
          {
            const Point<2> centre  = curve.point((i + 0.3) / 16);
            double         defect  = 0;
            double         allowed = 0;
            for (unsigned int part = 0; part < matrices.n_parts; ++part)
              {
                const double middle = value(centre, part);
                double       mean   = 0;
                for (unsigned int j = 0; j < 8; ++j)
                  {
                    const double angle = numbers::PI * j / 4;
                    const double change =
                      value(centre + scale * Point<2>(std::cos(angle),
                                                      std::sin(angle)),
                            part) -
                      middle;
                    mean += change / 8;
                    allowed +=
                      1e-6 * std::abs(change) + 1e-14 * std::abs(middle);
                  }
                defect += std::abs(mean + (1 - ::j0(k * scale)) * middle);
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
} // namespace dealii::Wavelets::internal
