#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/simd_blocks.h"
#include "base/simd_lines.h"
#include "base/simd_math.h"
#include "base/simd_potentials.h"
#include "base/simd_sines.h"

// Highway compiles this file once for every instruction set.
// clang-format off
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/cache_control.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;

  constexpr hn::ScalableTag<double>  wide;
  constexpr hn::CappedTag<double, 1> narrow;

  // dst[i] = f(i). The last vector overlaps the one before it, and is computed
  // first so that f may read dst.
  template <typename Function>
  HWY_INLINE void
  store_all(double *dst, const std::size_t n, const Function &f)
  {
    const std::size_t lanes = hn::Lanes(wide);
    if (n < lanes)
      {
        for (std::size_t i = 0; i < n; ++i)
          hn::StoreU(f(narrow, i), narrow, dst + i);
        return;
      }
    const auto last = f(wide, n - lanes);
    for (std::size_t i = 0; i + lanes < n; i += lanes)
      hn::StoreU(f(wide, i), wide, dst + i);
    hn::StoreU(last, wide, dst + n - lanes);
  }

  template <std::size_t n_terms, bool add>
  void
  combine_fixed(double           *dst,
                const std::size_t n,
                const Term       *terms,
                const double     *ahead)
  {
    // A local copy cannot alias dst, and so stays in registers.
    Term local[n_terms];
    std::copy_n(terms, n_terms, local);
    store_all(dst, n, [&](const auto d, const std::size_t i) HWY_ATTR {
      hwy::Prefetch(ahead + i);
      auto sum = add ? hn::LoadU(d, dst + i) : hn::Zero(d);
#pragma GCC unroll 10
      for (std::size_t k = 0; k < n_terms; ++k)
        sum = hn::MulAdd(hn::Set(d, local[k].weight),
                         hn::LoadU(d, local[k].values + i),
                         sum);
      return sum;
    });
  }

  template <bool add>
  void
  combine_few(double           *dst,
              const std::size_t n,
              const Term       *terms,
              const std::size_t n_terms,
              const double     *ahead)
  {
    static constexpr decltype(&combine_fixed<1, add>) kernels[] = {
      combine_fixed<1, add>,
      combine_fixed<2, add>,
      combine_fixed<3, add>,
      combine_fixed<4, add>,
      combine_fixed<5, add>,
      combine_fixed<6, add>,
      combine_fixed<7, add>,
      combine_fixed<8, add>,
      combine_fixed<9, add>,
      combine_fixed<10, add>};
    kernels[n_terms - 1](dst, n, terms, ahead);
  }

  void
  combine_kernel(double           *dst,
                 const std::size_t n,
                 const Term       *terms,
                 const std::size_t n_terms,
                 const Store       store,
                 const double     *ahead)
  {
    if (n_terms == 0 && store == Store::overwrite)
      std::fill_n(dst, n, 0.);
    for (std::size_t k = 0; k < n_terms; k += 10)
      (k == 0 && store == Store::overwrite ?
         combine_few<false> :
         combine_few<true>)(dst,
                            n,
                            terms + k,
                            std::min<std::size_t>(10, n_terms - k),
                            ahead != nullptr ? ahead : dst);
  }

  void
  multiply_kernel(double           *dst,
                  const std::size_t n,
                  const double     *a,
                  const double     *b,
                  const double      factor,
                  const Store       store)
  {
    store_all(dst, n, [=](const auto d, const std::size_t i) HWY_ATTR {
      return hn::MulAdd(hn::Mul(hn::Set(d, factor), hn::LoadU(d, a + i)),
                        hn::LoadU(d, b + i),
                        store == Store::add ? hn::LoadU(d, dst + i) :
                                              hn::Zero(d));
    });
  }

  void
  divide_kernel(double           *dst,
                const std::size_t n,
                const double     *a,
                const double     *b,
                const double      shift)
  {
    store_all(dst, n, [=](const auto d, const std::size_t i) HWY_ATTR {
      return hn::Div(hn::LoadU(d, a + i),
                     hn::Add(hn::LoadU(d, b + i), hn::Set(d, shift)));
    });
  }

  std::pair<double, double>
  squares_kernel(const double     *weights,
                 const double     *a,
                 const double     *b,
                 const std::size_t n)
  {
    std::pair<double, double> result;
    std::size_t               i    = 0;
    const auto                scan = [&](const auto d) HWY_ATTR {
      auto first  = hn::Zero(d);
      auto second = hn::Zero(d);
      for (; i + hn::Lanes(d) <= n; i += hn::Lanes(d))
        {
          const auto weight = hn::LoadU(d, weights + i);
          const auto value  = hn::LoadU(d, b + i);
          const auto difference = hn::Sub(hn::LoadU(d, a + i), value);
          first = hn::MulAdd(hn::Mul(weight, difference), difference, first);
          second = hn::MulAdd(hn::Mul(weight, value), value, second);
        }
      result.first += hn::GetLane(hn::SumOfLanes(d, first));
      result.second += hn::GetLane(hn::SumOfLanes(d, second));
    };
    scan(wide);
    scan(narrow);
    return result;
  }

  void
  stream_kernel(double *dst, const std::size_t n, const double *src)
  {
    // Whole cache lines only.
    constexpr std::size_t line = 8;
    const std::size_t     head =
      std::min(n,
               (line -
                reinterpret_cast<std::uintptr_t>(dst) / sizeof(double) % line) %
                 line);
    const std::size_t                 tail = n - (n - head) % line;
    const hn::CappedTag<double, line> d;
    std::copy_n(src, head, dst);
    for (std::size_t i = head; i < tail; i += hn::Lanes(d))
      hn::Stream(hn::LoadU(d, src + i), d, dst + i);
    std::copy(src + tail, src + n, dst + tail);
  }

  double
  dot_kernel(const double *a, const double *b, const std::size_t n)
  {
    const std::size_t lanes = hn::Lanes(wide);
    auto              even  = hn::Zero(wide);
    auto              odd   = hn::Zero(wide);
    std::size_t       i     = 0;
    for (; i + 2 * lanes <= n; i += 2 * lanes)
      {
        even = hn::MulAdd(hn::LoadU(wide, a + i), hn::LoadU(wide, b + i), even);
        odd  = hn::MulAdd(hn::LoadU(wide, a + i + lanes),
                         hn::LoadU(wide, b + i + lanes),
                         odd);
      }
    double rest = 0;
    for (; i < n; ++i)
      rest += a[i] * b[i];
    return rest + hn::GetLane(hn::SumOfLanes(wide, hn::Add(even, odd)));
  }

  std::pair<double, double>
  range_kernel(const double *values, const std::size_t n)
  {
    // Zero times a finite number is zero, and NaN otherwise.
    std::array<double, 3> result = {{HUGE_VAL, -HUGE_VAL, 0}};
    std::size_t           i      = 0;
    const auto            scan   = [&](const auto d) HWY_ATTR {
      auto lowest  = hn::Set(d, result[0]);
      auto highest = hn::Set(d, result[1]);
      auto zero    = hn::Set(d, result[2]);
      for (; i + hn::Lanes(d) <= n; i += hn::Lanes(d))
        {
          const auto value = hn::LoadU(d, values + i);
          lowest           = hn::Min(lowest, value);
          highest          = hn::Max(highest, value);
          zero = hn::Add(zero, hn::Mul(value, hn::Zero(d)));
        }
      result = {{hn::GetLane(hn::MinOfLanes(d, lowest)),
                 hn::GetLane(hn::MaxOfLanes(d, highest)),
                 hn::GetLane(hn::SumOfLanes(d, zero))}};
    };
    scan(wide);
    scan(narrow);
    return {result[0] + result[2], result[1] + result[2]};
  }

  void
  relax_kernel(double           *dst,
               const std::size_t n,
               const double     *x,
               const double     *rhs,
               const double     *scaling,
               const double      weight)
  {
    store_all(dst, n, [=](const auto d, const std::size_t i) HWY_ATTR {
      return hn::MulAdd(hn::Mul(hn::Set(d, weight), hn::LoadU(d, scaling + i)),
                        hn::Sub(hn::LoadU(d, rhs + i), hn::LoadU(d, dst + i)),
                        hn::LoadU(d, x + i));
    });
  }

  template <std::size_t n_terms, bool is_interleaved>
  void
  pairs_fixed(double           *first,
              double           *second,
              const std::size_t n,
              const PairTerm   *terms,
              const bool        add,
              const double     *ahead)
  {
    std::array<PairTerm, n_terms> local;
    std::copy_n(terms, n_terms, local.begin());
    std::size_t i    = 0;
    const auto  scan = [&](const auto d) HWY_ATTR {
      for (; i + hn::Lanes(d) <= n; i += hn::Lanes(d))
        {
          auto a = hn::Zero(d);
          auto b = hn::Zero(d);
          if (add && is_interleaved)
            hn::LoadInterleaved2(d, first + 2 * i, a, b);
          else if (add)
            {
              a = hn::LoadU(d, first + i);
              b = hn::LoadU(d, second + i);
            }
#pragma GCC unroll 10
          for (const auto &[weights, values] : local)
            {
              const auto value = hn::LoadU(d, values + i);
              a                = hn::MulAdd(hn::Set(d, weights[0]), value, a);
              b                = hn::MulAdd(hn::Set(d, weights[1]), value, b);
            }
          if constexpr (is_interleaved)
            {
              hwy::Prefetch(ahead + 2 * i);
              hwy::Prefetch(ahead + 2 * i + hn::Lanes(d));
              hn::StoreInterleaved2(a, b, d, first + 2 * i);
            }
          else
            {
              hwy::Prefetch(ahead + i);
              hn::StoreU(a, d, first + i);
              hn::StoreU(b, d, second + i);
            }
        }
    };
    scan(wide);
    scan(narrow);
  }

  using PairKernel = decltype(&pairs_fixed<1, true>);

  template <bool is_interleaved, std::size_t... k>
  constexpr std::array<PairKernel, sizeof...(k)>
  pair_kernels(std::index_sequence<k...>)
  {
    return {{&pairs_fixed<k, is_interleaved>...}};
  }

  /** Without `second`, the results take turns in `first`. */
  void
  pairs_kernel(double           *first,
               double           *second,
               const std::size_t n,
               const PairTerm   *terms,
               const std::size_t n_terms,
               const Store       store,
               const double     *ahead)
  {
    constexpr std::size_t                             most      = 10;
    static constexpr std::array<PairKernel, most + 1> kernels[] = {
      pair_kernels<false>(std::make_index_sequence<most + 1>()),
      pair_kernels<true>(std::make_index_sequence<most + 1>())};
    for (std::size_t k = 0; k == 0 || k < n_terms; k += most)
      kernels[second == nullptr ? 1 : 0][std::min(most, n_terms - k)](
        first, second, n, terms + k, k > 0 || store == Store::add, ahead);
  }

  void
  deinterleave_kernel(double           *even,
                      double           *odd,
                      const std::size_t n,
                      const double     *src)
  {
    std::size_t i = 0;
    for (; i + hn::Lanes(wide) <= n; i += hn::Lanes(wide))
      {
        auto a = hn::Zero(wide);
        auto b = hn::Zero(wide);
        hn::LoadInterleaved2(wide, src + 2 * i, a, b);
        hn::StoreU(a, wide, even + i);
        hn::StoreU(b, wide, odd + i);
      }
    for (; i < n; ++i)
      {
        even[i] = src[2 * i];
        odd[i]  = src[2 * i + 1];
      }
  }
} // namespace dealii::Wavelets::internal::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#include "base/simd_blocks-inl.h"
#include "base/simd_dense-inl.h"
#include "base/simd_lines-inl.h"
#include "base/simd_math-inl.h"
#include "base/simd_potentials-inl.h"
#include "base/simd_sines-inl.h"

#if HWY_ONCE
namespace dealii::Wavelets::internal::simd
{
  HWY_EXPORT(combine_kernel);
  HWY_EXPORT(multiply_kernel);
  HWY_EXPORT(stream_kernel);
  HWY_EXPORT(dot_kernel);
  HWY_EXPORT(range_kernel);
  HWY_EXPORT(relax_kernel);
  HWY_EXPORT(across_kernel);
  HWY_EXPORT(lines_kernel);
  HWY_EXPORT(line_lanes);
  HWY_EXPORT(height_kernel);
  HWY_EXPORT(across_blocks_kernel);
  HWY_EXPORT(along_blocks_kernel);
  HWY_EXPORT(transpose_kernel);
  HWY_EXPORT(sines_kernel);
  HWY_EXPORT(divide_kernel);
  HWY_EXPORT(squares_kernel);
  HWY_EXPORT(evaluate_kernel);
  HWY_EXPORT(pairs_kernel);
  HWY_EXPORT(deinterleave_kernel);
  HWY_EXPORT(dense_kernel);
  HWY_EXPORT(reflect_kernel);
  HWY_EXPORT(chords_kernel);
  HWY_EXPORT(powers_kernel);
  HWY_EXPORT(triangle_kernel);

  void
  combine(double           *dst,
          const std::size_t n,
          const Term       *terms,
          const std::size_t n_terms,
          const Store       store,
          const double     *ahead)
  {
    HWY_DYNAMIC_DISPATCH(combine_kernel)(dst, n, terms, n_terms, store, ahead);
  }

  void
  stream(double *dst, const std::size_t n, const double *src)
  {
    HWY_DYNAMIC_DISPATCH(stream_kernel)(dst, n, src);
  }

  void
  finish_streams()
  {
    hwy::FlushStream();
  }

  void
  multiply(double           *dst,
           const std::size_t n,
           const double     *a,
           const double     *b,
           const double      factor,
           const Store       store)
  {
    HWY_DYNAMIC_DISPATCH(multiply_kernel)(dst, n, a, b, factor, store);
  }

  double
  dot(const double *a, const double *b, const std::size_t n)
  {
    return HWY_DYNAMIC_DISPATCH(dot_kernel)(a, b, n);
  }

  std::pair<double, double>
  range(const double *values, const std::size_t n)
  {
    return HWY_DYNAMIC_DISPATCH(range_kernel)(values, n);
  }

  void
  update(double *products, const std::size_t n, const Update &how)
  {
    const std::array<Term, 2> residual = {{{1., how.rhs}, {-1., products}}};
    if (how.scaling != nullptr)
      relax(products, n, how.start, how.rhs, how.scaling, how.weight);
    else if (how.rhs != nullptr)
      combine(products, n, residual.data(), residual.size());
  }

  void
  apply_across(double            *m_out,
               double            *k_out,
               const std::size_t  n,
               const Slices      &in,
               const StencilPair &stencils,
               const double      *ahead)
  {
    HWY_DYNAMIC_DISPATCH(across_kernel)(m_out, k_out, n, in, stencils, ahead);
  }

  bool
  can_apply_lines(const std::size_t length, const unsigned int radius)
  {
    const std::size_t lanes = HWY_DYNAMIC_DISPATCH(line_lanes)();
    return radius <= lanes && length >= 16 &&
           (length >= 3 * lanes || length % lanes <= radius);
  }

  void
  apply_lines(double             *dst,
              const std::size_t   n_lines,
              const Slices       &in,
              const StencilPair  &across,
              const LineMatrices &along,
              const Update       &how,
              const double       *ahead)
  {
    HWY_DYNAMIC_DISPATCH(lines_kernel)
    (dst, n_lines, in, across, along, how, ahead);
  }

  unsigned int
  block_height()
  {
    return HWY_DYNAMIC_DISPATCH(height_kernel)();
  }

  void
  multiply_across(const Blocks               &blocks,
                  const Strided<double>       dst,
                  const Strided<const double> src,
                  const std::size_t           length,
                  const Store                 store)
  {
    HWY_DYNAMIC_DISPATCH(across_blocks_kernel)(blocks, dst, src, length, store);
  }

  void
  multiply_along(const Blocks               &blocks,
                 const Strided<double>       dst,
                 const Strided<const double> src,
                 const std::size_t           n_lines,
                 const Store                 store)
  {
    HWY_DYNAMIC_DISPATCH(along_blocks_kernel)(blocks, dst, src, n_lines, store);
  }

  void
  transpose(const Strided<double>       dst,
            const Strided<const double> src,
            const std::size_t           n_lines,
            const std::size_t           length)
  {
    HWY_DYNAMIC_DISPATCH(transpose_kernel)(dst, src, n_lines, length);
  }

  void
  SineTransform::apply(double *strip, const bool transposed) const
  {
    HWY_DYNAMIC_DISPATCH(sines_kernel)(strip, *this, transposed);
  }

  void
  divide(double           *dst,
         const std::size_t n,
         const double     *a,
         const double     *b,
         const double      shift)
  {
    HWY_DYNAMIC_DISPATCH(divide_kernel)(dst, n, a, b, shift);
  }

  std::pair<double, double>
  weighted_squares(const double     *weights,
                   const double     *a,
                   const double     *b,
                   const std::size_t n)
  {
    return HWY_DYNAMIC_DISPATCH(squares_kernel)(weights, a, b, n);
  }

  bool
  evaluate(const Operation   operation,
           double           *dst,
           const std::size_t n,
           const Operand    &a,
           const Operand    &b)
  {
    return HWY_DYNAMIC_DISPATCH(evaluate_kernel)(operation, dst, n, a, b);
  }

  void
  relax(double           *dst,
        const std::size_t n,
        const double     *x,
        const double     *rhs,
        const double     *scaling,
        const double      weight)
  {
    HWY_DYNAMIC_DISPATCH(relax_kernel)(dst, n, x, rhs, scaling, weight);
  }

  void
  combine_pairs(double           *dst,
                const std::size_t n,
                const PairTerm   *terms,
                const std::size_t n_terms,
                const Store       store,
                const double     *ahead)
  {
    HWY_DYNAMIC_DISPATCH(pairs_kernel)
    (dst, nullptr, n, terms, n_terms, store, ahead);
  }

  void
  combine_twice(const std::array<double *, 2> &dst,
                const std::size_t              n,
                const PairTerm                *terms,
                const std::size_t              n_terms,
                const double                  *ahead)
  {
    HWY_DYNAMIC_DISPATCH(pairs_kernel)
    (dst[0], dst[1], n, terms, n_terms, Store::overwrite, ahead);
  }

  void
  deinterleave(double           *even,
               double           *odd,
               const std::size_t n,
               const double     *src)
  {
    HWY_DYNAMIC_DISPATCH(deinterleave_kernel)(even, odd, n, src);
  }

  void
  multiply_dense(const Strided<double> dst,
                 const MatrixView     &a,
                 const MatrixView     &b)
  {
    HWY_DYNAMIC_DISPATCH(dense_kernel)(dst, a, b);
  }

  void
  reflect(const Strided<double> rows,
          const std::size_t     m,
          const double         *normal,
          double               *squares)
  {
    HWY_DYNAMIC_DISPATCH(reflect_kernel)(rows, m, normal, squares);
  }

  void
  chord_products(double            *dst,
                 const Coordinates &x,
                 const std::size_t  m,
                 const Coordinates &y,
                 const std::size_t  n,
                 const Coordinates &v)
  {
    HWY_DYNAMIC_DISPATCH(chords_kernel)(dst, x, m, y, n, v);
  }

  void
  inverse_powers(double            *values,
                 const std::size_t  n,
                 const unsigned int power,
                 const double       factor)
  {
    HWY_DYNAMIC_DISPATCH(powers_kernel)(values, n, power, factor);
  }

  void
  triangle_potentials(const PlaneTriangle &triangle,
                      const std::size_t    n,
                      TrianglePotentials  &at)
  {
    HWY_DYNAMIC_DISPATCH(triangle_kernel)(triangle, n, at);
  }
} // namespace dealii::Wavelets::internal::simd
#endif
