#ifndef dealii_wavelets_space_cell_evaluator_h
#define dealii_wavelets_space_cell_evaluator_h

#include <deal.II/base/quadrature.h>

#include <vector>

#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * What FEValues does, for one scalar spline at the points of a tensor-product
   * quadrature, by sum factorisation and without a mesh. Each thread needs its
   * own copy.
   */
  template <int dim>
  class CellEvaluator
  {
  public:
    /** Cells and coefficients are those of `grid`, which may be a slab. */
    CellEvaluator(const Space<dim>       &space,
                  const WaveletGrid<dim> &grid,
                  const Quadrature<1>    &quadrature);

    /** Move to a cell and compute the geometry. */
    void
    reinit(const Index<dim> &cell);

    /**
     * Values at the points, or derivatives with respect to the cell's
     * coordinate `derivative`.
     */
    void
    evaluate(const double        *coefficients,
             std::vector<double> &values,
             unsigned int         derivative = dim);

    /** Add the sums of `values` times each shape function to a vector. */
    void
    integrate(const std::vector<double> &values, double *coefficients);

    /** Derivatives, as above, of the polynomial with the given values. */
    void
    differentiate(const std::vector<double> &values,
                  std::vector<double>       &derivatives,
                  unsigned int               direction) const;

    unsigned int
    n_points() const
    {
      return points.size();
    }

    std::vector<Point<dim>>     points;
    std::vector<double>         JxW;
    std::vector<Tensor<2, dim>> inverse_jacobians;

  private:
    void
    evaluate_local(std::vector<double> &values, unsigned int derivative);

    const Space<dim> *space;
    WaveletGrid<dim>  grid;
    unsigned int      n_points_1d;
    Quadrature<dim>   quadrature;
    Index<dim>        cell{};

    /** By direction, derivative and cell type: entry (point, function). */
    std::array<std::array<std::vector<std::vector<double>>, 2>, dim> shapes;
    /** The derivatives of the points' Lagrange polynomials. */
    std::vector<double> differentiation;
    /** The cell's functions relative to its first. */
    std::vector<std::size_t> offsets;
    std::vector<double>      local;
    std::vector<double>      scratch;
  };

  /**
   * Call `work(evaluator, cell)` for every cell, on several threads, such that
   * cells with a function in common are never treated at the same time. Every
   * range of cells gets its own copy of `work`.
   */
  template <int dim>
  void
  for_each_cell(
    const Space<dim>       &space,
    const WaveletGrid<dim> &grid,
    const Quadrature<1>    &quadrature,
    const std::function<void(CellEvaluator<dim> &, const Index<dim> &)> &work);
} // namespace dealii::Wavelets::internal

#endif
