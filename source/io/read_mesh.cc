#include <dealii_wavelets/base/exceptions.h>
#include <dealii_wavelets/io/read_mesh.h>

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <boost/algorithm/string.hpp>

#include <clocale>
#include <mutex>
#include <optional>

#include "base/format.h"
#include "io/files.h"
#include "io/mesh_file.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * All readers, deal.II's too, take the decimal point from the global
     * locales. Gmsh also has global state.
     */
    class ReadersLock
    {
    public:
      ReadersLock() = default;

      ReadersLock(const ReadersLock &) = delete;

      ReadersLock &
      operator=(const ReadersLock &) = delete;

      ~ReadersLock()
      {
        std::locale::global(locale);
        std::setlocale(LC_ALL, c_locale.c_str());
      }

    private:
      inline static std::mutex    mutex;
      std::lock_guard<std::mutex> lock{mutex};
      std::string                 c_locale = std::setlocale(LC_ALL, nullptr);
      std::locale locale = std::locale::global(std::locale::classic());
    };

    std::string
    advice_to_convert(const std::string &filename)
    {
      std::filesystem::path name = std::filesystem::path(filename).filename();
      const std::string     from = name.string();
      return "Convert it with: meshio convert --ascii \"" + from + "\" \"" +
             name.replace_extension(".vtk").string() + "\"";
    }

#ifndef DEALII_WAVELETS_HAVE_GMSH
    /**
     * Format 2 repeats an element for each of its groups, and GridIn would then
     * mix their tags.
     */
    void
    require_single_tags(const std::string &text)
    {
      std::istringstream lines(boost::starts_with(text, "$MeshFormat\n2") ?
                                 text.substr(text.find("$Elements")) :
                                 "");
      std::set<std::vector<long>> seen;
      for (std::string line;
           std::getline(lines, line) && !boost::starts_with(line, "$End");)
        {
          // The fields are the number, the type, the count of the tags, the
          // tags and the nodes.
          std::istringstream      words(line);
          const std::vector<long> fields(std::istream_iterator<long>(words),
                                         {});
          if (fields.size() > 3 && fields[2] >= 0 &&
              fields[2] + 4 < static_cast<long>(fields.size()))
            require_of_mesh(
              seen.emplace(fields.begin() + 3 + fields[2], fields.end()).second,
              "an element is in several physical groups, which needs Gmsh's "
              "library. Build dealii-wavelets with it, or use one group");
        }
    }
#endif

    template <int dim, int spacedim>
    void
    create_with_grid_in(const std::string            &filename,
                        const std::string            &text,
                        const std::string            &extension,
                        Triangulation<dim, spacedim> &triangulation)
    {
      using Reader = GridIn<dim, spacedim>;
      const std::map<std::string, typename Reader::Format> formats = {
        {".msh", Reader::msh},
        {".inp", Reader::ucd},
        {".ucd", Reader::ucd},
        {".vtk", Reader::vtk},
        {".vtu", Reader::vtu},
        {".dbmesh", Reader::dbmesh},
        {".xda", Reader::xda},
        {".dat", Reader::tecplot}};
      const bool is_exodus = extension == ".e" || extension == ".exo";
      const auto require   = [&](const bool         condition,
                               const std::string &otherwise) {
        require_of_mesh(condition,
                        otherwise + ". " + advice_to_convert(filename));
      };
      require(
        formats.count(extension) > 0 || is_exodus || extension == ".mphtxt",
        "its format is unknown; .msh, .vtk, .unv, .inp and .ucd are read");
      require(
        extension != ".vtu" || boost::contains(text, "<dealiiData"),
        "of .vtu files, only those with deal.II's own data are supported");
#ifndef DEAL_II_TRILINOS_WITH_SEACAS
      require(!is_exodus,
              "Exodus II is not supported, since this deal.II is built without "
              "SEACAS");
#endif

      Reader reader;
      reader.attach_triangulation(triangulation);
      std::istringstream in(text);
      try
        {
          if (is_exodus)
            reader.read_exodusii(filename);
          else if (extension == ".mphtxt")
            reader.read_comsol_mphtxt(in);
          else
            reader.read(in, formats.at(extension));
        }
      catch (const ExceptionBase &error)
        {
          throw std::runtime_error(
            extension == ".msh" ?
              "without Gmsh's library, only ASCII files with first-order "
              "elements and no tags in the interior are supported. GridIn "
              "says: " +
                brief_message(error) :
              "it is damaged, or has something that deal.II's GridIn does not "
              "support. That says: " +
                brief_message(error));
        }
    }

    /** What our readers make of a file. Otherwise GridIn fills the
     * triangulation. */
    template <int dim, int spacedim>
    std::optional<MeshFile>
    parse_mesh(const std::string            &filename,
               std::string                   bytes,
               Triangulation<dim, spacedim> &triangulation)
    {
      const std::string extension = boost::to_lower_copy(
        std::filesystem::path(filename).extension().string());
      if (boost::starts_with(extension, ".msh") || extension == ".geo" ||
          is_msh(bytes))
        {
          bytes = checked_msh(std::move(bytes));
#ifdef DEALII_WAVELETS_HAVE_GMSH
          return read_msh(bytes);
#else
          require_single_tags(bytes);
          create_with_grid_in(filename, bytes, ".msh", triangulation);
          return std::nullopt;
#endif
        }
      // GridIn keeps the manifold ids of the VTK files that deal.II has
      // written.
      if (extension == ".vtk" && !boost::contains(bytes, "ManifoldID"))
        return read_vtk(bytes);

      const std::string text = normalise_text(std::move(bytes));
      if (extension == ".unv")
        return read_unv(text);
      // Abaqus and UCD share an extension.
      if (extension == ".inp" &&
          boost::starts_with(boost::trim_left_copy(text), "*"))
        return read_abaqus(text, dim);
      create_with_grid_in(filename, text, extension, triangulation);
      return std::nullopt;
    }

    /** Call `read`, and turn its failures and notes into sentences on the file.
     */
    void
    with_file_name(const std::string           &filename,
                   std::vector<std::string>    &notes,
                   const std::function<void()> &read)
    {
      const ReadersLock lock;
      try
        {
          read();
        }
      catch (const ExcInvalidInput &error)
        {
          AssertThrow(false,
                      ExcInvalidInput("The mesh file \"",
                                      filename,
                                      "\" cannot be used. ",
                                      error.message()));
        }
      catch (const std::runtime_error &error)
        {
          AssertThrow(false,
                      ExcInvalidInput("The mesh file \"",
                                      filename,
                                      "\" cannot be used: ",
                                      error.what(),
                                      boost::ends_with(error.what(), "\"") ?
                                        "" :
                                        "."));
        }
      catch (const std::bad_alloc &)
        {
          throw;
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
      for (std::string &note : notes)
        note = sentence("In the mesh file ",
                        std::filesystem::path(filename).filename(),
                        ", ",
                        note,
                        ".");
    }

    SurfaceSpace
    surface_of(const MeshFile &file, std::vector<std::string> &notes)
    {
      notes = file.notes;
      if (file.has_higher_order)
        notes.emplace_back("the curved elements are reduced to their corners");
      std::map<std::size_t, unsigned int> numbers;
      std::vector<Point<3>>               vertices;
      for (const auto &[node, point] : file.nodes)
        {
          numbers.emplace(node, vertices.size());
          vertices.push_back(point);
        }
      std::map<std::vector<std::size_t>, const std::set<int> *> seen;
      std::vector<std::vector<unsigned int>>                    polygons;
      for (const auto &[corners, tags] : file.elements[2])
        // Gmsh's format 2 repeats an element for each of its physical groups.
        if (const auto [entry, is_new] = seen.try_emplace(corners, &tags);
            is_new || *entry->second == tags)
          {
            polygons.emplace_back();
            for (const std::size_t node : corners)
              polygons.back().push_back(numbers.at(node));
          }
      require_of_mesh(!polygons.empty(),
                      "it has no surface elements. Mesh the surface in 2D");
      return {vertices, polygons};
    }
  } // namespace

  template <int dim>
  MeshRemarks
  internal::read_mesh_file(const std::string                  &filename,
                           Triangulation<dim>                 &triangulation,
                           const std::set<types::boundary_id> &preferred_ids,
                           const CurvedEdges                   edges)
  {
    std::string        bytes = read_file(filename, "mesh file");
    Triangulation<dim> result(triangulation.get_mesh_smoothing());
    MeshRemarks        remarks;
    with_file_name(filename, remarks.notes, [&] {
      if (const auto file = parse_mesh(filename, std::move(bytes), result))
        remarks = create_triangulation(*file, preferred_ids, edges, result);
      require_of_mesh(result.n_active_cells() > 0,
                      dim == 2 ?
                        "it has no surface elements. Mesh the surface in 2D" :
                        "it has no volume elements. Mesh the volume in 3D");
    });
    triangulation.clear();
    triangulation.copy_triangulation(result);
    return remarks;
  }

  template <int dim>
  void
  read_mesh(const std::string                  &filename,
            Triangulation<dim>                 &triangulation,
            const std::set<types::boundary_id> &preferred_ids)
  {
    read_mesh_file(filename, triangulation, preferred_ids);
  }

  template <int dim>
  void
  read_mesh(const std::string                  &filename,
            Triangulation<dim>                 &triangulation,
            const std::set<types::boundary_id> &preferred_ids,
            std::vector<std::string>           &notes)
  {
    const MeshRemarks remarks =
      read_mesh_file(filename, triangulation, preferred_ids);
    notes.insert(notes.end(), remarks.notes.begin(), remarks.notes.end());
  }

  template <int dim>
  std::shared_ptr<const Mapping<dim, dim>>
  read_curved_mesh(const std::string                  &filename,
                   Triangulation<dim>                 &triangulation,
                   const std::set<types::boundary_id> &preferred_ids,
                   std::vector<std::string>           *notes)
  {
    const MeshRemarks remarks =
      read_mesh_file(filename, triangulation, preferred_ids, CurvedEdges::kept);
    if (notes != nullptr)
      notes->insert(notes->end(), remarks.notes.begin(), remarks.notes.end());
    if (auto mapping = make_quadratic_mapping(triangulation))
      return mapping;
    return triangulation.get_reference_cells()[0]
      .template get_default_linear_mapping<dim, dim>()
      .clone();
  }

  SurfaceSpace
  read_surface(const std::string &filename, std::vector<std::string> *notes)
  {
    std::string                 bytes = read_file(filename, "mesh file");
    std::optional<SurfaceSpace> space;
    std::vector<std::string>    own;
    with_file_name(filename, own, [&] {
      Triangulation<2, 3> triangulation;
      const auto file = parse_mesh(filename, std::move(bytes), triangulation);
      space = file ? surface_of(*file, own) : SurfaceSpace(triangulation);
    });
    if (notes != nullptr)
      notes->insert(notes->end(), own.begin(), own.end());
    return space.value();
  }

#define INSTANTIATE_READ_MESH(dim)                                      \
  template MeshRemarks internal::read_mesh_file(                        \
    const std::string &,                                                \
    Triangulation<dim> &,                                               \
    const std::set<types::boundary_id> &,                               \
    CurvedEdges);                                                       \
  template std::shared_ptr<const Mapping<dim, (dim)>> read_curved_mesh( \
    const std::string &,                                                \
    Triangulation<dim> &,                                               \
    const std::set<types::boundary_id> &,                               \
    std::vector<std::string> *);                                        \
  template void read_mesh(const std::string &,                          \
                          Triangulation<dim> &,                         \
                          const std::set<types::boundary_id> &);        \
  template void read_mesh(const std::string &,                          \
                          Triangulation<dim> &,                         \
                          const std::set<types::boundary_id> &,         \
                          std::vector<std::string> &)
  INSTANTIATE_READ_MESH(2);
  INSTANTIATE_READ_MESH(3);
#undef INSTANTIATE_READ_MESH
} // namespace dealii::Wavelets
