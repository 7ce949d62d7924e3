#ifndef dealii_wavelets_exterior_flux_preconditioner_h
#define dealii_wavelets_exterior_flux_preconditioner_h

#include <deal.II/lac/precondition.h>

#include "bem/flux_equation.h"

namespace dealii::Wavelets::internal
{
  /**
   * A polynomial in the scaled V that inverts it to within a factor of three.
   * On a round curve that is a constant, so this is diagonal scaling. Narrow
   * shapes need a higher degree, which costs less than iterations of the whole
   * system.
   */
  class FluxPreconditioner
  {
  public:
    explicit FluxPreconditioner(const FluxEquation &equation)
    {
      auto [smallest, largest] = equation.extreme_eigenvalues();
      smallest *= 0.95;
      largest *= 1.05;
      const double growth =
        std::acosh((largest + smallest) / (largest - smallest));

      Chebyshev::AdditionalData data;
      data.degree =
        static_cast<unsigned int>(std::ceil(std::acosh(2.) / growth));
      data.max_eigenvalue      = largest;
      data.smoothing_range     = largest / smallest;
      data.eig_cg_n_iterations = 0;
      data.preconditioner      = std::make_shared<PreconditionIdentity>();
      chebyshev.initialize(equation, data);
      lower_bound = 0.95 * (1 - 1 / std::cosh(data.degree * growth));
    }

    void
    vmult(Vector<double> &dst, const Vector<double> &src) const
    {
      chebyshev.vmult(dst, src);
    }

    /** All eigenvalues of its product with V are above this. */
    double lower_bound;

  private:
    using Chebyshev =
      PreconditionChebyshev<FluxEquation, Vector<double>, PreconditionIdentity>;
    Chebyshev chebyshev;
  };
} // namespace dealii::Wavelets::internal

#endif
