#ifndef dealii_wavelets_basis_boundary_block_h
#define dealii_wavelets_basis_boundary_block_h

#include <dealii_wavelets/basis/basis.h>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * How many functions are special at the left end of the half line. Indices
   * are those of the B-splines, also where the first one is left out.
   */
  struct BoundaryCounts
  {
    BoundaryCounts(const Basis &basis, End end);

    /** The first function: 1 with zero boundary values, otherwise 0. */
    unsigned int first;
    /** From this index on, the duals are translates. */
    unsigned int first_interior_dual;
    /** The special duals combine functions of the next level below this. */
    unsigned int dual_extent;
    /** The number of wavelets that are not translates. */
    unsigned int n_wavelets;
  };

  /**
   * Those special functions, computed in extended precision. Each row holds
   * one function's coefficients on the next level; for duals these are halved,
   * so that the rows are the functionals of the wavelet transform.
   */
  struct BoundaryDuals
  {
    /** Computed at the first call. */
    static const BoundaryDuals &
    get(const Basis &basis, End end);

    SparseRows coefficients;

    /**
     * The same functions, not halved, in terms of the next level's translates
     * of the dual scaling function, cut off at the boundary. Column 0 is the
     * first translate that reaches past it.
     */
    SparseRows translates;
  };

  /** The same for the wavelets. Semi-orthogonal ones have no `dual`. */
  struct BoundaryWavelets
  {
    static const BoundaryWavelets &
    get(const Basis &basis, End end);

    SparseRows primal;
    SparseRows dual;
  };

  /**
   * The index, on the next level, of the first term of the two-scale relation
   * of interior scaling function 0 and of interior wavelet 0.
   */
  inline int
  first_scaling_term(const Basis &basis, const Mask &mask)
  {
    return mask.first + 1 - static_cast<int>(basis.order());
  }

  inline int
  first_wavelet_term(const Basis &basis, const Mask &mask)
  {
    return mask.first - 1 + static_cast<int>(basis.order());
  }
} // namespace dealii::Wavelets::internal

#endif
