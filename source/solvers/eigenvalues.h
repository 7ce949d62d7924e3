#ifndef dealii_wavelets_solvers_eigenvalues_h
#define dealii_wavelets_solvers_eigenvalues_h

#include <dealii_wavelets/solvers/eigenpair.h>

#include "solvers/krylov.h"

namespace dealii::Wavelets::internal
{
  /**
   * A symmetric eigenproblem (A + shift M) u = (lambda + shift) M u, on whole
   * vectors.
   */
  struct Eigenproblem
  {
    /** The inverse of A + shift M, accurate to about 1e-12. */
    VectorOperator inverse;
    VectorOperator mass;
    double         shift;
    /**
     * The length of the vectors, and how many of their entries are not
     * constrained.
     */
    unsigned int size;
    unsigned int n_free;
  };

  /**
   * The lowest `n` eigenpairs with a positive lambda + shift, in ascending
   * order.
   */
  std::vector<Eigenpair>
  lowest_eigenpairs(const Eigenproblem &problem, unsigned int n);
} // namespace dealii::Wavelets::internal

#endif
