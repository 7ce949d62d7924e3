#include <dealii_wavelets/io/report.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/report_writer.h"
#include "bem/boundary_matrices.h"
#include "bem/curve_shape.h"
#include "mortar/side_discretisation.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    Outlines
    outlines_of(const CouplingState<2> &state)
    {
      Outlines outlines;
      if (!state.subdomains.empty())
        for (const Side &side :
             SideDiscretisation::of(state.get_discretisation()).layout->sides)
          {
            outlines.push_back({side.position(0)});
            for (const auto &segment : side.segments)
              outlines.back().push_back(segment.points[1]);
          }
      return outlines;
    }
  } // namespace

  Report::Report(Program &program, std::ostream &out)
    : writer(std::make_unique<ReportWriter>(program, out))
  {}

  Report::~Report() = default;

  template <int dim>
  void
  Report::check(const MortarCoupling<dim> &coupling) const
  {
    CouplingState<dim>::of(coupling)->get_discretisation();
    writer->check(
      [&](const Parameter &probe) {
        return coupling.contains(probe.as_point<dim>());
      },
      "This probe is outside the domain. Move it inside.");
  }

  void
  Report::check(const ExteriorCoupling<2> &coupling) const
  {
    writer->check(
      [&](const Parameter &probe) {
        return coupling.contains(probe.as_point<2>());
      },
      "This probe is outside the domain, in an obstacle. Move it out of that.");
  }

  template <int dim, typename VectorType>
  void
  Report::add_cycle(const MortarCoupling<dim> &coupling,
                    const Result<VectorType>  &result,
                    const Function<dim>       *exact_solution)
  {
    Cycle &cycle = writer->begin_cycle(coupling.n_dofs(), result.statistics);
    const CoupledFunction<dim> function(coupling, result.coefficients);
    if (exact_solution != nullptr)
      cycle.set_errors(function.compute_errors(*exact_solution));
    cycle.errors["jump"]  = function.max_jump();
    const auto interfaces = coupling.get_interfaces();
    cycle.set_interfaces(interfaces);

    const auto sample = [&](const unsigned int level) {
      return sample_fields<dim>({{&function, "solution"}}, level);
    };
    writer->end_cycle(
      [&](const Parameter &probe) {
        return std::vector{
          point_value(coupling, result.coefficients, probe.as_point<dim>())};
      },
      [&] {
        if constexpr (dim == 2)
          writer->write_field(sample, outlines_of(function.state), interfaces);
        else
          writer->write_solid(sample, interfaces);
      });
  }

  template <typename VectorType>
  void
  Report::add_cycle(const ExteriorCoupling<2>        &coupling,
                    const ExteriorResult<VectorType> &result,
                    const Function<2>                *exact_solution)
  {
    const MortarCoupling<2> &interior = coupling.get_interior();
    const BoundarySpace     &space    = result.outside.get_space();
    Cycle &cycle = writer->begin_cycle(interior.n_dofs() + space.n_dofs(),
                                       result.statistics);
    if (exact_solution != nullptr)
      {
        const BoundaryErrors errors =
          compute_errors(result.outside, *exact_solution);
        cycle.set_errors(
          interior.n_dofs() > 0 ?
            compute_errors(interior, result.inside, *exact_solution) :
            errors.function);
        // Differences of a constant leave rounding errors.
        cycle.errors["flux"] =
          errors.flux / (errors.exact_flux > 1e-9 * errors.function.exact.max ?
                           errors.exact_flux :
                           1);
      }
    cycle.errors["jump"] =
      interior.n_dofs() > 0 ? interior.max_jump(result.inside) : 0;
    std::tie(cycle.entries_per_row["V"], cycle.entries_per_row["K"]) =
      coupling.get_operators().entries_per_row();
    cycle.values["value_at_infinity"] = result.outside.value_at_infinity();
    const auto interfaces = interior.n_dofs() > 0 ? interior.get_interfaces() :
                                                    std::vector<Interface<2>>();
    cycle.set_interfaces(interfaces);

    writer->end_cycle(
      [&](const Parameter &probe) {
        return std::vector{point_value(
          coupling, result.inside, result.outside, probe.as_point<2>())};
      },
      [&] {
        const auto state    = CouplingState<2>::of(interior);
        Outlines   outlines = outlines_of(*state);
        for (const Curve &curve : space.get_curves())
          {
            const auto &vertices = CurveShape::of(curve).vertices;
            std::transform(vertices.begin(),
                           vertices.end(),
                           std::back_inserter(outlines.emplace_back()),
                           to_point);
          }
        std::optional<CoupledFunction<2>> inside;
        if (!state->subdomains.empty())
          inside.emplace(interior, result.inside);
        const Patches outside = writer->communicator().rank == 0 ?
                                  sample_exterior(result.outside) :
                                  Patches();
        writer->write_field(
          [&](const unsigned int level) {
            return inside ? sample_fields<2>({{&*inside, "solution"}},
                                             level,
                                             outside) :
                            outside;
          },
          outlines,
          interfaces);

        const BoundaryMatrices &matrices =
          *BoundaryMatrices::of(coupling.get_operators());
        Vector<double> diagonal = matrices.positive_diagonal();
        diagonal *= 2 * numbers::PI;
        writer->write("matrix.svg", [&](std::ostream &stream) {
          draw_matrix(matrices.kernel.real, diagonal, stream);
        });
      });
  }

  void
  Report::draw_wavelet_coefficients(const Space<2>       &space,
                                    const Vector<double> &coefficients) const
  {
    writer->write("coefficients.svg", [&](std::ostream &stream) {
      internal::draw_wavelet_coefficients(space, coefficients, stream);
    });
  }

  template void
  Report::check(const MortarCoupling<2> &) const;
  template void
  Report::check(const MortarCoupling<3> &) const;

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(VectorType)                                       \
  template void Report::add_cycle(const MortarCoupling<2> &,          \
                                  const Result<VectorType> &,         \
                                  const Function<2> *);               \
  template void Report::add_cycle(const MortarCoupling<3> &,          \
                                  const Result<VectorType> &,         \
                                  const Function<3> *);               \
  template void Report::add_cycle(const ExteriorCoupling<2> &,        \
                                  const ExteriorResult<VectorType> &, \
                                  const Function<2> *)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(Vector<double>);
  INSTANTIATE(DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
