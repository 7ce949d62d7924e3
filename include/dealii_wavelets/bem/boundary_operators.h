#ifndef dealii_wavelets_bem_boundary_operators_h
#define dealii_wavelets_bem_boundary_operators_h

#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/bem/layer_operators.h>

namespace dealii::Wavelets
{
  /**
   * The Galerkin matrices of Laplace's boundary integral operators, with the
   * fundamental solution \f$-\log|x - y| / 2\pi\f$ and the normal pointing out
   * of the curves.
   *
   * They are sparse in the wavelet basis. Only those entries are assembled, in
   * O(N) on smooth curves and O(N log N) on others. The operators take the
   * single-scale vectors of BoundarySpace. A
   * function that is harmonic outside the curves and tends to c has
   * \f$V\sigma + (M/2 - K) u = c / N\f$.
   *
   * @code
   * const Wavelets::BoundaryOperators operators({{ellipse}, 12});
   * SolverCG<>(control).solve(operators.single_layer(), flux, rhs,
   *                           operators.single_layer_preconditioner());
   * @endcode
   *
   * With a wave number k, the fundamental solution is \f$\frac i4 H_0^{(1)}(k|x
   * - y|)\f$.
   */
  class BoundaryOperators : public LayerOperators
  {
  public:
    /** Assemble, with the default options. */
    explicit BoundaryOperators(const BoundarySpace &space);

    /**
     * Assemble. Throws if the matrices cannot fit in memory, or if a wavelength
     * has fewer than six cells.
     */
    BoundaryOperators(const BoundarySpace &space, const AdditionalData &data);

    /** The space. */
    const BoundarySpace &
    get_space() const;
  };

  /** Laplace's V and K as dense single-scale matrices, for reference. */
  void
  assemble_dense(const BoundarySpace &space,
                 FullMatrix<double>  &single_layer,
                 FullMatrix<double>  &double_layer);
} // namespace dealii::Wavelets

#endif
