#ifndef dealii_wavelets_bem_surface_solution_h
#define dealii_wavelets_bem_surface_solution_h

#include <dealii_wavelets/bem/exterior_solution.h>
#include <dealii_wavelets/bem/surface_space.h>

namespace dealii::Wavelets
{
  namespace internal
  {
    class SurfaceField;
  }

  /**
   * The solution outside some surfaces, as ExteriorSolution is outside curves:
   * any incident field, plus a scattered field that vanishes at infinity.
   *
   * The first evaluation builds a tree, after which a point costs O(log N). The
   * cells near it are integrated in closed form, so values are accurate at any
   * distance. On a surface and inside, the scattered field and its gradient are
   * those of the trace and the flux at the closest point.
   */
  class SurfaceSolution : public internal::CompleteFunction<3>
  {
  public:
    /** A harmonic function, from Green's formula. */
    SurfaceSolution(const SurfaceSpace &space,
                    Vector<double>      trace,
                    Vector<double>      flux);

    /** The value. */
    double
    value(const Point<3> &point, unsigned int component = 0) const override;

    /**
     * The gradient. Within a cell's width of a surface it is only as accurate
     * as the flux, and it grows like a logarithm towards the cells' edges.
     */
    Tensor<1, 3>
    gradient(const Point<3> &point, unsigned int component = 0) const override;

    /** The space of the trace and the flux. */
    const SurfaceSpace &
    get_space() const;

    /** The values at the vertices, with one component after the other. */
    const Vector<double> &
    get_trace() const;

    /** The normal derivative on each cell. */
    const Vector<double> &
    get_flux() const;

    /**
     * For each surface, the integral of \f$-a\,\partial_n u\f$, where a is the
     * coefficient outside and n points out of the solid.
     */
    std::vector<double>
    charges(unsigned int component = 0) const;

    /**
     * The amplitude F with which the scattered wave tends to \f$F e^{ikr} /
     * r\f$ along a direction. Throws unless this is a wave.
     */
    std::complex<double>
    far_field(const Tensor<1, 3> &direction) const;

    /**
     * The integral of \f$|F|^2\f$ over all directions. For an incident plane
     * wave of amplitude one, that is the scattering cross-section. Throws if
     * bodies are hundreds of wavelengths apart.
     */
    double
    cross_section() const;

  private:
    explicit SurfaceSolution(
      std::shared_ptr<const internal::SurfaceField> field);

    std::shared_ptr<const internal::SurfaceField> field;

    friend class internal::SurfaceField;
  };

  /**
   * The errors on the surfaces. The derivatives of the exact solution are
   * obtained from its values there and just outside.
   */
  BoundaryErrors
  compute_errors(const SurfaceSolution &solution,
                 const Function<3>     &exact_solution);
} // namespace dealii::Wavelets

#endif
