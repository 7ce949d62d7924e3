#ifndef dealii_wavelets_bem_boundary_operators_h
#define dealii_wavelets_bem_boundary_operators_h

#include <dealii_wavelets/bem/boundary_space.h>

#include <deal.II/lac/linear_operator.h>

namespace dealii
{
  template <typename Number>
  class FullMatrix;
  template <typename Number>
  class SparseMatrix;
  class SparsityPattern;

  namespace TrilinosWrappers
  {
    class SparseMatrix;
  }
} // namespace dealii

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
   *
   * With a wave number k they are the operators of \f$\Delta u + k^2 u = 0\f$,
   * with \f$\frac i4 H_0^{(1)}(k|x - y|)\f$. A vector then has twice the size:
   * all real parts, and then all imaginary ones. Tvmult() is the transpose of
   * that real matrix, so it conjugates.
   */
  class BoundaryOperators
  {
  public:
    /** The kernel, and the options of the compression. */
    struct AdditionalData
    {
      /** Which entries are kept. */
      Compression compression = Compression::a_posteriori;

      /** A factor on the thresholds. Smaller ones keep more entries. */
      double threshold_factor = 1;

      /** The k of Helmholtz's equation. Zero gives Laplace's. */
      double wave_number = 0;
    };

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

    /**
     * V, between fluxes. It is positive definite on fluxes of mean zero, and on
     * all if the curves fit in a circle of radius below one.
     */
    LinearOperator<Vector<double>>
    single_layer() const;

    /** K, from traces to the duals of fluxes. */
    LinearOperator<Vector<double>>
    double_layer() const;

    /** K', its transpose without conjugation. */
    LinearOperator<Vector<double>>
    adjoint_double_layer() const;

    /**
     * W, between traces. Without waves, it is V applied to their derivatives.
     */
    LinearOperator<Vector<double>>
    hypersingular() const;

    /** M, the identity from traces to the duals of fluxes. */
    LinearOperator<Vector<double>>
    mass() const;

    /** Diagonal scaling in the wavelet basis. It is positive at any size. */
    LinearOperator<Vector<double>>
    single_layer_preconditioner() const;

    /** The operators that copy_to() knows. */
    enum class Kind
    {
      /** V */
      single_layer,
      /** K */
      double_layer,
      /** W */
      hypersingular
    };

    /**
     * Fill a sparse matrix S with an operator's entries in the wavelet bases.
     * The operator is \f$T_1^T S T_2\f$, where each T is the `forward`
     * transform that BoundarySpace has for the rows' or the columns' functions.
     * Throws if there is a wave number.
     */
    void
    copy_to(Kind                  kind,
            SparsityPattern      &pattern,
            SparseMatrix<double> &matrix) const;

    /**
     * The same for Trilinos, whole on this process. MPI must be initialised.
     */
    void
    copy_to(Kind kind, TrilinosWrappers::SparseMatrix &matrix) const;

    /** The number of real entries of V, and of K, over the number of rows. */
    std::pair<double, double>
    entries_per_row() const;

  private:
    std::shared_ptr<const internal::BoundaryMatrices> matrices;

    friend class internal::BoundaryMatrices;
  };

  /** Laplace's V and K as dense single-scale matrices, for reference. */
  void
  assemble_dense(const BoundarySpace &space,
                 FullMatrix<double>  &single_layer,
                 FullMatrix<double>  &double_layer);
} // namespace dealii::Wavelets

#endif
