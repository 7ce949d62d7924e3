#ifndef dealii_wavelets_problems_skeleton_smoother_h
#define dealii_wavelets_problems_skeleton_smoother_h

#include <optional>

#include "lac/sparse_inverse.h"
#include "problems/subsystem.h"
#include "solvers/gauss_seidel.h"

namespace dealii::Wavelets::internal
{
  /**
   * Symmetric Gauss-Seidel on the unknowns on the sides of wavelet subdomains.
   * Their rows are few, and irregular because of the constraints, so they are
   * assembled. Gauss-Seidel converges whatever the multipliers do to them.
   */
  class SkeletonSmoother
  {
  public:
    /**
     * `positions` may repeat, and may hold constrained unknowns. Zero sweeps
     * ask for a factorisation instead.
     */
    SkeletonSmoother(const ConstrainedSystem         &system,
                     const std::vector<unsigned int> &positions,
                     unsigned int                     n_sweeps);

    /** Add the correction for a condensed residual. */
    void
    add_correction(double *u, const double *residual) const;

    /** The same for the residual of a distributed function, which stays so. */
    void
    smooth(double *u, const double *rhs) const;

    /**
     * dst -= A u on one block of a symmetric system without couplings, for a
     * function that vanishes there except on the skeleton and the slaves.
     */
    void
    subtract_product(const ConstrainedSystem::Block &block,
                     double                         *dst,
                     const double                   *u) const;

  private:
    /** From the residual of the owned unknowns to their correction. */
    void
    relax(std::vector<double> &values) const;

    const ConstrainedSystem     &system;
    Subsystem                    skeleton;
    GhostExchange                exchange;
    std::optional<GaussSeidel>   sweeps;
    std::optional<SparseInverse> inverse;
  };
} // namespace dealii::Wavelets::internal

#endif
