#ifndef dealii_wavelets_mortar_trace_h
#define dealii_wavelets_mortar_trace_h

#include <memory>

#include "base/small_matrix.h"
#include "base/sparse_rows.h"
#include "mortar/contact.h"

namespace dealii::Wavelets::internal
{
  /**
   * The functions of one component of a subdomain along one of its sides, and
   * their biorthogonal duals. The coordinate counts cells.
   *
   * The duals are combinations of "generators" whose moments are known on each
   * "generator cell": translates of the dual scaling function on half cells for
   * wavelets, and Wohlmuth's cellwise dual polynomials for finite elements.
   */
  class Trace
  {
  public:
    /** Half-open ranges of cells or functions. */
    using Range = std::pair<unsigned int, unsigned int>;

    virtual ~Trace() = default;

    unsigned int
    first_function(const unsigned int cell) const
    {
      return cell * step;
    }

    /** The cell that holds a value of the side's parameter. */
    unsigned int
    cell_of(double t) const;

    /** The cells that have more than a rounding error in an interval. */
    Range
    cells_in(const Interval &interval) const;

    /** The functions on those cells. */
    Range
    functions_in(const Interval &interval) const;

    /** The functions that vanish outside an interval, and at its ends. */
    Range
    functions_within(const Interval &interval) const;

    /**
     * The `order` functions of a cell, or their derivatives, at x in [0, 1].
     */
    virtual std::vector<double>
    shape_values(unsigned int cell,
                 double       x,
                 unsigned int derivative = 0) const = 0;

    /** The geometry as the subdomain represents it, or its derivative. */
    Point<2>
    position(unsigned int cell, double x, unsigned int derivative = 0) const;

    /** A function of the coupled system at a value of the side's parameter. */
    double
    value(const double *coefficients, double t) const;

    /** Coefficients of functions_in() that match a function on the interval. */
    virtual std::vector<double>
    interpolate(const std::function<double(const Point<2> &)> &function,
                const Interval &interval) const = 0;

    /** A row for each dual, and a column for each generator. */
    virtual SparseRows
    duals() const = 0;

    virtual unsigned int
    n_generators() const = 0;

    /**
     * The first generator on a generator cell, and the integrals of it and the
     * next ones (rows) against powers (columns) of x, from x0 to x1.
     */
    virtual std::pair<unsigned int, SmallMatrix<long double>>
    generator_moments(unsigned int generator_cell,
                      double       x0,
                      double       x1) const = 0;

    static constexpr unsigned int n_powers = 6;

    /** The number of functions on a cell, and how many are new on the next. */
    unsigned int order   = 0;
    unsigned int step    = 0;
    unsigned int n_cells = 0;
    /** The duals reproduce the polynomials of a degree below this. */
    unsigned int dual_order               = 0;
    unsigned int generator_cells_per_cell = 1;
    double       cells_per_parameter      = 1;

    /** For each function, its unknown in the coupled system and its place. */
    std::vector<unsigned int> dofs;
    std::vector<Point<2>>     control_points;
    /**
     * The ends of the cells, in the measure in which duals are biorthogonal.
     */
    std::vector<double> arc;

    const Side *side      = nullptr;
    double      tolerance = 0;

  private:
    /** The rounding error at a value of the side's parameter, in cells. */
    double
    slack(double t) const;
  };

  std::unique_ptr<Trace>
  make_spline_trace(const Subdomain<2> &subdomain,
                    const Side         &side,
                    unsigned int        component);

  std::unique_ptr<Trace>
  make_mesh_trace(const Subdomain<2> &subdomain,
                  const Side         &side,
                  unsigned int        component);
} // namespace dealii::Wavelets::internal

#endif
