#ifndef dealii_wavelets_lac_sparse_inverse_h
#define dealii_wavelets_lac_sparse_inverse_h

#include <memory>

#include "lac/sparse_rows.h"
#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /** The inverse of a symmetric matrix. It serves one thread at a time. */
  class SparseInverse
  {
  public:
    enum Method
    {
      factorisation,
      /** Two cycles of Trilinos's AMG. */
      amg
    };

    /** The processes have consecutive rows, in the order of their ranks. */
    SparseInverse(const SparseRows   &rows,
                  Method              method,
                  const Communicator &communicator = Communicator());

    /** For this process's parts of the vectors, which may be the same. */
    void
    apply(double *solution, const double *rhs) const;

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealii::Wavelets::internal

#endif
