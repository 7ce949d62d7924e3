#ifndef dealii_wavelets_operators_sampled_form_h
#define dealii_wavelets_operators_sampled_form_h

#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * A bilinear form whose coefficients are known at `order` Gauss points in
   * each direction of every cell. In a direction, point q of cell c has the
   * index q * n_cells + c, which makes every sum a convolution.
   */
  template <int dim>
  struct SampledForm
  {
    /**
     * The integrand on the unit cube is the sum over the terms of
     * factor * fields[field] * D_test v * D_trial u, where D_dim is the value.
     */
    struct Term
    {
      unsigned int test;
      unsigned int trial;
      unsigned int field;
      double       factor;
    };

    static Index<dim>
    n_points(const WaveletGrid<dim> &grid)
    {
      Index<dim> extents = grid.cells;
      for (unsigned int &n : extents)
        n *= grid.order;
      return extents;
    }

    /** Make room for the fields that the terms name. */
    void
    allocate(const WaveletGrid<dim> &grid);

    typename WaveletOperator<dim>::Weights
    mean_weights() const;

    /** Averages the fields, so that no thin layer is missed. */
    SampledForm
    coarsen(const WaveletGrid<dim> &fine, const WaveletGrid<dim> &coarse) const;

    /** Sorted by `test`. */
    std::vector<Term>                terms;
    std::vector<std::vector<double>> fields;
  };
} // namespace dealii::Wavelets::internal

#endif
