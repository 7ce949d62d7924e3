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

    /** Replace this process's part of a right-hand side by the solution. */
    void
    apply(std::vector<double> &values) const;

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealii::Wavelets::internal

#endif
