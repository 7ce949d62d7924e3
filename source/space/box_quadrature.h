#ifndef dealii_wavelets_space_box_quadrature_h
#define dealii_wavelets_space_box_quadrature_h

#include <dealii_wavelets/space/errors.h>

#include "base/gauss_points.h"
#include "space/box_splines.h"

namespace dealii::Wavelets::internal
{
  /**
   * Gauss's rule on the cells of BoxSplines, for a layer of cells at a time. In
   * the other directions the first points of all cells come first, then the
   * second ones, so that evaluating and integrating are convolutions.
   */
  template <int dim>
  class BoxQuadrature
  {
  public:
    /** It is called from several threads. */
    using Integrand = std::function<double(const Point<dim> &)>;

    BoxQuadrature(const BoxSplines<dim> &box, unsigned int n_points);

    /** Add the integrals of a function against the B-splines. */
    void
    add_load(const Integrand &function, double *load) const;

    /** The best approximation in L2. */
    void
    project(const Integrand &function, double *coefficients) const;

    /** The exact gradient comes from the values in each cell. */
    Errors
    compute_errors(const double *coefficients, const Integrand &exact) const;

  private:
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

    std::vector<double>
    sample(const Integrand &function, unsigned int layer) const;

    BoxSplines<dim>         box;
    std::vector<GaussPoint> rule;
    /** Of the points of a layer. */
    Index<dim>          extents;
    std::vector<double> weights;
  };
} // namespace dealii::Wavelets::internal

#endif
