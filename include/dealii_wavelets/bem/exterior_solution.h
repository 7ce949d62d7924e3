#ifndef dealii_wavelets_bem_exterior_solution_h
#define dealii_wavelets_bem_exterior_solution_h

#include <dealii_wavelets/base/complete_function.h>
#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/space/errors.h>

#include <complex>

namespace dealii::Wavelets
{
  namespace internal
  {
    class ExteriorField;
  }

  /**
   * The solution outside some curves: any incident field, plus a scattered
   * field that is given by its trace, its flux and its constant at infinity. A
   * wave has two components, which are its real and imaginary parts.
   *
   * Green's formula is integrated accurately at any distance from the curves,
   * in O(log N) for a point. Just inside a curve the function continues with
   * about the value at the closest point.
   *
   * It keeps the incident Field, and evaluates it when asked. If that is a
   * Function, it must live on, and keep the time of this solution.
   */
  class ExteriorSolution : public internal::CompleteFunction<2>
  {
  public:
    /**
     * A harmonic function. Unless its flux has the integral zero, it grows like
     * a logarithm.
     */
    ExteriorSolution(const BoundarySpace &space,
                     Vector<double>       trace,
                     Vector<double>       flux,
                     double               value_at_infinity);

    /** The value at a point outside the curves. */
    double
    value(const Point<2> &point, unsigned int component = 0) const override;

    /**
     * The gradient. On a curve and just inside, it is that of the trace and the
     * flux at the closest point. Within a cell's width of a curve it is only as
     * accurate as the flux.
     */
    Tensor<1, 2>
    gradient(const Point<2> &point, unsigned int component = 0) const override;

    /**
     * The second derivatives. Throws for a wave, and unless the point is
     * outside the curves.
     */
    SymmetricTensor<2, 2>
    hessian(const Point<2> &point, unsigned int component = 0) const override;

    /** The space of the trace and the flux. */
    const BoundarySpace &
    get_space() const;

    /** The values on the curves, with one component after the other. */
    const Vector<double> &
    get_trace() const;

    /** The normal derivative times the speed, on each cell. */
    const Vector<double> &
    get_flux() const;

    /**
     * The constant c in \f$u - u_\text{inc} \to c - Q \log|x| / 2\pi a\f$,
     * where Q is the net charge. It is zero for a wave.
     */
    double
    value_at_infinity() const;

    /**
     * For each curve, the integral of \f$-a\,\partial_n u\f$, where a is the
     * coefficient outside and n points out of the curve.
     */
    std::vector<double>
    charges(unsigned int component = 0) const;

    /**
     * The amplitude F with which the scattered wave tends to
     * \f$F e^{ikr} / \sqrt r\f$ along a direction. Throws unless this is a
     * wave.
     */
    std::complex<double>
    far_field(const Tensor<1, 2> &direction) const;

    /**
     * The integral of \f$|F|^2\f$ over all angles. For an incident plane wave
     * of amplitude one, that is the scattering cross-section.
     */
    double
    cross_section() const;

  private:
    explicit ExteriorSolution(
      std::shared_ptr<const internal::ExteriorField> field);

    std::shared_ptr<const internal::ExteriorField> field;

    friend class internal::ExteriorField;
  };

  /** The errors of an ExteriorSolution on its curves. */
  struct BoundaryErrors
  {
    /** Of the function, along the curves. H1 includes the normal derivative. */
    Errors function;
    /** The error of the flux, in L2 of the parameter. */
    double flux = 0;
    /** The same norm of the exact flux. */
    double exact_flux = 0;
  };

  /**
   * The derivatives of the exact solution are obtained from its values on the
   * curves and just outside.
   */
  BoundaryErrors
  compute_errors(const ExteriorSolution &solution,
                 const Function<2>      &exact_solution);
} // namespace dealii::Wavelets

#endif
