#include <algorithm>

#include "base/simd.h"

// Highway compiles this file once for every instruction set.
// clang-format off
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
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
  combine_fixed(double *dst, const std::size_t n, const Term *terms)
  {
    // A local copy cannot alias dst, and so stays in registers.
    Term local[n_terms];
    std::copy_n(terms, n_terms, local);
    store_all(dst, n, [&](const auto d, const std::size_t i) HWY_ATTR {
      auto sum = add ? hn::LoadU(d, dst + i) : hn::Zero(d);
#pragma GCC unroll 8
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
              const std::size_t n_terms)
  {
    static constexpr decltype(&combine_fixed<1, add>) kernels[] = {
      combine_fixed<1, add>,
      combine_fixed<2, add>,
      combine_fixed<3, add>,
      combine_fixed<4, add>,
      combine_fixed<5, add>,
      combine_fixed<6, add>,
      combine_fixed<7, add>,
      combine_fixed<8, add>};
    kernels[n_terms - 1](dst, n, terms);
  }

  void
  combine_kernel(double           *dst,
                 const std::size_t n,
                 const Term       *terms,
                 const std::size_t n_terms,
                 const Store       store)
  {
    if (n_terms == 0 && store == Store::overwrite)
      std::fill_n(dst, n, 0.);
    for (std::size_t k = 0; k < n_terms; k += 8)
      (k == 0 && store == Store::overwrite ?
         combine_few<false> :
         combine_few<true>)(dst,
                            n,
                            terms + k,
                            std::min<std::size_t>(8, n_terms - k));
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

  void
  interleave_kernel(double           *dst,
                    const std::size_t n,
                    const double     *even,
                    const double     *odd)
  {
    std::size_t i = 0;
    for (; i + hn::Lanes(wide) <= n; i += hn::Lanes(wide))
      hn::StoreInterleaved2(hn::LoadU(wide, even + i),
                            hn::LoadU(wide, odd + i),
                            wide,
                            dst + 2 * i);
    for (; i < n; ++i)
      {
        dst[2 * i]     = even[i];
        dst[2 * i + 1] = odd[i];
      }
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

#if HWY_ONCE
namespace dealii::Wavelets::internal::simd
{
  HWY_EXPORT(combine_kernel);
  HWY_EXPORT(multiply_kernel);
  HWY_EXPORT(relax_kernel);
  HWY_EXPORT(interleave_kernel);
  HWY_EXPORT(deinterleave_kernel);

  void
  combine(double           *dst,
          const std::size_t n,
          const Term       *terms,
          const std::size_t n_terms,
          const Store       store)
  {
    HWY_DYNAMIC_DISPATCH(combine_kernel)(dst, n, terms, n_terms, store);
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
  interleave(double           *dst,
             const std::size_t n,
             const double     *even,
             const double     *odd)
  {
    HWY_DYNAMIC_DISPATCH(interleave_kernel)(dst, n, even, odd);
  }

  void
  deinterleave(double           *even,
               double           *odd,
               const std::size_t n,
               const double     *src)
  {
    HWY_DYNAMIC_DISPATCH(deinterleave_kernel)(even, odd, n, src);
  }
} // namespace dealii::Wavelets::internal::simd
#endif
