#ifndef dealii_wavelets_base_stencil_matrix_h
#define dealii_wavelets_base_stencil_matrix_h

#include <boost/container/small_vector.hpp>

#include <vector>

#include "base/simd.h"
#include "base/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  using Terms = boost::container::small_vector<simd::Term, 32>;

  /**
   * A one-dimensional operator in the form in which it is applied: runs of
   * rows that repeat one stencil, which are convolutions and use SIMD, and
   * single rows in between. Every tensor-product operator, transform and grid
   * transfer is made of these.
   */
  class StencilMatrix
  {
  public:
    StencilMatrix() = default;

    /** Finds the runs, and keeps only one period of each. */
    explicit StencilMatrix(const SparseRows &matrix);

    unsigned int
    m() const
    {
      return n_rows;
    }

    unsigned int
    n() const
    {
      return stencils.n();
    }

    /** Call `f(column, value)` for the entries of row i. */
    template <typename Function>
    void
    for_each_entry(const unsigned int i, const Function &f) const
    {
      auto run = runs.begin();
      while (i >= run->first_row + run->period * run->n_repeats)
        ++run;
      const unsigned int repeat = (i - run->first_row) / run->period;
      const unsigned int phase  = (i - run->first_row) % run->period;
      for (const auto &[column, value] :
           stencils.row(run->first_stencil + phase))
        f(column + repeat * run->step, value);
    }

    double
    el(const unsigned int i, const unsigned int j) const
    {
      double entry = 0;
      for_each_entry(i, [&](const unsigned int column, const double value) {
        entry += column == j ? value : 0;
      });
      return entry;
    }

    /** Multiply a contiguous vector. */
    void
    vmult(double       *dst,
          const double *src,
          simd::Store   store = simd::Store::overwrite) const;

    /**
     * Append to `terms` row i applied across slices of an array that start
     * `stride` apart.
     */
    void
    append_terms(const unsigned int i,
                 const double      *src,
                 const std::size_t  stride,
                 Terms             &terms) const
    {
      for_each_entry(i, [&](const unsigned int column, const double value) {
        terms.push_back({value, src + column * stride});
      });
    }

    /** Evaluate that row for the first `length` entries of the slices. */
    void
    combine_slices(unsigned int  i,
                   double       *dst,
                   const double *src,
                   std::size_t   stride,
                   std::size_t   length,
                   simd::Store   store = simd::Store::overwrite) const;

  private:
    /** `period` rows, repeated, each time `step` columns further right. */
    struct Run
    {
      unsigned int first_row;
      unsigned int first_stencil;
      unsigned int period;
      unsigned int step;
      unsigned int n_repeats;
    };

    void
    convolve(const Run    &run,
             double       *dst,
             const double *src,
             simd::Store   store) const;

    unsigned int     n_rows = 0;
    SparseRows       stencils;
    std::vector<Run> runs;
  };
} // namespace dealii::Wavelets::internal

#endif
