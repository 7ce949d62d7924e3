#ifndef dealii_wavelets_io_read_mesh_h
#define dealii_wavelets_io_read_mesh_h

#include <dealii_wavelets/bem/surface_space.h>

#include <deal.II/base/types.h>

#include <memory>
#include <set>
#include <string>
#include <vector>

namespace dealii
{
  template <int dim, int spacedim>
  class Mapping;
} // namespace dealii

namespace dealii::Wavelets
{
  /**
   * Read a plane or solid mesh. It replaces the triangulation's cells. The
   * formats are Gmsh's own, ASCII or binary, VTK's legacy format (`.vtk`), the
   * universal format (`.unv`) and Abaqus's (`.inp`). Other extensions go to
   * GridIn, as `.msh` files do if the library was built without Gmsh's.
   *
   * In those four formats, cells may have either orientation; elements of
   * higher order are reduced to their corners; and if there are triangles,
   * quadrilaterals are split. A solid has only tetrahedra or only hexahedra.
   * Physical tags become material and boundary ids, or zero where there are
   * none; those of interior faces are dropped. A face with several tags gets
   * the lowest that is in `preferred_ids`, else the lowest.
   *
   * The file is only ever read as data: Gmsh runs neither it nor a file beside
   * it. While it is read, the global locale is the classic one. A program that
   * uses a Gmsh older than 4.11 must not have that initialised during this
   * call. Throws if the file is missing, damaged, of another dimension, or
   * without cells.
   */
  template <int dim>
  void
  read_mesh(const std::string                  &filename,
            Triangulation<dim, dim>            &triangulation,
            const std::set<types::boundary_id> &preferred_ids = {});

  /**
   * The same, and append a sentence to `notes` for each thing that was changed
   * or left out.
   */
  template <int dim>
  void
  read_mesh(const std::string                  &filename,
            Triangulation<dim, dim>            &triangulation,
            const std::set<types::boundary_id> &preferred_ids,
            std::vector<std::string>           &notes);

  /**
   * The same, but a second-order mesh in Gmsh's format keeps its curved edges.
   * Each curved cell gets a manifold of its own, which refinement follows.
   *
   * @code
   * const auto mapping = Wavelets::read_curved_mesh("part.msh", triangulation);
   * triangulation.refine_global();
   * // Distribute the unknowns of elements of degree 2 or more.
   * coupling.add_subdomain(*mapping, dof_handler);
   * @endcode
   *
   * @return The mapping for the mesh: a quadratic one, or a linear one if no
   * edge is curved. Throws also if a cell is curved so much that it folds.
   */
  template <int dim>
  std::shared_ptr<const Mapping<dim, dim>>
  read_curved_mesh(const std::string                  &filename,
                   Triangulation<dim, dim>            &triangulation,
                   const std::set<types::boundary_id> &preferred_ids = {},
                   std::vector<std::string>           *notes         = nullptr);

  /**
   * Read the triangles and quadrilaterals of a file in one of read_mesh()'s
   * formats as closed surfaces. Other elements, and all tags, are left out.
   * Elements of higher order are reduced to their corners. Throws as
   * read_mesh() and SurfaceSpace do.
   */
  SurfaceSpace
  read_surface(const std::string        &filename,
               std::vector<std::string> *notes = nullptr);
} // namespace dealii::Wavelets

#endif
