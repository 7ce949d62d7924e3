#include <deal.II/base/data_out_base.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/format.hpp>

#include "app/canvas.h"
#include "app/report_writer.h"
#include "app/slice.h"
#include "io/files.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** In 3D, these are the cuts at the height z. */
    template <int dim>
    InterfaceLines
    lines_of(const std::vector<Interface<dim>> &interfaces,
             [[maybe_unused]] const double      z)
    {
      InterfaceLines result;
      for (const Interface<dim> &interface : interfaces)
        for (const std::vector<Point<dim>> &piece : interface.pieces)
          {
            std::vector<Point<2>> line;
            if constexpr (dim == 2)
              line = piece;
            else
              for (std::size_t v = 0; v < piece.size(); ++v)
                if (const Point<3> &a = piece[v],
                    &b                = piece[(v + 1) % piece.size()];
                    (a[2] <= z) != (b[2] <= z))
                  {
                    const Point<3> cut =
                      a + (z - a[2]) / (b[2] - a[2]) * (b - a);
                    line.emplace_back(cut[0], cut[1]);
                  }
            if (!line.empty())
              (interface.kind == Interface<dim>::Kind::coupled ?
                 result.coupled :
                 result.open)
                .push_back(line);
          }
      return result;
    }
  } // namespace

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

  void
  ReportWriter::show_progress(const std::string &line)
  {
    silent_seconds += silence.lap();
    if (silent_seconds < 5)
      return;
    silent_seconds = 0;
    if (communicator().rank == 0)
      out << line << std::endl;
  }

  std::optional<std::string>
  ReportWriter::count_step(const SolverStatistics &statistics,
                           const double            time,
                           const unsigned int      n_steps,
                           const std::string      &stem)
  {
    totals.iterations = std::max(totals.iterations, statistics.iterations);
    totals.newton_steps =
      std::max(totals.newton_steps, statistics.newton_steps);
    totals.load_seconds += statistics.load_seconds;
    totals.solve_seconds += statistics.solve_seconds;
    if (totals.notes.empty())
      totals.notes = statistics.notes;
    const std::size_t step = ++n_steps_taken;
    if (!is_last(cycles.size() + 1))
      return std::nullopt;

    const auto reaches_part = [&](const std::size_t n_parts) {
      return step * n_parts / n_steps > (step - 1) * n_parts / n_steps;
    };
    if (reaches_part(10) && communicator().rank == 0)
      out << boost::format("step %d of %d: t = %g, %d iterations") % step %
               n_steps % time % statistics.iterations
          << std::endl;
    if (!reaches_part(100) || !writes_fields())
      return std::nullopt;
    series_name = stem + ".pvd";
    return frames
      .emplace_back(
        time, (boost::format("%s-%03d.vtu") % stem % (frames.size() + 1)).str())
      .second;
  }

  Cycle &
  ReportWriter::begin_cycle(const std::size_t       n_unknowns,
                            const SolverStatistics &last)
  {
    const SolverStatistics statistics =
      std::exchange(n_steps_taken, 0) > 0 ? std::exchange(totals, {}) : last;
    if (cycles.empty())
      stopwatch.mark = program.start_time();
    Cycle &cycle     = cycles.emplace_back();
    cycle.unknowns   = n_unknowns;
    cycle.iterations = statistics.iterations;
    if (statistics.newton_steps > 0)
      cycle.values["newton_steps"] = statistics.newton_steps;
    if (estimate)
      cycle.values["estimate"] = estimate->first;
    cycle.notes = notes().list();
    cycle.notes.insert(cycle.notes.end(),
                       statistics.notes.begin(),
                       statistics.notes.end());
    cycle.seconds = {{"setup",
                      stopwatch.lap() - statistics.load_seconds -
                        statistics.solve_seconds},
                     {"load", statistics.load_seconds},
                     {"solve", statistics.solve_seconds}};
    return cycle;
  }

  Cycle &
  ReportWriter::begin_cycle(const std::size_t             n_unknowns,
                            const std::vector<Eigenpair> &eigenpairs)
  {
    AssertThrow(!eigenpairs.empty(),
                ExcInvalidInput(
                  "There are no eigenvalues to report. Give at least one."));
    notes().ignore({"Problem/Right hand side",
                    "Problem/Dirichlet values",
                    "Problem/Neumann values",
                    "Problem/Robin values",
                    "Problem/Mean value",
                    "Supports/Values",
                    "Loads/Tractions",
                    "Loads/Pressures",
                    "Loads/Point loads"},
                   "eigenvalues are computed");
    Cycle &cycle = begin_cycle(n_unknowns, SolverStatistics());
    for (const Eigenpair &pair : eigenpairs)
      cycle.eigenvalues.push_back(pair.value);
    return cycle;
  }

  void
  ReportWriter::end_cycle(
    const std::function<std::vector<double>(const Parameter &)> &probe,
    const std::function<void()>                                 &write_results)
  {
    Cycle     &cycle  = cycles.back();
    const auto points = probes.split(';');
    for (const Parameter &point : points)
      cycle.probes.push_back(probe(point));
    const bool prints = communicator().rank == 0;
    if (prints)
      print_table_row(cycles, out);

    const bool ends = is_last(cycles.size());
    if (ends)
      {
        communicator().together([&] {
          for (PendingFile &aside : pending)
            aside.commit();
        });
        pending.clear();
        if (!frames.empty())
          write(series_name, [&](std::ostream &stream) {
            DataOutBase::write_pvd_record(stream, frames);
          });
        write_results();
        write_convergence();
      }
    cycle.seconds["output"] = stopwatch.lap();
    if (!ends)
      return;

    write("summary.json",
          [&](std::ostream &stream) { write_summary(cycles, stream); });
    if (!prints)
      return;
    print_interfaces(cycle, out);
    for (std::size_t i = 0; i < points.size(); ++i)
      {
        out << "at (" << points[i].text() << "):";
        for (const double value : cycle.probes[i])
          out << ' ' << value;
        out << '\n';
      }
    for (const auto &[key, value] : cycle.values)
      out << boost::replace_all_copy(key, "_", " ") << " = " << value << '\n';
    for (const auto &[key, list] : cycle.lists)
      {
        out << boost::replace_all_copy(key, "_", " ") << " =";
        for (const std::vector<double> &parts : list)
          {
            out << (&parts == list.data() ? " " : ", ") << parts[0];
            if (parts.size() > 1)
              out << "; " << parts[1];
          }
        out << '\n';
      }
    for (std::size_t i = 0; i < cycle.eigenvalues.size(); ++i)
      out << "eigenvalue " << i + 1 << " = " << cycle.eigenvalues[i] << '\n';
    for (const std::string &note : cycle.notes)
      out << "Note: " << note << '\n';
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
      write_patches(sample(30), scalar_field_names);
    draw(sample(8), "Solution", outlines);
  }

  void
  ReportWriter::draw(const Patches                   &patches,
                     const std::string               &title,
                     const Outlines                  &outlines,
                     const std::vector<Interface<2>> &interfaces) const
  {
    const FieldImage image(patches, communicator());
    write("solution.svg", [&](std::ostream &stream) {
      draw_field(
        image, outlines, stream, title, "black", lines_of(interfaces, 0));
    });
  }

  void
  ReportWriter::draw(const FieldPatches<3>           &patches,
                     const std::string               &title,
                     const std::vector<Interface<3>> &interfaces,
                     const std::string               &name) const
  {
    const auto [z, slice] = slice_through_middle(patches, communicator());
    const FieldImage image(slice, communicator());
    write(name, [&, z = z](std::ostream &stream) {
      draw_field(image,
                 {},
                 stream,
                 title + " at z = " + Canvas::label(z),
                 "black",
                 lines_of(interfaces, z));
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
        if (estimate)
          curves["estimate"].push_back(cycle.values.at("estimate"));
        else if (cycle.errors.count("l2") == 0)
          curves["iterations"].push_back(std::max(cycle.iterations, 1U));
      }
    write("convergence.svg", [&](std::ostream &stream) {
      draw_convergence(unknowns, curves, stream);
    });
  }
} // namespace dealii::Wavelets::internal
