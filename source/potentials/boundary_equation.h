#ifndef dealii_wavelets_potentials_boundary_equation_h
#define dealii_wavelets_potentials_boundary_equation_h

#include <dealii_wavelets/solvers/solver_options.h>

#include "potentials/boundary_matrices.h"

namespace dealii::Wavelets::internal
{
  /** What is known on a body's boundary. */
  enum class BodyCondition
  {
    /** The values, which may come from subdomains. */
    values,
    /** The values up to a constant, and the integral of the flux. */
    floating,
    /** The flux. */
    flux
  };

  /**
   * The integral equation for the part of the Cauchy data that is not known.
   * Its unknowns are wavelet coefficients, scaled so that the diagonal is about
   * one.
   */
  class BoundaryEquation : public Observable
  {
  public:
    unsigned int
    m() const
    {
      return size;
    }

    /** Add what some unknowns stand for. */
    virtual void
    add_unknowns(const Vector<double> &unknowns, CauchyData &data) const = 0;

    /**
     * The equation's residual for some data. A caller that has computed their
     * BoundaryMatrices::second_identity() passes it as `second`, and otherwise
     * null.
     */
    virtual Vector<double>
    residual(const CauchyData &data, const Vector<double> *second) const = 0;

    /**
     * If some unknowns stand for no data, add a term that holds them at zero.
     * It is part of the matrix.
     */
    virtual void
    add_regularisation(const Vector<double> & /*unknowns*/,
                       Vector<double> & /*residual*/) const
    {}

    /** An approximate inverse, for the iteration of a coupled system. */
    virtual void
    precondition(Vector<double> &dst, const Vector<double> &src) const
    {
      dst = src;
    }

    /** For a symmetric equation, a bound below all eigenvalues after that. */
    virtual double
    lower_bound() const
    {
      return 0;
    }

    void
    vmult(Vector<double> &dst, const Vector<double> &src) const;

    /** Add the unknown part to the known one. Returns the iterations. */
    unsigned int
    complete(CauchyData &data, const SolverOptions &options) const;

    /** The same, so accurately that an outer method sees a linear operator. */
    CauchyData
    completed(CauchyData data) const;

  protected:
    BoundaryEquation(const BoundaryMatrices &matrices, const unsigned int size)
      : matrices(matrices)
      , size(size)
    {}

    const BoundaryMatrices &matrices;
    const unsigned int      size;
  };

  /**
   * In the plane, the first body that does not float, whose flux takes up the
   * net charge. If all float, it is their number.
   */
  inline unsigned int
  reference_body(const std::vector<BodyCondition> &conditions)
  {
    return std::find(conditions.begin(),
                     conditions.end(),
                     BodyCondition::values) -
           conditions.begin();
  }
} // namespace dealii::Wavelets::internal

#endif
