#ifndef dealii_wavelets_base_simd_math_h
#define dealii_wavelets_base_simd_math_h

#include "base/simd.h"

namespace dealii::Wavelets::internal::simd
{
  enum class Operation
  {
    add,
    subtract,
    multiply,
    divide,
    sqrt,
    exp,
    log,
    sin,
    cos,
    other
  };

  /** An array, or one number for all entries. */
  struct Operand
  {
    const double *values;
    bool          is_uniform;
  };

  /**
   * dst[i] = operation(a[i], b[i]), to four units in the last place. Returns
   * false, and does nothing, if there is no kernel for these arguments.
   */
  bool
  evaluate(Operation      operation,
           double        *dst,
           std::size_t    n,
           const Operand &a,
           const Operand &b);
} // namespace dealii::Wavelets::internal::simd

#endif
