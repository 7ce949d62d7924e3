#ifndef dealii_wavelets_unfitted_cut_operator_h
#define dealii_wavelets_unfitted_cut_operator_h

#include "unfitted/cut_form.h"

namespace dealii::Wavelets::internal
{
  /** A form on arrays: stored rows for the band, and matrix-free elsewhere. */
  template <int dim>
  class CutOperator
  {
  public:
    explicit CutOperator(CutForm<dim> form);

    void
    apply(double *dst, const double *src) const;

    /** Leaves the other entries of `dst` as they are. */
    void
    apply_on_band(double *dst, const double *src) const;

    /** In the users' numbering. */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** The whole matrix, in the users' numbering. */
    SparseRows
    assemble() const;

    /** The rows and columns of the band. */
    SparseRows
    assemble_band() const;

    const CutForm<dim>                                form;
    const CutGrid<dim>                               &cells;
    const std::shared_ptr<const WaveletOperator<dim>> interior;

  private:
    /** Complete a matrix whose rows and columns are the given translates. */
    SparseRows
    with_ghost_penalty(SparseRows                       matrix,
                       const std::vector<unsigned int> &translates) const;

    /** The band is band_rows + differences^T differences. */
    const SparseRows band_rows;
    /** The ghost_factor(). For splines the band_rows hold the penalty. */
    const SparseRows differences;
  };

  /**
   * Call `apply(dst, src)` on the arrays of vectors in the users' numbering.
   */
  template <int dim>
  void
  apply_to_arrays(const CutGrid<dim>                                  &cells,
                  const std::function<void(double *, const double *)> &apply,
                  Vector<double>                                      &dst,
                  const Vector<double>                                &src);
} // namespace dealii::Wavelets::internal

#endif
