#ifndef dealii_wavelets_basis_refinable_function_h
#define dealii_wavelets_basis_refinable_function_h

#include <dealii_wavelets/basis/basis.h>

#include <limits>
#include <memory>

namespace dealii::Wavelets
{
  namespace internal
  {
    class CellTranslates;
  }

  /**
   * The scaling function of a basis on the line, or an integer translate or a
   * derivative of it. Values and integrals come from the two-scale relation, to
   * rounding errors, since no quadrature rule converges for a rough function.
   *
   * @code
   * const Wavelets::RefinableFunction phi(Wavelets::DaubechiesBasis(3));
   * const double entry = Wavelets::integrate_product(
   *   {phi.derivative(), phi.translate(1).derivative()}, 0.3, 1.7);
   * @endcode
   */
  class RefinableFunction
  {
  public:
    /** The function of Basis::scaling_mask(). */
    explicit RefinableFunction(const Basis &basis);

    /** The function \f$f(x - k)\f$. */
    RefinableFunction
    translate(int k) const;

    /**
     * Throws unless the derivative is bounded. A spline has order - 1 of them.
     * Daubechies's functions have none for N = 2, one for N = 3 to 5, and two
     * from N = 6 on.
     */
    RefinableFunction
    derivative() const;

    /** At a jump, this is the limit from the right. */
    double
    value(double x) const;

  private:
    Basis                                           basis;
    Mask                                            mask;
    int                                             shift         = 0;
    unsigned int                                    n_derivatives = 0;
    std::shared_ptr<const internal::CellTranslates> translates;

    friend double
    integrate_product(const std::vector<RefinableFunction> &, double, double);
  };

  /**
   * The integral of a product of one, two or three functions over any interval,
   * by default the line. The third can stand for a term of a variable
   * coefficient or a load. Throws if there are more, or if `end < begin`.
   */
  double
  integrate_product(const std::vector<RefinableFunction> &factors,
                    double begin = -std::numeric_limits<double>::infinity(),
                    double end   = std::numeric_limits<double>::infinity());
} // namespace dealii::Wavelets

#endif
