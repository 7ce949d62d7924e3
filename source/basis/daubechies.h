#ifndef dealii_wavelets_basis_daubechies_h
#define dealii_wavelets_basis_daubechies_h

#include <dealii_wavelets/basis/basis.h>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /** Computed at the first call, in extended precision. */
  const Mask &
  daubechies_mask(unsigned int order);

  /**
   * The two-scale relations of the orthonormal functions at an end of the
   * interval. Columns are the next level's scaling functions, counted from that
   * end: N of the edge, and then translates.
   */
  struct DaubechiesEdge
  {
    /** Side 0 is the left one. Computed at the first call. */
    static const DaubechiesEdge &
    get(unsigned int order, unsigned int side);

    /** There are N. Function k vanishes like x^k. */
    SparseRows scaling_functions;
    /** There are N - 1: for a free end, and for one with zero values. */
    std::array<SparseRows, 2> wavelets;
    /** The value of function 0 at the end. */
    double end_value = 0;
  };

  /** Throws unless the scaling functions have so many bounded derivatives. */
  void
  require_derivatives(const Basis &basis, unsigned int n);
} // namespace dealii::Wavelets::internal

#endif
