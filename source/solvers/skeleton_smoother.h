#ifndef dealii_wavelets_solvers_skeleton_smoother_h
#define dealii_wavelets_solvers_skeleton_smoother_h

#include <optional>

#include "solvers/constrained_system.h"
#include "solvers/sparse_inverse.h"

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
     * `side_dofs` may repeat, and may hold constrained unknowns. Thin blocks
     * tie their neighbours together, so they join the skeleton, and it is
     * factorised.
     */
    SkeletonSmoother(const ConstrainedSystem         &system,
                     std::vector<unsigned int>        side_dofs,
                     const std::vector<unsigned int> &thin_blocks);

    /** Add the correction for a condensed residual, and distribute. */
    void
    add_correction(double *u, const double *residual) const;

    /** The same for the residual of the distributed function u. */
    void
    smooth(double *u, const double *rhs) const;

    /**
     * dst -= A u on one block, for a function that vanishes there except on the
     * skeleton and the slaves.
     */
    void
    subtract_product(const ConstrainedSystem::Block &block,
                     double                         *dst,
                     const double                   *u) const;

  private:
    void
    relax(double *u, const std::vector<double> &residual) const;

    const ConstrainedSystem &system;
    /** The free unknowns and all slaves, and their rows. */
    std::vector<unsigned int>    unknowns;
    SparseRows                   rows;
    std::vector<unsigned int>    free;
    SparseRows                   distribution;
    SparseRows                   matrix;
    std::vector<double>          inverse_diagonal;
    std::optional<SparseInverse> inverse;
  };
} // namespace dealii::Wavelets::internal

#endif
