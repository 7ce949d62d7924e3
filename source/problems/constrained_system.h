#ifndef dealii_wavelets_problems_constrained_system_h
#define dealii_wavelets_problems_constrained_system_h

#include "lac/repeated_rows.h"
#include "mortar/constraint_operator.h"
#include "parallel/local_numbering.h"
#include "subdomains/subdomain_operators.h"

namespace dealii::Wavelets::internal
{
  /**
   * C^T (A + R) C, where A holds the operators of the subdomains,
   * R holds a few boundary terms, and C computes the slaves and zeroes the
   * fixed unknowns. A + R is the sum of what the processes hold.
   *
   * Vectors have an entry for every unknown that `numbering` stores. A function
   * is "distributed" if its slaves and ghosts are up to date; a residual is
   * "condensed" if it is zero in all constrained entries and ghosts. The
   * product of the two is thus the sum over all entries of all processes.
   */
  struct ConstrainedSystem
  {
    /** The rows of a mesh, or of one component of a wavelet subdomain. */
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

      /** Zero the block's entries that are not among `own_rows`. */
      void
      zero_other_rows(double *values) const
      {
        std::fill(values + offset, values + offset + own_rows.first, 0.);
        std::fill(values + offset + own_rows.second,
                  values + offset + matrix->size(),
                  0.);
      }

      /**
       * dst += what the other components of the subdomain contribute, or only
       * those before this one. `dst` starts at the block, and `src` is a whole
       * vector.
       */
      void
      add_couplings(double       *dst,
                    const double *src,
                    const bool    only_earlier = false) const
      {
        for (const auto &[column, other] : couplings)
          if (!only_earlier || column < offset)
            other->apply_and_add(dst, src + column);
      }

      unsigned int subdomain;
      unsigned int component;
      unsigned int offset;
      /**
       * The block on the diagonal, and the others with the offsets of their
       * columns.
       */
      std::shared_ptr<const LocalOperator> matrix;
      std::vector<std::pair<unsigned int, std::shared_ptr<const LocalOperator>>>
        couplings;
      /** The rows that count here: all of a mesh, and the owned of a slab. */
      std::pair<unsigned int, unsigned int> own_rows;
      /** This block's part of R, in the system's numbering. */
      std::vector<SparseRows::Triplet> boundary_terms = {};
      /** Whether its cells are flat, and coarsening cannot make them square. */
      bool is_thin = false;
    };

    unsigned int
    size() const
    {
      return numbering->size();
    }

    /**
     * A number for the block that is the same on all processes that share its
     * subdomain.
     */
    unsigned int
    number_of(const Block &block) const
    {
      return block.subdomain * n_components + block.component;
    }

    /** Call `f(b)` for all blocks, on several threads. */
    void
    for_each_block(const std::function<void(std::size_t)> &f) const;

    /**
     * Replace the blocks by those of other operators, without boundary terms.
     */
    template <int dim>
    void
    set_blocks(const Parts<dim> &parts, const SubdomainOperators &operators);

    /** This process's part of (A + R) src, which is not condensed. */
    void
    multiply(double *dst, const double *src) const;

    /** This process's part of the diagonal of A. */
    std::vector<double>
    diagonal() const;

    /** From a distributed function to its condensed image. */
    void
    apply(double *dst, const double *src) const;

    /** Zero the entries behind the last block. */
    void
    zero_tail(double *values) const;

    void
    zero_fixed(double *values) const;

    void
    distribute(double *function) const;

    void
    condense(double *residual) const;

    /** This process's part of rows of A + R, for ascending positions. */
    RepeatedRows
    rows(const std::vector<unsigned int> &positions) const;

    std::shared_ptr<const LocalNumbering> numbering;
    unsigned int                          n_subdomains = 0;
    unsigned int                          n_components = 1;
    /** Those of the subdomains of which this process has cells. */
    std::vector<Block> blocks;
    /** For all slaves that are stored. */
    ConstraintOperator constraints;
    /** Ascending, and at least those that are owned. */
    std::vector<unsigned int> fixed;
  };
} // namespace dealii::Wavelets::internal

#endif
