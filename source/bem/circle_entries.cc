#include <boost/container/small_vector.hpp>
#include <boost/math/constants/constants.hpp>
#include <boost/math/special_functions/bernoulli.hpp>

#include "bem/circle_entries.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Taylor's series is used from this many reaches on, with so many terms.
     */
    constexpr int          far_reaches    = 6;
    constexpr unsigned int n_taylor_terms = 22;

    /** G(x), which is even and periodic, for x in [-1/2, 1/2]. */
    long double
    second_antiderivative(const long double x)
    {
      // log(sin(y/2) / (y/2)) = -sum_k |B_2k| y^2k / (2k (2k)!)
      static const auto coefficients = [] {
        std::array<long double, 28> result{};
        long double                 factorial = 2;
        for (int k = 1; k <= static_cast<int>(result.size()); ++k)
          {
            factorial *= (2 * k + 1) * (2 * k + 2);
            result[result.size() - k] =
              std::abs(boost::math::bernoulli_b2n<long double>(k)) /
              (2 * k * factorial);
          }
        return result;
      }();
      const long double y =
        boost::math::constants::two_pi<long double>() * std::abs(x);
      long double series = 0;
      for (const long double coefficient : coefficients)
        series = (series + coefficient) * y * y;
      return x == 0 ? 0 : x * x * (std::log(y) / 2 - 0.75L - series);
    }

    /**
     * Between different levels the entries sum to zero. Smooth fluxes see
     * mainly that sum, so the entries that are kept take over what is dropped.
     * Otherwise each level would add as much to the potential's error as the
     * discretisation does.
     */
    void
    restore_sum(const double                       threshold,
                std::vector<CircleEntries::Entry> &entries)
    {
      double sum  = 0;
      double size = 0;
      for (const auto &entry : entries)
        if (std::abs(entry.value) > threshold)
          {
            sum += entry.value;
            size += std::abs(entry.value);
          }
      for (auto &entry : entries)
        if (std::abs(entry.value) > threshold)
          entry.value -= sum / size * std::abs(entry.value);
    }
  } // namespace

  CircleEntries::CircleEntries(const BoundarySpace   &space,
                               const CompressionRule &rule)
    : rule(rule)
    , reach(static_cast<int>(space.get_basis().dual_order()))
    , moments(reach + 1 + n_taylor_terms, 0.)
    , potentials(space.get_level())
  {
    const Mask mask = space.get_basis().wavelet_mask();
    for (int x = -reach; x <= reach; ++x)
      {
        jumps.push_back(mask[x + 1] - mask[x]);
        for (unsigned int n = reach + 1; n < moments.size(); ++n)
          moments[n] += jumps.back() * std::pow(x, n);
      }
  }

  double
  CircleEntries::near_potential(const int level, const int distance) const
  {
    long double sum = 0;
    for (int x = -reach; x <= reach; ++x)
      sum +=
        jumps[x + reach] *
        second_antiderivative(
          std::remainder(std::ldexp(1.L * (distance + x), -level - 1), 1.L));
    return static_cast<double>(sum);
  }

  double
  CircleEntries::far_potential(const int level, const int distance) const
  {
    // The differences would cancel, so G is expanded. Its third derivative is
    // pi cot(pi x), and c = a cot(a y) solves c' = -a^2 - c^2.
    const double width = std::ldexp(1., -level - 1);
    const double a     = numbers::PI * width;
    boost::container::small_vector<double, 2UL *n_taylor_terms> c = {
      a / std::tan(a * distance)};
    const unsigned int n_needed =
      reach + 2 +
      static_cast<unsigned int>(37 / std::log(1. * distance / reach));
    double sum = 0;
    for (unsigned int n = 3;
         n < std::min<std::size_t>(n_needed, moments.size());
         ++n)
      {
        sum += moments[n] * c.back() / (n * (n - 1) * (n - 2));
        const double square = std::inner_product(c.begin(),
                                                 c.end(),
                                                 c.rbegin(),
                                                 n == 3 ? a * a : 0.);
        c.push_back(-square / (n - 2));
      }
    return width * width * sum;
  }

  double
  CircleEntries::potential(const int level, unsigned int distance)
  {
    const unsigned int period = 2U << level;
    distance &= period - 1;
    distance                   = std::min(distance, period - distance);
    std::vector<double> &known = potentials[level];
    for (auto d = static_cast<int>(known.size()); known.size() <= distance; ++d)
      known.push_back(d < far_reaches * reach ? near_potential(level, d) :
                                                far_potential(level, d));
    return known[distance];
  }

  std::vector<CircleEntries::Entry>
  CircleEntries::between(const int    fine,
                         const int    coarse,
                         const double tolerance)
  {
    // Beyond `range` half cells the potential decays and is negligible.
    const unsigned int n         = 1U << fine;
    double             variation = 0;
    for (const double jump : jumps)
      variation += std::abs(jump);
    unsigned int range = std::min<unsigned int>(2 * reach, n);
    while (range < n &&
           variation * std::abs(potential(fine, range)) > tolerance)
      range = std::min(range + range / 8 + 1, n);

    const unsigned int ratio = 1U << (fine - coarse);
    const double       gap =
      std::max(0.5 * range / n, rule.prescribed_gap(fine, coarse));
    const auto half_width = static_cast<unsigned int>(
      std::min(gap * n + 0.5 * reach * (ratio + 1) + 2, 0.5 * n + 1));

    std::vector<Entry> entries;

    for (unsigned int i = 0; i < std::min(2 * half_width, n); ++i)
      {
        // Unsigned wrap-around is harmless modulo a power of two.
        const unsigned int offset = (ratio / 2 - half_width + i) % n;
        const bool         is_prescribed =
          rule.prescribes({0, fine, offset}, {0, coarse, 0});
        if (!is_prescribed &&
            rule.gap_to_jumps(fine, coarse, offset) > 0.5 * range / n)
          continue;
        double value = 0;
        for (int y = -reach; y <= reach; ++y)
          value -= jumps[y + reach] *
                   potential(fine, 2 * offset + 1 - (y + 1) * ratio);

        if (is_prescribed || std::abs(value) > tolerance ||
            (offset == 0 && fine == coarse))
          entries.push_back({offset, value, is_prescribed});
      }
    if (fine > coarse && rule.prescribed_gap(fine, coarse) < 0)
      restore_sum(rule.threshold(fine, coarse), entries);
    return entries;
  }
} // namespace dealii::Wavelets::internal
