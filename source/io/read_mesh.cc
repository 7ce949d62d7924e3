#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/io/read_mesh.h>

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/tria.h>

#include <boost/algorithm/string.hpp>

#include "base/format.h"
#include "io/files.h"
#include "io/gmsh_file.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    void
    require(const bool condition, const std::string &otherwise)
    {
      if (!condition)
        throw std::runtime_error(otherwise);
    }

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
      require(std::max(n_left, n_right) == corners.size(),
              "the cell at " + describe(vertices[corners[0]]) +
                " is flat or not convex. Mesh the surface again");
      if (n_right > 0)
        std::reverse(corners.begin(), corners.end());
    }

    void
    create_from_gmsh(const GmshFile                     &file,
                     const std::set<types::boundary_id> &preferred_ids,
                     Triangulation<2>                   &triangulation)
    {
      require(!file.has_volumes, "it has volume elements. Give a plane mesh");
      require(!file.surfaces.empty(),
              "it has no surface elements. Mesh the surface in 2D; if there "
              "are physical groups, give the surface one too");

      std::vector<Point<2>>               vertices;
      std::vector<std::size_t>            node_of_vertex;
      std::map<std::size_t, unsigned int> vertex_of_node;
      const Point<3> first  = file.nodes.at(file.surfaces[0].corners[0]);
      double         width  = 0;
      double         height = 0;

      const bool has_triangles =
        std::any_of(file.surfaces.begin(),
                    file.surfaces.end(),
                    [](const auto &element) {
                      return element.corners.size() == 3;
                    });
      std::vector<CellData<2>>                        cells;
      std::set<std::set<std::size_t>>                 seen;
      std::set<std::pair<unsigned int, unsigned int>> directed_edges;
      for (const auto &[nodes, tags] : file.surfaces)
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
          require(!(height > 1e-7 * width),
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

      std::map<std::pair<std::size_t, std::size_t>, std::set<int>> line_tags;
      for (const auto &[nodes, tags] : file.lines)
        line_tags[std::minmax(nodes[0], nodes[1])].insert(tags.begin(),
                                                          tags.end());
      for (const auto &face : triangulation.active_face_iterators())
        if (face->at_boundary())
          {
            const auto &tags =
              line_tags[std::minmax(node_of_vertex[face->vertex_index(0)],
                                    node_of_vertex[face->vertex_index(1)])];
            const auto preferred =
              std::find_first_of(tags.begin(),
                                 tags.end(),
                                 preferred_ids.begin(),
                                 preferred_ids.end(),
                                 [](const types::boundary_id a,
                                    const types::boundary_id b) {
                                   return a == b;
                                 });
            face->set_boundary_id(tags.empty()            ? 0 :
                                  preferred != tags.end() ? *preferred :
                                                            *tags.begin());
          }
    }

    void
    create_with_grid_in(const std::string &filename,
                        const std::string &bytes,
                        const std::string &extension,
                        Triangulation<2>  &triangulation)
    {
      GridIn<2> reader;
      reader.attach_triangulation(triangulation);
      if (extension == ".e" || extension == ".exo")
        {
          reader.read_exodusii(filename);
          return;
        }

      std::string text = normalise_text(bytes);
      // Gmsh writes an older VTK version with the same syntax, and Fortran's
      // exponents in UNV files.
      if (extension == ".vtk")
        boost::replace_first(text,
                             "DataFile Version 2.0",
                             "DataFile Version 3.0");
      if (extension == ".unv")
        {
          boost::replace_all(text, "D+", "E+");
          boost::replace_all(text, "D-", "E-");
        }
      // Abaqus and UCD share an extension.
      const std::map<std::string, GridIn<2>::Format> formats = {
        {".inp",
         boost::starts_with(boost::trim_left_copy(text), "*") ?
           GridIn<2>::abaqus :
           GridIn<2>::ucd},
        {".ucd", GridIn<2>::ucd},
        {".vtk", GridIn<2>::vtk},
        {".vtu", GridIn<2>::vtu},
        {".unv", GridIn<2>::unv},
        {".dbmesh", GridIn<2>::dbmesh},
        {".xda", GridIn<2>::xda},
        {".dat", GridIn<2>::tecplot}};
      std::istringstream in(text);
      if (extension == ".mphtxt")
        return reader.read_comsol_mphtxt(in);
      require(formats.count(extension) > 0,
              "its format is unknown. Use .msh, .vtk, .vtu, .inp, .ucd, .unv, "
              ".exo, .mphtxt, .dat, .xda or .dbmesh");
      reader.read(in, formats.at(extension));
    }
  } // namespace

  void
  read_mesh(const std::string                  &filename,
            Triangulation<2>                   &triangulation,
            const std::set<types::boundary_id> &preferred_ids)
  {
    std::string       bytes     = read_file(filename, "mesh file");
    const std::string extension = boost::to_lower_copy(
      std::filesystem::path(filename).extension().string());
    Triangulation<2> result(triangulation.get_mesh_smoothing());
    try
      {
        if (boost::starts_with(extension, ".msh") || extension == ".geo" ||
            GmshFile::is_mesh(bytes))
          create_from_gmsh(GmshFile(std::move(bytes)), preferred_ids, result);
        else
          create_with_grid_in(filename, bytes, extension, result);
        require(result.n_active_cells() > 0,
                "it has no surface elements. Mesh the surface in 2D");
      }
    catch (const std::runtime_error &error)
      {
        AssertThrow(false,
                    ExcInvalidInput("The mesh file \"",
                                    filename,
                                    "\" cannot be used: ",
                                    error.what(),
                                    "."));
      }
    catch (const std::exception &error)
      {
        AssertThrow(
          false,
          ExcInvalidInput(
            "The mesh file \"",
            filename,
            "\" is truncated or damaged. Save it again. The reader says: ",
            brief_message(error)));
      }
    triangulation.clear();
    triangulation.copy_triangulation(result);
  }
} // namespace dealii::Wavelets
