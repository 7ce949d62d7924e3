#ifndef dealii_wavelets_unfitted_cell_integrator_h
#define dealii_wavelets_unfitted_cell_integrator_h

#include "base/checked_function.h"
#include "unfitted/cut_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * Integrals on the pieces of a cell. A piece is a product of intervals and
   * points: for splines a quadrature point or the whole cell, for Daubechies's
   * functions a rectangle or one of its sides. An object serves one thread.
   *
   * A cell's matrix has an index for each direction, which stands for a pair of
   * functions, so that the integrals on a piece are outer products.
   */
  template <int dim>
  class CellIntegrator
  {
  public:
    using Part = typename AxisParallelShape<dim>::Part;

    /** What is integrated in one direction. */
    enum Factor
    {
      value,
      derivative,
      /** u v */
      mass,
      /** u' v' */
      stiffness,
      /** u' v + u v' */
      mixed,
      n_factors
    };

    explicit CellIntegrator(const CutGrid<dim> &cells);

    /** Call `f(part)` with the integrator on each piece of a cell. */
    void
    for_each_piece(std::size_t                              cell,
                   const std::function<void(const Part &)> &f);

    /** The values at the nodes of the piece. */
    std::vector<double> &
    sample(const CheckedFunction<dim> &function,
           std::vector<double>        &values) const;

    /**
     * Add `scale` times the integrals of sampled data with the factor `special`
     * in direction d, and with values in the others. Derivatives are in real
     * space.
     */
    void
    add(const std::vector<double> &data,
        Factor                     special,
        unsigned int               d,
        double                     scale,
        double                    *integrals);

    /** The volume of the piece, or the area on the boundary. */
    double
    measure() const;

  private:
    /** For each factor, a row for each node. */
    struct LineRule
    {
      /** From 0 to 1 between the ends of the piece. */
      std::vector<double>                        nodes;
      std::array<std::vector<double>, n_factors> tables;
    };

    void
    set_point(LineRule &rule, double x) const;

    const LineRule &
    cached_rule(double begin, double end);

    const CutGrid<dim>    &cells;
    const ScalingFunctions functions;

    Part                              part;
    double                            weight = 0;
    std::array<const LineRule *, dim> rules{};

    std::array<LineRule, dim>                     point_rules;
    std::map<std::pair<double, double>, LineRule> cache;
    std::vector<double>                           sums;
  };
} // namespace dealii::Wavelets::internal

#endif
