#include <dealii_wavelets/io/report.h>

#include "app/report_writer.h"
#include "app/unfitted_fields.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    void
    draw_unfitted(const ReportWriter   &writer,
                  const CutGrid<1>     &cells,
                  const Vector<double> &array)
    {
      if (writer.writes_fields())
        writer.write("solution.vtu", [&](std::ostream &stream) {
          write_graph_as_vtu(sample_unfitted(cells, array, 30), stream);
        });
      writer.write("solution.svg", [&](std::ostream &stream) {
        draw_graph(sample_unfitted(cells, array, 10), stream);
      });
    }

    void
    draw_unfitted(const ReportWriter   &writer,
                  const CutGrid<2>     &cells,
                  const Vector<double> &array)
    {
      const auto [picture, outlines] = sample_unfitted(cells, array, 8);
      const bool is_whole =
        std::max(cells.grid.levels()[0], cells.grid.levels()[1]) <= 8;
      writer.write_field(
        [&, &picture = picture](const unsigned int level) {
          return is_whole || level <= 8 ?
                   picture :
                   sample_unfitted(cells, array, level).first;
        },
        outlines);
    }

    template <int dim>
    void
    end_unfitted_cycle(ReportWriter             &writer,
                       Cycle                    &cycle,
                       const UnfittedSpace<dim> &space,
                       const Vector<double>     &solution,
                       const Function<dim>      *exact_solution)
    {
      if (exact_solution != nullptr)
        cycle.set_errors(compute_errors(space, solution, *exact_solution));
      writer.end_cycle(
        [&](const Parameter &probe) {
          return std::vector{
            point_value(space, solution, probe.as_point<dim>())};
        },
        [&] {
          Vector<double> array;
          CutGrid<dim>::of(space)->expand(solution, array);
          draw_unfitted(writer, *CutGrid<dim>::of(space), array);
        });
    }
  } // namespace

  template <int dim>
  void
  Report::check(const UnfittedSpace<dim> &space) const
  {
    writer->check(
      [&](const Parameter &probe) {
        return CutGrid<dim>::of(space)->contains(probe.as_point<dim>());
      },
      "This probe is outside the domain. Move it inside.");
  }

  template <int dim>
  void
  Report::add_cycle(const UnfittedSpace<dim> &space,
                    const Result<>           &result,
                    const Function<dim>      *exact_solution)
  {
    end_unfitted_cycle(*writer,
                       writer->begin_cycle(space.n_dofs(), result.statistics),
                       space,
                       result.coefficients,
                       exact_solution);
  }

  template <int dim>
  void
  Report::add_cycle(const UnfittedSpace<dim>     &space,
                    const std::vector<Eigenpair> &eigenpairs,
                    const Function<dim>          *exact_solution)
  {
    writer->notes().ignore({"Solver/Tolerance", "Solver/Maximum iterations"},
                           "eigenvalues are computed");
    Cycle &cycle = writer->begin_cycle(space.n_dofs(), eigenpairs);
    end_unfitted_cycle(
      *writer, cycle, space, eigenpairs.back().function, exact_solution);
  }

#define INSTANTIATE_UNFITTED_REPORT(dim)                          \
  template void Report::check(const UnfittedSpace<dim> &) const;  \
  template void Report::add_cycle(const UnfittedSpace<dim> &,     \
                                  const Result<> &,               \
                                  const Function<dim> *);         \
  template void Report::add_cycle(const UnfittedSpace<dim> &,     \
                                  const std::vector<Eigenpair> &, \
                                  const Function<dim> *)
  INSTANTIATE_UNFITTED_REPORT(1);
  INSTANTIATE_UNFITTED_REPORT(2);
#undef INSTANTIATE_UNFITTED_REPORT
} // namespace dealii::Wavelets
