#ifndef dealii_wavelets_basis_b_splines_h
#define dealii_wavelets_basis_b_splines_h

#include <dealii_wavelets/basis/basis.h>

#include <algorithm>
#include <array>
#include <vector>

#include "basis/knots.h"
#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /**
   * The B-splines on [0, n_cells] with repeated end knots, or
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
             const Knots       &knots,
             const bool         are_translates = false)
      : order(order)
      , n_cells(knots.n_cells)
      , knots(knots)
      , are_translates(are_translates)
    {}

    unsigned int
    size() const
    {
      return n_cells + order - 1;
    }

    /** Function k has the knots k to k + order. */
    double
    knot(const unsigned int i) const
    {
      return are_translates ? i + 1. - order : knots[knot_inside(i)];
    }

    /** The position of a knot among the `knots` of the interval. */
    unsigned int
    knot_inside(const unsigned int i) const
    {
      return std::clamp(i + 1, order, order + n_cells) - order;
    }

    /** The integral of function k. */
    double
    integral(const unsigned int k) const
    {
      return (knot(k + order) - knot(k)) / order;
    }

    /** The coefficient of function k in the expansion of t. */
    double
    greville_point(unsigned int k) const;

    /** The cell that holds t, or the nearest one. */
    unsigned int
    cell_of(const double t) const
    {
      return knots.cell_of(t);
    }

    /** Cells of one type carry the same polynomials. */
    unsigned int
    cell_type(const unsigned int cell) const
    {
      return cell < order || !knots.is_uniform() ?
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

    /** Values at t in [0, 1] of a cell, or derivatives with respect to t. */
    OnCell<>
    evaluate(unsigned int cell, double t, unsigned int derivative = 0) const;

    /** The integrals over a cell of the products of values or derivatives. */
    template <typename Number>
    OnCell<OnCell<Number>>
    cell_gram(unsigned int cell, unsigned int derivative) const;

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

    /** Maps coefficients to what evaluate() gives at t of every cell. */
    SparseRows
    evaluation_matrix(double t, unsigned int derivative) const;

    /** Maps the coefficients of one order more to those of the derivative. */
    SparseRows
    difference_matrix(double factor = 1) const;

    /** Maps coefficients to values at the Greville points. */
    SparseRows
    collocation_matrix() const
    {
      return values_at_points_of(*this);
    }

    /**
     * The same at the Greville points of other splines on the same interval.
     */
    SparseRows
    values_at_points_of(const BSplines &other) const;

    /**
     * The coefficients of function k in the powers of the coordinate that maps
     * [begin, end] to [-1, 1].
     */
    OnCell<long double>
    coefficients_of_powers(unsigned int k, double begin, double end) const;

    /**
     * Pairs of a point in [begin, end] and a weight. The weighted sum of a
     * function's values is the coefficient k of the polynomial that
     * interpolates them.
     */
    std::vector<std::pair<double, double>>
    local_interpolation(unsigned int k, double begin, double end) const;

    /**
     * local_interpolation() on the whole cells between two positions that are
     * nearest to the function. The positions count cells.
     */
    std::vector<std::pair<double, double>>
    interpolation_within(unsigned int k, double begin, double end) const;

    /**
     * So many cells keep the rounding errors of local_interpolation() small,
     * even at the end of a support.
     */
    unsigned int
    interpolation_cells() const
    {
      return order > 4 ? 4 : 1;
    }

    unsigned int order;
    unsigned int n_cells;
    Knots        knots;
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
            const double  left  = knot(cell + order + i - degree) - knots[cell];
            const double  right = knot(cell + order + i) - knots[cell];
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
  BSplines::OnCell<BSplines::OnCell<Number>>
  BSplines::cell_gram(const unsigned int cell,
                      const unsigned int derivative) const
  {
    OnCell<OnCell<Number>> gram{};
    if (derivative >= order)
      return gram;

    // The blossoms at the cell's ends are the coefficients of the Bernstein
    // polynomials, whose products have known integrals.
    const unsigned int p = order - 1 - derivative;

    const auto binomials = [](const unsigned int n) {
      std::array<double, 2UL * max_order> row{{1}};
      for (unsigned int k = 0; k < n; ++k)
        row[k + 1] = row[k] * (n - k) / (k + 1);
      return row;
    };
    const auto             single = binomials(p);
    const auto             both   = binomials(2 * p);
    OnCell<OnCell<Number>> bernstein{};
    OnCell<Number>         arguments{};
    for (unsigned int a = 0; a <= p; arguments[a++] = knots.width(cell))
      bernstein[a] = blossoms(cell, arguments, derivative);
    for (unsigned int a = 0; a <= p; ++a)
      {
        OnCell<Number> integrals{};
        for (unsigned int b = 0; b <= p; ++b)
          {
            const Number weight = Number(single[a] * single[b]) *
                                  knots.width(cell) /
                                  (both[a + b] * (2 * p + 1));
            for (unsigned int j = 0; j < order; ++j)
              integrals[j] += weight * bernstein[b][j];
          }
        for (unsigned int i = 0; i < order; ++i)
          for (unsigned int j = 0; j <= i; ++j)
            gram[j][i] = gram[i][j] += bernstein[a][i] * integrals[j];
      }
    return gram;
  }

  template <typename Number>
  std::pair<unsigned int, BSplines::OnCell<Number>>
  BSplines::refinement_row(const unsigned int i) const
  {
    const BSplines     fine(order, Knots(2 * n_cells), are_translates);
    const unsigned int cell = fine.knot_inside(i) / 2;
    OnCell<Number>     inner_knots{};
    for (unsigned int k = 0; k + 1 < order; ++k)
      inner_knots[k] = Number(fine.knot(i + 1 + k) - 2. * cell) / 2;
    return {cell, blossoms(cell, inner_knots)};
  }
} // namespace dealii::Wavelets::internal

#endif
