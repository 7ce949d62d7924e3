#ifndef dealii_wavelets_solvers_constrained_system_h
#define dealii_wavelets_solvers_constrained_system_h

#include "operators/local_operator.h"
#include "solvers/constraint_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * C^T (A + R) C, where A is block diagonal with one block for each subdomain,
   * R holds a few boundary terms, and C computes the slaves and zeroes the
   * fixed unknowns.
   *
   * Vectors have an entry for every unknown. A function is "distributed" if its
   * slaves are up to date; a residual is "condensed" if it is zero in all
   * constrained entries.
   */
  struct ConstrainedSystem
  {
    struct Block
    {
      /** dst += factor * R src, for whole vectors. */
      void
      add_boundary_terms(double       *dst,
                         const double  factor,
                         const double *src) const
      {
        for (const auto &[row, column, value] : boundary_terms)
          dst[row] += factor * value * src[column];
      }

      unsigned int                         offset;
      std::shared_ptr<const LocalOperator> matrix;
      /** This block's part of R, in the system's numbering. */
      std::vector<SparseRows::Triplet> boundary_terms;
      /** Whether its cells are flat, and coarsening cannot make them square. */
      bool is_thin = false;
    };

    unsigned int
    size() const
    {
      return blocks.back().offset + blocks.back().matrix->size();
    }

    /** From a distributed function to its condensed image. */
    void
    apply(double *dst, const double *src) const;

    void
    zero_fixed(double *values) const;

    void
    condense(double *residual) const;

    /** Rows of A + R, for ascending indices. */
    SparseRows
    rows(const std::vector<unsigned int> &indices) const;

    /**
     * Split `unknowns`, which ascend and hold all slaves but nothing fixed, and
     * return the free ones and the part of C from these to all of them.
     */
    std::pair<std::vector<unsigned int>, SparseRows>
    distribution_matrix(const std::vector<unsigned int> &unknowns) const;

    std::vector<Block> blocks;
    ConstraintOperator constraints;
    /** Ascending. */
    std::vector<unsigned int> fixed;
  };
} // namespace dealii::Wavelets::internal

#endif
