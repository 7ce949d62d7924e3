#ifndef dealii_wavelets_adaptive_multiscale_system_h
#define dealii_wavelets_adaptive_multiscale_system_h

#include <dealii_wavelets/adaptive/adaptive_solver.h>

#include <deal.II/lac/sparse_matrix.h>

namespace dealii::Wavelets
{
  /**
   * The linear system for the coefficients of a HatSpace, by the subdomain
   * technique of Seo et al.: each subdomain fixes the given values in its
   * single-scale matrix and transforms that to \f$T^T \hat K T\f$, and the
   * results are added. The matrix is symmetric and positive definite.
   *
   * A row has entries for all levels, so solve() is far cheaper.
   *
   * @code
   * const Wavelets::MultiscaleSystem system(space, body, equation, {{8, 8}});
   * SparseDirectUMFPACK inverse;
   * inverse.initialize(system.get_matrix());
   * inverse.vmult(coefficients, system.get_right_hand_side());
   * @endcode
   */
  class MultiscaleSystem
  {
  public:
    /**
     * Assemble with so many subdomains in each direction. The result does not
     * depend on them. Seo et al. choose the coarsest level so that each has two
     * by two cells. Throws as solve() does, and if the space is distributed.
     */
    template <typename Equation = DiffusionEquation<2>>
    MultiscaleSystem(const HatSpace                    &space,
                     const Body                        &body,
                     const Equation                    &equation,
                     const std::array<unsigned int, 2> &n_subdomains);

    /** The matrix. */
    const SparseMatrix<double> &
    get_matrix() const;

    /** The right-hand side. */
    const Vector<double> &
    get_right_hand_side() const;

  private:
    SparsityPattern      pattern;
    SparseMatrix<double> matrix;
    Vector<double>       right_hand_side;
  };
} // namespace dealii::Wavelets

#endif
