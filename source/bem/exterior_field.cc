#include "bem/curve_quadrature.h"
#include "bem/exterior_field.h"

namespace dealii::Wavelets::internal
{
  ExteriorField::ExteriorField(BoundarySpace  space,
                               Vector<double> trace,
                               Vector<double> flux,
                               const double   wave_number)
    : space(std::move(space))
    , trace(std::move(trace))
    , flux(std::move(flux))
    , wave_number(wave_number)
  {}

  void
  ExteriorField::prepare() const
  {
    std::call_once(is_prepared, [this] {
      for (std::size_t first = 0; first < flux.size(); first += space.n_dofs())
        {
          const auto part = [&](const Vector<double> &all) {
            return Vector<double>(all.begin() + first,
                                  all.begin() + first + space.n_dofs());
          };
          formulas.emplace_back(space, part(trace), part(flux));
        }
      if (remainder)
        {
          charges.emplace(remainder->charges,
                          as_sources(space, false),
                          flux,
                          remainder->zone);
          dipoles.emplace(remainder->dipoles,
                          as_sources(space, true),
                          trace,
                          remainder->zone);
        }
    });
  }

  const GreenFormula &
  ExteriorField::harmonic(const unsigned int part) const
  {
    prepare();
    return formulas[part];
  }

  std::vector<double>
  ExteriorField::remainder_at(const PointSources<2> &at,
                              const unsigned int     part) const
  {
    prepare();
    std::vector<double> sums(at.size());
    for (unsigned int k = 0; k < 2; ++k)
      {
        DenseMatrix fields = dipoles->evaluate(remainder->kernels[k], at);
        fields.add(-1, charges->evaluate(remainder->kernels[k], at));
        // The imaginary part of the kernel exchanges those of the data.
        for (unsigned int i = 0; i < at.size(); ++i)
          sums[i] += (k == 1 && part == 0 ? -1 : 1) * fields(part ^ k, i);
      }
    return sums;
  }

  std::vector<Complex>
  ExteriorField::far_field(const std::vector<Tensor<1, 2>> &directions) const
  {
    AssertThrow(
      wave_number > 0,
      ExcInvalidInput(
        "Only a wave has a far field. Use value_at_infinity() and charges()."));
    // Far along d, the fundamental solution is exp(i k r) / sqrt(r) times
    // exp(i pi / 4 - i k d . y) / sqrt(8 pi k).
    const unsigned int n = space.n_dofs();
    const Complex      factor =
      std::polar(1 / std::sqrt(8 * numbers::PI * wave_number), numbers::PI / 4);
    std::vector<Complex> sums(directions.size());
    for (unsigned int i = 0; i < n; ++i)
      {
        const BoundaryCell cell(space, i);
        integrate_on_cell(
          space,
          cell,
          3,
          [&](const double x, const double weight, const BoundaryPoint<2> &at) {
            const Complex u =
              (1 - x) * Complex(trace[i], trace[n + i]) +
              x * Complex(trace[cell.next()], trace[n + cell.next()]);
            for (std::size_t k = 0; k < directions.size(); ++k)
              sums[k] -=
                weight * factor *
                std::polar(1., -wave_number * (directions[k] * at.point)) *
                (Complex(0, wave_number * (directions[k] * at.normal)) * u +
                 Complex(flux[i], flux[n + i]));
          });
      }
    return sums;
  }
} // namespace dealii::Wavelets::internal
