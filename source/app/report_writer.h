#ifndef dealii_wavelets_app_report_writer_h
#define dealii_wavelets_app_report_writer_h

#include <dealii_wavelets/io/program.h>
#include <dealii_wavelets/problems/mortar_system.h>
#include <dealii_wavelets/solvers/eigenpair.h>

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

    /**
     * Count one of `n_steps` time steps. In the last cycle this shows the
     * progress, and returns for up to 100 steps the name `stem`-NNN.vtu of a
     * frame, which the caller writes aside.
     */
    std::optional<std::string>
    count_step(const SolverStatistics &statistics,
               double                  time,
               unsigned int            n_steps,
               const std::string      &stem);

    /**
     * Give the next cycle an estimate of its relative error. From then on, the
     * last cycle is the one whose estimate meets the tolerance.
     */
    void
    set_estimate(const double value, const double tolerance)
    {
      estimate = {value, tolerance};
    }

    /** Print a line, unless another was printed in the last five seconds. */
    void
    show_progress(const std::string &line);

    bool
    has_steps() const
    {
      return n_steps_taken > 0;
    }

    /**
     * Stop the clock of the set-up. The caller fills in what it measures. After
     * time steps, their totals take the place of `statistics`.
     */
    Cycle &
    begin_cycle(std::size_t n_unknowns, const SolverStatistics &last);

    /**
     * Begin the row of a cycle that has computed eigenvalues. Throws if there
     * are none.
     */
    Cycle &
    begin_cycle(std::size_t                   n_unknowns,
                const std::vector<Eigenpair> &eigenpairs);

    /**
     * Print the row. After the last cycle, call `write_results` and write the
     * summary.
     */
    void
    end_cycle(
      const std::function<std::vector<double>(const Parameter &)> &probe,
      const std::function<void()> &write_results);

    bool
    writes_fields() const
    {
      return write_fields.as_bool();
    }

    /** Write solution.svg from the patches of a scalar function. */
    void
    draw(const Patches                   &patches,
         const std::string               &title,
         const Outlines                  &outlines,
         const std::vector<Interface<2>> &interfaces = {}) const;

    /** The same in 3D, where the picture shows a cut. */
    void
    draw(const FieldPatches<3>           &patches,
         const std::string               &title,
         const std::vector<Interface<3>> &interfaces,
         const std::string               &name = "solution.svg") const;

    /**
     * Write the VTU file and the picture of a scalar function. `sample` takes
     * the level to which wavelet subdomains are resolved.
     */
    void
    write_field(const std::function<Patches(unsigned int)> &sample,
                const Outlines                             &outlines) const;

    /**
     * Write solution.vtu, or on several processes a piece for each that has
     * cells, and solution.pvtu. Other names work alike.
     */
    template <int dim>
    void
    write_patches(const FieldPatches<dim> &patches,
                  const FieldNames        &names,
                  const std::string       &name = "solution.vtu") const
    {
      write_vtu_files(file(name), patches, names, communicator());
    }

    /**
     * Write one frame of a time series. Its file gets its name when the last
     * cycle ends.
     */
    template <int dim>
    void
    write_frame(const std::string       &name,
                const FieldPatches<dim> &patches,
                const FieldNames        &names)
    {
      frames.back().second =
        write_vtu_files(file(name), patches, names, communicator(), &pending)
          .filename();
    }

    Communicator
    communicator() const
    {
      return Communicator(program.get_communicator());
    }

    void
    write(const std::string                         &name,
          const std::function<void(std::ostream &)> &content) const;

    std::filesystem::path
    file(const std::string &name) const;

  private:
    /** Whether the cycle with this number, from one, is the last. */
    bool
    is_last(const std::size_t number) const
    {
      return estimate ? estimate->first <= estimate->second :
                        number >= program.n_cycles();
    }

    void
    write_convergence() const;

    const Program     &program;
    std::ostream      &out;
    Parameter          directory;
    Parameter          write_fields;
    Parameter          probes;
    std::vector<Cycle> cycles;
    Stopwatch          stopwatch;
    Stopwatch          silence;
    double             silent_seconds = 0;
    /** The latest estimate and its tolerance, if the cycles are adaptive. */
    std::optional<std::pair<double, double>> estimate;
    /** The files that are put aside. */
    std::list<PendingFile> pending;

    /** The time steps of this cycle. */
    unsigned int     n_steps_taken = 0;
    SolverStatistics totals;
    /** The times and files of the frames, and the file that lists them. */
    std::vector<std::pair<double, std::string>> frames;
    std::string                                 series_name;
  };
} // namespace dealii::Wavelets::internal

#endif
