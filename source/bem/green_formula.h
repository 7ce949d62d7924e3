#ifndef dealii_wavelets_bem_green_formula_h
#define dealii_wavelets_bem_green_formula_h

#include "bem/boundary_grid.h"
#include "bem/panel_tree.h"

namespace dealii::Wavelets::internal
{
  /**
   * Laplace's double layer potential of a trace, less the single layer
   * potential of a flux. It is integrated to rounding at any distance, in O(log
   * N).
   */
  class GreenFormula
  {
  public:
    GreenFormula(const BoundarySpace &space,
                 Vector<double>       trace,
                 Vector<double>       flux);

    /** On a curve and inside, the jump of the double layer is taken out. */
    double
    value(Complex z) const;

    /**
     * The first or second derivative of an analytic function whose real part is
     * u, and whether z is outside the curves. The first is u_x - i u_y. Where z
     * is not outside, it is taken from the data at the closest point.
     */
    std::pair<Complex, bool>
    derivative(Complex z, unsigned int order) const;

  private:
    struct Sums;

    Sums
    integrate(Complex z, unsigned int curve, unsigned int order) const;

    BoundaryCell
    cell_at(unsigned int curve, double t) const;

    Complex
    charge(const BoundaryCell &cell) const;

    double
    trace_at(unsigned int curve, double t) const;

    /** Add a part's terms other than the potential relative to its centre. */
    void
    add_ends(double  begin,
             double  end,
             Complex centre,
             double  total_flux,
             Sums   &sums) const;

    void
    add_panel(const Panel &panel, Sums &sums) const;

    void
    add_arc(const Arc &arc, Complex density, Sums &sums) const;

    const Vector<double> trace;
    const Vector<double> flux;
    const PanelTree      tree;
  };
} // namespace dealii::Wavelets::internal

#endif
