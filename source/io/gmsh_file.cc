#include <boost/algorithm/string.hpp>

#include <gmsh.h>

#include <clocale>
#include <cstdlib>
#include <fstream>
#include <mutex>

#include "io/files.h"
#include "io/gmsh_file.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Binary files keep their bytes. */
    std::string
    normalised(std::string bytes)
    {
      std::istringstream header(bytes.substr(0, 64));
      std::string        keyword;
      double             version = 0;
      int                binary  = 0;
      if (header >> keyword >> version >> binary && keyword == "$MeshFormat" &&
          binary == 1)
        return bytes;
      return boost::trim_copy(normalise_text(std::move(bytes))) + '\n';
    }

    /**
     * Gmsh, with a copy of a mesh open. Gmsh picks a reader by the extension,
     * and runs NAME.opt after reading NAME, so the copy has a name of ours and
     * a directory to itself.
     */
    class Session
    {
    public:
      explicit Session(const std::string &bytes)
        : lock(mutex)
        , locale(std::setlocale(LC_ALL, nullptr))
        , directory(
            (std::filesystem::temp_directory_path() / "dealii-wavelets-XXXXXX")
              .string())
      {
        if (mkdtemp(directory.data()) == nullptr)
          throw std::runtime_error(
            "no temporary directory could be made for it");
        std::ofstream(file(), std::ios::binary) << bytes;
        gmsh::initialize(0, nullptr, false);
        gmsh::option::setNumber("General.Terminal", 0);
        gmsh::option::setNumber("General.AbortOnError", 2);
      }

      Session(const Session &) = delete;
      Session &
      operator=(const Session &) = delete;

      ~Session()
      {
        gmsh::finalize();
        std::setlocale(LC_ALL, locale.c_str());
        std::error_code ignored;
        std::filesystem::remove_all(directory, ignored);
      }

      std::string
      file() const
      {
        return directory + "/mesh.msh";
      }

    private:
      inline static std::mutex    mutex;
      std::lock_guard<std::mutex> lock;
      std::string                 locale;
      std::string                 directory;
    };

    std::vector<GmshFile::Element>
    elements(const int dimension)
    {
      std::vector<GmshFile::Element> result;
      gmsh::vectorpair               entities;
      gmsh::model::getEntities(entities, dimension);
      for (const auto &entity : entities)
        {
          std::vector<int> tags;
          gmsh::model::getPhysicalGroupsForEntity(dimension,
                                                  entity.second,
                                                  tags);
          // A negative tag only reverses the entity.
          for (int &tag : tags)
            tag = std::abs(tag);

          std::vector<int>                      types;
          std::vector<std::vector<std::size_t>> numbers;
          std::vector<std::vector<std::size_t>> nodes;
          gmsh::model::mesh::getElements(
            types, numbers, nodes, dimension, entity.second);
          for (std::size_t t = 0; t < types.size(); ++t)
            {
              std::string         name;
              int                 own_dimension = 0;
              int                 order         = 0;
              int                 n_nodes       = 0;
              int                 n_corners     = 0;
              std::vector<double> reference_nodes;
              gmsh::model::mesh::getElementProperties(types[t],
                                                      name,
                                                      own_dimension,
                                                      order,
                                                      n_nodes,
                                                      reference_nodes,
                                                      n_corners);
              for (auto first = nodes[t].begin();
                   n_nodes > 0 && first < nodes[t].end();
                   first += n_nodes)
                result.push_back(
                  {{first, first + n_corners}, {tags.begin(), tags.end()}});
            }
        }
      return result;
    }
  } // namespace

  bool
  GmshFile::is_mesh(const std::string &bytes)
  {
    const std::string start = normalised(bytes.substr(0, 4096));
    return boost::starts_with(start, "$MeshFormat") ||
           boost::starts_with(start, "$NOD");
  }

  GmshFile::GmshFile(std::string bytes)
  {
    if (!is_mesh(bytes))
      throw std::runtime_error("it does not start with $MeshFormat. Save the "
                               "mesh from Gmsh; a .geo script is no mesh");
    bytes = normalised(std::move(bytes));
    // Gmsh takes what it finds of a file that ends early.
    const auto last_line =
      bytes.find_last_of('\n', bytes.find_last_not_of("\r\n "));
    if (!boost::istarts_with(bytes.substr(last_line + 1), "$End") ||
        (bytes.find("$EndElements") == std::string::npos &&
         bytes.find("$ENDELM") == std::string::npos))
      throw std::runtime_error("it is truncated, or has no elements. Mesh the "
                               "surface and save it again");

    const Session session(bytes);
    try
      {
        gmsh::open(session.file());
        std::vector<std::size_t> numbers;
        std::vector<double>      coordinates;
        std::vector<double>      parameters;
        gmsh::model::mesh::getNodes(
          numbers, coordinates, parameters, -1, -1, false, false);
        for (std::size_t i = 0; i < numbers.size(); ++i)
          nodes[numbers[i]] = {coordinates[3 * i],
                               coordinates[3 * i + 1],
                               coordinates[3 * i + 2]};
        lines    = elements(1);
        surfaces = elements(2);
        volumes  = elements(3);
      }
    catch (...)
      {
        // What Gmsh throws differs between its versions.
        std::string error;
        gmsh::logger::getLastError(error);
        throw std::runtime_error(
          "it is damaged (" +
          boost::replace_all_copy(error, session.file(), "it") +
          "). Save it again");
      }
  }
} // namespace dealii::Wavelets::internal
