#ifndef dealii_wavelets_base_simd_h
#define dealii_wavelets_base_simd_h

#include <boost/align/aligned_allocator.hpp>

#include <array>
#include <cstddef>
#include <utility>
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

  /** Make room for n numbers in a buffer, which never shrinks. */
  inline double *
  room_in(Buffer &buffer, const std::size_t n)
  {
    if (buffer.size() < n)
      buffer.resize(n);
    return buffer.data();
  }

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

  /**
   * dst[i] = sum over the terms of weight * values[i]. Meanwhile n entries of
   * `ahead`, unless that is null, are fetched into the cache.
   */
  void
  combine(double       *dst,
          std::size_t   n,
          const Term   *terms,
          std::size_t   n_terms,
          Store         store = Store::overwrite,
          const double *ahead = nullptr);

  /** The same for terms that come one by one, until finish(). */
  class Combination
  {
  public:
    Combination(double           *dst,
                const std::size_t n,
                const Store       store = Store::overwrite,
                const double     *ahead = nullptr)
      : dst(dst)
      , n(n)
      , store(store)
      , ahead(ahead)
    {}

    void
    add(const double weight, const double *values)
    {
      if (n_terms == max_terms)
        finish();
      terms[n_terms++] = {weight, values};
    }

    void
    finish()
    {
      combine(dst,
              n,
              terms.data(),
              std::exchange(n_terms, 0),
              std::exchange(store, Store::add),
              ahead);
    }

  private:
    static constexpr std::size_t max_terms = 32;

    double                     *dst;
    std::size_t                 n;
    Store                       store;
    const double               *ahead;
    std::size_t                 n_terms = 0;
    std::array<Term, max_terms> terms;
  };

  /** dst[i] = factor * a[i] * b[i]. */
  void
  multiply(double       *dst,
           std::size_t   n,
           const double *a,
           const double *b,
           double        factor = 1,
           Store         store  = Store::overwrite);

  /** dst[i] = a[i] / (b[i] + shift). */
  void
  divide(double       *dst,
         std::size_t   n,
         const double *a,
         const double *b,
         double        shift);

  /** The sums of weights[i] (a[i] - b[i])^2 and of weights[i] b[i]^2. */
  std::pair<double, double>
  weighted_squares(const double *weights,
                   const double *a,
                   const double *b,
                   std::size_t   n);

  /** Copy past the caches, which saves reading the destination. */
  void
  stream(double *dst, std::size_t n, const double *src);

  /** Other threads see what was streamed once this has been called. */
  void
  finish_streams();

  /** The sum of a[i] * b[i]. */
  double
  dot(const double *a, const double *b, std::size_t n);

  /** The least and the greatest entry; NaN if any is not finite. */
  std::pair<double, double>
  range(const double *values, std::size_t n);

  /** dst[i] = x[i] + weight * scaling[i] * (rhs[i] - dst[i]). */
  void
  relax(double       *dst,
        std::size_t   n,
        const double *x,
        const double *rhs,
        const double *scaling,
        double        weight);

  struct PairTerm
  {
    /** One for each of two results. */
    std::array<double, 2> weights;
    const double         *values;
  };

  /**
   * dst[2 i + p] = sum over the terms of weights[p] * values[i] for i < n.
   * Meanwhile 2 n entries of `ahead` are fetched. Nothing may overlap dst.
   */
  void
  combine_pairs(double         *dst,
                std::size_t     n,
                const PairTerm *terms,
                std::size_t     n_terms,
                Store           store,
                const double   *ahead);

  /** The same into two arrays: dst[p][i] is the sum with weights[p]. */
  void
  combine_twice(const std::array<double *, 2> &dst,
                std::size_t                    n,
                const PairTerm                *terms,
                std::size_t                    n_terms,
                const double                  *ahead);

  /** even[i] = src[2 i], odd[i] = src[2 i + 1] for i < n. */
  void
  deinterleave(double *even, double *odd, std::size_t n, const double *src);
} // namespace dealii::Wavelets::internal::simd

#endif
