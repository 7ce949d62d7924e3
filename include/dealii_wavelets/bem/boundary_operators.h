#ifndef dealii_wavelets_bem_boundary_operators_h
#define dealii_wavelets_bem_boundary_operators_h

#include <dealii_wavelets/bem/boundary_space.h>

#include <deal.II/lac/linear_operator.h>

namespace dealii
{
  template <typename Number>
  class FullMatrix;
}

namespace dealii::Wavelets
{
  /**
   * Which entries of the matrices in the wavelet basis are computed and kept.
   * Each choice keeps all that the next one keeps.
   */
  enum class Compression
  {
    /** All of them. */
    none,
    /** Those of wavelets whose supports are close along the curve. */
    first,
    /** Of these, those where the finer is close to a jump of the coarser. */
    second,
    /** Those above a threshold that depends on the two levels. */
    a_posteriori
  };

  namespace internal
  {
    class BoundaryMatrices;
  }

  /**
   * The Galerkin matrices of Laplace's boundary integral operators, with the
   * fundamental solution \f$-\log|x - y| / 2\pi\f$ and the normal pointing out
   * of the curves.
   *
   * They are sparse in the wavelet basis. Only those entries are assembled, in
   * O(N) on smooth curves and O(N log N) on others. The operators take the
   * single-scale vectors of BoundarySpace, and keep the matrices alive. A
   * function that is harmonic outside the curves and tends to c has
   * \f$V\sigma + (M/2 - K) u = c / N\f$.
   *
   * @code
   * const Wavelets::BoundaryOperators operators({{ellipse}, 12});
   * SolverCG<>(control).solve(operators.single_layer(), flux, rhs,
   *                           operators.single_layer_preconditioner());
   * @endcode
   */
  class BoundaryOperators
  {
  public:
    /** The options of the compression. */
    struct AdditionalData
    {
      /** Which entries are kept. */
      Compression compression = Compression::a_posteriori;

      /** A factor on the thresholds. Smaller ones keep more entries. */
      double threshold_factor = 1;
    };

    /** Assemble, with the default options. */
    explicit BoundaryOperators(const BoundarySpace &space);

    /** Assemble. Throws if the matrices cannot fit in memory. */
    BoundaryOperators(const BoundarySpace &space, const AdditionalData &data);

    /** The space. */
    const BoundarySpace &
    get_space() const;

    /**
     * V, between fluxes. It is positive definite on fluxes of mean zero, and on
     * all if the curves fit in a circle of radius below one.
     */
    LinearOperator<Vector<double>>
    single_layer() const;

    /** K, from traces to the duals of fluxes. */
    LinearOperator<Vector<double>>
    double_layer() const;

    /** K', its transpose. */
    LinearOperator<Vector<double>>
    adjoint_double_layer() const;

    /** W, between traces. It is V applied to their derivatives. */
    LinearOperator<Vector<double>>
    hypersingular() const;

    /** M, the identity from traces to the duals of fluxes. */
    LinearOperator<Vector<double>>
    mass() const;

    /** Diagonal scaling in the wavelet basis. It is positive at any size. */
    LinearOperator<Vector<double>>
    single_layer_preconditioner() const;

    /** The number of entries of V, and of K, over the number of rows. */
    std::pair<double, double>
    entries_per_row() const;

  private:
    std::shared_ptr<const internal::BoundaryMatrices> matrices;

    friend class internal::BoundaryMatrices;
  };

  /** V and K as dense single-scale matrices, for reference. */
  void
  assemble_dense(const BoundarySpace &space,
                 FullMatrix<double>  &single_layer,
                 FullMatrix<double>  &double_layer);
} // namespace dealii::Wavelets

#endif
