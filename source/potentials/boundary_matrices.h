#ifndef dealii_wavelets_potentials_boundary_matrices_h
#define dealii_wavelets_potentials_boundary_matrices_h

#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/bem/layer_operators.h>

#include "lac/vector_map.h"

namespace dealii::Wavelets::internal
{
  /** Throws unless the options are in range. */
  void
  require_valid(const LayerOperators::AdditionalData &data);

  /**
   * What the boundary operators need to know of a function on the boundary. A
   * functional of such functions has the same two parts.
   */
  struct TraceData
  {
    void
    add(const double factor, const TraceData &other)
    {
      trace.add(factor, other.trace);
      integrals.add(factor, other.integrals);
    }

    /** Its projection onto the traces. */
    Vector<double> trace;
    /** Its integrals against the cells' fluxes. */
    Vector<double> integrals;
  };

  /** A function on the boundary and its flux. Zero traces may be empty. */
  struct CauchyData
  {
    TraceData      values;
    Vector<double> flux;
  };

  /**
   * The boundary integral operators of one equation, as the solvers and the
   * coupling see them in any dimension. Traces are nodal. Fluxes and their
   * duals are in the basis that suits the matrices, which by default is that of
   * the cells. For waves, a vector has a real and then an imaginary part.
   */
  class BoundaryMatrices
  {
  public:
    virtual ~BoundaryMatrices() = default;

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

    /** M, from traces to the duals of the cells' fluxes, or its transpose. */
    virtual Vector<double>
    mass(const Vector<double> &src, bool is_transposed = false) const = 0;

    /** From a flux to its values on the cells, or the transpose of that. */
    virtual Vector<double>
    to_cells(const Vector<double> &src, bool /*is_transposed*/ = false) const
    {
      return src;
    }

    /** The inverse. */
    virtual Vector<double>
    from_cells(const Vector<double> &src, bool /*is_transposed*/ = false) const
    {
      return src;
    }

    /** A positive definite approximation of V's inverse. */
    virtual Vector<double>
    precondition(const Vector<double> &dual) const = 0;

    /** Without waves, an operator between the wavelets of fluxes or traces. */
    virtual SparseRows
    wavelet_matrix(LayerOperators::Kind) const
    {
      throw ExcInternalError();
    }

    /** The stored entries of V and of K, over the number of rows. */
    virtual std::pair<double, double>
    entries_per_row() const = 0;

    /** Those of some operators, as the class that they are known to have. */
    template <typename Derived = BoundaryMatrices>
    static std::shared_ptr<const Derived>
    of(const LayerOperators &operators)
    {
      return std::static_pointer_cast<const Derived>(operators.matrices);
    }

    /**
     * V sigma + (1/2 - K) u. It vanishes for the data of an outgoing wave, and
     * is the constant at infinity for those of a harmonic function.
     */
    Vector<double>
    first_identity(const CauchyData &data) const;

    /** W u + (1/2 + K') sigma, which vanishes for both. */
    Vector<double>
    second_identity(const CauchyData &data) const;

    const double       wave_number;
    const unsigned int n_parts = wave_number > 0 ? 2 : 1;
    /** The sizes of a trace and of a flux, with all of their parts. */
    const unsigned int trace_size;
    const unsigned int flux_size;

  protected:
    BoundaryMatrices(const double       wave_number,
                     const unsigned int n_nodes,
                     const unsigned int n_cells)
      : wave_number(wave_number)
      , trace_size(n_parts * n_nodes)
      , flux_size(n_parts * n_cells)
    {}
  };
} // namespace dealii::Wavelets::internal

#endif
