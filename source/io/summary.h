#ifndef dealii_wavelets_io_summary_h
#define dealii_wavelets_io_summary_h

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
  };

  /**
   * Print the table's row for the last cycle, after the heading if it is the
   * first.
   */
  void
  print_table_row(const std::vector<Cycle> &cycles, std::ostream &out);

  void
  write_summary(const std::vector<Cycle> &cycles, std::ostream &out);
} // namespace dealii::Wavelets::internal

#endif
