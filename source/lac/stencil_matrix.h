#ifndef dealii_wavelets_lac_stencil_matrix_h
#define dealii_wavelets_lac_stencil_matrix_h

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <vector>

#include "base/simd.h"
#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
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
      const auto [stencil, shift] = find_row(i);
      for (const auto &[column, value] : stencil)
        f(column + shift, value);
    }

    using PairTerms = boost::container::small_vector<simd::PairTerm, 24>;

    /** Rows i and j together, with the values at `position(column)`. */
    template <typename Function>
    PairTerms
    pair_terms(const unsigned int i,
               const unsigned int j,
               const Function    &position) const
    {
      const auto [first, first_shift]   = find_row(i);
      const auto [second, second_shift] = find_row(j);
      PairTerms terms;
      for (auto a = first.begin(), b = second.begin();
           a != first.end() || b != second.end();)
        {
          const unsigned int in_a =
            a == first.end() ? n() : a->column + first_shift;
          const unsigned int in_b =
            b == second.end() ? n() : b->column + second_shift;
          terms.push_back({{{in_a <= in_b ? (a++)->value : 0,
                             in_b <= in_a ? (b++)->value : 0}},
                           position(std::min(in_a, in_b))});
        }
      return terms;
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

    /** The half-open range of the rows of the longest plain convolution. */
    std::pair<unsigned int, unsigned int>
    convolution_rows() const;

    /** Whether two runs each take every second column, as an analysis does. */
    bool
    decimates_twice() const
    {
      return std::count_if(runs.begin(), runs.end(), [](const Run &run) {
               return run.step == 2;
             }) >= 2;
    }

    /** Multiply a contiguous vector. `ahead` has m() entries to prefetch. */
    void
    vmult(double       *dst,
          const double *src,
          simd::Store   store = simd::Store::overwrite,
          const double *ahead = nullptr) const;

    /**
     * Row i across the first `length` entries of slices that start `stride`
     * apart.
     */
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

    /** The stencil of row i, and how far to the right it is moved. */
    std::pair<SparseRows::Row, unsigned int>
    find_row(const unsigned int i) const
    {
      auto run = runs.begin();
      while (i >= run->first_row + run->period * run->n_repeats)
        ++run;
      // Runs that repeat have the period one or two.
      const unsigned int row = i - run->first_row;
      const unsigned int repeat =
        run->n_repeats > 1 ? row >> (run->period - 1) : 0;
      return {stencils.row(run->first_stencil + row - repeat * run->period),
              repeat * run->step};
    }

    void
    convolve(const Run    &run,
             double       *dst,
             const double *src,
             simd::Store   store,
             const double *ahead) const;

    unsigned int     n_rows = 0;
    SparseRows       stencils;
    std::vector<Run> runs;
  };
} // namespace dealii::Wavelets::internal

#endif
