#include <dealii_wavelets/base/exceptions.h>

#include <boost/algorithm/string.hpp>

#include <iterator>
#include <numeric>

#include "app/parameter_file.h"
#include "base/format.h"
#include "io/files.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The subsection, which may be empty, and the name. */
    std::pair<std::string, std::string>
    split_path(const std::string &path)
    {
      const std::size_t slash = path.find('/');
      return {slash == std::string::npos ? "" : path.substr(0, slash),
              path.substr(slash + 1)};
    }

    std::string
    single_spaced(const std::string &text)
    {
      std::istringstream words(text);
      return boost::join(
        std::vector<std::string>(std::istream_iterator<std::string>(words), {}),
        " ");
    }
  } // namespace

  unsigned int
  edit_distance(const std::string &a, const std::string &b)
  {
    std::vector<unsigned int> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const unsigned char letter : a)
      {
        unsigned int diagonal = row[0]++;
        for (std::size_t j = 0; j < b.size(); ++j)
          {
            const unsigned int replaced =
              diagonal + (std::tolower(letter) ==
                              std::tolower(static_cast<unsigned char>(b[j])) ?
                            0 :
                            1);
            diagonal =
              std::exchange(row[j + 1],
                            std::min({replaced, row[j] + 1, row[j + 1] + 1}));
          }
      }
    return row.back();
  }

  void
  ParameterFile::declare(const std::string &path,
                         const std::string &default_value,
                         const std::string &description)
  {
    const auto [section, name] = split_path(path);
    if (!section.empty())
      handler.enter_subsection(section);
    handler.declare_entry(name,
                          default_value,
                          Patterns::Anything(),
                          description);
    if (!section.empty())
      handler.leave_subsection();
    paths.push_back(path);
    defaults[path] = default_value;
  }

  std::string
  ParameterFile::get(const std::string &path) const
  {
    const auto [section, name] = split_path(path);
    return section.empty() ? handler.get(name) : handler.get({section}, name);
  }

  bool
  ParameterFile::differs_from_default(const std::string &path) const
  {
    return defaults.count(path) > 0 && get(path) != defaults.at(path);
  }

  void
  ParameterFile::add_note(const std::string &note)
  {
    if (std::find(notes.begin(), notes.end(), note) == notes.end())
      notes.push_back(note);
  }

  void
  ParameterFile::print(std::ostream &out) const
  {
    handler.print_parameters(out,
                             ParameterHandler::PRM |
                               ParameterHandler::KeepDeclarationOrder);
  }

  void
  ParameterFile::check_name(const std::string &section,
                            const std::string &name,
                            const bool         is_section,
                            const std::string &place) const
  {
    std::string  nearest;
    unsigned int least = std::numeric_limits<unsigned int>::max();
    for (const std::string &path : paths)
      {
        const auto [own_section, own_name] = split_path(path);
        const std::string &candidate = is_section ? own_section : own_name;
        const bool         in_place =
          is_section ? section.empty() : own_section == section;
        if (candidate == name && in_place && !name.empty())
          return;
        if (const unsigned int distance =
              2 * edit_distance(name, candidate) + (in_place ? 0 : 1);
            distance < least && !candidate.empty())
          {
            least   = distance;
            nearest = "'" + candidate + "'" +
                      (in_place ? "" :
                       is_section || own_section.empty() ?
                                  ", outside all subsections" :
                                  " in subsection '" + own_section + "'");
          }
      }
    AssertThrow(false,
                ExcInvalidInput(place,
                                ": there is no ",
                                is_section ? "subsection '" : "parameter '",
                                name.substr(0, 80),
                                "'",
                                section.empty() ?
                                  "" :
                                  " in subsection '" + section + "'",
                                ". Did you mean ",
                                nearest,
                                "?"));
  }

  void
  ParameterFile::read(const std::filesystem::path &path)
  {
    folder = path.parent_path();
    std::istringstream lines(normalise_text(read_file(path, "parameter file")));

    // Each statement is checked and passed on in ParameterHandler's own
    // spelling.
    std::string                                                statements;
    std::string                                                section;
    unsigned int                                               number = 0;
    std::map<std::pair<std::string, std::string>, std::string> values;
    for (std::string line; std::getline(lines, line);)
      {
        const std::string place =
          path.string() + ", line " + std::to_string(++number);
        const auto strip = [](const std::string &text) {
          return boost::trim_copy(text.substr(0, text.find('#')));
        };
        line = strip(line);
        for (std::string next;
             boost::ends_with(line, "\\") && std::getline(lines, next);
             ++number)
          line = line.substr(0, line.size() - 1) + strip(next);
        if (line.empty())
          continue;

        const std::string keyword =
          boost::to_lower_copy(line.substr(0, line.find(' ')));
        const std::string rest = line.substr(keyword.size());
        if (const std::size_t equals = rest.find('=');
            keyword == "set" && equals != std::string::npos)
          {
            const std::string name = single_spaced(rest.substr(0, equals));
            check_name(section, name, false, place);
            const std::string value = single_spaced(rest.substr(equals + 1));
            if (std::string &known =
                  values.try_emplace({section, name}, value).first->second;
                std::exchange(known, value) != value)
              add_note(sentence(place,
                                " sets '",
                                name,
                                "' again, so its earlier value is ignored."));
            statements += "set " + name + " " + rest.substr(equals) + '\n';
          }
        else if (keyword == "subsection")
          {
            check_name(section, single_spaced(rest), true, place);
            section = single_spaced(rest);
            statements += "subsection " + section + '\n';
          }
        else
          {
            AssertThrow(keyword == "end" && rest.empty() && !section.empty(),
                        ExcInvalidInput(
                          place,
                          ": '",
                          line.substr(0, 80),
                          "' is not understood. Write 'set Name = value', "
                          "'subsection Name', or the 'end' of a subsection."));
            section.clear();
            statements += "end\n";
          }
      }
    AssertThrow(
      section.empty(),
      ExcInvalidInput(path.string(),
                      ": subsection '",
                      section,
                      "' is still open at the end of the file. Add 'end'."));
    handler.parse_input_from_string(statements);
  }
} // namespace dealii::Wavelets::internal
