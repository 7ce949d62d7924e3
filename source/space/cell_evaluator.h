#ifndef dealii_wavelets_space_cell_evaluator_h
#define dealii_wavelets_space_cell_evaluator_h

#include <deal.II/base/quadrature.h>

#include "space/samples.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * The CellValues of splines at the points of a tensor-product quadrature, by
   * sum factorisation and without a mesh.
   */
  template <int dim>
  class CellEvaluator : public CellValues<dim>
  {
  public:
    /**
     * Cells and coefficients are those of `grid`, which may be a slab. The
     * components are `stride` apart.
     */
    CellEvaluator(const Space<dim>       &space,
                  const WaveletGrid<dim> &grid,
                  const Quadrature<1>    &quadrature,
                  std::size_t             stride = 0);

    /**
     * Visit all cells, on several threads, such that cells with a function in
     * common are never treated at the same time.
     */
    void
    for_each_cell(const std::function<void(CellEvaluator &)> &work) const;

    void
    evaluate(const double *coefficients,
             Samples<dim> &u,
             bool          with_gradients) override;

    /** The gradients are those of the polynomial through the values. */
    void
    sample(const CheckedFunction<dim> &function,
           Samples<dim>               &samples) override;

    void
    integrate(const Samples<dim> &samples, double *load) override;

    Index<dim> cell{};
    /** At each point, row d is the gradient of the cell's coordinate d. */
    std::vector<Tensor<2, dim>> inverse_jacobians;

  private:
    /** Move to a cell and compute the geometry. */
    void
    reinit(const Index<dim> &cell);

    /**
     * Replace the cell's coefficients in `local` by the values at the points,
     * or by the derivatives along the cell's coordinate `derivative`; or do the
     * transpose.
     */
    void
    contract_local(unsigned int derivative, bool transposed = false);

    /** Add to gradients the part that the derivatives in `local` make. */
    void
    add_to_gradients(unsigned int                 derivative,
                     std::vector<Tensor<1, dim>> &gradients) const;

    const Space<dim> *space;
    WaveletGrid<dim>  grid;
    std::size_t       stride;
    unsigned int      n_points_1d;
    Quadrature<dim>   quadrature;

    /** By direction, derivative and cell type: entry (point, function). */
    std::array<std::array<std::vector<std::vector<double>>, 2>, dim> shapes;
    /** The derivatives of the points' Lagrange polynomials. */
    std::vector<double> differentiation;
    /** The cell's functions relative to its first. */
    std::vector<std::size_t> offsets;
    std::vector<double>      local;
    std::vector<double>      scratch;
  };

  /** Add the integrals of a function over a slab's cells to its load. */
  template <int dim>
  void
  add_slab_load(const Space<dim>           &space,
                const WaveletGrid<dim>     &slab,
                const CheckedFunction<dim> &function,
                unsigned int                n_points,
                double                     *load);

  /**
   * interpolate() on a whole grid, whose levels may be lower than the space's.
   */
  template <int dim>
  void
  interpolate_on_grid(const Space<dim>           &space,
                      const WaveletGrid<dim>     &grid,
                      const CheckedFunction<dim> &function,
                      Vector<double>             &coefficients);

  /** The error on a slab's cells. The components are `stride` apart. */
  template <int dim>
  Errors
  compute_slab_errors(const Space<dim>           &space,
                      const WaveletGrid<dim>     &slab,
                      const double               *coefficients,
                      std::size_t                 stride,
                      const CheckedFunction<dim> &exact_solution);
} // namespace dealii::Wavelets::internal

#endif
