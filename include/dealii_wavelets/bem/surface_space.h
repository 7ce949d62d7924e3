#ifndef dealii_wavelets_bem_surface_space_h
#define dealii_wavelets_bem_surface_space_h

#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

namespace dealii
{
  template <int dim, int spacedim>
  class Mapping;
}

namespace dealii::Wavelets
{
  namespace internal
  {
    class SurfaceMesh;
  }

  /**
   * Boundary elements on closed surfaces in space. The cells are flat
   * triangles, of any size and shape.
   *
   * A *trace* is continuous and linear on each cell, with an entry for each
   * vertex. A *flux* is the normal derivative, with one value for each cell.
   * Both are deal.II spaces on a `Triangulation<2, 3>`:
   * @code
   * Triangulation<2, 3> sphere;
   * GridGenerator::hyper_sphere(sphere);
   * sphere.refine_global(4);
   * const Wavelets::SurfaceSpace surface(sphere);
   * const auto &traces = surface.get_trace_dof_handler();
   * FEValues<2, 3> fe_values(surface.get_mapping(), traces.get_fe(),
   *                          QGaussSimplex<2>(2), update_JxW_values);
   * @endcode
   *
   * A surface inside another is the wall of a cavity, and one inside that is a
   * body again. Normals point out of the solid, whichever way the cells were
   * given. The surfaces are numbered in the order of their first cells.
   */
  class SurfaceSpace
  {
  public:
    /**
     * Each polygon lists its vertices around it. A quadrilateral becomes two
     * triangles, and a larger polygon, which must be convex, a fan around a new
     * vertex. Cells and vertices keep their order, but unused vertices are
     * dropped.
     *
     * Throws if a surface is open, branches, or crosses or touches itself or
     * another, or if a cell has no area.
     */
    SurfaceSpace(const std::vector<Point<3>>                  &vertices,
                 const std::vector<std::vector<unsigned int>> &polygons);

    /**
     * The same for the active cells of a triangulation that this process has
     * whole. Hanging nodes become vertices of the larger cell too.
     */
    explicit SurfaceSpace(const Triangulation<2, 3> &triangulation);

    /** The surfaces of several spaces, one after the other. */
    static SurfaceSpace
    join(const std::vector<SurfaceSpace> &spaces);

    /** The same shape, with each cell cut into four so many times. */
    SurfaceSpace
    refined(unsigned int times = 1) const;

    /** The number of closed surfaces. */
    unsigned int
    n_surfaces() const;

    /** The size of a trace. */
    unsigned int
    n_vertices() const;

    /** The size of a flux. */
    unsigned int
    n_cells() const;

    /** Whether a point lies in a solid, and on no surface. */
    bool
    encloses(const Point<3> &point) const;

    /** The trace that is closest to a function in L2. */
    Vector<double>
    project_trace(const Function<3> &function) const;

    /** @name The deal.II space
     * It is built on first use, and lives as long as any copy of this object.
     */
    /** @{ */

    /** The cells. Their material id is the number of their surface. */
    const Triangulation<2, 3> &
    get_triangulation() const;

    /** The linear mapping. */
    const Mapping<2, 3> &
    get_mapping() const;

    /** The unknowns of the traces, whose element is `FE_SimplexP<2, 3>(1)`. */
    const DoFHandler<2, 3> &
    get_trace_dof_handler() const;

    /** The unknowns of the fluxes, whose element is `FE_SimplexDGP<2, 3>(0)`.
     */
    const DoFHandler<2, 3> &
    get_flux_dof_handler() const;

    /** @} */

  private:
    class Handlers;

    const Handlers &
    get_handlers() const;

    std::shared_ptr<const internal::SurfaceMesh> mesh;

    /** Copies share the place that get_handlers() fills. */
    std::shared_ptr<std::shared_ptr<const Handlers>> handlers =
      std::make_shared<std::shared_ptr<const Handlers>>();

    friend class internal::SurfaceMesh;
  };
} // namespace dealii::Wavelets

#endif
