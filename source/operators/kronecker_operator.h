#ifndef dealii_wavelets_operators_kronecker_operator_h
#define dealii_wavelets_operators_kronecker_operator_h

#include "lac/kronecker_sum.h"
#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /** Constant coefficients on a box. */
  template <int dim>
  class KroneckerOperator : public WaveletOperator<dim>
  {
  public:
    using typename WaveletOperator<dim>::Weights;

    KroneckerOperator(std::shared_ptr<const SampledForm<dim>> form,
                      std::vector<FormTerm>                   terms);

    /** The form with these `mean_weights` and no other terms. */
    KroneckerOperator(const WaveletGrid<dim> &grid, const Weights &weights);

    void
    apply(double             *dst,
          const double       *src,
          const simd::Update &update) const override;

    void
    apply_and_add(double *dst, const double *src) const override;

    SparseRows
    rows(const std::vector<unsigned int> &indices) const override;

    std::vector<unsigned int>
    prototypes(std::vector<unsigned int> indices) const override;

    void
    compute_diagonal(double *diagonal) const override;

    std::unique_ptr<const WaveletOperator<dim>>
    spectral_model() const override;

  private:
    void
    apply_mixed(double *dst, const double *src, simd::Store store) const;

    /**
     * The terms with derivatives in at most one direction. The first stiffness
     * matrix also holds the reaction.
     */
    KroneckerSum<dim> sum;
    /**
     * Whether the form has such terms. If not, `sum` only shows which rows are
     * translates of each other.
     */
    bool has_sum = true;
    /** The terms with derivatives in two directions. */
    std::vector<TensorProduct<dim>> mixed;
    /** The same once more, if `sum` has blocked matrices. */
    std::vector<BlockedProduct<dim>> blocked_mixed;
  };
} // namespace dealii::Wavelets::internal

#endif
