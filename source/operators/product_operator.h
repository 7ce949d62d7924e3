#ifndef dealii_wavelets_operators_product_operator_h
#define dealii_wavelets_operators_product_operator_h

#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Variable coefficients for Daubechies's functions on a box. An entry is a
   * sum of exact integrals of three factors: two functions and the interpolant
   * of a coefficient. The entries are stored, without any indices.
   */
  template <int dim>
  class ProductOperator : public WaveletOperator<dim>
  {
  public:
    ProductOperator(std::shared_ptr<const SampledForm<dim>> form,
                    std::vector<FormTerm>                   terms);

    void
    apply(double             *dst,
          const double       *src,
          const simd::Update &update) const override;

    SparseRows
    rows(const std::vector<unsigned int> &indices) const override;

    void
    compute_diagonal(double *diagonal) const override;

  private:
    /** The pairs of overlapping functions in one direction, row by row. */
    struct Pairs
    {
      std::vector<unsigned int> row_starts = {0};
      std::vector<unsigned int> first_columns;
    };

    /** From data at the points to integrals for each pair. */
    SparseRows
    pair_weights(unsigned int d, Product product) const;

    /** Call `f(first column, entries, length)` for the runs of a row. */
    template <typename Function>
    void
    for_each_run(const Index<dim> &row, const Function &f) const;

    std::array<Pairs, dim> pairs;
    Index<dim>             n_pairs;
    /** With one index for the pairs of each direction. */
    std::vector<double> entries;
  };

  /**
   * Move non-negative values at n^dim Gauss points towards their mean until
   * their interpolant is not negative. That keeps a form definite where its
   * coefficient jumps.
   */
  void
  limit_undershoot(std::vector<double> &values,
                   unsigned int         n,
                   unsigned int         dim);

  /** Limit the undershoot of each of a form's fields, cell by cell. */
  template <int dim>
  void
  limit_undershoot(SampledForm<dim> &form);
} // namespace dealii::Wavelets::internal

#endif
