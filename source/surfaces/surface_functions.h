#ifndef dealii_wavelets_surfaces_surface_functions_h
#define dealii_wavelets_surfaces_surface_functions_h

#include "clusters/kernel.h"
#include "potentials/boundary_elements.h"
#include "surfaces/surface_mesh.h"

// The traces and fluxes of a SurfaceMesh, and their local matrices.

namespace dealii::Wavelets::internal
{
  /** Projects onto the traces in L2. The mesh must outlive it. */
  class SurfaceProjection
  {
  public:
    explicit SurfaceProjection(const SurfaceMesh &mesh);

    /** Turn the integrals against the hats into the projection, part by part.
     */
    void
    apply_inverse_mass(Vector<double> &values) const;

    TraceData
    project(unsigned int n_parts, const BoundaryFunction<3> &function) const;

    /** The integrals of the hats over each cell. */
    const SparseRows cell_mass;

  private:
    const SurfaceMesh &mesh;
    /** The mass matrix, scaled on both sides to a diagonal of ones. */
    std::vector<double> scaling;
    SparseRows          matrix;
  };

  /** A row for each cell, with `entry(cell, k)` at each of its corners k. */
  SparseRows
  on_corners(
    const SurfaceMesh                                           &mesh,
    const std::function<double(const Triangle &, unsigned int)> &entry);

  /**
   * From a trace to the flux that has about the same means and first moments as
   * that trace times a component of the normal.
   */
  SparseRows
  times_normal(const SurfaceMesh &mesh, unsigned int direction);

  /**
   * The cells' fluxes as charges, or the hats as dipoles, at the points of a
   * rule, cell after cell. The rule is too coarse within `clearance` times a
   * cell's radius.
   */
  SourceFunctions<3>
  as_sources(const SurfaceMesh  &mesh,
             const TriangleRule &rule,
             double              clearance,
             bool                of_traces);
} // namespace dealii::Wavelets::internal

#endif
