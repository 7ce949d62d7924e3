#ifndef dealii_wavelets_io_gmsh_mesh_h
#define dealii_wavelets_io_gmsh_mesh_h

#include <deal.II/grid/tria.h>

#include "io/gmsh_file.h"

namespace dealii::Wavelets::internal
{
  /** As read_mesh() describes it. Failures are std::runtime_error. */
  void
  create_from_gmsh(const GmshFile                     &file,
                   const std::set<types::boundary_id> &preferred_ids,
                   Triangulation<2>                   &triangulation);

  void
  create_from_gmsh(const GmshFile                     &file,
                   const std::set<types::boundary_id> &preferred_ids,
                   Triangulation<3>                   &triangulation);

  inline void
  require_of_mesh(const bool condition, const std::string &otherwise)
  {
    if (!condition)
      throw std::runtime_error(otherwise);
  }
} // namespace dealii::Wavelets::internal

#endif
