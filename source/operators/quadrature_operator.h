#ifndef dealii_wavelets_operators_quadrature_operator_h
#define dealii_wavelets_operators_quadrature_operator_h

#include "operators/spline_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Variable coefficients or a mapped patch, by sum factorisation over whole
   * lines of Gauss points. In each direction, point q of cell c has the index
   * q * n_cells + c, which makes every step a convolution.
   */
  template <int dim>
  class QuadratureOperator : public SplineOperator<dim>
  {
  public:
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

    /** Each field has a value for every point. Terms are sorted by `test`. */
    QuadratureOperator(const SplineGrid<dim>           &grid,
                       std::vector<Term>                terms,
                       std::vector<std::vector<double>> fields);

    void
    apply(double              *dst,
          const double        *src,
          const RangeFunction &finish) const override;

    SparseRows
    rows(const std::vector<unsigned int> &indices) const override;

    void
    compute_diagonal(double *diagonal) const override;

    /** Averages the fields, so that no thin layer is missed. */
    std::shared_ptr<const SplineOperator<dim>>
    coarsen(const Index<dim> &levels) const override;

  private:
    /** One slice for each derivative, and the last for the value. */
    using Slices = std::array<simd::Buffer, dim + 1>;
    struct Scratch
    {
      std::array<Slices, dim> in;
      std::array<Slices, dim> out;
      Slices                  at_points;
      simd::Buffer            flux;
    };

    /** The points of one cell of direction d > 0, and all below them. */
    template <int d>
    void
    apply_layer(unsigned int                               cell,
                std::size_t                                outer_point,
                const std::array<const double *, dim + 1> &in,
                const std::array<double *, dim + 1>       &out,
                Scratch                                   &scratch) const;

    /** One line of points, from `scratch.in[0]` to `scratch.out[0]`. */
    void
    apply_line(std::size_t line, Scratch &scratch) const;

    std::vector<Term>                terms;
    std::vector<std::vector<double>> fields;
    Index<dim>                       n_points;

    /** By direction and derivative: from coefficients to points. */
    std::array<std::array<StencilMatrix, 2>, dim> evaluation;
    /** The transposes, with the quadrature weights. */
    std::array<std::array<StencilMatrix, 2>, dim> integration;
    std::array<std::vector<double>, dim>          weights;
  };
} // namespace dealii::Wavelets::internal

#endif
