#ifndef dealii_wavelets_solvers_gauss_seidel_h
#define dealii_wavelets_solvers_gauss_seidel_h

#include "lac/local_columns.h"

namespace dealii::Wavelets::internal
{
  /**
   * Symmetric Gauss-Seidel on a distributed matrix. The processes treat their
   * inner rows at the same time, and then take turns, by colours, with the few
   * that involve others. This is the serial method in another order, so it
   * converges as that does; sweeping at the same time would need damping.
   */
  class GaussSeidel
  {
  public:
    /** The processes have consecutive rows, in the order of their ranks. */
    GaussSeidel(const SparseRows   &rows,
                const Communicator &communicator,
                unsigned int        n_sweeps);

    /** Replace this process's part of a residual by the correction. */
    void
    apply(std::vector<double> &values) const;

  private:
    /** Split a matrix into `lower` and `upper`. */
    void
    split(const SparseRows                &rows,
          const LocalColumns              &columns,
          const std::vector<unsigned int> &turns);

    /**
     * The entries of the unknowns that come earlier in a forward sweep, and
     * later. The owned columns are first, and then the ghosts.
     */
    SparseRows                lower;
    SparseRows                upper;
    std::vector<double>       inverse_diagonal;
    std::vector<unsigned int> inner_rows;
    std::vector<unsigned int> outer_rows;
    GhostExchange             exchange;
    unsigned int              n_sweeps;
    /** Processes of one colour share no entry. */
    unsigned int colour    = 0;
    unsigned int n_colours = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
