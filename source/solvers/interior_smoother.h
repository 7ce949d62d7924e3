#ifndef dealii_wavelets_solvers_interior_smoother_h
#define dealii_wavelets_solvers_interior_smoother_h

#include "base/memory.h"
#include "operators/wavelet_operator.h"

namespace dealii::Wavelets::internal
{
  /**
   * The functions that a pointwise smoother cannot treat: those that do not
   * vanish on the boundary, all of Daubechies's edge functions, and translates
   * that the box cuts off.
   */
  template <int dim>
  std::vector<unsigned int>
  skeleton_of(const WaveletGrid<dim> &grid)
  {
    const unsigned int        n_layers = grid.are_translates ?
                                           grid.extents[0] - grid.cells[0] :
                                         grid.has_splines() ? 1 :
                                                              grid.order;
    std::vector<unsigned int> dofs;
    for (unsigned int side = 0; side < 2 * dim; ++side)
      for (const unsigned int i : grid.side_dofs(side, n_layers))
        dofs.push_back(i);
    return dofs;
  }

  /** One over the diagonal, and zero for the unknowns that are `left_out`. */
  template <int dim>
  std::vector<double>
  interior_inverse_diagonal(const WaveletOperator<dim>      &matrix,
                            const std::vector<unsigned int> &left_out)
  {
    std::vector<double> diagonal = large_zeros(matrix.size());
    matrix.compute_diagonal(diagonal.data());
    for (double &entry : diagonal)
      entry = 1 / entry;
    for (const unsigned int i : left_out)
      diagonal[i] = 0;
    return diagonal;
  }

  /**
   * Chebyshev-Jacobi iteration on the functions of a wavelet subdomain.
   *
   * On oscillatory functions, a smooth coefficient only scales the operator:
   * S A S is about its constant model M, with S^2 = diag M / diag A. Given M,
   * the correction is S times the smoothed solution of M z = S (rhs - A u).
   * That takes at most one product with A, whatever the degree.
   *
   * With convection or waves the polynomial would amplify smooth functions. M
   * is then a damped model, S = 1, and the correction may be repeated.
   */
  class InteriorSmoother
  {
  public:
    /**
     * The unknowns that are `left_out` keep their values. All slabs of a
     * subdomain have a `model`, or none has. A damped one comes with its number
     * of corrections.
     */
    template <int dim>
    InteriorSmoother(std::shared_ptr<const WaveletOperator<dim>> matrix,
                     std::shared_ptr<const WaveletOperator<dim>> model,
                     const std::vector<unsigned int>            &left_out,
                     unsigned int n_damped_corrections = 0);

    /** Improve u, or start from zero and overwrite it. */
    void
    smooth(double *u, const double *rhs, double *scratch, bool from_zero) const;

    /** The number of steps of smooth(), which is even. */
    unsigned int
    degree() const
    {
      return n_corrections * weights.size();
    }

    /** One of them. The even ones write `scratch`, and the odd ones u. */
    void
    step(unsigned int  number,
         double       *u,
         const double *rhs,
         double       *scratch,
         bool          from_zero) const;

    /**
     * Smooth only a range of a slab, with the bound that all slabs of the
     * subdomain share.
     */
    void
    restrict_to(const std::pair<unsigned int, unsigned int> &range,
                double                                       common_bound);

    /** Above the eigenvalues of D^-1 A. */
    double
    eigenvalue_bound() const
    {
      return largest;
    }

  private:
    /** step() for `matrix` alone. */
    void
    relax(unsigned int  k,
          double       *u,
          const double *rhs,
          double       *scratch,
          bool          from_zero) const;

    /** The model, if there is one. */
    std::shared_ptr<const LocalOperator> matrix;
    /** Zero for those that are left out. */
    std::vector<double> inverse_diagonal;
    /**
     * The size of its slices in the last direction, and a range of equal ones.
     */
    std::size_t                         slice;
    std::pair<std::size_t, std::size_t> equal_slices;
    double                              largest;
    /** The inverse roots of the polynomial. */
    std::vector<double> weights;
    unsigned int        n_corrections;

    /**
     * With a model: A, S, the right-hand side for z, and u before the steps.
     */
    std::shared_ptr<const LocalOperator> original;
    std::vector<double>                  scaling;
    mutable std::vector<double>          model_rhs;
    mutable std::vector<double>          start;
  };
} // namespace dealii::Wavelets::internal

#endif
