#ifndef dealii_wavelets_problems_exterior_system_h
#define dealii_wavelets_problems_exterior_system_h

#include <deal.II/lac/block_vector.h>

#include "problems/exterior_state.h"
#include "problems/flux_preconditioner.h"

namespace dealii::Wavelets::internal
{
  /**
   * The symmetric system [-(A + W) B^T; B V] for the subdomains' unknowns and
   * the fluxes of FluxEquation.
   */
  class ExteriorSystem
  {
  public:
    ExteriorSystem(const ExteriorState        &state,
                   const DiffusionEquation<2> &equation,
                   const SolverOptions        &options);

    void
    vmult(BlockVector<double> &dst, const BlockVector<double> &src) const;

    /** The product with (0, flux). */
    void
    last_column(BlockVector<double> &dst, const Vector<double> &flux) const;

    /** An approximate inverse of A + W + B^T V^-1 B. */
    void
    precondition(Vector<double> &dst, const Vector<double> &src) const;

    /** One of V. */
    void
    precondition_last(Vector<double> &dst, const Vector<double> &src) const;

    /** Below all eigenvalues of that one's product with V. */
    double
    lower_bound() const
    {
      return flux_preconditioner->lower_bound;
    }

    BlockVector<double>
    right_hand_side() const;

    /** Fill in the constrained unknowns, and find the constant. */
    std::pair<Vector<double>, ExteriorSolution>
    finish(BlockVector<double> solution) const;

    /** The time spent in boundary operators. */
    mutable double boundary_seconds = 0;

  private:
    TraceData
    trace_of(const Vector<double> &inside) const;

    /** Add to the first block what the boundary gives, and set the second. */
    void
    add_boundary_terms(BlockVector<double>  &dst,
                       const Vector<double> *inside,
                       const Vector<double> &flux) const;

    const ExteriorState              &state;
    const MortarSystem<2>             interior;
    const MortarProblem<2>           &problem;
    const MortarPreconditioner<2>     preconditioner;
    std::optional<FluxPreconditioner> flux_preconditioner;
  };
} // namespace dealii::Wavelets::internal

#endif
