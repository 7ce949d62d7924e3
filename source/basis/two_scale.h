#ifndef dealii_wavelets_basis_two_scale_h
#define dealii_wavelets_basis_two_scale_h

#include <dealii_wavelets/basis/basis.h>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * The two-scale relations of one level on the interval or the circle, with a
   * row for each function of this level and a column for each scaling function
   * of the next. A transposed primal matrix synthesises; a dual one analyses.
   */
  class TwoScale
  {
  public:
    TwoScale(const Basis &basis,
             unsigned int level,
             const Ends  &ends = {{End::free, End::free}});

    SparseRows
    scaling_functions() const;

    SparseRows
    dual_scaling_functions() const;

    /** The scaling functions and then the wavelets: a square matrix. */
    SparseRows
    primal_functions() const;

    /** Their duals: the inverse of the transpose. */
    SparseRows
    dual_functions() const;

    /**
     * The duals of the B-splines on the interval, with free ends, in terms of
     * the next level's translates of the dual function on the line. Column 0 is
     * the first translate that meets the interval.
     */
    SparseRows
    duals_from_translates() const;

  private:
    SparseRows
    wavelets(bool dual) const;

    SparseRows
    daubechies_functions(bool of_wavelets, double factor) const;

    /**
     * The rows `left`, then translates of a mask up to `n_functions`, then
     * `right` mirrored. Terms are numbered as the B-splines of the next level,
     * and `first_term` is where the translate that row 0 would hold starts.
     */
    static SparseRows
    join(const SparseRows &left,
         const SparseRows &right,
         unsigned int      n_functions,
         const Mask       &mask,
         int               first_term,
         double            factor,
         unsigned int      n_terms);

    /** Leave out the B-splines that a zero end does not have. */
    SparseRows
    without_zero_ends(const SparseRows &matrix) const;

    /** Both families for End::integrated, from those with zero ends. */
    SparseRows
    integrated_functions(bool dual) const;

    SparseRows
    periodise(const Mask &mask, double factor) const;

    Basis        basis;
    unsigned int level;
    Ends         ends;
  };
} // namespace dealii::Wavelets::internal

#endif
