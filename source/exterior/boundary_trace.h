#ifndef dealii_wavelets_exterior_boundary_trace_h
#define dealii_wavelets_exterior_boundary_trace_h

#include "bem/trace_data.h"
#include "mortar/side_discretisation.h"

namespace dealii::Wavelets::internal
{
  /** The outermost boundaries of subdomains, as they represent them. */
  std::vector<Curve>
  outermost_curves(const Layout &layout);

  /** The lowest level with as many cells as any of those has unknowns. */
  unsigned int
  matching_level(const SideDiscretisation &discretisation);

  /**
   * For each curve, the ascending parameters of the subdomains' vertices on it.
   */
  std::vector<std::vector<double>>
  vertices_on_curves(const SideDiscretisation &discretisation,
                     const std::vector<Curve> &curves);

  /**
   * Takes the functions of subdomains to the boundary elements. A cell of a
   * subdomain is identified with the part of a curve between its ends.
   */
  class BoundaryTrace
  {
  public:
    /**
     * There is a discretisation for each part of a trace. Throws unless the
     * outermost boundaries are the space's curves, less some obstacles.
     */
    BoundaryTrace(const std::vector<const SideDiscretisation *> &parts,
                  const BoundarySpace                           &space,
                  const std::function<bool(unsigned int)> &may_be_obstacle);

    /** From the values of `dofs`. */
    TraceData
    apply(const Vector<double> &values) const;

    Vector<double>
    apply_transpose(TraceData functional) const;

    /** The integrals over the parameter of a function times those of `dofs`. */
    Vector<double>
    integrate(const CurveFunction &function) const;

    /** Whether a point within a curve is between it and a cell's edge. */
    bool
    is_in_sliver(unsigned int curve, const Point<2> &point) const;

    /** The unknowns that live on the curves, ascending. */
    std::vector<unsigned int> dofs;

    /** For each curve, whether it bounds subdomains. */
    std::vector<bool> is_coupled;
    /** The longest edge, over its number of unknowns. */
    double widest_spacing = 0;

  private:
    BoundarySpace space;
    /**
     * For each curve, the parameters of the subdomains' vertices, ascending.
     */
    std::vector<std::vector<double>> vertices;
    /** The integrals over each cell, and against each hat. */
    SparseRows on_cells;
    SparseRows on_hats;
    /** A quadrature rule for each part, with the weighted values of `dofs`. */
    std::vector<std::pair<CurvePoint, unsigned int>> points;
    SparseRows                                       at_points;
  };
} // namespace dealii::Wavelets::internal

#endif
