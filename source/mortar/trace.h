#ifndef dealii_wavelets_mortar_trace_h
#define dealii_wavelets_mortar_trace_h

#include <boost/container/small_vector.hpp>

#include <memory>
#include <optional>

#include "basis/b_splines.h"
#include "basis/product_integrals.h"
#include "lac/sparse_rows.h"
#include "mortar/contact.h"

namespace dealii::Wavelets::internal
{
  /** A part of the coefficient of one of the shape functions on a cell. */
  struct ShapeTerm
  {
    unsigned int shape;
    /** In the coupled system. */
    unsigned int dof;
    double       weight;
  };
  using ShapeTerms = boost::container::small_vector<ShapeTerm, 16>;

  /**
   * The functions of one component of a subdomain along one of its sides. The
   * coordinate counts cells.
   */
  class Trace
  {
  public:
    /** Half-open ranges of cells or functions. */
    using Range = std::pair<unsigned int, unsigned int>;

    virtual ~Trace() = default;

    /** How the unknowns make up the shape functions on a cell. */
    virtual ShapeTerms
    terms(unsigned int cell) const = 0;

    /** A value of the side's parameter as a cell's number plus a fraction. */
    virtual double
    to_cells(double t) const = 0;

    /** The inverse of to_cells(). */
    virtual double
    to_parameter(double cells) const = 0;

    /** The cell that holds a value of the side's parameter. */
    unsigned int
    cell_of(double t) const;

    /** The cells that have more than a rounding error in an interval. */
    Range
    cells_in(const Interval &interval) const;

    /** The functions on those cells, as ascending positions in `dofs`. */
    virtual std::vector<unsigned int>
    touching(const Interval &interval) const = 0;

    /** Those of them that vanish outside the interval, and at its ends. */
    virtual std::vector<unsigned int>
    enclosed(const Interval &interval) const = 0;

    /**
     * Whether there are enough of those for multipliers of degree order - 2.
     */
    virtual bool
    can_be_slave(const Interval &interval) const
    {
      return enclosed(interval).size() >= order - 1;
    }

    /**
     * The shape functions on a cell, or their derivatives, at x in [0, 1].
     */
    virtual std::vector<double>
    shape_values(unsigned int cell,
                 double       x,
                 unsigned int derivative = 0) const = 0;

    /**
     * The functions on a cell (rows) at points (columns) of its part from x0 to
     * x1, for use in a quadrature rule. Rough ones are replaced by their L2
     * projections onto the polynomials that so many points determine.
     */
    virtual LongMatrix
    polynomial_values(unsigned int               cell,
                      double                     x0,
                      double                     x1,
                      const std::vector<double> &points) const;

    /** The same at Gauss points. */
    LongMatrix
    gauss_values(unsigned int cell,
                 double       x0,
                 double       x1,
                 unsigned int n_points) const;

    /** The geometry as the subdomain represents it, or its derivative. */
    virtual Point<2>
    position(unsigned int cell,
             double       x,
             unsigned int derivative = 0) const = 0;

    /** A function of the coupled system at a value of the side's parameter. */
    double
    value(const std::function<double(unsigned int)> &coefficient,
          double                                     t) const;

    /** Coefficients of touching() that match a function on the interval. */
    virtual std::vector<double>
    interpolate(const std::function<double(const Point<2> &)> &function,
                const Interval &interval) const = 0;

    /** The highest order of a finite element. */
    static constexpr unsigned int max_mesh_order = 6;

    /** The degree plus one, and about how many functions are new on each cell.
     */
    unsigned int order   = 0;
    unsigned int step    = 0;
    unsigned int n_cells = 0;
    /** That is a mean on graded knots, and of the coarse cells on a tree. */
    double cells_per_parameter = 1;

    /** For each function, its unknown in the coupled system and its place. */
    std::vector<unsigned int> dofs;
    std::vector<Point<2>>     control_points;

    const Side *side      = nullptr;
    double      tolerance = 0;

  private:
    /** The rounding error at a value of the side's parameter, in cells. */
    double
    slack(double t) const;
  };

  /**
   * A Trace whose functions follow each other along the side, with their
   * biorthogonal duals.
   *
   * The duals are combinations of "generators" whose moments are known on each
   * "generator cell": translates of the dual scaling function on half cells for
   * splines, Wohlmuth's cellwise dual polynomials for finite elements, and
   * Daubechies's functions themselves. Where splines have no duals of compact
   * support, they are their own generators; see `plain_splines`.
   */
  class DualTrace : public Trace
  {
  public:
    virtual Range
    functions_on(const unsigned int cell) const
    {
      return {cell * step, cell * step + order};
    }

    unsigned int
    first_function(const unsigned int cell) const
    {
      return functions_on(cell).first;
    }

    ShapeTerms
    terms(unsigned int cell) const final;

    double
    to_cells(const double t) const final
    {
      return knots.is_uniform() ? t * cells_per_parameter : knots.to_cells(t);
    }

    double
    to_parameter(const double cells) const final
    {
      return knots.is_uniform() ? cells / cells_per_parameter :
                                  knots.to_unit(cells);
    }

    /** The range of touching(). */
    Range
    functions_in(const Interval &interval) const;

    /** The range of enclosed(). */
    Range
    functions_within(const Interval &interval) const;

    std::vector<unsigned int>
    touching(const Interval &interval) const final
    {
      return std::apply(index_range, functions_in(interval));
    }

    std::vector<unsigned int>
    enclosed(const Interval &interval) const final
    {
      return std::apply(index_range, functions_within(interval));
    }

    bool
    can_be_slave(const Interval &interval) const final
    {
      const auto [first, end] = functions_within(interval);
      const bool is_whole     = end - first + 2 == dofs.size();
      return end - first >= (plain_splines && !is_whole ? 2 : 1) * (order - 1);
    }

    Point<2>
    position(unsigned int cell,
             double       x,
             unsigned int derivative = 0) const override;

    /** A row for each dual, and a column for each generator. */
    virtual SparseRows
    duals() const = 0;

    virtual unsigned int
    n_generators() const = 0;

    virtual unsigned int
    first_generator(unsigned int generator_cell) const = 0;

    /**
     * The integrals from x0 to x1 of the generators on a generator cell (rows)
     * against the Lagrange polynomials of the Gauss points there (columns).
     */
    virtual LongMatrix
    generator_weights(unsigned int generator_cell,
                      double       x0,
                      double       x1,
                      unsigned int n_points) const = 0;

    /** The same against this trace's own functions. */
    virtual LongMatrix
    generator_products(unsigned int generator_cell, double x0, double x1) const;

    /** The multipliers reproduce the polynomials of a degree below this. */
    unsigned int dual_order               = 0;
    unsigned int generator_cells_per_cell = 1;

    Knots knots;
    /**
     * Set for high orders, graded knots and very few cells. Then duals() is
     * the identity.
     */
    std::optional<BSplines> plain_splines;
    /** The factor that the functions get from the direction across the side. */
    double height = 1;
    /**
     * The ends of the cells, in the measure in which duals are biorthogonal.
     */
    std::vector<double> arc;
  };

  /** Splines on their own, whose unknowns are their numbers. */
  std::unique_ptr<DualTrace>
  make_line_trace(const Basis &basis, const Knots &knots);

  std::unique_ptr<Trace>
  make_spline_trace(const Subdomain<2> &subdomain,
                    const Side         &side,
                    unsigned int        component);

  std::unique_ptr<Trace>
  make_daubechies_trace(const Subdomain<2> &subdomain,
                        const Side         &side,
                        unsigned int        component);

  std::unique_ptr<Trace>
  make_tree_trace(const Subdomain<2> &subdomain,
                  const Side         &side,
                  unsigned int        component);

  std::unique_ptr<Trace>
  make_mesh_trace(const Subdomain<2> &subdomain,
                  const Side         &side,
                  unsigned int        component);
} // namespace dealii::Wavelets::internal

#endif
