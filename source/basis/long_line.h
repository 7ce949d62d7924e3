#ifndef dealii_wavelets_basis_long_line_h
#define dealii_wavelets_basis_long_line_h

#include <cstdint>

#include "basis/b_splines.h"

namespace dealii::Wavelets::internal
{
  /**
   * The B-splines on any number of equal cells, even 2^40. Away from the ends
   * they are translates, so a short `window` with 2 order + 1 cells has all
   * that there is to know. It is moved to where it is needed.
   */
  class LongLine
  {
  public:
    /** A weighted sum of entries that follow each other. */
    struct Rule
    {
      std::int64_t               first;
      const std::vector<double> *weights;
    };

    LongLine(unsigned int order, std::int64_t n_cells);

    /**
     * Where the window starts if it is to show this cell and the functions on
     * it.
     */
    std::int64_t
    window_start(const std::int64_t cell) const
    {
      return std::clamp<std::int64_t>(cell - window.order,
                                      0,
                                      n_cells - window.n_cells);
    }

    /** The values of the functions on a cell, as BSplines::evaluate(). */
    BSplines::OnCell<>
    evaluate(const std::int64_t cell,
             const double       x,
             const unsigned int derivative = 0) const
    {
      return window.evaluate(cell - window_start(cell), x, derivative);
    }

    /** The Greville point of function k, in the unit interval. */
    double
    greville_point(const std::int64_t k) const
    {
      const std::int64_t start = window_start(k);
      return (static_cast<double>(start) + window.greville_point(k - start)) /
             static_cast<double>(n_cells);
    }

    /** Coefficient k of the next level, from those of this one. */
    Rule
    refinement(const std::int64_t k) const
    {
      const std::int64_t start = window_start(k / 2);
      return rules->refinement[k - 2 * start].moved(start);
    }

    /**
     * Coefficient k of the spline that best fits the next level's coefficients
     * on the function's support. It undoes refinement().
     */
    Rule
    coarsening(const std::int64_t k) const
    {
      // The finer functions must stay clear of the window's ends too.
      const std::int64_t start = window_start(k - (window.order - 1) / 2);
      return rules->coarsening[k - start].moved(2 * start);
    }

    /**
     * Coefficient k of the spline that best fits the values at the ends and
     * centres of `order` cells around the function. The entries are those
     * points. The first and the last coefficient are the values at the ends.
     */
    Rule
    fit(const std::int64_t k) const
    {
      const std::int64_t start = window_start(k);
      return rules->fit[k - start].moved(2 * start);
    }

    std::int64_t n_cells;
    BSplines     window;

  private:
    struct StoredRule
    {
      Rule
      moved(const std::int64_t shift) const
      {
        return {first + shift, &weights};
      }

      unsigned int        first;
      std::vector<double> weights;
    };

    /** The rules of a window, which all lines with that window share. */
    struct Rules
    {
      explicit Rules(const BSplines &window);

      std::vector<StoredRule> refinement;
      std::vector<StoredRule> coarsening;
      std::vector<StoredRule> fit;
    };

    const Rules *rules;
  };
} // namespace dealii::Wavelets::internal

#endif
