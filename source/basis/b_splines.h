#ifndef dealii_wavelets_basis_b_splines_h
#define dealii_wavelets_basis_b_splines_h

#include <dealii_wavelets/basis/basis.h>

#include <algorithm>
#include <array>
#include <vector>

#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * The B-splines on [0, n_cells] with unit cells and repeated end knots, or
   * else the translates that meet the interval. Functions c to c + order - 1
   * live on cell c.
   */
  class BSplines
  {
  public:
    /** Velocities have one order more than a SplineBasis. */
    static constexpr unsigned int max_order = SplineBasis::max_order + 1;

    /** One number for each function on a cell. */
    template <typename Number = double>
    using OnCell = std::array<Number, max_order>;

    BSplines(const unsigned int order,
             const unsigned int level,
             const bool         are_translates = false)
      : order(order)
      , n_cells(1U << level)
      , are_translates(are_translates)
    {}

    unsigned int
    size() const
    {
      return n_cells + order - 1;
    }

    /** Function k has the knots k to k + order. */
    int
    knot(const unsigned int i) const
    {
      return are_translates ? static_cast<int>(i + 1 - order) :
                              static_cast<int>(knot_inside(i));
    }

    /** The nearest point of the interval to a knot. */
    unsigned int
    knot_inside(const unsigned int i) const
    {
      return std::clamp(i + 1, order, order + n_cells) - order;
    }

    /** The integral of function k. */
    double
    integral(const unsigned int k) const
    {
      return static_cast<double>(knot(k + order) - knot(k)) / order;
    }

    /** The coefficient of function k in the expansion of t. */
    double
    greville_point(unsigned int k) const;

    /** The cell that holds t, or the nearest one. */
    unsigned int
    cell_of(const double t) const
    {
      return static_cast<unsigned int>(std::clamp(t, 0., n_cells - 0.5));
    }

    /** Cells of one type carry the same polynomials. */
    unsigned int
    cell_type(const unsigned int cell) const
    {
      return cell < order ?
               cell :
               order + std::max(cell + order, std::max(n_cells, 2 * order)) -
                 std::max(n_cells, 2 * order);
    }

    /**
     * The blossoms of the functions on a cell at order - 1 arguments, which
     * count from the cell's left end. The last `derivative` arguments are
     * replaced by differentiation.
     */
    template <typename Number>
    OnCell<Number>
    blossoms(unsigned int          cell,
             const OnCell<Number> &arguments,
             unsigned int          derivative = 0) const;

    /** Values or derivatives at t in [0, 1] of a cell. */
    OnCell<>
    evaluate(unsigned int cell, double t, unsigned int derivative = 0) const;

    /**
     * Row i of the refinement matrix: the coefficient of function i of the next
     * level in each of the functions on the returned cell.
     */
    template <typename Number>
    std::pair<unsigned int, OnCell<Number>>
    refinement_row(unsigned int i) const;

    /** Maps coefficients to those of the same function on the next level. */
    SparseRows
    refinement_matrix() const;

    /** `factor` times the integrals of products of the given derivatives. */
    SparseRows
    gram_matrix(unsigned int derivative, double factor = 1) const;

    /** Maps coefficients to values or derivatives at t of every cell. */
    SparseRows
    evaluation_matrix(double t, unsigned int derivative) const;

    /** Maps the coefficients of one order more to those of the derivative. */
    SparseRows
    difference_matrix(double factor = 1) const;

    /** Maps coefficients to values at the Greville points. */
    SparseRows
    collocation_matrix() const;

    unsigned int order;
    unsigned int n_cells;
    bool         are_translates;
  };

  template <typename Number>
  BSplines::OnCell<Number>
  BSplines::blossoms(const unsigned int    cell,
                     const OnCell<Number> &arguments,
                     const unsigned int    derivative) const
  {
    OnCell<Number> values{};
    if (derivative >= order)
      return values;

    // The recurrence of Cox and de Boor, one degree at a time.
    values[0] = 1;
    for (unsigned int degree = 1; degree < order; ++degree)
      {
        const bool differentiate = degree + derivative >= order;
        Number     carried       = 0;
        for (unsigned int i = 0; i < degree; ++i)
          {
            const int left =
              knot(cell + order + i - degree) - static_cast<int>(cell);
            const int right = knot(cell + order + i) - static_cast<int>(cell);
            const Number  share = values[i] / (right - left);
            const Number &t     = arguments[degree - 1];
            values[i] = carried + share * (differentiate ? -Number(degree) :
                                                           Number(right - t));
            carried =
              share * (differentiate ? Number(degree) : Number(t - left));
          }
        values[degree] = carried;
      }
    return values;
  }

  template <typename Number>
  std::pair<unsigned int, BSplines::OnCell<Number>>
  BSplines::refinement_row(const unsigned int i) const
  {
    BSplines fine = *this;
    fine.n_cells *= 2;
    const unsigned int cell = fine.knot_inside(i) / 2;
    OnCell<Number>     inner_knots{};
    for (unsigned int k = 0; k + 1 < order; ++k)
      inner_knots[k] =
        Number(fine.knot(i + 1 + k) - static_cast<int>(2 * cell)) / 2;
    return {cell, blossoms(cell, inner_knots)};
  }
} // namespace dealii::Wavelets::internal

#endif
