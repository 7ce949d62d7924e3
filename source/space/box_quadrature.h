#ifndef dealii_wavelets_space_box_quadrature_h
#define dealii_wavelets_space_box_quadrature_h

#include <dealii_wavelets/space/errors.h>

#include "base/gauss_points.h"
#include "space/box_splines.h"
#include "space/integrand.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  /**
   * Data at the Gauss points of the cells of a box, for a layer of cells at a
   * time. In the other directions the first points of all cells come first,
   * then the second ones, so that evaluating and integrating are convolutions.
   */
  template <int dim>
  class BoxQuadrature
  {
  public:
    using Integrand = internal::Integrand<dim>;

    BoxQuadrature(const BoxSplines<dim> &box, unsigned int n_points);

    /** Whether each cell takes part. It must outlive the quadrature. */
    using CellMask = std::vector<bool>;

    BoxQuadrature(const WaveletGrid<dim> &grid,
                  const BoundingBox<dim> &box,
                  unsigned int            n_points,
                  const CellMask         *mask = nullptr);

    /** Add the integrals of a function against the scaling functions. */
    void
    add_load(const Integrand &function, double *load) const;

    /** The best approximation in L2. */
    void
    project(const Integrand &function, double *coefficients) const;

    /** The exact gradient comes from the values in each cell. */
    Errors
    compute_errors(const double *coefficients, const Integrand &exact) const;

    /**
     * The largest values alone, from the vertices and the centres of the cells.
     */
    Errors
    compare_at_vertices(const double    *coefficients,
                        const Integrand &exact) const;

    /** Takes the values of a function, layer by layer, on one thread. */
    class Sampler
    {
    public:
      /** The cells that take no part get `elsewhere`. */
      Sampler(const BoxQuadrature &quadrature,
              const Integrand     &function,
              double               elsewhere = 0);

      std::vector<double> &
      operator()(unsigned int layer);

    private:
      const BoxQuadrature      &quadrature;
      const Integrand           function;
      const double              elsewhere;
      std::vector<double>       abscissae;
      typename Integrand::Lines lines;
      std::vector<double>       values;
    };

  private:
    void
    set_rule(const std::vector<GaussPoint> &points);

    /**
     * With or without derivatives. Points where `exact` is not finite do not
     * count.
     */
    Errors
    compare(const double    *coefficients,
            const Integrand &exact,
            bool             with_derivatives) const;

    /**
     * A row for each point of a layer in one direction, and a column for each
     * function on it. `entries(cell, q)` gives those of a cell.
     */
    template <typename Function>
    SparseRows
    tabulate(unsigned int d, unsigned int layer, const Function &entries) const;

    /** From values to their integrals against the functions on a layer. */
    SparseRows
    integration(unsigned int d, unsigned int layer) const;

    /** Where the coefficients on a layer start. */
    std::size_t
    first_on(unsigned int layer) const;

    /** The cells that a direction has in a layer. */
    unsigned int
    n_cells(unsigned int d) const;

    /** From the coefficients on a layer to values, or derivatives. */
    SparseRows
    evaluation(unsigned int d,
               unsigned int layer,
               unsigned int derivative) const;

    /** From values to the derivatives of their polynomials. */
    SparseRows
    differentiation(unsigned int d) const;

    std::vector<ScalingFunctions> functions;
    Point<dim>                    corner;
    Tensor<1, dim>                cell_sizes;
    const CellMask               *mask = nullptr;
    /** The layers of a slab; coefficients start at its first function. */
    ScalingFunctions::Range layers;
    std::vector<GaussPoint> rule;
    /** Of the points of a layer. */
    Index<dim>          extents;
    std::vector<double> weights;
  };
} // namespace dealii::Wavelets::internal

#endif
