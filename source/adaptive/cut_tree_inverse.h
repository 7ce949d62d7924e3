#ifndef dealii_wavelets_adaptive_cut_tree_inverse_h
#define dealii_wavelets_adaptive_cut_tree_inverse_h

#include <optional>

#include "adaptive/tree_system.h"
#include "lac/sparse_inverse.h"

namespace dealii::Wavelets::internal
{
  /**
   * The factorised system on a tree that is cut off at a depth. Every process
   * has it.
   */
  class CutTreeInverse
  {
  public:
    /**
     * Each cell's matrix is on one process, and elsewhere its index is none.
     */
    CutTreeInverse(const TreeSystem                &system,
                   const CellMatrices              &matrices,
                   const std::vector<unsigned int> &matrix_of_cell,
                   unsigned int                     depth);

    /**
     * Replace the loads on the nodes up to the depth by the solution's values.
     */
    void
    apply(double *vector) const;

  private:
    void
    number_unknowns(const TreeSystem &system, unsigned int depth);

    const Communicator &processes;
    /** From the unknowns of all processes to the values at the local nodes. */
    SparseRows                   to_values;
    std::vector<double>          scaling;
    std::optional<SparseInverse> inverse;
  };
} // namespace dealii::Wavelets::internal

#endif
