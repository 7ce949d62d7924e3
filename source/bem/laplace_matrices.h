#ifndef dealii_wavelets_bem_laplace_matrices_h
#define dealii_wavelets_bem_laplace_matrices_h

#include "bem/curve_matrices.h"
#include "bem/log_matrix.h"
#include "lac/sparse_rows.h"

namespace dealii::Wavelets::internal
{
  /** Throws if the operators on curves of these levels cannot fit in memory. */
  void
  require_boundary_memory(const std::vector<unsigned int>         &levels,
                          const BoundaryOperators::AdditionalData &data);

  /**
   * Laplace's operators on curves. They also take vectors of several parts, and
   * act on each.
   */
  class LaplaceMatrices : public CurveMatrices
  {
  public:
    LaplaceMatrices(const BoundarySpace                     &space,
                    const BoundaryOperators::AdditionalData &data);

    Vector<double>
    single_layer(const Vector<double> &flux) const override;

    Vector<double>
    double_layer(const Vector<double> &trace) const override;

    Vector<double>
    adjoint_double_layer(const Vector<double> &flux) const override;

    Vector<double>
    hypersingular(const Vector<double> &trace) const override;

    std::pair<double, double>
    entries_per_row() const override;

    const LaplaceMatrices &
    laplace() const override
    {
      return *this;
    }

    /** The diagonal of V. */
    Vector<double>
    diagonal() const;

    /**
     * The same, but since a constant's entry can have either sign, that is
     * taken as if the curve had been shrunk to a length of one.
     */
    Vector<double>
    positive_diagonal() const;

    /**
     * For each trace wavelet, the factor of the flux wavelet that is its
     * derivative.
     */
    Vector<double>
    derivative_factors() const;

    SparseRows
    wavelet_matrix(BoundaryOperators::Kind kind) const override;

    const LogMatrix kernel;

  private:
    Vector<double>
    differentiate(const Vector<double> &trace) const;

    Vector<double>
    differentiate_transpose(const Vector<double> &dual) const;
  };
} // namespace dealii::Wavelets::internal

#endif
