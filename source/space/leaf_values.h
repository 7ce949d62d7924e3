#ifndef dealii_wavelets_space_leaf_values_h
#define dealii_wavelets_space_leaf_values_h

#include <deal.II/base/quadrature.h>

#include "space/samples.h"
#include "space/spline_tree.h"

namespace dealii::Wavelets::internal
{
  /**
   * The CellValues of an adaptive space, with the products of a rule on [0, 1]
   * as points. It works by sum factorisation.
   */
  template <int dim>
  class LeafValues : public CellValues<dim>
  {
  public:
    /** A dense matrix that is stored by columns. */
    struct Factor
    {
      double &
      operator()(const unsigned int row, const unsigned int column)
      {
        return entries[column * n_rows + row];
      }

      unsigned int        n_rows;
      unsigned int        n_columns;
      std::vector<double> entries =
        std::vector<double>(std::size_t(n_rows) * n_columns);
    };

    /**
     * The B-splines N_i on one direction of a cell. The index of each array is
     * a number of derivatives, or 2 a + b for the products of N_i with a
     * derivatives and N_j with b.
     */
    struct Tables
    {
      Tables(const BSplines      &splines,
             unsigned int         cell,
             const Quadrature<1> &rule);

      /** A row for each point and a column for each N_i, and the transpose. */
      std::vector<Factor> to_points;
      std::vector<Factor> from_points;
      /**
       * The products' integrals, with a row for each i and a column for each j.
       */
      std::vector<Factor> integrals;
      /**
       * The products in the rows i order + j, and those with i = j alone. The
       * first four have a column for each point, and the next four have one
       * column, with the integrals.
       */
      std::vector<Factor> products;
      std::vector<Factor> squares;
    };

    LeafValues(const SplineTree<dim> &tree, const Quadrature<1> &rule);

    /** Move to a leaf. The `points` and `JxW` are set by find_geometry(). */
    void
    reinit(unsigned int new_leaf);

    void
    find_geometry();

    /** Visit all leaves, with their geometry. */
    void
    for_each_cell(const CellWork<dim> &work);

    void
    evaluate(const double *coefficients,
             Samples<dim> &u,
             bool          with_gradients) override;

    void
    integrate(const Samples<dim> &samples, double *load) override;

    /** The coefficients of one component on the leaf. */
    const double *
    gather(const double *coefficients, unsigned int component);

    /** The transpose of gather(), which adds to the load. */
    void
    scatter(const double *values, unsigned int component, double *load) const;

    /**
     * Multiply by the Kronecker product of `factor(tables, direction)`. The
     * result is valid until the next call, and may be the source of that.
     */
    template <typename Choice>
    double *
    multiply(const Choice &factor, const double *src)
    {
      return multiply_factors(for_each_direction<dim>(
                                [&](const unsigned int d) -> const Factor * {
                                  return &factor(*tables[d], d);
                                }),
                              src);
    }

    /** The derivatives of the leaf's own coordinates at a point. */
    const Tensor<2, dim> &
    inverse_jacobian(const unsigned int q) const
    {
      return inverse_jacobians[tree.control_points.empty() ? 0 : q];
    }

    const SplineTree<dim> &tree;
    unsigned int           leaf = 0;
    /** The leaf's measure. On a mapped patch it comes with the geometry. */
    double measure = 0;

  private:
    double *
    multiply_factors(const std::array<const Factor *, dim> &factors,
                     const double                          *src);

    /** The values at the points, or the derivatives in a direction. */
    const double *
    to_points(const double *local_coefficients, unsigned int derivative);

    const Quadrature<1>   rule;
    const Quadrature<dim> unit_rule;
    /** By the number of cells in a LongLine's window, and the cell. */
    std::vector<std::vector<std::unique_ptr<const Tables>>> known_tables;
    std::array<const Tables *, dim>                         tables{};
    std::vector<Tensor<2, dim>>                             inverse_jacobians;
    std::vector<double>                                     local;
    std::array<std::vector<double>, 2>                      buffers;
  };
} // namespace dealii::Wavelets::internal

#endif
