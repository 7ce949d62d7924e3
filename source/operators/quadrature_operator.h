#ifndef dealii_wavelets_operators_quadrature_operator_h
#define dealii_wavelets_operators_quadrature_operator_h

#include "base/simd_cells.h"
#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * Variable coefficients or a mapped patch, by sum factorisation over whole
   * lines of Gauss points. It is for splines.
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

  private:
    /** One slice for each derivative, and the last for the value. */
    using Slices = std::array<simd::Buffer, dim + 1>;
    struct Scratch
    {
      std::array<Slices, dim> in;
      /** With a slice for each point of a cell. */
      std::array<Slices, dim> out;
      /** A line of cells for each of their functions, between zeros. */
      simd::Buffer on_cells;
    };

    /** The points of one cell of direction d > 0, and all below them. */
    template <int d>
    void
    apply_layer(unsigned int                               cell,
                std::size_t                                outer_point,
                const std::array<const double *, dim + 1> &in,
                const std::array<double *, dim + 1>       &out,
                Scratch                                   &scratch) const;

    /**
     * One line of points, from `scratch.in[0]` to slice q of `scratch.out[0]`.
     */
    void
    apply_line(std::size_t line, unsigned int q, Scratch &scratch) const;

    Index<dim> n_points;

    /** By direction and derivative: from coefficients to points. */
    std::array<std::array<StencilMatrix, 2>, dim> evaluation;
    /** The transposes, with the quadrature weights. */
    std::array<std::array<StencilMatrix, 2>, dim> integration;
    std::array<std::vector<double>, dim>          weights;
    /** The two for the first direction, by derivative and kind of cell. */
    std::array<std::vector<simd::CellTable>, 2> trial_tables;
    std::array<std::vector<simd::CellTable>, 2> test_tables;
  };
} // namespace dealii::Wavelets::internal

#endif
