#include <dealii_wavelets/io/report.h>

#include <chrono>

#include "base/format.h"
#include "io/files.h"
#include "io/pictures.h"
#include "io/summary.h"
#include "mortar/coupling_state.h"

namespace dealii::Wavelets
{
  using namespace internal;

  struct Report::Implementation
  {
    /** The time since the last call. */
    double
    lap()
    {
      const auto previous =
        std::exchange(mark, std::chrono::steady_clock::now());
      return std::chrono::duration<double>(mark - previous).count();
    }

    std::filesystem::path
    file(const std::string &name) const
    {
      return std::filesystem::path(directory.text()) / name;
    }

    void
    write_fields_and_pictures(const CouplingState<2> &state,
                              const Vector<double>   &solution) const
    {
      if (write_fields.as_bool())
        write_atomically(file("solution.vtu"), [&](std::ostream &stream) {
          write_vtu(sample_field(state.subdomains, solution, 30), stream);
        });
      write_atomically(file("solution.svg"), [&](std::ostream &stream) {
        draw_field(sample_field(state.subdomains, solution, 8),
                   state.get_layout(),
                   stream);
      });

      std::vector<double>                        unknowns;
      std::map<std::string, std::vector<double>> curves;
      for (const Cycle &cycle : cycles)
        {
          unknowns.push_back(static_cast<double>(cycle.unknowns));
          for (const auto &[key, title] : {std::pair("l2", "relative L2 error"),
                                           {"h1", "relative H1 error"},
                                           {"max", "relative max error"}})
            if (cycle.errors.count(key) > 0)
              curves[title].push_back(cycle.errors.at(key));
          if (cycle.errors.count("l2") == 0)
            curves["iterations"].push_back(std::max(cycle.iterations, 1U));
        }
      write_atomically(file("convergence.svg"), [&](std::ostream &stream) {
        draw_convergence(unknowns, curves, stream);
      });
    }

    const Program                        &program;
    std::ostream                         &out;
    Parameter                             directory;
    Parameter                             write_fields;
    Parameter                             probes;
    std::vector<Cycle>                    cycles = {};
    std::chrono::steady_clock::time_point mark   = {};
  };

  Report::Report(Program &program, std::ostream &out)
    : implementation(new Implementation{
        program,
        out,
        {program,
         "Output/Directory",
         "output",
         "Where the results go. A relative path starts at the working "
         "directory."},
        {program,
         "Output/Write fields",
         "true",
         "Whether to write solution.vtu for ParaView."},
        {program,
         "Output/Probe points",
         "",
         "Points at which to report the solution, separated by ';'."}})
  {}

  Report::~Report() = default;

  void
  Report::check(const MortarCoupling<2> &coupling) const
  {
    CouplingState<2>::of(coupling)->get_layout();
    implementation->write_fields.as_bool();
    for (const Parameter &probe : implementation->probes.split(';'))
      AssertThrow(coupling.contains(probe.as_point<2>()),
                  probe.invalid(
                    "This probe is outside the domain. Move it inside."));

    const Parameter &directory = implementation->directory;
    std::error_code  error;
    std::filesystem::create_directories(implementation->file(".").parent_path(),
                                        error);
    std::string trial = implementation->file(".trial-XXXXXX");
    AssertThrow(mkdtemp(trial.data()) != nullptr,
                directory.invalid(
                  "This directory cannot be written: " +
                  (error ? error :
                           std::error_code(errno, std::generic_category()))
                    .message() +
                  ". Choose another."));
    std::filesystem::remove(trial);
  }

  void
  Report::add_cycle(const MortarCoupling<2> &coupling,
                    const Vector<double>    &solution,
                    const SolverStatistics  &statistics,
                    const Function<2>       *exact_solution)
  {
    Implementation &self = *implementation;
    if (self.cycles.empty())
      self.mark = self.program.start_time();
    Cycle &cycle     = self.cycles.emplace_back();
    cycle.unknowns   = coupling.n_dofs();
    cycle.iterations = statistics.iterations;
    cycle.seconds    = {{"setup",
                         self.lap() - statistics.load_seconds -
                           statistics.solve_seconds},
                        {"load", statistics.load_seconds},
                        {"solve", statistics.solve_seconds}};

    if (exact_solution != nullptr)
      {
        const Norms errors =
          coupling.compute_errors(solution, *exact_solution).relative();
        cycle.errors = {{"l2", errors.l2},
                        {"h1", errors.h1},
                        {"max", errors.max}};
      }
    cycle.errors["jump"] = coupling.max_jump(solution);
    const auto probes    = self.probes.split(';');
    for (const Parameter &probe : probes)
      cycle.probes.push_back(
        {coupling.point_value(solution, probe.as_point<2>())});
    print_table_row(self.cycles, self.out);

    const bool is_last = self.cycles.size() == self.program.n_cycles();
    if (is_last)
      self.write_fields_and_pictures(*CouplingState<2>::of(coupling), solution);
    cycle.seconds["output"] = self.lap();
    if (!is_last)
      return;

    write_atomically(self.file("summary.json"), [&](std::ostream &stream) {
      write_summary(self.cycles, stream);
    });
    for (std::size_t i = 0; i < probes.size(); ++i)
      self.out << "u" << describe(probes[i].as_point<2>()) << " = "
               << cycle.probes[i][0] << '\n';
    self.out << "The results are in "
             << std::filesystem::weakly_canonical(
                  std::filesystem::absolute(self.file(".")))
                  .string()
             << std::endl;
  }

  void
  Report::draw_wavelet_coefficients(const Space<2>       &space,
                                    const Vector<double> &coefficients) const
  {
    write_atomically(
      implementation->file("coefficients.svg"), [&](std::ostream &stream) {
        internal::draw_wavelet_coefficients(space, coefficients, stream);
      });
  }
} // namespace dealii::Wavelets
