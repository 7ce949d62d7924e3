#ifndef dealii_wavelets_app_summary_h
#define dealii_wavelets_app_summary_h

#include <dealii_wavelets/mortar/mortar_coupling.h>
#include <dealii_wavelets/space/errors.h>

#include <iosfwd>
#include <map>
#include <string>
#include <vector>

namespace dealii::Wavelets::internal
{
  /** What a program reports of one cycle. */
  struct Cycle
  {
    void
    set_errors(const Errors &measured)
    {
      const Norms relative = measured.relative();
      errors.insert(
        {{"l2", relative.l2}, {"h1", relative.h1}, {"max", relative.max}});
    }
    template <int dim>
    void
    set_interfaces(const std::vector<Interface<dim>> &found)
    {
      constexpr std::array<const char *, 3> kinds = {
        {"coupled", "slit", "gap"}};
      for (const Interface<dim> &entry : found)
        interfaces.push_back({kinds[static_cast<std::size_t>(entry.kind)],
                              entry.names,
                              dim == 2 ? "length" : "area",
                              entry.measure});
    }

    struct InterfaceEntry
    {
      const char                *kind;
      std::array<std::string, 2> names;
      const char                *measure_name;
      double                     measure;
    };

    std::vector<InterfaceEntry>      interfaces;
    std::vector<std::string>         notes;
    std::size_t                      unknowns   = 0;
    unsigned int                     iterations = 0;
    std::map<std::string, double>    errors;
    std::map<std::string, double>    seconds;
    std::vector<std::vector<double>> probes;
    /** Those of boundary element matrices, by name. */
    std::map<std::string, double> entries_per_row;
    std::vector<double>           eigenvalues;
    /** Further results, by their keys in the summary. */
    std::map<std::string, double> values;
    /** The same for lists of real numbers, or of pairs for complex ones. */
    std::map<std::string, std::vector<std::vector<double>>> lists;
  };

  /**
   * Print the table's row for the last cycle, after the heading if it is the
   * first.
   */
  void
  print_table_row(const std::vector<Cycle> &cycles, std::ostream &out);

  /** A long list is cut short. */
  void
  print_interfaces(const Cycle &cycle, std::ostream &out);

  void
  write_summary(const std::vector<Cycle> &cycles, std::ostream &out);
} // namespace dealii::Wavelets::internal

#endif
