#ifndef dealii_wavelets_exterior_boundary_trace_h
#define dealii_wavelets_exterior_boundary_trace_h

#include "bem/flux_equation.h"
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
   * Takes the functions of subdomains to the boundary elements. A cell of a
   * subdomain is identified with the part of a curve between its ends.
   */
  class BoundaryTrace
  {
  public:
    /** Throws unless the outermost boundaries are the space's curves. */
    BoundaryTrace(const SideDiscretisation &discretisation,
                  const BoundarySpace      &space);

    /** From the values of `dofs`. */
    TraceData
    apply(const Vector<double> &values) const;

    Vector<double>
    apply_transpose(TraceData functional) const;

    /** Whether a point within a curve is between it and a cell's edge. */
    bool
    is_in_sliver(const std::vector<Curve> &curves,
                 unsigned int              curve,
                 const Point<2>           &point) const;

    /** The unknowns that live on the curves, ascending. */
    std::vector<unsigned int> dofs;

  private:
    unsigned int n_cells;
    /**
     * For each curve, the parameters of the subdomains' vertices, ascending.
     */
    std::vector<std::vector<double>> vertices;
    /** The integrals over each cell, and against each hat. */
    SparseRows on_cells;
    SparseRows on_hats;
  };
} // namespace dealii::Wavelets::internal

#endif
