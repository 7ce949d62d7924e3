#ifndef dealii_wavelets_base_simd_lines_h
#define dealii_wavelets_base_simd_lines_h

#include <array>

#include "base/simd.h"

// The fused kernels of Kronecker sums. Nothing may overlap a destination.

namespace dealii::Wavelets::internal::simd
{
  constexpr unsigned int max_radius = 4;

  /** The symmetric stencils M and K of one direction, from the centre on. */
  struct StencilPair
  {
    unsigned int                       radius = 0;
    std::array<double, max_radius + 1> mass{};
    std::array<double, max_radius + 1> stiffness{};
  };

  /** The first or last 2 radius rows of M and K, column by column. */
  using EdgeBlock =
    std::array<std::array<std::array<double, 2UL * max_radius>, 2>,
               3UL * max_radius>;

  /**
   * What becomes of a product p: p itself; with `rhs` the residual r = rhs - p;
   * and with `scaling` too, start + weight * scaling * r.
   */
  struct Update
  {
    /** For the entries from `offset` on. */
    Update
    operator+(const std::size_t offset) const
    {
      const auto shift = [offset](const double *array) {
        return array == nullptr ? nullptr : array + offset;
      };
      return {shift(rhs), shift(scaling), shift(start), weight};
    }

    /** The slice of `scaling` to read for slice i. */
    std::size_t
    scaling_slice(const std::size_t i) const
    {
      return i > equal_slices.first && i < equal_slices.second ?
               equal_slices.first :
               i;
    }

    const double *rhs     = nullptr;
    const double *scaling = nullptr;
    const double *start   = nullptr;
    double        weight  = 0;
    /**
     * A range of slices, in the last direction, on which `scaling` is the same.
     * Reading just the first of them keeps it in cache.
     */
    std::pair<std::size_t, std::size_t> equal_slices = {};
  };

  /** Replace products by their updates. */
  void
  update(double *products, std::size_t n, const Update &how);

  /**
   * The middle ones of slices that are `stride` apart. A null k stands for
   * zero.
   */
  struct Slices
  {
    const double *m;
    const double *k;
    std::size_t   stride;
  };

  /** M and K along a line. */
  struct LineMatrices
  {
    StencilPair              stencils;
    std::array<EdgeBlock, 2> edges{};
  };

  /**
   * m_out = M m and k_out = K m + M k, while n entries of `ahead` are fetched
   * into the cache.
   */
  void
  apply_across(double            *m_out,
               double            *k_out,
               std::size_t        n,
               const Slices      &in,
               const StencilPair &stencils,
               const double      *ahead);

  /** Whether this processor can apply_lines() of such a length. */
  bool
  can_apply_lines(std::size_t length, unsigned int radius);

  /**
   * Do as apply_across() on consecutive lines of the length `in.stride`, and in
   * the same pass update dst with K m + M k along them. `across` has the radius
   * of `along`, or zero to take m and k as they are.
   */
  void
  apply_lines(double             *dst,
              std::size_t         n_lines,
              const Slices       &in,
              const StencilPair  &across,
              const LineMatrices &along,
              const Update       &how,
              const double       *ahead);
} // namespace dealii::Wavelets::internal::simd

#endif
