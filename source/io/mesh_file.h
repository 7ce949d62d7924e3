#ifndef dealii_wavelets_io_mesh_file_h
#define dealii_wavelets_io_mesh_file_h

#include <deal.II/base/point.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <map>
#include <set>
#include <string>
#include <vector>

// The readers of the formats fill a MeshFile, from which a Triangulation is
// made. They fail with a std::runtime_error, whose text completes the sentence
// "The mesh file cannot be used: ".

namespace dealii::Wavelets::internal
{
  /** What reading a mesh has changed or left out. */
  struct MeshRemarks
  {
    std::vector<std::string> notes;
    /** The preferred tags that lost to another on some face. */
    std::set<types::boundary_id> hidden_ids;
  };

  struct MeshFile
  {
    /**
     * Its corners, in the order that Gmsh, VTK and Abaqus share, and its
     * physical tags.
     */
    struct Element
    {
      std::vector<std::size_t> corners;
      std::set<int>            tags;
    };

    /** Append an element with these nodes, of which the corners come first. */
    Element &
    add(const unsigned int       dimension,
        std::vector<std::size_t> element_nodes,
        const std::size_t        n_corners)
    {
      has_higher_order = has_higher_order || element_nodes.size() > n_corners;
      element_nodes.resize(n_corners);
      return elements[dimension].emplace_back(
        Element{std::move(element_nodes), {}});
    }

    std::map<std::size_t, Point<3>> nodes;
    /** By dimension. */
    std::array<std::vector<Element>, 4> elements;
    bool                                has_higher_order = false;
    /**
     * The further nodes of quadratic elements, if the reader keeps them. Each
     * lies in the middle of an edge, face or cell, whose corners are its key.
     */
    std::map<std::set<std::size_t>, std::size_t> middle_nodes;
    /** Clauses on what the reader has left out. */
    std::vector<std::string> notes;
  };

  /**
   * Text in the form that Gmsh expects, or the bytes of a binary file. Throws
   * unless they are a whole mesh, which rules out a script.
   */
  std::string
  checked_msh(std::string bytes);

  /** Whether these bytes start like a file in one of Gmsh's own formats. */
  bool
  is_msh(const std::string &bytes);

  /** With Gmsh's library, from what checked_msh() returns. */
  MeshFile
  read_msh(const std::string &bytes);

  /** VTK's legacy format, as text or binary. */
  MeshFile
  read_vtk(const std::string &bytes);

  /** The universal format of I-DEAS. */
  MeshFile
  read_unv(const std::string &text);

  /** Abaqus's input. Elements without a type have the given dimension. */
  MeshFile
  read_abaqus(const std::string &text, unsigned int dimension);

  /** What becomes of the curved edges of quadratic elements. */
  enum class CurvedEdges
  {
    straightened,
    kept
  };

  /** As read_mesh() describes it. The notes are clauses. */
  template <int dim>
  MeshRemarks
  create_triangulation(const MeshFile                     &file,
                       const std::set<types::boundary_id> &preferred_ids,
                       CurvedEdges                         edges,
                       Triangulation<dim>                 &triangulation);

  /** Give each cell with a curved edge a manifold: its quadratic map. */
  template <int dim>
  void
  curve_cells(const MeshFile                 &file,
              const std::vector<std::size_t> &node_of_vertex,
              Triangulation<dim>             &triangulation);

  /** The mapping that follows those manifolds, or null if there are none. */
  template <int dim>
  std::shared_ptr<const Mapping<dim>>
  make_quadratic_mapping(const Triangulation<dim> &coarse);

  /** All of read_mesh(). The notes are sentences. */
  template <int dim>
  MeshRemarks
  read_mesh_file(const std::string                  &filename,
                 Triangulation<dim>                 &triangulation,
                 const std::set<types::boundary_id> &preferred_ids,
                 CurvedEdges edges = CurvedEdges::straightened);

  inline void
  require_of_mesh(const bool condition, const std::string_view otherwise)
  {
    if (!condition)
      throw std::runtime_error(std::string(otherwise));
  }
} // namespace dealii::Wavelets::internal

#endif
