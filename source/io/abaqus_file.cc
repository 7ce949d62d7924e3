#include <deal.II/physics/transformations.h>

#include <boost/algorithm/string.hpp>
#include <boost/lexical_cast.hpp>

#include "base/format.h"
#include "io/mesh_file.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * A keyword with its parameters, and the lines of data below it. All is in
     * capitals and without spaces.
     */
    struct AbaqusBlock
    {
      std::string
      parameter(const std::string &name) const
      {
        return parameters.count(name) > 0 ? parameters.at(name) : "";
      }

      std::string                           keyword;
      std::map<std::string, std::string>    parameters;
      std::vector<std::vector<std::string>> rows;
    };

    std::vector<AbaqusBlock>
    split_into_blocks(const std::string &text)
    {
      std::vector<AbaqusBlock> blocks(1);
      std::istringstream       lines(
        boost::erase_all_copy(boost::to_upper_copy(text), " "));
      for (std::string line; std::getline(lines, line);)
        {
          if (line.empty() || boost::starts_with(line, "**"))
            continue;
          for (std::string next; line[0] == '*' && line.back() == ',' &&
                                 std::isalpha(lines.peek()) != 0 &&
                                 std::getline(lines, next);)
            line += next;
          std::vector<std::string> fields;
          boost::split(fields,
                       boost::trim_right_copy_if(line, boost::is_any_of(",")),
                       boost::is_any_of(","));
          if (line[0] != '*')
            {
              blocks.back().rows.push_back(std::move(fields));
              continue;
            }
          blocks.push_back({fields[0].substr(1), {}, {}});
          for (const std::string &field : fields)
            blocks.back().parameters[field.substr(0, field.find('='))] =
              field.substr(field.find('=') + 1);
        }
      return blocks;
    }

    /** An empty field is zero. */
    template <typename Number>
    Number
    abaqus_number(const std::vector<std::string> &row, const std::size_t i)
    {
      Number value = 0;
      if (i < row.size() && !row[i].empty() &&
          !boost::conversion::try_lexical_convert(
            boost::replace_first_copy(row[i], "D", "E"), value))
        throw std::runtime_error(
          "'" + row[i].substr(0, 30) +
          "' stands where a number should. Save it again");
      return value;
    }

    Point<3>
    abaqus_point(const std::vector<std::string> &row, const std::size_t first)
    {
      return {abaqus_number<double>(row, first),
              abaqus_number<double>(row, first + 1),
              abaqus_number<double>(row, first + 2)};
    }

    /** The digits that follow a prefix, as a number, or zero. */
    int
    number_after(const std::string &name, const std::string &prefix)
    {
      const std::size_t start = name.find(prefix);
      return start == std::string::npos ?
               0 :
               static_cast<int>(std::strtol(
                 name.substr(start + prefix.size(), 9).c_str(), nullptr, 10));
    }

    /**
     * Labels and names are those of an instance if they start with its name and
     * a dot, which `scope` has.
     */
    class AbaqusModel
    {
    public:
      explicit AbaqusModel(const unsigned int default_dimension)
        : default_dimension(default_dimension)
      {}

      /** `place` moves the nodes. */
      void
      add(const AbaqusBlock                               &block,
          const std::string                               &scope,
          const std::function<Point<3>(const Point<3> &)> &place)
      {
        const std::string                 &keyword    = block.keyword;
        static const std::set<std::string> generators = {"INCLUDE",
                                                         "SYSTEM",
                                                         "NGEN",
                                                         "NFILL",
                                                         "NCOPY",
                                                         "NMAP",
                                                         "ELGEN",
                                                         "ELCOPY",
                                                         "IMPORT"};
        if (generators.count(keyword) > 0 ||
            ((keyword == "NODE" || keyword == "ELEMENT") &&
             (block.parameters.count("INPUT") > 0 ||
              (block.parameters.count("SYSTEM") > 0 &&
               block.parameter("SYSTEM") != "R"))))
          throw std::runtime_error(
            "*" + keyword +
            " is not supported in this form. List all nodes, in Cartesian "
            "coordinates, and all elements in the one file");
        if (keyword == "NODE")
          for (const auto &row : block.rows)
            file.nodes[node_number(scope, row, 0)] =
              place(abaqus_point(row, 1));
        else if (keyword == "ELEMENT")
          add_elements(block, scope);
        else if (keyword == "ELSET")
          add_set(block,
                  block.parameters.count("INSTANCE") > 0 ?
                    block.parameter("INSTANCE") + "." :
                    scope,
                  scope);
        else if (keyword == "SURFACE" && block.parameter("TYPE") != "NODE")
          add_surface(block, scope);
        else if (const int material =
                   number_after(block.parameter("MATERIAL"), "-");
                 keyword == "SOLIDSECTION" && material > 0)
          for (const Place &member : members(scope, block.parameter("ELSET")))
            element(member).tags = {material};
      }

      MeshFile file;

    private:
      /** The dimension of an element, and its position among those. */
      using Place = std::pair<unsigned int, std::size_t>;

      MeshFile::Element &
      element(const Place &place)
      {
        return file.elements[place.first][place.second];
      }

      std::size_t
      node_number(const std::string              &scope,
                  const std::vector<std::string> &row,
                  const std::size_t               i)
      {
        return node_numbers
          .try_emplace({scope, abaqus_number<long>(row, i)},
                       node_numbers.size())
          .first->second;
      }

      /** Those of a set, or the element with a label. */
      std::vector<Place>
      members(const std::string &scope, const std::string &name) const
      {
        for (const std::string &candidate : {scope + name, name})
          if (const auto set = sets.find(candidate); set != sets.end())
            return set->second;
        // Outside all instances, a plain name may also mean the only one's.
        if (const auto set = sets.find(only_scope + name); set != sets.end())
          return set->second;
        throw std::runtime_error(
          "it refers to '" + name.substr(0, 30) +
          "', which is no element or set. Save it again");
      }

      void
      add_elements(const AbaqusBlock &block, const std::string &scope)
      {
        const std::string type = block.parameter("TYPE");
        const auto        starts_with_any =
          [&](const std::vector<std::string> &prefixes) {
            return std::any_of(prefixes.begin(),
                               prefixes.end(),
                               [&](const std::string &prefix) {
                                 return boost::starts_with(type, prefix);
                               });
          };
        const unsigned int dimension =
          type.empty()                 ? default_dimension :
          boost::contains(type, "C3D") ? 3 :
          starts_with_any({"T2D", "T3D", "B2", "B3", "DC1D", "PIPE", "R2D"}) ?
                                         1 :
          starts_with_any({"MASS", "ROTARY", "SPRING", "DASHPOT", "CONN"}) ? 0 :
                                                                             2;
        only_scope =
          file.elements[default_dimension].empty() || only_scope == scope ?
            scope :
            "";

        for (auto row = block.rows.begin(); row != block.rows.end();)
          {
            // The nodes of a large element go on in the next line.
            std::vector<std::string> fields = *row++;
            for (;
                 static_cast<int>(fields.size()) <= number_after(type, "C3D") &&
                 row != block.rows.end();
                 ++row)
              fields.insert(fields.end(), row->begin(), row->end());
            std::vector<std::size_t> nodes;
            for (std::size_t i = 1; i < fields.size() && dimension > 0; ++i)
              nodes.push_back(node_number(scope, fields, i));

            const std::size_t n = nodes.size();
            const std::size_t n_corners =
              dimension == 1     ? 2 :
              dimension == 2     ? (n == 3 || n == 6 ? 3 : 4) :
              n == 10            ? 4 :
              n == 20 || n == 27 ? 8 :
                                   n;
            require_of_mesh(n >= n_corners && n >= dimension,
                            "an element has too few nodes. Save it again");
            if (dimension == 1)
              std::swap(nodes[1], nodes.back());

            const Place place(dimension, file.elements[dimension].size());
            MeshFile::Element &added =
              file.add(dimension, std::move(nodes), n_corners);
            if (const std::string set = block.parameter("ELSET");
                boost::starts_with(set, "EB"))
              added.tags = {number_after(set, "EB")};
            sets[scope + fields[0]] = {place};
            sets[scope + block.parameter("ELSET")].push_back(place);
          }
      }

      void
      add_set(const AbaqusBlock &block,
              const std::string &scope_of_members,
              const std::string &scope)
      {
        std::vector<Place> places;
        const auto         add_member = [&](const std::string &name) {
          const std::vector<Place> more = members(scope_of_members, name);
          places.insert(places.end(), more.begin(), more.end());
        };
        for (const auto &row : block.rows)
          if (block.parameters.count("GENERATE") == 0)
            std::for_each(row.begin(), row.end(), add_member);
          else
            for (long label = abaqus_number<long>(row, 0);
                 label <= abaqus_number<long>(row, 1);
                 label += std::max(abaqus_number<long>(row, 2), 1L))
              add_member(std::to_string(label));

        // Gmsh writes the tag of a physical group only if that has no name.
        const std::string name = block.parameter("ELSET");
        const int         tag  = std::max({number_after(name, "PHYSICALLINE"),
                                           number_after(name, "PHYSICALCURVE"),
                                           number_after(name, "PHYSICALSURFACE"),
                                           number_after(name, "PHYSICALVOLUME")});
        if (tag > 0)
          for (const Place &place : places)
            element(place).tags.insert(tag);
        else if (!places.empty() && places[0].first + 1 == default_dimension)
          file.notes.push_back("the set " + name +
                               " is ignored, since it has no number");
        sets[scope + name].insert(sets[scope + name].end(),
                                  places.begin(),
                                  places.end());
      }

      /**
       * The digits in the name of a surface, such as SS12, are its tag, as for
       * deal.II's GridIn.
       */
      void
      add_surface(const AbaqusBlock &block, const std::string &scope)
      {
        std::string digits = block.parameter("NAME");
        digits.erase(std::remove_if(digits.begin(),
                                    digits.end(),
                                    !boost::is_digit()),
                     digits.end());
        if (digits.empty())
          return file.notes.push_back("the surface " + block.parameter("NAME") +
                                      " is ignored, since it has no number");

        // For a dimension and a number of corners, the corners of the faces S1,
        // S2 and so on.
        static const std::map<std::pair<unsigned int, std::size_t>,
                              std::vector<std::vector<unsigned int>>>
          faces_of = {{{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
                      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
                      {{3, 4}, {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}},
                      {{3, 8},
                       {{0, 1, 2, 3},
                        {4, 7, 6, 5},
                        {0, 4, 5, 1},
                        {1, 5, 6, 2},
                        {2, 6, 7, 3},
                        {3, 7, 4, 0}}}};
        for (const auto &row : block.rows)
          for (const Place &place : members(scope, row[0]))
            {
              const std::size_t number = row.size() > 1 && !row[1].empty() ?
                                           number_after(row[1].substr(1), "") :
                                           0;
              const auto        faces =
                faces_of.find({place.first, element(place).corners.size()});
              if (number == 0 && place.first < default_dimension)
                {
                  element(place).tags.insert(number_after(digits, ""));
                  continue;
                }
              if (faces == faces_of.end() || number < 1 ||
                  number > faces->second.size())
                throw std::runtime_error(
                  "the surface " + block.parameter("NAME") +
                  " does not say which face of its elements it means. Give S1, "
                  "S2 and so on");
              MeshFile::Element face{{}, {number_after(digits, "")}};
              for (const unsigned int v : faces->second[number - 1])
                face.corners.push_back(element(place).corners[v]);
              file.elements[place.first - 1].push_back(face);
            }
      }

      const unsigned int                                  default_dimension;
      std::map<std::pair<std::string, long>, std::size_t> node_numbers;
      /** Each element is also a set, with its label for a name. */
      std::map<std::string, std::vector<Place>> sets;
      std::string                               only_scope;
    };

    /**
     * An instance is first moved, by its first line, and then turned about the
     * axis through two points.
     */
    Point<3>
    place_in_assembly(const AbaqusBlock &instance, Point<3> point)
    {
      if (!instance.rows.empty())
        point += abaqus_point(instance.rows[0], 0);
      if (instance.rows.size() < 2)
        return point;
      const Point<3>     origin = abaqus_point(instance.rows[1], 0);
      const Tensor<1, 3> axis   = abaqus_point(instance.rows[1], 3) - origin;
      require_of_mesh(
        axis.norm() > 0,
        "an instance is turned about no axis. Give two different points");
      return origin +
             Physics::Transformations::Rotations::rotation_matrix_3d(
               axis / axis.norm(),
               abaqus_number<double>(instance.rows[1], 6) * numbers::PI / 180) *
               (point - origin);
    }
  } // namespace

  MeshFile
  read_abaqus(const std::string &text, const unsigned int dimension)
  {
    const std::vector<AbaqusBlock> blocks = split_into_blocks(text);
    const bool                     has_instances =
      std::any_of(blocks.begin(), blocks.end(), [](const AbaqusBlock &block) {
        return block.keyword == "INSTANCE";
      });
    AbaqusModel model(dimension);

    // Without instances, each part stands for itself.
    std::map<std::string, std::vector<const AbaqusBlock *>> parts;
    std::vector<const AbaqusBlock *>                       *part = nullptr;
    const AbaqusBlock *instance = blocks.data();
    std::string        scope;
    const auto         place = [&](const Point<3> &point) {
      return instance->keyword.empty() ? point :
                                                 place_in_assembly(*instance, point);
    };
    for (const AbaqusBlock &block : blocks)
      if (block.keyword == "PART" && has_instances)
        part = &parts[block.parameter("NAME")];
      else if (block.keyword == "PART")
        scope = block.parameter("NAME") + ".";
      else if (block.keyword == "ENDPART" || block.keyword == "ENDINSTANCE")
        std::tie(part, instance, scope) =
          std::tuple(nullptr, blocks.data(), "");
      else if (part != nullptr)
        part->push_back(&block);
      else if (block.keyword == "INSTANCE")
        {
          std::tie(instance, scope) =
            std::pair(&block, block.parameter("NAME") + ".");
          if (parts.count(block.parameter("PART")) == 0)
            throw std::runtime_error(
              "the instance " + block.parameter("NAME") +
              " is of no part in this file. Save it again");
          for (const AbaqusBlock *inner : parts[block.parameter("PART")])
            model.add(*inner, scope, place);
        }
      else
        model.add(block, scope, place);
    return std::move(model.file);
  }
} // namespace dealii::Wavelets::internal
