#ifndef dealii_wavelets_operators_local_operator_h
#define dealii_wavelets_operators_local_operator_h

#include <cmath>
#include <memory>

#include "base/simd_lines.h"
#include "lac/sparse_rows.h"
#include "parallel/threads.h"

namespace dealii::Wavelets::internal
{
  /**
   * The operator of one subdomain with natural boundary conditions, or its
   * block for a pair of components.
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

    /** dst += A src. */
    virtual void
    apply_and_add(double *dst, const double *src) const
    {
      std::vector<double> product(size());
      apply(product.data(), src, {});
      const simd::Term term{1., product.data()};
      simd::combine(dst, size(), &term, 1, simd::Store::add);
    }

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
  };

  /** An assembled operator. */
  class MatrixOperator : public LocalOperator
  {
  public:
    explicit MatrixOperator(SparseRows matrix)
      : matrix(std::move(matrix))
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

  private:
    SparseRows matrix;
  };

  /** What a solver must know of an operator to choose its method. */
  struct Character
  {
    /**
     * Take in a point with the diffusion a, wind b and reaction c of one
     * direction, all in units of a cell.
     */
    void
    add_point(const double       a,
              const double       b,
              const double       c,
              const unsigned int degree)
    {
      if (b != 0)
        peclet = std::max(peclet, std::abs(b / a) / 2);
      if (c < 0)
        {
          const double kh = std::sqrt(std::abs(c / a));
          wave_number     = std::max(wave_number, kh);
          phase_error =
            std::max(phase_error, 2 * std::pow(kh / 2 / M_PI, 2 * degree));
        }
    }

    /** The largest cell Peclet number, |b| h / 2 a. */
    double peclet = 0;
    /**
     * The largest k h, where k^2 = -c / a. It is zero unless the reaction is
     * negative somewhere.
     */
    double wave_number = 0;
    /** About the relative error of the discrete eigenvalues near k^2. */
    double phase_error = 0;
    /**
     * About the least energy of a function that rises by one across the
     * subdomain.
     */
    double conductance = 0;
    /**
     * For each component, about the integral of the absolute reaction
     * coefficients. It is zero only if those vanish.
     */
    std::vector<double> reactions;
  };

  /** A form's operator on this process's part of a subdomain. */
  struct SubdomainOperator
  {
    /**
     * On a wavelet subdomain, a block for each component of the test function
     * and of the trial function. Blocks without terms are null, except on the
     * diagonal. A mesh has one block for all components.
     */
    std::vector<std::vector<std::shared_ptr<const LocalOperator>>> blocks;
    Character                                                      character;
  };
} // namespace dealii::Wavelets::internal

#endif
