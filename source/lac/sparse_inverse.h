#ifndef dealii_wavelets_lac_sparse_inverse_h
#define dealii_wavelets_lac_sparse_inverse_h

#include <memory>

#include "lac/sparse_rows.h"
#include "parallel/communicator.h"

namespace dealii::Wavelets::internal
{
  /** The inverse of a matrix. It serves one thread at a time. */
  class SparseInverse
  {
  public:
    enum Method
    {
      factorisation,
      /** Two cycles of Trilinos's AMG. */
      amg,
      /** The same for a matrix that is not symmetric. */
      nonsymmetric_amg
    };

    /**
     * The processes have consecutive rows, in the order of their ranks. `modes`
     * has this process's rows of the vectors of little energy, which AMG keeps
     * on all levels. If there are none, it keeps the constant.
     */
    SparseInverse(const SparseRows   &rows,
                  Method              method,
                  const Communicator &communicator = Communicator(),
                  const std::vector<std::vector<double>> &modes = {});

    /** For this process's parts of the vectors, which may be the same. */
    void
    apply(double *solution, const double *rhs) const;

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealii::Wavelets::internal

#endif
