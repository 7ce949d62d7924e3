#ifndef dealii_wavelets_operators_kronecker_operator_h
#define dealii_wavelets_operators_kronecker_operator_h

#include "operators/spline_operator.h"

namespace dealii::Wavelets::internal
{
  /** Constant coefficients on a box. */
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
    /** The stiffness matrices hold the weights, and the first the reaction. */
    KroneckerSum<dim> sum;
  };
} // namespace dealii::Wavelets::internal

#endif
