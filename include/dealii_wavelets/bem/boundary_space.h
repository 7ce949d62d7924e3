#ifndef dealii_wavelets_bem_boundary_space_h
#define dealii_wavelets_bem_boundary_space_h

#include <dealii_wavelets/basis/basis.h>
#include <dealii_wavelets/bem/curve.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace dealii::Wavelets
{
  /**
   * Boundary elements on closed curves, each with \f$N = 2^{\text{level}}\f$
   * cells that divide its parameter evenly.
   *
   * A *trace* is continuous and piecewise linear; its entry k is the value at
   * \f$t = k/N\f$. A *flux* is piecewise constant; its entry k is
   * \f$\sigma = \partial_n u\,|\gamma'|\f$ between k/N and (k+1)/N, with the
   * normal pointing out of the curve. Vectors hold one curve after the other.
   *
   * Fluxes have the periodic wavelets (1, m), and traces (2, m - 1), whose
   * derivatives those are. The dual order m is 3 by default.
   */
  class BoundarySpace
  {
  public:
    /**
     * Throws unless the curves lie outside each other, the level is at least 2
     * and fits in memory, and the dual order is 3, 5, 7 or 9.
     */
    BoundarySpace(const std::vector<Curve> &curves,
                  unsigned int              level,
                  unsigned int              dual_order = 3);

    /**
     * The curves. Their parameters are stretched a little so that corners fall
     * on the ends of cells, except corners that are closer than two cells.
     */
    const std::vector<Curve> &
    get_curves() const
    {
      return curves;
    }

    /** The level. */
    unsigned int
    get_level() const
    {
      return level;
    }

    /** The basis of the fluxes. */
    const SplineBasis &
    get_basis() const
    {
      return basis;
    }

    /** The number of cells on one curve. */
    unsigned int
    n_cells() const
    {
      return 1U << level;
    }

    /** The size of a trace, and of a flux. */
    unsigned int
    n_dofs() const
    {
      return curves.size() * n_cells();
    }

    /** The trace that is closest to a function, in L2 of the parameter. */
    Vector<double>
    project_trace(const Function<2> &function) const;

    /** The wavelet coefficients of a trace, in WaveletTransform's order. */
    Vector<double>
    trace_to_wavelets(const Vector<double> &trace) const;

    /** The wavelet coefficients of a flux. */
    Vector<double>
    flux_to_wavelets(const Vector<double> &flux) const;

  private:
    std::vector<Curve> curves;
    unsigned int       level;
    SplineBasis        basis;
  };
} // namespace dealii::Wavelets

#endif
