#include <deal.II/lac/solver_control.h>

#include <numeric>

#include "base/memory.h"
#include "base/simd.h"
#include "parallel/threads.h"
#include "solvers/conjugate_gradients.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** `f(first, length)` for pieces that fit in the first cache. */
    template <typename Function>
    std::vector<double>
    on_cached_pieces(const std::size_t n, const Function &f)
    {
      constexpr std::size_t length = 1024;
      std::vector<double>   results(n / length + 1);
      parallel_for(results.size(),
                   length,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t k = begin; k < end; ++k)
                       results[k] =
                         f(k * length, std::min(length, n - k * length));
                   });
      return results;
    }

    /** dst = a x + b y. */
    void
    combine_two(double           *dst,
                const std::size_t n,
                const simd::Term &x,
                const simd::Term &y)
    {
      const std::array<simd::Term, 2> terms = {{x, y}};
      simd::combine(dst, n, terms.data(), terms.size());
    }
  } // namespace

  unsigned int
  solve_with_fused_cg(const ArrayOperator     &matrix,
                      const ArrayOperator     &preconditioner,
                      const ArrayView<double> &values,
                      const SolverOptions     &options,
                      const Communicator      &communicator)
  {
    const std::size_t n   = values.size();
    const auto        sum = [&](const auto &f) {
      const std::vector<double> parts = on_cached_pieces(n, f);
      return communicator.sum(std::accumulate(parts.begin(), parts.end(), 0.));
    };
    const auto dot = [&](const double *a, const double *b) {
      return sum([&](const std::size_t i, const std::size_t m) {
        return simd::dot(a + i, b + i, m);
      });
    };

    // Scaled, so that neither huge nor tiny data leave the range of doubles.
    double *const x              = values.data();
    const auto [lowest, highest] = simd::range(x, n);
    const double size            = communicator.max(
      std::isnan(lowest) ? HUGE_VAL : std::max({0., -lowest, highest}));
    if (size == 0)
      return 0;

    std::vector<double> storage = large_zeros(3 * n);
    double *const       r       = storage.data();
    double *const       p       = r + n;
    double *const       z       = p + n;
    double norm = std::sqrt(sum([&](const std::size_t i, const std::size_t m) {
      for (std::size_t k = i; k < i + m; ++k)
        r[k] = std::exchange(x[k], 0.) / size;
      return simd::dot(r + i, r + i, m);
    }));

    SolverControl control(options.max_iterations,
                          options.tolerance * norm,
                          false,
                          false);
    double        alpha = 0;
    double        rho   = 1;
    for (unsigned int step = 0;
         control.check(step, norm) == SolverControl::iterate;
         ++step)
      {
        preconditioner(z, r);
        const double previous = std::exchange(rho, dot(r, z));
        // The solution takes the last step while its direction is in cache.
        on_cached_pieces(n, [&](const std::size_t i, const std::size_t m) {
          combine_two(x + i, m, {1, x + i}, {alpha, p + i});
          combine_two(p + i, m, {1, z + i}, {rho / previous, p + i});
          return 0;
        });
        matrix(z, p);
        alpha = rho / dot(p, z);
        norm  = std::sqrt(sum([&](const std::size_t i, const std::size_t m) {
          combine_two(r + i, m, {1, r + i}, {-alpha, z + i});
          return simd::dot(r + i, r + i, m);
        }));
      }
    AssertThrow(control.last_check() == SolverControl::success,
                SolverControl::NoConvergence(control.last_step(),
                                             control.last_value()));
    on_cached_pieces(n, [&](const std::size_t i, const std::size_t m) {
      combine_two(x + i, m, {size, x + i}, {size * alpha, p + i});
      return 0;
    });
    return control.last_step();
  }
} // namespace dealii::Wavelets::internal
