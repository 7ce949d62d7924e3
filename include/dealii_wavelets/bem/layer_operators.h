#ifndef dealii_wavelets_bem_layer_operators_h
#define dealii_wavelets_bem_layer_operators_h

#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/vector.h>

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
    /** Those of wavelets whose supports are close. */
    first,
    /** On curves: of these, those where the finer is close to a jump of the
       coarser. */
    second,
    /** Those above a threshold that depends on the two levels. */
    a_posteriori
  };

  namespace internal
  {
    class BoundaryMatrices;
  }

  /**
   * What BoundaryOperators on curves and SurfaceOperators have in common: the
   * Galerkin matrices of the boundary integral operators, with the normal
   * pointing out of the bodies. They take single-scale vectors, and keep the
   * compressed matrices alive.
   *
   * With a wave number k they are the operators of \f$\Delta u + k^2 u = 0\f$.
   * A vector then has twice the size: all real parts, and then all imaginary
   * ones. Tvmult() is the transpose of that real matrix, so it conjugates.
   */
  class LayerOperators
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

    /**
     * V, between fluxes. Without waves it is positive definite on surfaces. On
     * curves that holds for fluxes of mean zero, and for all if the curves fit
     * in a circle of radius below one.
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
     * transform of the rows' or the columns' functions. Throws if there is a
     * wave number. On surfaces, W has no matrix of its own, and the matrices of
     * several processes add up.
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

    /** The number of real entries of V, and of K, over the number of rows. On
     * surfaces, K has none until a product needs them. */
    std::pair<double, double>
    entries_per_row() const;

  protected:
    /** Take the matrices that a derived class has assembled. */
    explicit LayerOperators(
      std::shared_ptr<const internal::BoundaryMatrices> matrices);

  private:
    std::shared_ptr<const internal::BoundaryMatrices> matrices;

    friend class internal::BoundaryMatrices;
  };

} // namespace dealii::Wavelets

#endif
