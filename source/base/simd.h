#ifndef dealii_wavelets_base_simd_h
#define dealii_wavelets_base_simd_h

#include <boost/align/aligned_allocator.hpp>

#include <cstddef>
#include <vector>

/**
 * Loops over contiguous arrays, with the processor's widest instruction set
 * chosen at run time. A destination may be one of the sources, but must not
 * overlap one in any other way.
 */
namespace dealii::Wavelets::internal::simd
{
  /** Scratch space whose vectors do not straddle cache lines. */
  using Buffer =
    std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

  struct Term
  {
    double        weight;
    const double *values;
  };

  enum class Store
  {
    overwrite,
    add
  };

  /** dst[i] = sum over the terms of weight * values[i]. */
  void
  combine(double     *dst,
          std::size_t n,
          const Term *terms,
          std::size_t n_terms,
          Store       store = Store::overwrite);

  /** dst[i] = factor * a[i] * b[i]. */
  void
  multiply(double       *dst,
           std::size_t   n,
           const double *a,
           const double *b,
           double        factor = 1,
           Store         store  = Store::overwrite);

  /** dst[i] = x[i] + weight * scaling[i] * (rhs[i] - dst[i]). */
  void
  relax(double       *dst,
        std::size_t   n,
        const double *x,
        const double *rhs,
        const double *scaling,
        double        weight);

  /** dst[2 i] = even[i], dst[2 i + 1] = odd[i] for i < n. */
  void
  interleave(double *dst, std::size_t n, const double *even, const double *odd);

  /** The inverse of interleave(). */
  void
  deinterleave(double *even, double *odd, std::size_t n, const double *src);
} // namespace dealii::Wavelets::internal::simd

#endif
