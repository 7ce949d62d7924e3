#ifndef dealii_wavelets_io_gmsh_file_h
#define dealii_wavelets_io_gmsh_file_h

#include <deal.II/base/point.h>

#include <map>
#include <set>
#include <string>
#include <vector>

namespace dealii::Wavelets::internal
{
  /** A Gmsh mesh. Failures are std::runtime_error. */
  struct GmshFile
  {
    /** Whether these bytes start like a mesh, which rules out a script. */
    static bool
    is_mesh(const std::string &bytes);

    explicit GmshFile(std::string bytes);

    std::map<std::size_t, Point<3>> nodes;
    /** Their corners, in Gmsh's order, and their physical tags. */
    struct Element
    {
      std::vector<std::size_t> corners;
      std::set<int>            tags;
    };
    std::vector<Element> lines;
    std::vector<Element> surfaces;
    std::vector<Element> volumes;
  };
} // namespace dealii::Wavelets::internal

#endif
