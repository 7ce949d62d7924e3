#include <boost/algorithm/string/replace.hpp>

#include "io/canvas.h"
#include "io/files.h"
#include "io/report_writer.h"
#include "io/slice.h"

namespace dealii::Wavelets::internal
{
  ReportWriter::ReportWriter(Program &program, std::ostream &out)
    : program(program)
    , out(out)
    , directory(program,
                "Output/Directory",
                "output",
                "Where the results go. A relative path starts at the working "
                "directory.")
    , write_fields(program,
                   "Output/Write fields",
                   "true",
                   "Whether to write solution.vtu for ParaView.")
    , probes(program,
             "Output/Probe points",
             "",
             "Points at which to report the solution, separated by ';'.")
  {}

  ReportWriter::~ReportWriter()
  {
    std::error_code ignored;
    for (const auto &path : pending)
      std::filesystem::remove(path.string() + ".part", ignored);
  }

  void
  ReportWriter::write_aside(const std::string                         &name,
                            const std::function<void(std::ostream &)> &content)
  {
    write(name + ".part", content);
    if (communicator().rank == 0)
      pending.push_back(file(name));
  }

  std::filesystem::path
  ReportWriter::file(const std::string &name) const
  {
    return std::filesystem::path(directory.text()) / name;
  }

  void
  ReportWriter::write(const std::string                         &name,
                      const std::function<void(std::ostream &)> &content) const
  {
    communicator().together([&] {
      if (communicator().rank == 0)
        write_atomically(file(name), content);
    });
  }

  void
  ReportWriter::write_pieces(
    const std::string                         &name,
    const std::function<void(std::ostream &)> &piece,
    const std::function<void(const std::vector<std::string> &, std::ostream &)>
      &index) const
  {
    const Communicator processes = communicator();
    if (processes.is_serial())
      return write(name + ".vtu", piece);

    // No piece replaces an earlier one until all have been written.
    std::vector<std::string> names;
    for (unsigned int rank = 0; rank < processes.size; ++rank)
      names.push_back(name + "." + std::to_string(rank) + ".vtu");
    const std::filesystem::path aside = file(names[processes.rank] + ".part");
    try
      {
        processes.together([&] { write_atomically(aside, piece); });
      }
    catch (...)
      {
        std::error_code ignored;
        std::filesystem::remove(aside, ignored);
        throw;
      }
    std::filesystem::rename(aside, file(names[processes.rank]));
    write(name + ".pvtu", [&](std::ostream &stream) { index(names, stream); });
  }

  void
  ReportWriter::check(const std::function<bool(const Parameter &)> &contains,
                      const std::string &otherwise) const
  {
    write_fields.as_bool();
    for (const Parameter &probe : probes.split(';'))
      AssertThrow(contains(probe), probe.invalid(otherwise));

    communicator().together([&] {
      std::error_code error;
      std::filesystem::create_directories(file(".").parent_path(), error);
      std::string trial = file(".trial-XXXXXX");
      AssertThrow(mkdtemp(trial.data()) != nullptr,
                  directory.invalid(
                    "This directory cannot be written: " +
                    (error ? error :
                             std::error_code(errno, std::generic_category()))
                      .message() +
                    ". Choose another."));
      std::filesystem::remove(trial);
    });
  }

  Cycle &
  ReportWriter::begin_cycle(const std::size_t       n_unknowns,
                            const SolverStatistics &statistics)
  {
    if (cycles.empty())
      stopwatch.mark = program.start_time();
    Cycle &cycle     = cycles.emplace_back();
    cycle.unknowns   = n_unknowns;
    cycle.iterations = statistics.iterations;
    cycle.seconds    = {{"setup",
                         stopwatch.lap() - statistics.load_seconds -
                           statistics.solve_seconds},
                        {"load", statistics.load_seconds},
                        {"solve", statistics.solve_seconds}};
    return cycle;
  }

  void
  ReportWriter::end_cycle(
    const std::function<std::vector<double>(const Parameter &)> &probe,
    const std::function<void()>                                 &draw)
  {
    Cycle     &cycle  = cycles.back();
    const auto points = probes.split(';');
    for (const Parameter &point : points)
      cycle.probes.push_back(probe(point));
    const bool prints = communicator().rank == 0;
    if (prints)
      print_table_row(cycles, out);

    const bool is_last = cycles.size() == program.n_cycles();
    if (is_last)
      {
        for (const auto &path : pending)
          std::filesystem::rename(path.string() + ".part", path);
        pending.clear();
        draw();
        write_convergence();
      }
    cycle.seconds["output"] = stopwatch.lap();
    if (!is_last)
      return;

    write("summary.json",
          [&](std::ostream &stream) { write_summary(cycles, stream); });
    if (!prints)
      return;
    for (std::size_t i = 0; i < points.size(); ++i)
      {
        out << "at (" << points[i].text() << "):";
        for (const double value : cycle.probes[i])
          out << ' ' << value;
        out << '\n';
      }
    for (const auto &[key, value] : cycle.values)
      out << boost::replace_all_copy(key, "_", " ") << " = " << value << '\n';
    for (std::size_t i = 0; i < cycle.eigenvalues.size(); ++i)
      out << "eigenvalue " << i + 1 << " = " << cycle.eigenvalues[i] << '\n';
    out << "The results are in "
        << std::filesystem::weakly_canonical(
             std::filesystem::absolute(file(".")))
             .string()
        << std::endl;
  }

  void
  ReportWriter::write_field(const std::function<Patches(unsigned int)> &sample,
                            const Outlines &outlines) const
  {
    if (write_fields.as_bool())
      write_pieces(
        "solution",
        [&](std::ostream &stream) { write_vtu(sample(30), stream); },
        write_pvtu);
    const FieldImage image(sample(8), communicator());
    write("solution.svg",
          [&](std::ostream &stream) { draw_field(image, outlines, stream); });
  }

  void
  ReportWriter::write_solid(
    const std::function<FieldPatches<3>(unsigned int)> &sample) const
  {
    if (write_fields.as_bool())
      write_pieces(
        "solution",
        [&](std::ostream &stream) { write_vtu(sample(30), stream); },
        write_pvtu);
    const auto [z, slice] = slice_through_middle(sample(5), communicator());
    const FieldImage image(slice, communicator());
    write("solution.svg", [&, z = z](std::ostream &stream) {
      draw_field(image, {}, stream, "Solution at z = " + Canvas::label(z));
    });
  }

  void
  ReportWriter::write_convergence() const
  {
    std::vector<double>                        unknowns;
    std::map<std::string, std::vector<double>> curves;
    for (const Cycle &cycle : cycles)
      {
        unknowns.push_back(static_cast<double>(cycle.unknowns));
        for (const auto &[key, title] :
             {std::pair("l2", "relative L2 error"),
              {"h1", "relative H1 error"},
              {"energy", "relative energy error"},
              {"max", "relative max error"},
              {"flux", "relative flux error"},
              {"pressure", "relative pressure error"}})
          if (cycle.errors.count(key) > 0)
            curves[title].push_back(cycle.errors.at(key));
        if (cycle.errors.count("l2") == 0)
          curves["iterations"].push_back(std::max(cycle.iterations, 1U));
      }
    write("convergence.svg", [&](std::ostream &stream) {
      draw_convergence(unknowns, curves, stream);
    });
  }
} // namespace dealii::Wavelets::internal
