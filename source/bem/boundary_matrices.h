#ifndef dealii_wavelets_bem_boundary_matrices_h
#define dealii_wavelets_bem_boundary_matrices_h

#include "bem/boundary_grid.h"
#include "bem/log_matrix.h"

namespace dealii::Wavelets::internal
{
  /** Throws if the operators on so many curves cannot fit in memory. */
  void
  require_boundary_memory(std::size_t                              n_curves,
                          unsigned int                             level,
                          const BoundaryOperators::AdditionalData &data);

  /**
   * What BoundaryOperators holds. Fluxes and their duals are in the wavelet
   * basis here, and traces are nodal.
   */
  class BoundaryMatrices
  {
  public:
    BoundaryMatrices(const BoundarySpace                     &space,
                     const BoundaryOperators::AdditionalData &data);

    static const std::shared_ptr<const BoundaryMatrices> &
    of(const BoundaryOperators &operators)
    {
      return operators.matrices;
    }

    Vector<double>
    single_layer(const Vector<double> &flux) const;

    Vector<double>
    double_layer(const Vector<double> &trace) const;

    Vector<double>
    adjoint_double_layer(const Vector<double> &flux) const;

    Vector<double>
    hypersingular(const Vector<double> &trace) const;

    /**
     * The diagonal of V. That of a constant can have either sign, so it is
     * taken as if the curve had been shrunk to a length of one.
     */
    Vector<double>
    positive_diagonal() const;

    const BoundarySpace  space;
    const CurveTransform transform;
    const LogMatrix      kernel;

  private:
    Vector<double>
    differentiate(const Vector<double> &trace) const;

    Vector<double>
    differentiate_transpose(const Vector<double> &dual) const;
  };
} // namespace dealii::Wavelets::internal

#endif
