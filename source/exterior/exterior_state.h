#ifndef dealii_wavelets_exterior_exterior_state_h
#define dealii_wavelets_exterior_exterior_state_h

#include <dealii_wavelets/problems/exterior_coupling.h>

#include "exterior/boundary_trace.h"

namespace dealii::Wavelets::internal
{
  /** What an ExteriorCoupling holds. */
  class ExteriorState
  {
  public:
    ExteriorState(const MortarCoupling<2>                   &subdomains,
                  const ExteriorCoupling<2>::AdditionalData &data);

    static const ExteriorState &
    of(const ExteriorCoupling<2> &coupling)
    {
      return *coupling.state;
    }

    /** W u - B^T sigma, on the unknowns of `trace`. */
    Vector<double>
    interior_terms(const TraceData &data, const Vector<double> &flux) const;

    const MortarCoupling<2> interior;
    const BoundarySpace     space;
    /** Missing without subdomains. */
    const std::optional<BoundaryTrace> trace;
    const BoundaryOperators            operators;
    const FluxEquation                 flux_equation;
  };
} // namespace dealii::Wavelets::internal

#endif
