#ifndef dealii_wavelets_io_read_mesh_h
#define dealii_wavelets_io_read_mesh_h

#include <deal.II/base/types.h>

#include <set>
#include <string>

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace dealii::Wavelets
{
  /**
   * Read a plane or solid mesh, in any of Gmsh's formats, ASCII or binary, or
   * in another that GridIn knows by its extension. It replaces the
   * triangulation's cells.
   *
   * Of a Gmsh file, cells may have either orientation; elements of higher order
   * are reduced to their corners; and if there are triangles, quadrilaterals
   * are split. A solid has only tetrahedra or only hexahedra. Physical tags
   * become material and boundary ids, or zero where there are none; those of
   * interior faces are dropped. A face with several tags gets the lowest that
   * is in `preferred_ids`, else the lowest.
   *
   * The file is only ever read as data: Gmsh runs neither it nor a file beside
   * it. The Gmsh library has global state, so a program that uses it too must
   * not have it initialised during this call. Throws if the file is missing,
   * damaged, of another dimension, or without cells.
   */
  template <int dim>
  void
  read_mesh(const std::string                  &filename,
            Triangulation<dim, dim>            &triangulation,
            const std::set<types::boundary_id> &preferred_ids = {});
} // namespace dealii::Wavelets

#endif
