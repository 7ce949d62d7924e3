#ifndef dealii_wavelets_exterior_exterior_system_h
#define dealii_wavelets_exterior_exterior_system_h

#include <deal.II/lac/la_parallel_block_vector.h>

#include "exterior/exterior_state.h"
#include "exterior/flux_preconditioner.h"
#include "problems/mortar_problem.h"

namespace dealii::Wavelets::internal
{
  /**
   * The symmetric system [-(A + W) B^T; B V] for the subdomains' unknowns and
   * the fluxes of FluxEquation. The fluxes are stored by the first process, and
   * all repeat the work on the boundary.
   */
  class ExteriorSystem
  {
  public:
    using Blocks = LinearAlgebra::distributed::BlockVector<double>;

    ExteriorSystem(const ExteriorState        &state,
                   const DiffusionEquation<2> &equation,
                   const SolverOptions        &options);

    void
    vmult(Blocks &dst, const Blocks &src) const;

    /** The product with (0, flux). */
    void
    last_column(Blocks &dst, const SystemVector &flux) const;

    /** An approximate inverse of A + W + B^T V^-1 B. */
    void
    precondition(SystemVector &dst, const SystemVector &src) const;

    /** One of V. */
    void
    precondition_last(SystemVector &dst, const SystemVector &src) const;

    /** Below all eigenvalues of that one's product with V. */
    double
    lower_bound() const
    {
      return flux_preconditioner->lower_bound;
    }

    /** `notes` learns if the sources had to be changed. */
    Blocks
    right_hand_side(std::vector<std::string> &notes) const;

    /**
     * If only the exterior fixes the constant, make a load orthogonal to the
     * constants. Returns by what share of their size the entries have changed.
     */
    double
    balance(Blocks &load) const;

    /** Fill in the constrained unknowns, and find the constant. */
    ExteriorSolution
    finish(Blocks &solution) const;

    const MortarProblem<2> problem;

    /** The time spent in boundary operators. */
    mutable double boundary_seconds = 0;

  private:
    TraceData
    trace_of(const SystemVector &inside) const;

    Vector<double>
    whole_flux(const SystemVector &flux) const;

    /** Add to the first block what the boundary gives, and set the second. */
    void
    add_boundary_terms(Blocks             &dst,
                       const SystemVector *inside,
                       const SystemVector &flux) const;

    const MortarProblem<2>::BoundaryValues dirichlet_values;
    const ExteriorState                   &state;
    const MultilevelCycle                  preconditioner;
    std::optional<FluxPreconditioner>      flux_preconditioner;
  };
} // namespace dealii::Wavelets::internal

#endif
