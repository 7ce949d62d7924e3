#ifndef dealii_wavelets_potentials_combined_equation_h
#define dealii_wavelets_potentials_combined_equation_h

#include <mutex>

#include "lac/sparse_inverse.h"
#include "potentials/boundary_equation.h"

namespace dealii::Wavelets::internal
{
  /**
   * An equation for waves that is regular at all wave numbers.
   *
   * The residuals r1 and r2 of the two identities are the trace and the flux of
   * a wave inside the bodies. Either alone can vanish at an eigenvalue of a
   * body. An absorbing condition has no eigenvalues. So where the flux is
   * unknown, the equation is r1 + i R r2 = 0, with R = 2 kappa (kappa^2 -
   * Laplacian)^-1 on the boundary. Where the trace is, it is Burton and
   * Miller's r2 - i kappa r1 = 0. kappa is the wave number, but at least 2 pi
   * over the body's size.
   */
  class CombinedEquation : public BoundaryEquation
  {
  public:
    Vector<double>
    residual(const CauchyData &data, const Vector<double> *known) const final;

  protected:
    /**
     * `regulariser` is the matrix of twice R's inverse. `to_hats` takes a
     * function's integrals against the cells' fluxes to kappa times those
     * against hats.
     */
    CombinedEquation(const BoundaryMatrices           &matrices,
                     unsigned int                      size,
                     const std::vector<BodyCondition> &conditions,
                     const SparseRows                 &regulariser,
                     SparseRows                        to_hats);

    /**
     * The scaled residual, from both combinations on all bodies. The second is
     * empty if no trace is unknown.
     */
    virtual Vector<double>
    scale(Vector<double>        for_fluxes,
          const Vector<double> &for_traces) const = 0;

    void
    add_trace(const Vector<double> &trace, CauchyData &data) const;

    const bool has_traces;

  private:
    const SparseInverse regulariser;
    const SparseRows    to_hats;
    mutable std::mutex  mutex;
  };
} // namespace dealii::Wavelets::internal

#endif
