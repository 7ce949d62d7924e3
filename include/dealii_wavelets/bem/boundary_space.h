#ifndef dealii_wavelets_bem_boundary_space_h
#define dealii_wavelets_bem_boundary_space_h

#include <dealii_wavelets/base/compatibility.h>
#include <dealii_wavelets/basis/basis.h>
#include <dealii_wavelets/bem/curve.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/linear_operator.h>
#include <deal.II/lac/vector.h>

namespace dealii
{
  template <int dim, int spacedim>
  class Mapping;
}

namespace dealii::Wavelets
{
  /**
   * Boundary elements on closed curves. A curve of level j has \f$N = 2^j\f$
   * cells that divide its parameter evenly.
   *
   * A *trace* is continuous and piecewise linear; its entry k is the value at
   * \f$t = k/N\f$. A *flux* is piecewise constant; its entry k is
   * \f$\sigma = \partial_n u\,|\gamma'|\f$ between k/N and (k+1)/N, with the
   * normal pointing out of the curve. Vectors hold one curve after the other.
   *
   * Both are deal.II spaces on a `Triangulation<1, 2>`, with that numbering:
   * @code
   * const Wavelets::BoundarySpace boundary({ellipse}, 8);
   * const auto &traces = boundary.get_trace_dof_handler();
   * FEValues<1, 2> fe_values(boundary.get_mapping(), traces.get_fe(),
   *                          QGauss<1>(2), update_values | update_JxW_values);
   * for (const auto &cell : traces.active_cell_iterators())
   *   fe_values.reinit(cell); // ... and so on, as always
   * @endcode
   *
   * Fluxes have the periodic wavelets (1, m), and traces (2, m - 1), whose
   * derivatives those are. The dual order m is 3 by default.
   */
  class BoundarySpace
  {
  public:
    /**
     * The same level on all curves. Throws unless the curves lie outside each
     * other, the level is at least 2 and fits in memory, and the dual order is
     * 3, 5, 7 or 9.
     */
    BoundarySpace(const std::vector<Curve> &curves,
                  unsigned int              level,
                  unsigned int              dual_order = 3);

    /**
     * A level for each curve, and cells that shrink towards the corners that
     * turn by more than about 17 degrees. The k-th node from such a corner lies
     * at a distance proportional to k to the power `grading`, which is between
     * 1 and 5. A grading of 3 restores the potential's rate at any corner.
     */
    BoundarySpace(const std::vector<Curve>        &curves,
                  const std::vector<unsigned int> &levels,
                  unsigned int                     dual_order = 3,
                  double                           grading    = 1);

    /**
     * The curves. Their parameters are stretched by the grading, and so that
     * corners fall on the ends of cells, except corners that are closer than
     * two cells.
     */
    const std::vector<Curve> &
    get_curves() const
    {
      return curves;
    }

    /** The highest level. */
    unsigned int
    get_level() const
    {
      return *std::max_element(levels.begin(), levels.end());
    }

    /** The level of each curve. */
    const std::vector<unsigned int> &
    get_levels() const
    {
      return levels;
    }

    /** The basis of the fluxes. */
    const SplineBasis &
    get_basis() const
    {
      return basis;
    }

    /** The number of cells on a curve of the highest level. */
    unsigned int
    n_cells() const
    {
      return 1U << get_level();
    }

    /**
     * Where a curve's entries begin in a trace or flux. They end where those of
     * `curve + 1` begin.
     */
    unsigned int
    first_dof(const unsigned int curve) const
    {
      return first_dofs[curve];
    }

    /** The size of a trace, and of a flux. */
    unsigned int
    n_dofs() const
    {
      return first_dofs.back();
    }

    /** @name The deal.II space
     * It is built on first use, and lives as long as any copy of this object.
     */
    /** @{ */

    /**
     * The cells, in the order of a flux's entries. Their material id is the
     * number of their curve, and their normals point out of it.
     */
    const Triangulation<1, 2> &
    get_triangulation() const;

    /** A mapping that follows the curves, with polynomials of degree 6. */
    const Mapping<1, 2> &
    get_mapping() const;

    /** The unknowns of the traces, whose element is `FE_Q<1, 2>(1)`. */
    const DoFHandler<1, 2> &
    get_trace_dof_handler() const;

    /**
     * The unknowns of the fluxes. Their element has one shape function, which
     * is \f$1 / |\gamma'|\f$ on its cell. So FEValues and DataOut turn a flux
     * into the normal derivative.
     */
    const DoFHandler<1, 2> &
    get_flux_dof_handler() const;

    /** @} */

    /** The trace that is closest to a function, in L2 of the parameter. */
    Vector<double>
    project_trace(const Function<2> &function) const;

    /** The wavelet coefficients of a trace, in WaveletTransform's order. */
    Vector<double>
    trace_to_wavelets(const Vector<double> &trace) const;

    /** The wavelet coefficients of a flux. */
    Vector<double>
    flux_to_wavelets(const Vector<double> &flux) const;

    /** A wavelet transform and its inverse. Both have transposes. */
    struct Transform
    {
      /** From a trace or flux to its wavelet coefficients. */
      LinearOperator<Vector<double>> forward;
      /** The way back. */
      LinearOperator<Vector<double>> inverse;
    };

    /** The transform of trace_to_wavelets(). */
    Transform
    trace_transform() const;

    /** The transform of flux_to_wavelets(). */
    Transform
    flux_transform() const;

  private:
    class Mesh;

    const Mesh &
    get_mesh() const;

    std::vector<Curve>        curves;
    std::vector<unsigned int> levels;
    std::vector<unsigned int> first_dofs = {0};
    SplineBasis               basis;

    /** Copies share the place that get_mesh() fills. */
    std::shared_ptr<std::shared_ptr<const Mesh>> mesh =
      std::make_shared<std::shared_ptr<const Mesh>>();
  };
} // namespace dealii::Wavelets

#endif
