#ifndef dealii_wavelets_operators_local_operator_h
#define dealii_wavelets_operators_local_operator_h

#include <memory>

#include "base/simd_lines.h"
#include "lac/sparse_rows.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  /**
   * The symmetric operator of one subdomain, with natural boundary conditions.
   */
  class LocalOperator
  {
  public:
    virtual ~LocalOperator() = default;

    virtual std::size_t
    size() const = 0;

    /**
     * dst = A src, or a residual or a smoothing step from that product.
     */
    virtual void
    apply(double *dst, const double *src, const simd::Update &update) const = 0;

    /** Some rows of the matrix. */
    virtual SparseRows
    rows(const std::vector<unsigned int> &indices) const = 0;

    /**
     * For each of these rows, the first of which it is known to be a translate.
     */
    virtual std::vector<unsigned int>
    prototypes(std::vector<unsigned int> indices) const
    {
      return indices;
    }

    virtual void
    compute_diagonal(double *diagonal) const = 0;

    /**
     * About the least energy of a function that rises by one across the
     * subdomain.
     */
    virtual double
    conductance() const = 0;

    /**
     * About the integral of the reaction coefficient. It is zero only if that
     * vanishes.
     */
    virtual double
    total_reaction() const = 0;
  };

  /** An assembled operator. */
  class MatrixOperator : public LocalOperator
  {
  public:
    MatrixOperator(SparseRows   matrix,
                   const double least_energy,
                   const double reaction)
      : matrix(std::move(matrix))
      , least_energy(least_energy)
      , reaction(reaction)
    {}

    std::size_t
    size() const override
    {
      return matrix.m();
    }

    void
    apply(double             *dst,
          const double       *src,
          const simd::Update &update) const override
    {
      parallel_for(size(),
                   8,
                   [&](const std::size_t begin, const std::size_t end) {
                     for (std::size_t i = begin; i < end; ++i)
                       dst[i] = matrix.row_times(i, src);
                     simd::update(dst + begin, end - begin, update + begin);
                   });
    }

    SparseRows
    rows(const std::vector<unsigned int> &indices) const override
    {
      return matrix.select_rows(indices);
    }

    void
    compute_diagonal(double *diagonal) const override
    {
      for (unsigned int i = 0; i < matrix.m(); ++i)
        diagonal[i] = matrix.el(i, i);
    }

    double
    conductance() const override
    {
      return least_energy;
    }

    double
    total_reaction() const override
    {
      return reaction;
    }

  private:
    SparseRows matrix;
    double     least_energy;
    double     reaction;
  };
} // namespace dealii::Wavelets::internal

#endif
