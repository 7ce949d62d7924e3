#ifndef dealii_wavelets_operators_quadrature_operator_h
#define dealii_wavelets_operators_quadrature_operator_h

#include "operators/wavelet_operator.h"
#include "space/tiled_rule.h"

namespace dealii::Wavelets::internal
{
  /**
   * Variable coefficients or a mapped patch, by sum factorisation over tiles of
   * points. It is for splines.
   */
  template <int dim>
  class QuadratureOperator : public WaveletOperator<dim>
  {
  public:
    QuadratureOperator(std::shared_ptr<const SampledForm<dim>> form,
                       std::vector<FormTerm>                   terms);

    void
    apply(double             *dst,
          const double       *src,
          const simd::Update &update) const override;

    void
    apply_and_add(double *dst, const double *src) const override;

    SparseRows
    rows(const std::vector<unsigned int> &indices) const override;

    void
    compute_diagonal(double *diagonal) const override;

    std::unique_ptr<const WaveletOperator<dim>>
    spectral_model() const override;

    std::shared_ptr<const WaveletOperator<dim>>
    constant_model() const override;

    std::vector<double>
    relative_stiffness(
      const typename WaveletOperator<dim>::Weights &weights) const override;

  private:
    using Rule = TiledRule<dim>;

    /** The factor in direction d for a derivative of the trial functions. */
    const SparseRows &
    evaluation(const unsigned int d, const Derivative &trial) const
    {
      return rule
        .matrices[d][d == trial.direction ? Rule::derivatives : Rule::values];
    }

    /** The same for the test functions. */
    const SparseRows &
    integration(const unsigned int d, const Derivative &test) const
    {
      return rule.matrices[d][d == test.direction ? Rule::test_derivatives :
                                                    Rule::test_values];
    }

    Rule rule;
  };
} // namespace dealii::Wavelets::internal

#endif
