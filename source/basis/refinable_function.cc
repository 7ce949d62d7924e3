#include <dealii_wavelets/basis/refinable_function.h>

#include "basis/daubechies.h"
#include "basis/product_integrals.h"

namespace dealii::Wavelets
{
  using namespace internal;

  RefinableFunction::RefinableFunction(const Basis &basis)
    : basis(basis)
    , mask(basis.scaling_mask())
    , translates(std::make_shared<CellTranslates>(mask, 0))
  {}

  RefinableFunction
  RefinableFunction::translate(const int k) const
  {
    RefinableFunction result = *this;
    result.shift += k;
    return result;
  }

  RefinableFunction
  RefinableFunction::derivative() const
  {
    RefinableFunction result = *this;
    require_derivatives(basis, ++result.n_derivatives);
    result.translates =
      std::make_shared<CellTranslates>(mask, result.n_derivatives);
    return result;
  }

  double
  RefinableFunction::value(const double x) const
  {
    AssertThrow(!std::isnan(x),
                ExcInvalidInput("The argument is not a number. Give one."));
    const double cell = std::floor(x);
    if (cell < mask.first + shift || cell >= mask.last() + shift)
      return 0;
    return static_cast<double>(translates->values(
      x - cell)(mask.last() + shift - 1 - static_cast<int>(cell), 0));
  }

  double
  integrate_product(const std::vector<RefinableFunction> &factors,
                    double                                begin,
                    double                                end)
  {
    AssertThrow(!factors.empty() && factors.size() <= 3,
                ExcInvalidInput("The product has ",
                                factors.size(),
                                " factors. Give one, two or three."));
    AssertThrow(begin <= end,
                ExcInvalidInput("The interval runs from ",
                                begin,
                                " to ",
                                end,
                                ". Give its left end first."));
    std::vector<ProductIntegrals::Factor> masks;
    for (const RefinableFunction &f : factors)
      {
        masks.push_back({f.mask, f.n_derivatives});
        begin = std::max<double>(begin, f.mask.first + f.shift);
        end   = std::min<double>(end, f.mask.last() + f.shift);
      }
    if (begin >= end)
      return 0;

    const ProductIntegrals &integrals = ProductIntegrals::get(masks, 1);
    long double             sum       = 0;
    for (auto cell = static_cast<int>(std::floor(begin)); cell < end; ++cell)
      {
        unsigned int row = 0;
        for (const RefinableFunction &f : factors)
          row = row * (f.mask.values.size() - 1) +
                (f.mask.last() + f.shift - 1 - cell);
        const long double origin = cell;
        sum += integrals.over(begin - origin, end - origin, 1)(row, 0);
      }
    return static_cast<double>(sum);
  }
} // namespace dealii::Wavelets
