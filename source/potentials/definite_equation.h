#ifndef dealii_wavelets_potentials_definite_equation_h
#define dealii_wavelets_potentials_definite_equation_h

#include <deal.II/lac/precondition.h>

#include <mutex>

#include "potentials/boundary_equation.h"

namespace dealii::Wavelets::internal
{
  /** The first identity of Laplace's equation, whose matrix is a scaled V. */
  class DefiniteEquation : public BoundaryEquation
  {
  public:
    /**
     * A polynomial that inverts the matrix to within a factor of three. On a
     * round curve that is a constant. Narrow shapes need a higher degree, which
     * costs less than iterations of the whole system.
     */
    void
    precondition(Vector<double> &dst, const Vector<double> &src) const override;

    double
    lower_bound() const override;

  protected:
    using BoundaryEquation::BoundaryEquation;

    /** Make random numbers a right-hand side that shows all modes. */
    virtual void
    shape_noise(Vector<double> &) const
    {}

  private:
    using Chebyshev = PreconditionChebyshev<BoundaryEquation,
                                            Vector<double>,
                                            PreconditionIdentity>;

    void
    prepare() const;

    mutable std::once_flag is_prepared;
    mutable Chebyshev      chebyshev;
    mutable double         bound = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
