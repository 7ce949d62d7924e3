#include <boost/integer/integer_log2.hpp>

#include "base/gauss_points.h"
#include "basis/scaling_functions.h"

namespace dealii::Wavelets::internal
{
  ScalingFunctions::ScalingFunctions(const Basis &basis,
                                     const Knots &knots,
                                     const bool   are_translates)
    : functions(BSplines(basis.order(), knots, are_translates))
  {
    if (basis.family() == Family::daubechies)
      functions = DaubechiesInterval(basis.order(),
                                     boost::integer_log2(knots.n_cells),
                                     are_translates);
  }

  ScalingFunctions::Range
  ScalingFunctions::functions_on(const unsigned int cell) const
  {
    return splines() != nullptr ? Range(cell, cell + splines()->order) :
                                  Range(daubechies().functions_on(cell));
  }

  ScalingFunctions::Range
  ScalingFunctions::support(const unsigned int k) const
  {
    if (splines() != nullptr)
      return {splines()->knot_inside(k),
              splines()->knot_inside(k + splines()->order)};

    const unsigned int N     = daubechies().order;
    const unsigned int width = 2 * N - 1;
    if (daubechies().are_translates)
      return {std::max(k + 1, width) - width, std::min(k + 1, n_cells())};
    return k < N           ? Range(0, width - 1) :
           k + N >= size() ? Range(n_cells() + 1 - width, n_cells()) :
                             Range(k - N, k - N + width);
  }

  ScalingFunctions::Range
  ScalingFunctions::neighbours(const unsigned int k) const
  {
    const auto [first, end] = support(k);
    return {functions_on(first).first, functions_on(end - 1).second};
  }

  ScalingFunctions::Values
  ScalingFunctions::values(const unsigned int cell,
                           const double       x,
                           const unsigned int derivative) const
  {
    if (splines() != nullptr)
      {
        const auto all = splines()->evaluate(cell, x, derivative);
        return {all.begin(), all.begin() + splines()->order};
      }
    const LongMatrix column =
      daubechies().values(cell, std::clamp(x, 0., 1.), derivative);
    return {&column(0, 0), &column(0, 0) + column.m()};
  }

  LongMatrix
  ScalingFunctions::weights(const Product      product,
                            const unsigned int cell,
                            const unsigned int n_points,
                            const double       begin,
                            const double       end) const
  {
    if (splines() == nullptr)
      return daubechies().integrals(product, cell, begin, end, n_points);

    const unsigned int n = splines()->order;
    LongMatrix         result(product == Product::values ? n : n * n, n_points);
    unsigned int       q = 0;
    for (const auto &[x, weight] : gauss_points(n_points, begin, end))
      {
        const auto f =
          splines()->evaluate(cell, x, product == Product::stiffness ? 1 : 0);
        for (unsigned int i = 0; i < result.m(); ++i)
          result(i, q) =
            weight * f[i % n] * (product == Product::values ? 1 : f[i / n]);
        ++q;
      }
    return result;
  }

  SparseRows
  ScalingFunctions::refinement_matrix() const
  {
    return std::visit([](const auto &f) { return f.refinement_matrix(); },
                      functions);
  }

  SparseRows
  ScalingFunctions::gram_matrix(const unsigned int derivative,
                                const double       factor) const
  {
    if (splines() != nullptr)
      return splines()->gram_matrix(derivative, factor);
    if (derivative == 0 && !daubechies().are_translates)
      return SparseRows::identity(size()).scaled(factor);

    std::vector<SparseRows::Triplet> entries;
    for (unsigned int cell = 0; cell < n_cells(); ++cell)
      {
        const auto [first, end] = functions_on(cell);
        const LongMatrix local =
          weights(derivative == 0 ? Product::mass : Product::stiffness,
                  cell,
                  1);
        for (unsigned int i = 0; i < local.m(); ++i)
          entries.push_back({first + i / (end - first),
                             first + i % (end - first),
                             static_cast<double>(factor * local(i, 0))});
      }
    return {size(), size(), entries};
  }
} // namespace dealii::Wavelets::internal
