#ifndef dealii_wavelets_bem_exterior_solution_h
#define dealii_wavelets_bem_exterior_solution_h

#include <dealii_wavelets/base/complete_function.h>
#include <dealii_wavelets/bem/boundary_space.h>
#include <dealii_wavelets/space/errors.h>

namespace dealii::Wavelets
{
  /**
   * A function that is harmonic outside curves, given by its trace, its flux
   * and its value at infinity.
   *
   * Green's formula is integrated to rounding at any distance from the curves,
   * in O(log N) for a point. Just inside a curve the function continues with
   * about the value at the closest point.
   */
  class ExteriorSolution : public internal::CompleteFunction<2>
  {
  public:
    /** The flux should have the mean zero, or the function is unbounded. */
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
     * The second derivatives. Throws unless the point is outside the curves.
     */
    SymmetricTensor<2, 2>
    hessian(const Point<2> &point, unsigned int component = 0) const override;

    /** The space of the trace and the flux. */
    const BoundarySpace &
    get_space() const;

    /** The values on the curves. */
    const Vector<double> &
    get_trace() const;

    /** The normal derivative times the speed, on each cell. */
    const Vector<double> &
    get_flux() const;

    /** The limit far from the curves. */
    double
    value_at_infinity() const;

  private:
    class Implementation;
    std::shared_ptr<const Implementation> implementation;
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
