#ifndef dealii_wavelets_lac_repeated_rows_h
#define dealii_wavelets_lac_repeated_rows_h

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * Sparse rows of which many are translates of a few stencils. Only those are
   * stored, so a product takes next to nothing from memory.
   */
  class RepeatedRows
  {
  public:
    /** A stencil, moved right by `shift`. */
    struct Row
    {
      unsigned int stencil;
      unsigned int shift;
    };

    RepeatedRows() = default;

    RepeatedRows(SparseRows stencils, std::vector<Row> rows);

    /** Call `f(column, value)` for the entries of row i. */
    template <typename Function>
    void
    for_each_entry(const unsigned int i, const Function &f) const
    {
      const unsigned int shift = rows[i].shift;
      for (const auto &[column, value] : stencils.row(rows[i].stencil))
        f(column + shift, value);
    }

    void
    vmult(double *dst, const double *src) const;

  private:
    SparseRows       stencils;
    std::vector<Row> rows;
    /** The numbers of the rows, sorted by their stencils. */
    std::vector<unsigned int> order;
  };
} // namespace dealii::Wavelets::internal

#endif
