#ifndef dealii_wavelets_adaptive_cell_matrices_h
#define dealii_wavelets_adaptive_cell_matrices_h

#include <deal.II/lac/vector.h>

#include <array>
#include <vector>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * The matrices of bilinear cells with one or two components. In two
   * dimensions they do not depend on the cell's size, so most cells share one.
   * Rows and columns go by vertex and then by component.
   */
  class CellMatrices
  {
  public:
    /** With one component, only the upper left quarter is used. */
    using Matrix = std::array<std::array<double, 8>, 8>;

    /** A cell in a sum. */
    struct Term
    {
      std::array<unsigned int, 4> nodes;
      unsigned int                matrix;
    };

    explicit CellMatrices(const unsigned int n_components)
      : n_rows(4 * n_components)
    {}

    /** Returns the matrix's index. */
    unsigned int
    add(const Matrix &matrix);

    double
    entry(const unsigned int index,
          const unsigned int i,
          const unsigned int j) const
    {
      return entries[(std::size_t(index) * n_rows + i) * n_rows + j];
    }

    /** Add a child's matrix to its parent's, by Galerkin's rule. */
    void
    add_to_parent(unsigned int index, unsigned int child, Matrix &parent) const;

    /** Append a cell's entries, at the places of its nodes. */
    void
    add_triplets(const Term                       &term,
                 std::vector<SparseRows::Triplet> &triplets) const;

    /** Subtract the sum of the cells' products from `dst`. */
    void
    subtract_product(const std::vector<Term> &terms,
                     const Vector<double>    &src,
                     Vector<double>          &dst) const;

    const unsigned int n_rows;

  private:
    std::vector<double> entries;
  };

  inline void
  add_scaled(CellMatrices::Matrix       &sum,
             const double                factor,
             const CellMatrices::Matrix &term)
  {
    for (unsigned int i = 0; i < sum.size(); ++i)
      for (unsigned int j = 0; j < sum.size(); ++j)
        sum[i][j] += factor * term[i][j];
  }
} // namespace dealii::Wavelets::internal

#endif
