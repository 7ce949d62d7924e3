#ifndef dealii_wavelets_problems_subsystem_h
#define dealii_wavelets_problems_subsystem_h

#include "problems/constrained_system.h"

namespace dealii::Wavelets::internal
{
  /**
   * A ConstrainedSystem, assembled on some of its free unknowns. These are
   * numbered rank by rank.
   */
  struct Subsystem
  {
    /**
     * Takes the `candidates` that are free and owned. They may repeat, in any
     * order. An unknown that has entries in its row of `interpolation` is not
     * free, but that combination of others. Collective.
     */
    Subsystem(const ConstrainedSystem         &system,
              const std::vector<unsigned int> &candidates,
              const SparseRows                &interpolation = SparseRows());

    /** The positions of the free unknowns: the owned, and then the ghosts. */
    std::vector<unsigned int> free;
    unsigned int              n_owned = 0;
    /** For arrays with an entry for each of `free`. */
    std::vector<GhostExchange::Ghost> ghosts;

    /** The free unknowns, all slaves and the interpolated ones, ascending. */
    std::vector<unsigned int> unknowns;
    /** The system's rows for `unknowns`. */
    RepeatedRows rows;
    /** The matrix C, which gives the values of `unknowns` from `free`. */
    SparseRows distribution;

    /** The owned rows of C^T (A + R) C, with all numbers as columns. */
    SparseRows matrix;
  };
} // namespace dealii::Wavelets::internal

#endif
