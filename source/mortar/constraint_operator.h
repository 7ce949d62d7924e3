#ifndef dealii_wavelets_mortar_constraint_operator_h
#define dealii_wavelets_mortar_constraint_operator_h

#include <deal.II/base/index_set.h>

#include <vector>

#include "lac/blocked_matrix.h"

namespace dealii::Wavelets::internal
{
  /** The Kronecker product of a matrix for each direction of a face. */
  struct FaceProduct
  {
    explicit FaceProduct(std::array<SparseRows, 2> factors);

    std::array<SparseRows, 2> factors;
    BlockedProduct<2>         matrix;
    BlockedProduct<2>         transpose;
  };

  /**
   * Unknowns that are linear functions of others, as a product of sparse
   * factors. No input of one relation is a slave of another.
   */
  struct SlaveRelation
  {
    SlaveRelation() = default;

    /** From rows whose columns are the unknowns themselves. */
    SlaveRelation(std::vector<unsigned int> slaves, const SparseRows &rows);

    /** A row for each slave, and a column for each of `n_dofs` unknowns. */
    SparseRows
    matrix(unsigned int n_dofs) const;

    /**
     * Leave out the slaves that are not wanted, and the inputs only they need.
     */
    void
    restrict_to(const IndexSet &wanted);

    std::vector<unsigned int> slaves;
    std::vector<unsigned int> inputs;
    /** The first is applied first. */
    std::vector<SparseRows> factors;
    /**
     * If there are any, each takes the next part of what the factors give, and
     * the slaves are the sum of their results.
     */
    std::vector<FaceProduct> products;
  };

  /** The matrix-free counterpart of AffineConstraints. */
  struct ConstraintOperator
  {
    /** Compute the slaves. */
    void
    distribute(double *values) const;

    /** The transpose: pass the slaves' entries on, and zero them. */
    void
    condense(double *values) const;

    /** All slaves, ascending, and their rows of distribute(). */
    std::pair<std::vector<unsigned int>, SparseRows>
    matrix(unsigned int n_dofs) const;

    std::vector<SlaveRelation> relations;
  };
} // namespace dealii::Wavelets::internal

#endif
