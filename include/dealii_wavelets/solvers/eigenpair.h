#ifndef dealii_wavelets_solvers_eigenpair_h
#define dealii_wavelets_solvers_eigenpair_h

#include <deal.II/lac/vector.h>

namespace dealii::Wavelets
{
  /** An eigenvalue, and the coefficients of a function with L2 norm one. */
  struct Eigenpair
  {
    /** \f$\lambda\f$ */
    double value = 0;
    /** \f$u\f$ */
    Vector<double> function;
  };
} // namespace dealii::Wavelets

#endif
