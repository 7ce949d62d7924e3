#include <boost/algorithm/string.hpp>

#include "base/format.h"
#include "io/mesh_file.h"

// A universal file is a row of numbered datasets, each between two lines with
// -1.

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * For each label of an element, its dimension and its place in the
     * MeshFile.
     */
    using UnvLabels = std::map<long, std::pair<unsigned int, std::size_t>>;

    std::vector<long>
    read_integers(std::istream &in, const long n)
    {
      std::vector<long> values;
      for (long value = 0; static_cast<long>(values.size()) < n && in >> value;)
        values.push_back(value);
      require_of_mesh(!in.fail(), "it is truncated or damaged. Save it again");
      return values;
    }

    bool
    has_more(std::istream &in)
    {
      return !(in >> std::ws).eof();
    }

    void
    read_unv_nodes(std::string dataset, MeshFile &file)
    {
      // These are Fortran's exponents.
      std::replace_if(dataset.begin(),
                      dataset.end(),
                      boost::is_any_of("Dd"),
                      'E');
      for (std::istringstream in(dataset); has_more(in);)
        {
          Point<3> &node = file.nodes[read_integers(in, 4)[0]];
          require_of_mesh(static_cast<bool>(in >> node[0] >> node[1] >>
                                            node[2]),
                          "it is truncated or damaged. Save it again");
        }
    }

    void
    read_unv_elements(const std::string &dataset,
                      UnvLabels         &labels,
                      MeshFile          &file)
    {
      // For a dimension and a number of nodes, where the corners are. Other
      // nodes lie between them.
      static const std::map<std::pair<unsigned int, long>,
                            std::vector<unsigned int>>
        corners_of = {{{1, 2}, {0, 1}},
                      {{1, 3}, {0, 2}},
                      {{2, 3}, {0, 1, 2}},
                      {{2, 6}, {0, 2, 4}},
                      {{2, 4}, {0, 1, 2, 3}},
                      {{2, 8}, {0, 2, 4, 6}},
                      {{3, 4}, {0, 1, 2, 3}},
                      {{3, 10}, {0, 2, 4, 9}},
                      {{3, 8}, {0, 1, 2, 3, 4, 5, 6, 7}},
                      {{3, 20}, {0, 2, 4, 6, 12, 14, 16, 18}}};
      for (std::istringstream in(dataset); has_more(in);)
        {
          const std::vector<long> header = read_integers(in, 6);
          const long              type   = header[1];
          const unsigned int dimension   = type < 40 ? 1 : type < 100 ? 2 : 3;
          const auto         corners = corners_of.find({dimension, header[5]});
          if (corners == corners_of.end() || type > 118 ||
              (type > 100 && type < 111))
            throw std::runtime_error(
              sentence("it has elements of the universal type ",
                       type,
                       ". Use triangles, quadrilaterals, tetrahedra or "
                       "hexahedra of order 1 or 2"));
          // A beam has a record for its cross-section.
          if (dimension == 1)
            read_integers(in, 3);
          const std::vector<long>  all = read_integers(in, header[5]);
          std::vector<std::size_t> nodes(all.size());
          std::transform(corners->second.begin(),
                         corners->second.end(),
                         nodes.begin(),
                         [&](const unsigned int v) { return all[v]; });
          labels[header[0]] = {dimension, file.elements[dimension].size()};
          file.add(dimension, std::move(nodes), corners->second.size());
        }
    }

    void
    read_unv_groups(const std::string &dataset,
                    const UnvLabels   &labels,
                    MeshFile          &file)
    {
      for (std::istringstream in(dataset); has_more(in);)
        {
          const std::vector<long> header = read_integers(in, 8);
          std::string             name;
          std::getline(in >> std::ws, name);
          boost::trim(name);
          // A name that is a number is the tag, as for deal.II's GridIn.
          const bool is_number = name.size() < 10 && !name.empty() &&
                                 boost::all(name, boost::is_digit());
          const int tag =
            is_number ? std::stoi(name) : static_cast<int>(header[0]);
          if (!is_number && !boost::starts_with(name, "Physical"))
            file.notes.push_back(
              sentence("the group '", name, "' has the tag ", tag));

          constexpr long element_kind = 8;
          for (long i = 0; i < header[7]; ++i)
            if (const std::vector<long> member = read_integers(in, 4);
                member[0] == element_kind && labels.count(member[1]) > 0)
              file
                .elements[labels.at(member[1]).first]
                         [labels.at(member[1]).second]
                .tags.insert(tag);
        }
    }
  } // namespace

  MeshFile
  read_unv(const std::string &text)
  {
    MeshFile           file;
    UnvLabels          labels;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines >> std::ws, line);)
      {
        require_of_mesh(boost::trim_copy(line) == "-1",
                        "it is no universal file, whose datasets start with "
                        "-1. Save it again");
        const long  number = read_integers(lines, 1)[0];
        std::string dataset;
        while (std::getline(lines, line) && boost::trim_copy(line) != "-1")
          dataset.append(line).append("\n");
        require_of_mesh(!lines.fail(), "it is truncated. Save it again");

        if (number == 2411)
          read_unv_nodes(dataset, file);
        else if (number == 2412)
          read_unv_elements(dataset, labels, file);
        else if (number == 2435 || number == 2452 || number == 2467 ||
                 number == 2477)
          read_unv_groups(dataset, labels, file);
      }
    return file;
  }
} // namespace dealii::Wavelets::internal
