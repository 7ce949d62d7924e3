#ifndef dealii_wavelets_exterior_boundary_trace_h
#define dealii_wavelets_exterior_boundary_trace_h

#include "potentials/boundary_elements.h"

namespace dealii::Wavelets::internal
{
  /** Takes the functions of subdomains to the boundary elements. */
  template <int dim>
  class BoundaryTrace
  {
  public:
    /** The entries of the matrices, with the subdomains' unknowns as columns.
     */
    struct Terms
    {
      /** The integrals over each cell, and against each hat. */
      std::vector<SparseRows::Triplet> on_cells;
      std::vector<SparseRows::Triplet> on_hats;
      /** A quadrature rule for each part, with the weighted values. */
      std::vector<std::pair<BoundaryPoint<dim>, unsigned int>> points;
      std::vector<SparseRows::Triplet>                         at_points;
    };

    /** The sizes are those of a flux and of a trace. */
    void
    set_matrices(Terms terms, unsigned int flux_size, unsigned int trace_size);

    /** From the values of `dofs`. */
    TraceData
    apply(const BoundaryElements<dim> &elements,
          const Vector<double>        &values) const;

    Vector<double>
    apply_transpose(const BoundaryElements<dim> &elements,
                    TraceData                    functional) const;

    /** The integrals of a function times those of `dofs`. */
    Vector<double>
    integrate(const BoundaryFunction<dim> &function) const;

    /** Throws unless the subdomains have enough unknowns for a wave. */
    void
    require_resolved(double wave_number) const;

    /** The unknowns that live on the boundary, ascending. None without
     * subdomains. */
    std::vector<unsigned int> dofs;
    /** For each body, whether it bounds subdomains. */
    std::vector<bool> is_coupled;
    /** The widest cell of the subdomains' boundary, over its unknowns across.
     */
    double widest_spacing = 0;
    /** Whether a point within a coupled curve is between it and a cell's edge.
     */
    std::function<bool(unsigned int, const Point<dim> &)> is_in_sliver;
    /** What the user is told about the boundary elements. */
    std::vector<std::string> notes;

  private:
    SparseRows                                               on_cells;
    SparseRows                                               on_hats;
    std::vector<std::pair<BoundaryPoint<dim>, unsigned int>> points;
    SparseRows                                               at_points;
  };
} // namespace dealii::Wavelets::internal

#endif
