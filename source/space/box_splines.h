#ifndef dealii_wavelets_space_box_splines_h
#define dealii_wavelets_space_box_splines_h

#include <deal.II/base/point.h>

#include "basis/b_splines.h"
#include "lac/banded_solver.h"
#include "lac/kronecker_sum.h"

namespace dealii::Wavelets::internal
{
  /** The inverse of a Kronecker product of banded matrices. */
  template <int dim>
  class KroneckerInverse
  {
  public:
    KroneckerInverse() = default;

    explicit KroneckerInverse(const std::array<SparseRows, dim> &factors);

    /** In place. */
    void
    apply(double *values) const;

  private:
    std::vector<BandedSolver> solvers;
    Index<dim>                extents = {};
  };

  /**
   * Scalar splines on a box with an order for each direction, less some
   * functions at each end. Matrices are in the box's own lengths.
   */
  template <int dim>
  struct BoxSplines
  {
    BSplines
    splines(const unsigned int d) const
    {
      return {orders[d], Knots::on_level(levels[d])};
    }

    double
    cell_size(const unsigned int d) const
    {
      return lengths[d] / splines(d).n_cells;
    }

    Index<dim>
    extents() const;

    std::size_t
    size() const
    {
      return product(extents());
    }

    /** The same with all functions. */
    BoxSplines
    whole() const
    {
      return {corner, lengths, orders, levels};
    }

    /** The integrals of products of values, or of first derivatives. */
    SparseRows
    gram_matrix(unsigned int d, unsigned int derivative) const;

    /** The integrals of the functions of one direction. */
    std::vector<double>
    integrals(unsigned int d) const;

    /** For each function, its share of the integral of their sum. */
    std::vector<double>
    shares() const;

    /** The Kronecker product of `make(d)` for each direction. */
    template <typename Function>
    static TensorProduct<dim>
    tensor_product(const Function &make)
    {
      TensorProduct<dim> result;
      for (unsigned int d = 0; d < dim; ++d)
        result.factors[d] = StencilMatrix(make(d));
      return result;
    }

    TensorProduct<dim>
    mass() const;

    /** The Laplacian plus `shift` times the mass matrix. */
    KroneckerSum<dim>
    laplacian(double shift) const;

    /** From whole() to these, by leaving out entries; or the transpose. */
    TensorProduct<dim>
    selection(bool transposed = false) const;

    /**
     * The rest is for all functions. This is the value at a point, or a
     * derivative.
     */
    double
    evaluate(const double     *coefficients,
             const Point<dim> &point,
             const Index<dim> &derivatives = {}) const;

    /** The values on a grid with so many equal intervals. */
    std::vector<double>
    sample(const double *coefficients, const Index<dim> &n_intervals) const;

    Point<dim>     corner;
    Tensor<1, dim> lengths;
    Index<dim>     orders;
    Index<dim>     levels;
    Index<dim>     n_dropped = {};
  };
} // namespace dealii::Wavelets::internal

#endif
