#include <dealii_wavelets/base/compatibility.h>

#include <deal.II/grid/grid_tools.h>

#include "base/format.h"
#include "io/mesh_file.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Counter-clockwise corners to a cell. */
    CellData<2>
    make_cell(const std::vector<unsigned int> &corners,
              const types::material_id         material)
    {
      CellData<2> cell(corners.size());
      for (unsigned int v = 0; v < corners.size(); ++v)
        cell.vertices[v] = corners[corners.size() == 4 && v >= 2 ? 5 - v : v];
      cell.material_id = material;
      return cell;
    }

    void
    make_counter_clockwise(std::vector<unsigned int>   &corners,
                           const std::vector<Point<2>> &vertices)
    {
      unsigned int n_left  = 0;
      unsigned int n_right = 0;
      for (unsigned int v = 0; v < corners.size(); ++v)
        {
          const Point<2>    &here = vertices[corners[v]];
          const Tensor<1, 2> ahead =
            vertices[corners[(v + 1) % corners.size()]] - here;
          const Tensor<1, 2> behind =
            vertices[corners[(v + corners.size() - 1) % corners.size()]] - here;
          const double sine =
            cross_product_2d(behind) * ahead / (ahead.norm() * behind.norm());
          n_left += sine > 1e-12 ? 1 : 0;
          n_right += sine < -1e-12 ? 1 : 0;
        }
      if (std::max(n_left, n_right) != corners.size())
        throw std::runtime_error(
          "the cell at " + describe(vertices[corners[0]]) +
          " is flat or not convex. Mesh the surface again");
      if (n_right > 0)
        std::reverse(corners.begin(), corners.end());
    }

    /** With deal.II's order of vertices, and a positive volume. */
    CellData<3>
    make_solid_cell(const std::vector<unsigned int> &corners,
                    const std::vector<Point<3>>     &vertices)
    {
      const bool  is_cube = corners.size() == 8;
      CellData<3> cell(corners.size());
      for (unsigned int v = 0; v < corners.size(); ++v)
        cell.vertices[v] = corners[is_cube && v % 4 >= 2 ? v ^ 1U : v];

      unsigned int n_positive = 0;
      unsigned int n_negative = 0;
      for (unsigned int v = 0; v < (is_cube ? 8 : 1); ++v)
        {
          Tensor<2, 3> edges;
          for (unsigned int d = 0; d < 3; ++d)
            {
              edges[d] =
                vertices[cell.vertices[is_cube ? v | 1U << d : d + 1]] -
                vertices[cell.vertices[v & ~(1U << d)]];
              edges[d] /= edges[d].norm();
            }
          n_positive += determinant(edges) > 1e-12 ? 1 : 0;
          n_negative += determinant(edges) < -1e-12 ? 1 : 0;
        }
      if (std::max(n_positive, n_negative) != (is_cube ? 8 : 1))
        throw std::runtime_error(
          "the cell at " + describe(vertices[corners[0]]) +
          " is flat or not convex. Mesh the volume again");
      for (unsigned int v = 0; n_negative > 0 && v < (is_cube ? 8 : 1); v += 2)
        std::swap(cell.vertices[v], cell.vertices[v + 1]);
      return cell;
    }

    template <int dim>
    void
    set_boundary_ids(const std::vector<MeshFile::Element> &elements,
                     const std::vector<std::size_t>       &node_of_vertex,
                     const std::set<types::boundary_id>   &preferred_ids,
                     Triangulation<dim>                   &triangulation,
                     MeshRemarks                          &remarks)
    {
      std::map<std::set<std::size_t>, std::set<types::boundary_id>>
        tags_of_face;
      for (const auto &[nodes, tags] : elements)
        tags_of_face[{nodes.begin(), nodes.end()}].insert(tags.begin(),
                                                          tags.end());

      std::set<std::string> notes;
      for (const auto &face : triangulation.active_face_iterators())
        if (face->at_boundary())
          {
            std::set<std::size_t> nodes;
            for (const unsigned int v : face->vertex_indices())
              nodes.insert(node_of_vertex[face->vertex_index(v)]);
            const auto tags      = std::exchange(tags_of_face[nodes], {});
            const auto preferred = std::find_first_of(tags.begin(),
                                                      tags.end(),
                                                      preferred_ids.begin(),
                                                      preferred_ids.end());
            face->set_boundary_id(tags.empty()            ? 0 :
                                  preferred != tags.end() ? *preferred :
                                                            *tags.begin());
            for (const types::boundary_id tag : tags)
              if (tag != face->boundary_id() &&
                  (preferred == tags.end() || preferred_ids.count(tag) > 0))
                {
                  notes.insert(sentence("boundary faces with the tags ",
                                        face->boundary_id(),
                                        " and ",
                                        tag,
                                        " count as ",
                                        face->boundary_id()));
                  if (preferred != tags.end())
                    remarks.hidden_ids.insert(tag);
                }
          }
      for (const auto &entry : tags_of_face)
        for (const types::boundary_id tag : entry.second)
          notes.insert(sentence("the tag ",
                                tag,
                                " is ignored where it is not on the boundary"));
      remarks.notes.insert(remarks.notes.end(), notes.begin(), notes.end());
    }

    // These return the file's node for each vertex.

    std::vector<std::size_t>
    create_cells(const MeshFile &file, Triangulation<2> &triangulation)
    {
      require_of_mesh(
        file.elements[3].empty(),
        "it has volume elements. Give a plane mesh, or set 'Dimension' to 3");
      require_of_mesh(
        !file.elements[2].empty(),
        "it has no surface elements. Mesh the surface in 2D; if there "
        "are physical groups, give the surface one too");

      std::vector<Point<2>>               vertices;
      std::vector<std::size_t>            node_of_vertex;
      std::map<std::size_t, unsigned int> vertex_of_node;
      const Point<3> first  = file.nodes.at(file.elements[2][0].corners[0]);
      double         width  = 0;
      double         height = 0;

      const bool has_triangles =
        std::any_of(file.elements[2].begin(),
                    file.elements[2].end(),
                    [](const auto &element) {
                      return element.corners.size() == 3;
                    });
      std::vector<CellData<2>>                        cells;
      std::set<std::set<std::size_t>>                 seen;
      std::set<std::pair<unsigned int, unsigned int>> directed_edges;
      for (const auto &[nodes, tags] : file.elements[2])
        {
          // Format 2 repeats an element for each of its physical groups.
          if (!seen.emplace(nodes.begin(), nodes.end()).second)
            continue;
          std::vector<unsigned int> corners;
          for (const std::size_t node : nodes)
            {
              const auto [entry, is_new] =
                vertex_of_node.try_emplace(node, vertices.size());
              if (is_new)
                {
                  const Point<3> &point = file.nodes.at(node);
                  vertices.emplace_back(point[0], point[1]);
                  node_of_vertex.push_back(node);
                  width  = std::max(width, point.distance(first));
                  height = std::max(height, std::abs(point[2] - first[2]));
                }
              corners.push_back(entry->second);
            }
          require_of_mesh(
            !(height > 1e-7 * width),
            "it does not lie in a plane z = constant. Give a plane mesh");
          make_counter_clockwise(corners, vertices);
          for (unsigned int v = 0; v < corners.size(); ++v)
            if (!directed_edges
                   .emplace(corners[v], corners[(v + 1) % corners.size()])
                   .second)
              throw std::runtime_error("cells overlap at " +
                                       describe(vertices[corners[v]]) +
                                       ". Mesh the surface again");

          const types::material_id material = tags.empty() ? 0 : *tags.begin();
          if (has_triangles && corners.size() == 4)
            {
              cells.push_back(
                make_cell({corners[0], corners[2], corners[3]}, material));
              corners.pop_back();
            }
          cells.push_back(make_cell(corners, material));
        }
      if (!has_triangles)
        GridTools::consistently_order_cells(cells);
      triangulation.create_triangulation(vertices, cells, SubCellData());

      return node_of_vertex;
    }

    std::vector<std::size_t>
    create_cells(const MeshFile &file, Triangulation<3> &triangulation)
    {
      require_of_mesh(!file.elements[3].empty(),
                      "it has no volume elements. Mesh the volume in 3D; if "
                      "there are physical groups, give the volume one too");
      std::vector<Point<3>>                          vertices;
      std::vector<std::size_t>                       node_of_vertex;
      std::map<std::size_t, unsigned int>            vertex_of_node;
      std::vector<CellData<3>>                       cells;
      std::set<std::set<std::size_t>>                seen;
      std::map<std::set<unsigned int>, unsigned int> n_cells_of_face;
      const std::size_t n_corners = file.elements[3][0].corners.size();
      const auto        shape = n_corners == 4 ? ReferenceCells::Tetrahedron :
                                                 ReferenceCells::Hexahedron;
      for (const auto &[nodes, tags] : file.elements[3])
        {
          require_of_mesh(nodes.size() == shape.n_vertices(),
                          "its cells are not all tetrahedra or all hexahedra. "
                          "Mesh the volume with one kind");
          if (!seen.emplace(nodes.begin(), nodes.end()).second)
            continue;
          std::vector<unsigned int> corners;
          for (const std::size_t node : nodes)
            {
              corners.push_back(
                vertex_of_node.try_emplace(node, vertices.size())
                  .first->second);
              if (corners.back() == vertices.size())
                {
                  vertices.push_back(file.nodes.at(node));
                  node_of_vertex.push_back(node);
                }
            }
          CellData<3> &cell =
            cells.emplace_back(make_solid_cell(corners, vertices));
          cell.material_id = tags.empty() ? 0 : *tags.begin();
          for (const unsigned int f : shape.face_indices())
            {
              std::set<unsigned int> face;
              for (const unsigned int v :
                   shape.face_reference_cell(f).vertex_indices())
                face.insert(cell.vertices[vertex_of_face(shape, f, v)]);
              if (++n_cells_of_face[face] > 2)
                throw std::runtime_error("cells overlap at " +
                                         describe(vertices[corners[0]]) +
                                         ". Mesh the volume again");
            }
        }
      if (shape.is_hyper_cube())
        GridTools::consistently_order_cells(cells);
      triangulation.create_triangulation(vertices, cells, SubCellData());
      return node_of_vertex;
    }
  } // namespace

  template <int dim>
  MeshRemarks
  create_triangulation(const MeshFile                     &file,
                       const std::set<types::boundary_id> &preferred_ids,
                       const CurvedEdges                   edges,
                       Triangulation<dim>                 &triangulation)
  {
    MeshRemarks                    remarks{file.notes, {}};
    const std::vector<std::size_t> node_of_vertex =
      create_cells(file, triangulation);
    set_boundary_ids(file.elements[dim - 1],
                     node_of_vertex,
                     preferred_ids,
                     triangulation,
                     remarks);
    if (edges == CurvedEdges::kept && !file.middle_nodes.empty())
      curve_cells(file, node_of_vertex, triangulation);
    else if (file.has_higher_order)
      remarks.notes.emplace_back(
        "elements of higher order are reduced to their corners");
    if (dim == 2 && triangulation.all_reference_cells_are_simplex() &&
        std::any_of(file.elements[2].begin(),
                    file.elements[2].end(),
                    [](const auto &element) {
                      return element.corners.size() == 4;
                    }))
      remarks.notes.emplace_back(
        "the quadrilaterals are split, since there are triangles too");
    return remarks;
  }

  template MeshRemarks
  create_triangulation(const MeshFile &,
                       const std::set<types::boundary_id> &,
                       CurvedEdges,
                       Triangulation<2> &);
  template MeshRemarks
  create_triangulation(const MeshFile &,
                       const std::set<types::boundary_id> &,
                       CurvedEdges,
                       Triangulation<3> &);
} // namespace dealii::Wavelets::internal
