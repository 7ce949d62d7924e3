#ifndef dealii_wavelets_lac_matrix_export_h
#define dealii_wavelets_lac_matrix_export_h

#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /** Resize a matrix and its pattern, and fill them. */
  void
  export_matrix(const SparseRows     &rows,
                SparsityPattern      &pattern,
                SparseMatrix<double> &matrix);

  /**
   * Resize a distributed matrix and fill it. `rows` has a row for each of
   * `owned`. Collective.
   */
  void
  export_matrix(const SparseRows               &rows,
                const IndexSet                 &owned,
                MPI_Comm                        communicator,
                TrilinosWrappers::SparseMatrix &matrix);
} // namespace dealii::Wavelets::internal

#endif
