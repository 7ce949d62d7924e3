#ifndef dealii_wavelets_bem_boundary_matrices_h
#define dealii_wavelets_bem_boundary_matrices_h

#include <dealii_wavelets/bem/boundary_operators.h>

#include "bem/trace_data.h"

namespace dealii::Wavelets::internal
{
  class LaplaceMatrices;

  /** Throws unless the options are in range. */
  void
  require_valid(const BoundaryOperators::AdditionalData &data);

  /** A function on the boundary and its flux. Zero traces may be empty. */
  struct CauchyData
  {
    TraceData      values;
    Vector<double> flux;
  };

  /**
   * The boundary integral operators of one equation, as the solvers and the
   * coupling see them. Fluxes and their duals are in a wavelet basis, and
   * traces are nodal. For waves, a vector has a real and then an imaginary
   * part.
   *
   * The wavelets of each body follow each other, and its first is the flux of
   * integral one. The others have the integral zero.
   */
  class BoundaryMatrices
  {
  public:
    virtual ~BoundaryMatrices() = default;

    static const std::shared_ptr<const BoundaryMatrices> &
    of(const BoundaryOperators &operators)
    {
      return operators.matrices;
    }

    /** V */
    virtual Vector<double>
    single_layer(const Vector<double> &flux) const = 0;

    /** K */
    virtual Vector<double>
    double_layer(const Vector<double> &trace) const = 0;

    /** K', the transpose without conjugation. */
    virtual Vector<double>
    adjoint_double_layer(const Vector<double> &flux) const = 0;

    /** W */
    virtual Vector<double>
    hypersingular(const Vector<double> &trace) const = 0;

    /** The stored entries of V and of K, over the number of rows. */
    virtual std::pair<double, double>
    entries_per_row() const = 0;

    /** The matrices of Laplace's equation on the same space. */
    virtual const LaplaceMatrices &
    laplace() const = 0;

    /**
     * V sigma + (1/2 - K) u. It vanishes for the data of an outgoing wave, and
     * is the constant at infinity for those of a harmonic function.
     */
    Vector<double>
    first_identity(const CauchyData &data) const;

    /** W u + (1/2 + K') sigma, which vanishes for both. */
    Vector<double>
    second_identity(const CauchyData &data) const;

    /** The size of a trace or flux, with all of its parts. */
    unsigned int
    size() const
    {
      return n_parts * space.n_dofs();
    }

    const BoundarySpace  space;
    const double         wave_number;
    const unsigned int   n_parts = wave_number > 0 ? 2 : 1;
    const CurveTransform transform;
    /** M, from traces to the duals of the cells' fluxes. */
    const CellDifference mass;

  protected:
    BoundaryMatrices(const BoundarySpace &space, double wave_number);
  };
} // namespace dealii::Wavelets::internal

#endif
