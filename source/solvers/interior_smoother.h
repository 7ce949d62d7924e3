#ifndef dealii_wavelets_solvers_interior_smoother_h
#define dealii_wavelets_solvers_interior_smoother_h

#include "operators/spline_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Chebyshev-Jacobi iteration on the splines that vanish on the boundary of a
   * wavelet subdomain. The others keep their values.
   */
  class InteriorSmoother
  {
  public:
    template <int dim>
    explicit InteriorSmoother(
      std::shared_ptr<const SplineOperator<dim>> matrix);

    /** Improve u, or start from zero and overwrite it. */
    void
    smooth(double *u, const double *rhs, double *scratch, bool from_zero) const;

    /** u += D^-1 residual, with the diagonal D. */
    void
    add_scaled(double *u, const double *residual) const;

  private:
    std::shared_ptr<const LocalOperator> matrix;
    /** Zero on the boundary. */
    std::vector<double> inverse_diagonal;
    /** The inverse roots of the polynomial; their number is even. */
    std::vector<double> weights;
  };
} // namespace dealii::Wavelets::internal

#endif
