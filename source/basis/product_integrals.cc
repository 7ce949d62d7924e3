#include <cmath>
#include <map>
#include <mutex>

#include "base/gauss_points.h"
#include "basis/product_integrals.h"

namespace dealii::Wavelets::internal
{
  CellTranslates::CellTranslates(const Mask        &mask,
                                 const unsigned int derivative)
    : differences(LongMatrix::identity(mask.values.size() - 1))
  {
    std::vector<long double> h(mask.values.begin(), mask.values.end());
    for (unsigned int k = 0; k < derivative; ++k)
      {
        h.pop_back();
        for (unsigned int m = 0; m < h.size(); ++m)
          h[m] = 2 * h[m] - (m > 0 ? h[m - 1] : 0);
        LongMatrix step(h.size(), h.size() - 1);
        for (unsigned int i = 0; i < step.n(); ++i)
          {
            step(i, i)     = -1;
            step(i + 1, i) = 1;
          }
        differences = differences * step;
      }

    const unsigned int width = h.size() - 1;
    for (unsigned int e = 0; e < 2; ++e)
      {
        transitions[e] = LongMatrix(width, width);
        for (unsigned int j = 0; j < width; ++j)
          for (unsigned int n = 0; n < width; ++n)
            {
              const unsigned int m = width - 1 + e + n - 2 * j;
              transitions[e](j, n) = m <= width ? h[m] : 0;
            }
      }
  }

  LongMatrix
  CellTranslates::values(double x) const
  {
    std::vector<bool> digits;
    for (; x > 0 && x < 1; x = 2 * x - (digits.back() ? 1 : 0))
      digits.push_back(x >= 0.5);

    // At an end, G is the fixed point of T_e that sums to one.
    LongMatrix system = transitions[x > 0 ? 1 : 0];
    LongMatrix ones(system.m(), 1);
    for (unsigned int j = 0; j < system.m(); ++j)
      {
        ones(j, 0) = 1;
        for (unsigned int n = 0; n < system.n(); ++n)
          system(j, n) += j == n ? 0 : 1;
      }
    LongMatrix result = system.solve(ones);
    for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit)
      result = transitions[*digit ? 1 : 0] * result;
    return differences * result;
  }

  LongMatrix
  transform_factors(const std::vector<const LongMatrix *> &matrices,
                    LongMatrix                             integrals)
  {
    // Each step takes the first index, and puts it last.
    const unsigned int n_nodes = integrals.n();
    for (const LongMatrix *matrix : matrices)
      {
        const unsigned int rest = integrals.m() * integrals.n() / matrix->n();
        integrals = (*matrix * std::move(integrals).reshape(rest)).transpose();
      }
    const unsigned int n_products = integrals.m() * integrals.n() / n_nodes;
    return std::move(integrals).reshape(n_products).transpose();
  }

  LongMatrix
  change_of_nodes(const unsigned int n_old,
                  const unsigned int n_new,
                  const long double  begin,
                  const long double  end)
  {
    LongMatrix   result(n_old, n_new);
    unsigned int r = 0;
    for (const GaussPoint &node : gauss_points(n_old, 0, 1))
      std::copy_n(
        lagrange_values(n_new, (node.position - begin) / (end - begin)).begin(),
        n_new,
        &result(r++, 0));
    return result;
  }

  const ProductIntegrals &
  ProductIntegrals::get(const std::vector<Factor> &factors,
                        const unsigned int         n_nodes)
  {
    std::vector<double> key = {1. * n_nodes};
    for (const auto &[mask, derivative] : factors)
      {
        key.insert(key.end(), {1. * derivative, 1. * mask.values.size()});
        key.insert(key.end(), mask.values.begin(), mask.values.end());
      }
    static std::map<std::vector<double>, ProductIntegrals> known;
    static std::mutex                                      mutex;
    const std::lock_guard                                  lock(mutex);
    const auto entry = known.find(key);
    return entry != known.end() ?
             entry->second :
             known.emplace(key, ProductIntegrals(factors, n_nodes))
               .first->second;
  }

  ProductIntegrals::ProductIntegrals(const std::vector<Factor> &masks,
                                     const unsigned int         n_nodes)
  {
    unsigned int n_products = 1;
    for (const auto &[mask, derivative] : masks)
      n_products *= factors.emplace_back(mask, derivative).differences.n();

    // The cascade algorithm. All factors are partitions of unity, so the
    // integrals sum to one.
    whole                                 = LongMatrix(n_products, n_nodes);
    whole(0, 0)                           = 1;
    const std::array<LongMatrix, 2> nodes = {
      {change_of_nodes(n_nodes, n_nodes, 0, 2),
       change_of_nodes(n_nodes, n_nodes, -1, 1)}};
    long double change = 1;
    for (unsigned int step = 0; step < 1000 && change > 2e-18L; ++step)
      {
        LongMatrix next = from_half(0, whole * nodes[0]);
        next.add(1, from_half(1, whole * nodes[1]));
        long double sum = 0;
        for (unsigned int i = 0; i < n_products; ++i)
          for (unsigned int q = 0; q < n_nodes; ++q)
            sum += next(i, q);
        change = 0;
        for (unsigned int i = 0; i < n_products; ++i)
          for (unsigned int q = 0; q < n_nodes; ++q)
            {
              change =
                std::max(change, std::abs(next(i, q) / sum - whole(i, q)));
              whole(i, q) = next(i, q) / sum;
            }
      }
    Assert(change < 1e-14, ExcInternalError());
  }

  LongMatrix
  ProductIntegrals::from_half(const unsigned int half,
                              LongMatrix         integrals) const
  {
    std::vector<const LongMatrix *> matrices;
    matrices.reserve(factors.size());
    for (const CellTranslates &factor : factors)
      matrices.push_back(&factor.transitions[half]);
    LongMatrix result(integrals.m(), integrals.n());
    result.add(0.5, transform_factors(matrices, std::move(integrals)));
    return result;
  }

  LongMatrix
  ProductIntegrals::undifferenced(const long double  begin,
                                  const long double  end,
                                  const unsigned int n_nodes) const
  {
    if (begin <= 0 && end >= 1)
      return whole * change_of_nodes(whole.n(), n_nodes, begin, end);
    LongMatrix result(whole.m(), n_nodes);
    for (unsigned int e = 0; e < 2; ++e)
      if (begin < end && 2 * begin - e < 1 && 2 * end - e > 0)
        result.add(
          1, from_half(e, undifferenced(2 * begin - e, 2 * end - e, n_nodes)));
    return result;
  }

  LongMatrix
  ProductIntegrals::over(const long double  begin,
                         const long double  end,
                         const unsigned int n_nodes) const
  {
    AssertIndexRange(n_nodes, whole.n() + 1);
    std::vector<const LongMatrix *> matrices;
    matrices.reserve(factors.size());
    for (const CellTranslates &factor : factors)
      matrices.push_back(&factor.differences);
    return transform_factors(matrices, undifferenced(begin, end, n_nodes));
  }
} // namespace dealii::Wavelets::internal
