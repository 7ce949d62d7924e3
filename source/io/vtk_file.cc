#include <boost/algorithm/string.hpp>

#include <cstring>

#include "base/format.h"
#include "io/files.h"
#include "io/mesh_file.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The words and arrays of a legacy VTK file. */
    class VtkStream
    {
    public:
      explicit VtkStream(const std::string &bytes)
        : is_binary(boost::contains(bytes.substr(0, 400), "\nBINARY"))
        , size(bytes.size())
        , in(is_binary ? bytes : normalise_text(bytes))
      {
        std::string line;
        std::getline(in >> std::ws, line);
        require_of_mesh(boost::istarts_with(line, "# vtk"),
                        "it does not start with '# vtk DataFile'. Save it as a "
                        "legacy VTK file");
        std::getline(in, line);
        word();
        require_of_mesh(
          word() == "DATASET" && word() == "UNSTRUCTURED_GRID",
          "only unstructured grids are supported. Save it as one");
      }

      /** The next word in capitals, or nothing at the end. */
      std::string
      word()
      {
        std::string result;
        in >> result;
        // A block of information on an array ends with an empty line.
        if (result != "METADATA")
          return boost::to_upper_copy(result);
        std::getline(in, result);
        while (std::getline(in, result) && !boost::trim_copy(result).empty())
          continue;
        return word();
      }

      /** Whether the next word is this one. Otherwise it stays. */
      bool
      take(const std::string &expected)
      {
        const auto position = in.tellg();
        if (word() == expected)
          return true;
        in.clear();
        in.seekg(position);
        return false;
      }

      std::size_t
      count()
      {
        std::size_t n = 0;
        require_of_mesh(in >> n && n <= size, damaged);
        return n;
      }

      /** The numbers that start on the next line. */
      std::vector<double>
      array(const std::size_t n, const std::string &type)
      {
        require_of_mesh(n <= size, damaged);
        std::vector<double> values(n);
        in.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
        for (double &value : values)
          if (is_binary)
            value = binary_number(type);
          else if (std::string text; in >> text)
            {
              // Unlike a stream, this takes the nan that a field may have.
              char *end = nullptr;
              value     = std::strtod(text.c_str(), &end);
              require_of_mesh(*end == 0, damaged);
            }
        require_of_mesh(!in.fail(), damaged);
        return values;
      }

      static constexpr const char *damaged =
        "it is truncated or damaged. Save it again";

    private:
      /**
       * They are big-endian. Integers are taken to be signed, unless they have
       * one byte.
       */
      double
      binary_number(const std::string &type)
      {
        const auto has = [&](const char *part) {
          return boost::contains(type, part);
        };
        const unsigned int n_bytes = has("CHAR") || has("INT8") ? 1 :
                                     has("SHORT") || has("16")  ? 2 :
                                     has("DOUBLE") || has("LONG") || has("64") ?
                                                                 8 :
                                                                 4;
        std::uint64_t      bits    = 0;
        for (unsigned int i = 0; i < n_bytes; ++i)
          bits = bits << 8U | static_cast<unsigned char>(in.get());
        const auto as = [&](auto value, const auto pattern) {
          std::memcpy(&value, &pattern, sizeof(value));
          return static_cast<double>(value);
        };
        if (has("DOUBLE") || has("FLOAT"))
          return n_bytes == 8 ? as(0., bits) :
                                as(0.F, static_cast<std::uint32_t>(bits));
        return n_bytes == 8 ?
                 as(std::int64_t(), bits) :
               n_bytes == 4 ?
                 as(std::int32_t(), static_cast<std::uint32_t>(bits)) :
               n_bytes == 2 ?
                 as(std::int16_t(), static_cast<std::uint16_t>(bits)) :
                 static_cast<double>(bits);
      }

      const bool         is_binary;
      const std::size_t  size;
      std::istringstream in;
    };

    /**
     * The nodes of each cell. Version 5 has offsets, and the earlier ones a
     * count before each cell.
     */
    std::vector<std::vector<std::size_t>>
    read_vtk_cells(VtkStream &in)
    {
      const std::size_t         n           = in.count();
      const std::size_t         n_entries   = in.count();
      const bool                has_offsets = in.take("OFFSETS");
      const std::vector<double> offsets =
        has_offsets ? in.array(n, in.word()) : std::vector<double>();
      require_of_mesh(!has_offsets || in.take("CONNECTIVITY"),
                      VtkStream::damaged);
      const std::vector<double> entries =
        in.array(n_entries, has_offsets ? in.word() : "INT");
      require_of_mesh(std::all_of(entries.begin(),
                                  entries.end(),
                                  [](const double entry) {
                                    return entry >= 0 && entry < 1e15;
                                  }),
                      VtkStream::damaged);

      std::vector<std::vector<std::size_t>> cells;
      auto                                  next = entries.begin();
      for (std::size_t c = has_offsets ? 1 : 0; c < n; ++c)
        {
          require_of_mesh(next != entries.end(), VtkStream::damaged);
          const double length =
            has_offsets ? offsets[c] - offsets[c - 1] : *next++;
          require_of_mesh(length >= 0 && length <= entries.end() - next,
                          VtkStream::damaged);
          cells.emplace_back(next, next + static_cast<std::ptrdiff_t>(length));
          next += cells.back().size();
        }
      return cells;
    }

    void
    add_vtk_cell(std::vector<std::size_t> nodes,
                 const double             type,
                 const double             tag,
                 MeshFile                &file)
    {
      // For each type, the dimension and the number of corners.
      static const std::map<double, std::pair<unsigned int, std::size_t>>
                 shapes = {{1, {0, 1}},
                           {3, {1, 2}},
                           {21, {1, 2}},
                           {5, {2, 3}},
                           {22, {2, 3}},
                           {8, {2, 4}},
                           {9, {2, 4}},
                           {23, {2, 4}},
                           {28, {2, 4}},
                           {10, {3, 4}},
                           {24, {3, 4}},
                           {11, {3, 8}},
                           {12, {3, 8}},
                           {25, {3, 8}},
                           {29, {3, 8}},
                           {13, {3, 6}},
                           {14, {3, 5}}};
      const auto shape  = shapes.find(type);
      if (shape == shapes.end())
        throw std::runtime_error(
          sentence("it has cells of VTK's type ",
                   type,
                   ". Use triangles, quadrilaterals, tetrahedra or hexahedra"));
      const auto [dimension, n_corners] = shape->second;
      require_of_mesh(nodes.size() >= n_corners && tag < 2e9,
                      VtkStream::damaged);
      // Pixels and voxels have their corners row by row.
      for (std::size_t v = 2; (type == 8 || type == 11) && v < n_corners;
           v += 4)
        std::swap(nodes[v], nodes[v + 1]);
      MeshFile::Element &element =
        file.add(dimension, std::move(nodes), n_corners);
      if (tag > 0)
        element.tags = {static_cast<int>(tag)};
    }
  } // namespace

  MeshFile
  read_vtk(const std::string &bytes)
  {
    VtkStream                             in(bytes);
    MeshFile                              file;
    std::vector<std::vector<std::size_t>> cells;
    std::vector<double>                   types;
    std::vector<double>                   tags;

    // The data that follow belong to so many cells or points.
    std::size_t n_items     = 0;
    bool        is_on_cells = false;
    const auto  keep_tags   = [&](const std::string  &name,
                               std::vector<double> values) {
      if (is_on_cells && (name == "CELLENTITYIDS" || name == "GMSH:PHYSICAL" ||
                          name == "MATERIALID"))
        tags = std::move(values);
      else if (is_on_cells && name != "GMSH:GEOMETRICAL")
        file.notes.push_back("the cell data " + name +
                             " are ignored; tags must be called CellEntityIds, "
                                "gmsh:physical or MaterialID");
    };

    for (std::string keyword = in.word(); !keyword.empty(); keyword = in.word())
      if (keyword == "POINTS")
        {
          const std::size_t         n = in.count();
          const std::vector<double> x = in.array(3 * n, in.word());
          for (std::size_t i = 0; i < n; ++i)
            file.nodes[i] = {x[3 * i], x[3 * i + 1], x[3 * i + 2]};
        }
      else if (keyword == "CELLS")
        cells = read_vtk_cells(in);
      else if (keyword == "CELL_TYPES")
        types = in.array(in.count(), "INT");
      else if (keyword == "CELL_DATA" || keyword == "POINT_DATA")
        std::tie(is_on_cells, n_items) =
          std::pair(keyword == "CELL_DATA", in.count());
      else if (keyword == "FIELD")
        {
          in.word();
          for (std::size_t n_arrays = in.count(); n_arrays > 0; --n_arrays)
            {
              const std::string name         = in.word();
              const std::size_t n_components = in.count();
              const std::size_t n            = n_components * in.count();
              keep_tags(name, in.array(n, in.word()));
            }
        }
      else if (keyword == "SCALARS" || keyword == "VECTORS" ||
               keyword == "NORMALS" || keyword == "TENSORS")
        {
          const std::string name         = in.word();
          const std::string type         = in.word();
          std::size_t       n_components = keyword == "SCALARS" ? 1 :
                                           keyword == "TENSORS" ? 9 :
                                                                  3;
          if (keyword == "SCALARS" && !in.take("LOOKUP_TABLE"))
            {
              n_components = in.count();
              require_of_mesh(in.take("LOOKUP_TABLE"), VtkStream::damaged);
            }
          keep_tags(name, in.array(n_components * n_items, type));
        }
      else
        throw std::runtime_error(
          "'" + keyword.substr(0, 30) +
          "' is not supported in a VTK file. Save only the mesh and its tags");

    require_of_mesh(types.size() == cells.size() &&
                      (tags.empty() || tags.size() == cells.size()),
                    VtkStream::damaged);
    for (std::size_t c = 0; c < cells.size(); ++c)
      add_vtk_cell(std::move(cells[c]),
                   types[c],
                   tags.empty() ? 0 : tags[c],
                   file);
    return file;
  }
} // namespace dealii::Wavelets::internal
