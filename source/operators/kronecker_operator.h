#ifndef dealii_wavelets_operators_kronecker_operator_h
#define dealii_wavelets_operators_kronecker_operator_h

#include "operators/spline_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Constant coefficients on a box. The matrix is a sum of Kronecker products,
   * in 2D K_x (x) M_y + M_x (x) K_y, and is applied line by line in one pass.
   */
  template <int dim>
  class KroneckerOperator : public SplineOperator<dim>
  {
  public:
    using typename SplineOperator<dim>::Weights;

    KroneckerOperator(const SplineGrid<dim> &grid, const Weights &weights);

    void
    apply(double              *dst,
          const double        *src,
          const RangeFunction &finish) const override;

    SparseRows
    rows(const std::vector<unsigned int> &indices) const override;

    void
    compute_diagonal(double *diagonal) const override;

    std::shared_ptr<const SplineOperator<dim>>
    coarsen(const Index<dim> &levels) const override;

    std::unique_ptr<const SplineOperator<dim>>
    spectral_model() const override;

  private:
    std::array<StencilMatrix, dim> mass;
    /** With the weights; the first also holds the reaction term. */
    std::array<StencilMatrix, dim> stiffness;
  };
} // namespace dealii::Wavelets::internal

#endif
