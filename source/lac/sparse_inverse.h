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
      /** A few cycles of Trilinos's AMG. */
      amg,
      /** The same for a matrix that is not symmetric. */
      nonsymmetric_amg,
      /**
       * AMG that smooths by incomplete factorisations, for smooth splines.
       * Those are exact for the products of mass matrices that make point
       * smoothers fail.
       */
      spline_amg,
      nonsymmetric_spline_amg
    };

    /** What AMG must know of this process's rows of a system of equations. */
    struct Components
    {
      unsigned int count;
      /** For each row: `count` times any number for its node, plus its
       * component. */
      std::vector<unsigned int> node_numbers;
      /** The vectors of little energy, which AMG keeps on all levels. */
      std::vector<std::vector<double>> modes;
    };

    /** The processes have consecutive rows, in the order of their ranks. */
    SparseInverse(const SparseRows   &rows,
                  Method              method,
                  const Communicator &communicator = Communicator(),
                  const Components   &components   = {1, {}, {}});

    /** For this process's parts of the vectors, which may be the same. */
    void
    apply(double *solution, const double *rhs) const;

  private:
    struct Implementation;
    std::shared_ptr<Implementation> implementation;
  };
} // namespace dealii::Wavelets::internal

#endif
