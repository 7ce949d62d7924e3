#ifndef dealii_wavelets_bem_flux_equation_h
#define dealii_wavelets_bem_flux_equation_h

#include <dealii_wavelets/bem/exterior_solution.h>
#include <dealii_wavelets/solvers/solver_options.h>

#include "bem/boundary_matrices.h"

namespace dealii::Wavelets::internal
{
  /** What the boundary operators need to know of a function on the curves. */
  struct TraceData
  {
    /** Its projection onto the traces. */
    Vector<double> trace;
    /** Its integrals over the cells. */
    Vector<double> integrals;
  };

  /**
   * The equation V sigma + B u = 0, with B = 1 - (1/2 + K), on fluxes of mean
   * zero. There the value at infinity drops out, and V is positive definite
   * whatever the size of the curves.
   *
   * Fluxes are in the wavelet basis, scaled so that V has a unit diagonal. The
   * constant of the first curve follows from the others; its entry is zero.
   */
  class FluxEquation : public Observable
  {
  public:
    explicit FluxEquation(const BoundaryOperators &operators);

    unsigned int
    m() const
    {
      return scaling.size();
    }

    /** V */
    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** B u */
    Vector<double>
    coupling(const TraceData &data) const;

    /** B^T sigma, as a functional of both parts of TraceData. */
    TraceData
    coupling_transpose(const Vector<double> &flux) const;

    /** The flux for which V sigma = -B u. */
    Result<>
    solve(const TraceData &data, const SolverOptions &options) const;

    /** Estimates, from within, by Lanczos's method. */
    std::pair<double, double>
    extreme_eigenvalues() const;

    ExteriorSolution
    make_solution(TraceData data, const Vector<double> &flux) const;

    const std::shared_ptr<const BoundaryMatrices> matrices;

  private:
    /** To unscaled coefficients. */
    Vector<double>
    expand(Vector<double> flux) const;

    /** Its transpose. */
    Vector<double>
    condense(Vector<double> dual) const;

    Vector<double>
    unscaled_coupling(const TraceData &data) const;

    unsigned int   n_cells;
    Vector<double> scaling;
  };
} // namespace dealii::Wavelets::internal

#endif
