#ifndef dealii_wavelets_app_report_writer_h
#define dealii_wavelets_app_report_writer_h

#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/problems/mortar_system.h>

#include <filesystem>
#include <list>

#include "app/pictures.h"
#include "app/program_implementation.h"
#include "app/summary.h"
#include "base/stopwatch.h"
#include "io/files.h"

namespace dealii::Wavelets::internal
{
  /**
   * The part of a Report that is the same for every kind of problem. All of a
   * program's processes call it alike, and the first one prints and writes.
   */
  class ReportWriter
  {
  public:
    ReportWriter(Program &program, std::ostream &out);

    ProgramNotes
    notes() const
    {
      return ProgramNotes(program);
    }

    /** Throws unless the probes are in the domain and files can be written. */
    void
    check(const std::function<bool(const Parameter &)> &contains,
          const std::string                            &otherwise) const;

    /** Stop the clock of the set-up. The caller fills in what it measures. */
    Cycle &
    begin_cycle(std::size_t n_unknowns, const SolverStatistics &statistics);

    /**
     * Print the row. After the last cycle, call `draw` and write the summary.
     */
    void
    end_cycle(
      const std::function<std::vector<double>(const Parameter &)> &probe,
      const std::function<void()>                                 &draw);

    bool
    is_in_last_cycle() const
    {
      return cycles.size() + 1 == program.n_cycles();
    }

    bool
    writes_fields() const
    {
      return write_fields.as_bool();
    }

    /** `sample` takes the level to which wavelet subdomains are resolved. */
    void
    write_field(const std::function<Patches(unsigned int)> &sample,
                const Outlines                             &outlines,
                const std::vector<Interface<2>> &interfaces = {}) const;

    /** The same in 3D, where the picture shows a cut. */
    void
    write_solid(const std::function<FieldPatches<3>(unsigned int)> &sample,
                const std::vector<Interface<3>> &interfaces) const;

    /**
     * Write solution.vtu, or on several processes a piece for each that has
     * cells, and solution.pvtu.
     */
    template <int dim>
    void
    write_patches(const FieldPatches<dim> &patches,
                  const FieldNames        &names) const
    {
      write_vtu_files(file("solution.vtu"), patches, names, communicator());
    }

    Communicator
    communicator() const
    {
      return Communicator(program.get_communicator());
    }

    void
    write(const std::string                         &name,
          const std::function<void(std::ostream &)> &content) const;

    /** The same, but the file gets its name only when the last cycle ends. */
    void
    write_aside(const std::string                         &name,
                const std::function<void(std::ostream &)> &content);

  private:
    std::filesystem::path
    file(const std::string &name) const;

    void
    write_convergence() const;

    const Program     &program;
    std::ostream      &out;
    Parameter          directory;
    Parameter          write_fields;
    Parameter          probes;
    std::vector<Cycle> cycles;
    Stopwatch          stopwatch;
    /** The files that are put aside. */
    std::list<PendingFile> pending;
  };
} // namespace dealii::Wavelets::internal

#endif
