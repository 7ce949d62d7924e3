#include <boost/format.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <cmath>
#include <ostream>

#include "app/summary.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    constexpr unsigned int format_version = 1;

    template <typename Range, typename Function>
    void
    write_list(std::ostream   &out,
               const char     *brackets,
               const Range    &items,
               const Function &write_item)
    {
      out << brackets[0];
      for (auto item = items.begin(); item != items.end(); ++item)
        {
          out << (item == items.begin() ? "" : ", ");
          write_item(*item);
        }
      out << brackets[1];
    }
  } // namespace

  void
  print_table_row(const std::vector<Cycle> &cycles, std::ostream &out)
  {
    const Cycle &cycle   = cycles.back();
    std::string  heading = "cycle   unknowns  iterations";
    std::string  row     = (boost::format("%5d %10d %11d") % cycles.size() %
                       cycle.unknowns % cycle.iterations)
                        .str();
    const auto estimate = cycle.values.find("estimate");
    if (estimate != cycle.values.end())
      {
        heading += "   estimate";
        row += (boost::format(" %10.3e") % estimate->second).str();
      }
    for (const auto &[key, title] : {std::pair("l2", "L2 error"),
                                     {"h1", "H1 error"},
                                     {"energy", "energy"},
                                     {"max", "max error"},
                                     {"flux", "flux error"},
                                     {"pressure", "p error"},
                                     {"jump", "jump"}})
      if (const auto error = cycle.errors.find(key);
          error != cycle.errors.end())
        {
          heading += (boost::format(" %10s") % title).str();
          row += (boost::format(" %10.3e") % error->second).str();
          // Adaptive cycles do not halve the cells, so they show no rate.
          if (error->first != "max" && error->first != "jump" &&
              estimate == cycle.values.end())
            {
              const double rate =
                cycles.size() > 1 ?
                  std::log2(cycles[cycles.size() - 2].errors.at(key) /
                            error->second) :
                  NAN;
              heading += "  rate";
              row += std::isfinite(rate) ?
                       (boost::format(" %5.2f") % rate).str() :
                       "     -";
            }
        }
    for (const auto &[name, count] : cycle.entries_per_row)
      {
        heading += (boost::format(" %6s") % (name + "/row")).str();
        row += (boost::format(" %6.1f") % count).str();
      }
    if (!cycle.eigenvalues.empty())
      {
        heading += "   last eigenvalue";
        row += (boost::format(" %17.10g") % cycle.eigenvalues.back()).str();
      }
    if (cycles.size() == 1)
      out << heading << "  seconds\n";
    out << row
        << boost::format(" %8.3f") %
             (cycle.seconds.at("setup") + cycle.seconds.at("load") +
              cycle.seconds.at("solve"))
        << std::endl;
  }

  void
  print_interfaces(const Cycle &cycle, std::ostream &out)
  {
    constexpr std::size_t most_coupled = 20;
    std::size_t           n_coupled    = 0;
    for (const auto &[kind, names, measure_name, measure] : cycle.interfaces)
      if (std::string_view(kind) != "coupled" || ++n_coupled <= most_coupled)
        out << kind << ": " << names[0] << " and "
            << (names[1] == names[0] ? "itself" : names[1]) << ", "
            << measure_name << ' ' << measure << '\n';
    if (n_coupled > most_coupled)
      out << "coupled: " << n_coupled - most_coupled
          << " more pairs, which summary.json lists\n";
  }

  void
  write_summary(const std::vector<Cycle> &cycles, std::ostream &out)
  {
    out.precision(17);
    const auto number = [&](const double value) {
      if (std::isfinite(value))
        out << value;
      else
        out << "null";
    };
    const auto string = [&](const std::string &text) {
      out << '"';
      // A file's name may be in any encoding, but JSON must be UTF-8.
      for (const char letter : boost::locale::conv::utf_to_utf<char>(text))
        out << (letter == '"' || letter == '\\' ? "\\" : "")
            << (std::iscntrl(static_cast<unsigned char>(letter)) != 0 ? ' ' :
                                                                        letter);
      out << '"';
    };
    const auto member = [&](const auto &entry) {
      out << '"' << entry.first << "\": ";
      number(entry.second);
    };

    out << "{\"format\": " << format_version << ",\n \"cycles\": ";
    write_list(out, "[]", cycles, [&](const Cycle &cycle) {
      out << "\n  {\"unknowns\": " << cycle.unknowns
          << ", \"iterations\": " << cycle.iterations << ",\n   \"errors\": ";
      write_list(out, "{}", cycle.errors, member);
      out << ",\n   \"seconds\": ";
      write_list(out, "{}", cycle.seconds, member);
      if (!cycle.entries_per_row.empty())
        {
          out << ",\n   \"entries_per_row\": ";
          write_list(out, "{}", cycle.entries_per_row, member);
        }
      if (!cycle.eigenvalues.empty())
        {
          out << ",\n   \"eigenvalues\": ";
          write_list(out, "[]", cycle.eigenvalues, number);
        }
      for (const auto &value : cycle.values)
        {
          out << ",\n   ";
          member(value);
        }
      for (const auto &[key, list] : cycle.lists)
        {
          out << ",\n   \"" << key << "\": ";
          write_list(out, "[]", list, [&](const std::vector<double> &parts) {
            if (parts.size() == 1)
              number(parts[0]);
            else
              write_list(out, "[]", parts, number);
          });
        }
      if (!cycle.interfaces.empty())
        {
          out << ",\n   \"interfaces\": ";
          write_list(out,
                     "[]",
                     cycle.interfaces,
                     [&](const Cycle::InterfaceEntry &entry) {
                       out << "\n    {\"kind\": \"" << entry.kind
                           << R"(", "subdomains": )";
                       write_list(out, "[]", entry.names, string);
                       out << ", ";
                       member(std::pair(entry.measure_name, entry.measure));
                       out << '}';
                     });
        }
      if (!cycle.notes.empty())
        {
          out << ",\n   \"notes\": ";
          write_list(out, "[]", cycle.notes, string);
        }
      out << ",\n   \"probes\": ";
      write_list(out, "[]", cycle.probes, [&](const auto &probe) {
        write_list(out, "[]", probe, number);
      });
      out << '}';
    });
    out << "}\n";
  }
} // namespace dealii::Wavelets::internal
