#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/io/read_mesh.h>

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <boost/algorithm/string.hpp>

#include "io/files.h"
#include "io/gmsh_mesh.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    void
    create_with_grid_in(const std::string  &filename,
                        const std::string  &bytes,
                        const std::string  &extension,
                        Triangulation<dim> &triangulation)
    {
      GridIn<dim> reader;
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
      const std::map<std::string, typename GridIn<dim>::Format> formats = {
        {".inp",
         boost::starts_with(boost::trim_left_copy(text), "*") ?
           GridIn<dim>::abaqus :
           GridIn<dim>::ucd},
        {".ucd", GridIn<dim>::ucd},
        {".vtk", GridIn<dim>::vtk},
        {".vtu", GridIn<dim>::vtu},
        {".unv", GridIn<dim>::unv},
        {".dbmesh", GridIn<dim>::dbmesh},
        {".xda", GridIn<dim>::xda},
        {".dat", GridIn<dim>::tecplot}};
      std::istringstream in(text);
      if (extension == ".mphtxt")
        return reader.read_comsol_mphtxt(in);
      require_of_mesh(
        formats.count(extension) > 0,
        "its format is unknown. Use .msh, .vtk, .vtu, .inp, .ucd, .unv, "
        ".exo, .mphtxt, .dat, .xda or .dbmesh");
      reader.read(in, formats.at(extension));
    }
  } // namespace

  template <int dim>
  void
  read_mesh(const std::string                  &filename,
            Triangulation<dim>                 &triangulation,
            const std::set<types::boundary_id> &preferred_ids)
  {
    std::string       bytes     = read_file(filename, "mesh file");
    const std::string extension = boost::to_lower_copy(
      std::filesystem::path(filename).extension().string());
    Triangulation<dim> result(triangulation.get_mesh_smoothing());
    try
      {
        if (boost::starts_with(extension, ".msh") || extension == ".geo" ||
            GmshFile::is_mesh(bytes))
          create_from_gmsh(GmshFile(std::move(bytes)), preferred_ids, result);
        else
          create_with_grid_in(filename, bytes, extension, result);
        require_of_mesh(result.n_active_cells() > 0,
                        dim == 2 ?
                          "it has no surface elements. Mesh the surface in 2D" :
                          "it has no volume elements. Mesh the volume in 3D");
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

  template void
  read_mesh(const std::string &,
            Triangulation<2> &,
            const std::set<types::boundary_id> &);
  template void
  read_mesh(const std::string &,
            Triangulation<3> &,
            const std::set<types::boundary_id> &);
} // namespace dealii::Wavelets
