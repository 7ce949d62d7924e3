#include <boost/algorithm/string.hpp>

#include <optional>

#include "io/files.h"
#include "io/mesh_file.h"

#ifdef DEALII_WAVELETS_HAVE_GMSH
#  include <dlfcn.h>
#  include <gmsh.h>
#  include <sys/resource.h>

#  include <clocale>
#  include <fstream>
#endif

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Without comments at the start. Binary files keep their other bytes. */
    std::string
    normalised_msh(std::string bytes)
    {
      const auto skip_comments = [&] {
        for (std::size_t end = 0;
             boost::starts_with(bytes, "$Comments") &&
             (end = bytes.find("$EndComments")) != std::string::npos;)
          bytes.erase(0, bytes.find('$', end + 1));
      };
      skip_comments();
      std::istringstream header(bytes.substr(0, 64));
      if (std::string keyword, version, is_binary;
          header >> keyword >> version >> is_binary &&
          keyword == "$MeshFormat" && is_binary == "1")
        return bytes;
      bytes = boost::trim_copy(normalise_text(std::move(bytes))) + '\n';
      skip_comments();
      return bytes;
    }

    bool
    starts_like_msh(const std::string &text)
    {
      return boost::starts_with(text, "$MeshFormat") ||
             boost::starts_with(text, "$NOD");
    }
  } // namespace

  bool
  is_msh(const std::string &bytes)
  {
    const std::string start = normalised_msh(bytes.substr(0, 4096));
    return starts_like_msh(start) || boost::starts_with(start, "$Comments");
  }

  std::string
  checked_msh(std::string bytes)
  {
    bytes = normalised_msh(std::move(bytes));
    require_of_mesh(starts_like_msh(bytes),
                    "it does not start with $MeshFormat. Save the mesh from "
                    "Gmsh; a .geo script is no mesh");
    // Gmsh takes what it finds of a file that ends early.
    const auto last_line =
      bytes.find_last_of('\n', bytes.find_last_not_of("\r\n "));
    require_of_mesh(boost::istarts_with(bytes.substr(last_line + 1), "$End") &&
                      (boost::contains(bytes, "$EndElements") ||
                       boost::contains(bytes, "$ENDELM")),
                    "it is truncated, or has no elements. Mesh the surface and "
                    "save it again");
    return bytes;
  }

#ifdef DEALII_WAVELETS_HAVE_GMSH
  namespace
  {
    /**
     * Restores what starting Gmsh changes in its process: the C locale, the
     * limit of the stack, the search paths, and OpenMP's threads.
     */
    class ProcessSettings
    {
    public:
      ProcessSettings()
      {
        getrlimit(RLIMIT_STACK, &stack);
        for (auto &[name, value] : paths)
          if (const char *path = std::getenv(name))
            value = path;
        if (void *get = dlsym(RTLD_DEFAULT, "omp_get_max_threads"))
          n_threads = reinterpret_cast<int (*)()>(get)();
      }

      ProcessSettings(const ProcessSettings &) = delete;

      ProcessSettings &
      operator=(const ProcessSettings &) = delete;

      ~ProcessSettings()
      {
        std::setlocale(LC_ALL, locale.c_str());
        setrlimit(RLIMIT_STACK, &stack);
        for (const auto &[name, value] : paths)
          if (value)
            setenv(name, value->c_str(), 1);
          else
            unsetenv(name);
        if (void *set = dlsym(RTLD_DEFAULT, "omp_set_num_threads"))
          reinterpret_cast<void (*)(int)>(set)(n_threads);
      }

    private:
      std::string locale = std::setlocale(LC_ALL, nullptr);
      rlimit      stack{};
      int         n_threads = 1;
      std::array<std::pair<const char *, std::optional<std::string>>, 2> paths =
        {{{"PATH", {}}, {"PYTHONPATH", {}}}};
    };

    /**
     * A model of our own in Gmsh, and a copy of a mesh to read into it. Gmsh
     * picks a reader by the extension, and runs NAME.opt after reading NAME, so
     * the copy has a name of ours and a directory to itself.
     */
    class Session
    {
    public:
      Session(const std::string &bytes, const bool switches_tags)
        : directory(
            (std::filesystem::temp_directory_path() / "dealii-wavelets-XXXXXX")
              .string())
      {
        require_of_mesh(mkdtemp(directory.data()) != nullptr,
                        "no temporary directory could be made for it");
        std::ofstream(file(), std::ios::binary) << bytes;

        // The user may have started Gmsh, and deal.II does so from 9.8 on.
#  if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 11
        is_running = is_running || gmsh::isInitialized() != 0;
#  endif
        if (!is_running)
          {
            gmsh::initialize(0, nullptr, false);
            // In a build with MPI or PETSc, finalize() would end those for the
            // whole program.
            std::string features;
            gmsh::option::getString("General.BuildOptions", features);
            finalizes = !boost::contains(features, "MPI") &&
                        !boost::contains(features, "PETSc");
          }
        for (const auto &[name, value] :
             {std::pair("General.Terminal", 0),
              {"General.AbortOnError", 2},
              {"Mesh.SwitchElementTags", switches_tags ? 1 : 0}})
          {
            gmsh::option::getNumber(name, options[name]);
            gmsh::option::setNumber(name, value);
          }
        gmsh::model::getCurrent(previous_model);
        gmsh::model::add(directory);
      }

      Session(const Session &) = delete;

      Session &
      operator=(const Session &) = delete;

      ~Session()
      {
        gmsh::model::remove();
        if (!finalizes)
          gmsh::model::setCurrent(previous_model);
        for (const auto &[name, value] : options)
          gmsh::option::setNumber(name, value);
        if (finalizes)
          gmsh::finalize();
#  if GMSH_API_VERSION_MAJOR > 4 || GMSH_API_VERSION_MINOR >= 11
        is_running = false;
#  else
        is_running = !finalizes;
#  endif
        std::error_code ignored;
        std::filesystem::remove_all(directory, ignored);
      }

      std::string
      file() const
      {
        return directory + "/mesh.msh";
      }

    private:
      /** Older versions of Gmsh cannot be asked for this. */
      inline static bool is_running = false;

      ProcessSettings               settings;
      std::string                   directory;
      bool                          finalizes = false;
      std::string                   previous_model;
      std::map<std::string, double> options;
    };

    /**
     * For each node of a quadratic element beyond its corners, the corners in
     * whose middle it lies: those that it mirrors onto corners.
     */
    std::vector<std::vector<int>>
    corners_around_nodes(const std::vector<double> &reference_nodes,
                         const int                  dimension,
                         const int                  n_corners)
    {
      std::vector<Tensor<1, 3>> points(reference_nodes.size() / dimension);
      for (std::size_t k = 0; k < reference_nodes.size(); ++k)
        points[k / dimension][k % dimension] = reference_nodes[k];
      std::vector<std::vector<int>> result(points.size() - n_corners);
      for (std::size_t i = 0; i < result.size(); ++i)
        for (int a = 0; a < n_corners; ++a)
          for (int b = 0; b < n_corners; ++b)
            if ((points[a] + points[b] - 2 * points[n_corners + i]).norm() <
                1e-9)
              result[i].push_back(a);
      return result;
    }

    void
    add_elements(const int  dimension,
                 const bool has_switched_tags,
                 MeshFile  &file)
    {
      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities, dimension);
      for (const auto &entity : entities)
        {
          std::vector<int> tags;
          if (!has_switched_tags)
            gmsh::model::getPhysicalGroupsForEntity(dimension,
                                                    entity.second,
                                                    tags);
          else if (entity.second != 0)
            tags = {entity.second};
          require_of_mesh(entity.second >= 0,
                          "it has negative tags. Save it in format 4.1");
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
              const auto middles =
                order == 2 ?
                  corners_around_nodes(reference_nodes, dimension, n_corners) :
                  std::vector<std::vector<int>>();
              for (auto first = nodes[t].begin();
                   n_nodes > 0 && first < nodes[t].end();
                   first += n_nodes)
                {
                  file.add(dimension, {first, first + n_nodes}, n_corners)
                    .tags.insert(tags.begin(), tags.end());
                  auto node = first + n_corners;
                  for (const std::vector<int> &around : middles)
                    {
                      std::set<std::size_t> corners;
                      for (const int corner : around)
                        corners.insert(first[corner]);
                      file.middle_nodes[corners] = *node++;
                    }
                }
            }
        }
    }
  } // namespace

  MeshFile
  read_msh(const std::string &bytes)
  {
    // In formats 1 and 2 each element has its own physical tag, but Gmsh gives
    // it to all elements with the same elementary tag. With the two kinds of
    // tags switched, it sorts the elements by the physical one.
    std::istringstream header(bytes.substr(0, 64));
    std::string        keyword;
    char               major_version = 0;
    header >> keyword >> major_version;
    const bool switches_tags = keyword != "$MeshFormat" || major_version < '3';

    const Session session(bytes, switches_tags);
    MeshFile      file;
    try
      {
        gmsh::merge(session.file());
        std::vector<std::size_t> numbers;
        std::vector<double>      coordinates;
        std::vector<double>      parameters;
        gmsh::model::mesh::getNodes(
          numbers, coordinates, parameters, -1, -1, false, false);
        for (std::size_t i = 0; i < numbers.size(); ++i)
          file.nodes[numbers[i]] = {coordinates[3 * i],
                                    coordinates[3 * i + 1],
                                    coordinates[3 * i + 2]};
        for (int dimension = 1; dimension <= 3; ++dimension)
          add_elements(dimension, switches_tags, file);
      }
    catch (...)
      {
        // What Gmsh throws differs between its versions.
        std::string error;
        gmsh::logger::getLastError(error);
        if (error.empty())
          throw;
        throw std::runtime_error(
          "it is damaged (" +
          boost::replace_all_copy(error, session.file(), "it") +
          "). Save it again");
      }
    return file;
  }
#endif
} // namespace dealii::Wavelets::internal
