#ifndef dealii_wavelets_space_line_rule_h
#define dealii_wavelets_space_line_rule_h

#include "base/gauss_points.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * A quadrature rule on some cells of the unit interval, for the scaling
   * functions that live on them. Points, cells and functions count from the
   * first of each in that range.
   */
  class LineRule
  {
  public:
    using Range = ScalingFunctions::Range;

    enum class Kind
    {
      plain,
      weighted,
      panels
    };

    struct Node
    {
      /** The cell's number on the whole interval, and the coordinate in it. */
      unsigned int cell;
      double       in_cell;
      double       position;
      double       weight;
    };

    /** The same points in each cell. */
    LineRule(ScalingFunctions               functions,
             const Range                   &cells,
             const std::vector<GaussPoint> &points);

    static LineRule
    gauss(const ScalingFunctions &functions,
          const Range            &cells,
          unsigned int            n_points);

    /**
     * The weighted quadrature of Calabro, Sangalli and Tani: two points in a
     * cell, with weights for each test function that are exact for all splines.
     * It is for many equal cells of a high order. Other cells get as many Gauss
     * points as the order.
     */
    static LineRule
    weighted(const ScalingFunctions &functions,
             const Range            &cells,
             unsigned int            order);

    /**
     * One Gauss rule across every four cells, with four points for each. It
     * measures the error of a high order to about a percent.
     */
    static LineRule
    on_panels(const ScalingFunctions &functions, const Range &cells);

    unsigned int
    size() const
    {
      return nodes.size();
    }

    /** The functions that live on a range of the points. */
    Range
    functions_at(const Range &points) const;

    /** From coefficients to the values or derivatives at the points. */
    SparseRows
    evaluation(unsigned int derivative) const;

    /**
     * From data at the points to its integrals against the functions or their
     * derivatives.
     */
    SparseRows
    integration(unsigned int derivative) const;

    /** From values to the derivatives of their polynomials on each group. */
    SparseRows
    differentiation() const;

    /**
     * The fourth divided differences around each of a range of points, or the
     * highest on each panel, with weights whose absolute values sum to one.
     * They are small for data that the points resolve.
     */
    SparseRows
    details(const Range &points) const;

    ScalingFunctions  functions;
    Range             cells;
    std::vector<Node> nodes;
    /** The first point of each cell or panel, and then size(). */
    std::vector<unsigned int> group_starts = {0};
    Kind                      kind         = Kind::plain;

  private:
    LineRule(ScalingFunctions functions, const Range &cells)
      : functions(std::move(functions))
      , cells(cells)
    {}

    /** The points are in cells from a cell's left end. */
    template <typename Points>
    void
    add_group(unsigned int cell, const Points &points);

    /**
     * integration(0) of the weighted rule on all cells, for the B-splines of
     * the rule's order or one less, in units of a cell.
     */
    SparseRows
    exact_weights(unsigned int order) const;
  };

  template <int dim>
  using LineRules = std::array<LineRule, dim>;

  /** `make(functions, cells, arguments...)` for each direction of a grid. */
  template <int dim, typename Make, typename... Arguments>
  LineRules<dim>
  rules_on(const WaveletGrid<dim> &grid,
           const Make             &make,
           const Arguments &...arguments)
  {
    return for_each_direction<dim>([&](const unsigned int d) {
      return make(grid.functions(d),
                  LineRule::Range(grid.first_cell[d],
                                  grid.first_cell[d] + grid.cells[d]),
                  arguments...);
    });
  }
} // namespace dealii::Wavelets::internal

#endif
