#ifndef dealii_wavelets_basis_two_scale_h
#define dealii_wavelets_basis_two_scale_h

#include <dealii_wavelets/basis/basis.h>

#include "basis/knots.h"
#include "basis/semiorthogonal.h"
#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /** Basis::size() for any number of cells. */
  inline unsigned int
  n_functions_on(const Basis       &basis,
                 const unsigned int n_cells,
                 const Ends        &ends = {{End::free, End::free}})
  {
    return basis.size(2, ends) - 4 + n_cells;
  }

  /**
   * Whether the scaling functions on some knots have duals of compact support.
   */
  inline bool
  has_compact_duals(const Basis &basis, const Knots &knots)
  {
    return !is_semiorthogonal(basis) && knots.is_uniform() &&
           knots.n_cells >= 1U << basis.coarsest_level();
  }

  /** The fewest cells of a Space or a WaveletTransform. */
  inline unsigned int
  fewest_cells(const Basis &basis, const Ends &ends = {{End::free, End::free}})
  {
    return std::min(2 * basis.order(), 1U << basis.coarsest_level(ends));
  }

  /**
   * Throws unless repetitions times 2^level is a valid number of cells, and
   * returns it.
   */
  unsigned int
  checked_cells(const Basis &basis,
                unsigned int level,
                unsigned int repetitions,
                const Ends  &ends = {{End::free, End::free}});

  /**
   * The two-scale relations of one level on the interval or the circle, with a
   * row for each function of this level and a column for each scaling function
   * of the next. A transposed primal matrix synthesises; a dual one analyses.
   */
  class TwoScale
  {
  public:
    TwoScale(const Basis &basis,
             unsigned int n_cells,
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
     * Semi-orthogonal duals on the interval are not sparse. They are the
     * inverse of the second of these matrices, which is banded, times the
     * first.
     */
    std::pair<SparseRows, SparseRows>
    moments_and_gram_matrix() const;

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
    unsigned int n_cells;
    Ends         ends;
  };
} // namespace dealii::Wavelets::internal

#endif
