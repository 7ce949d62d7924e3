#include <dealii_wavelets/io/flow.h>
#include <dealii_wavelets/space/tools.h>

#include "app/flow_fields.h"
#include "app/program_implementation.h"
#include "app/report_writer.h"
#include "base/checked_function.h"
#include "space/patch_quadrature.h"
#include "stokes/spline_pair.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** Relative, in L2, and without the means. */
    template <int dim>
    double
    pressure_error(const Space<dim>     &pressures,
                   const Vector<double> &pressure,
                   const Function<dim>  &exact_solution)
    {
      const CheckedFunction<dim> exact{&exact_solution, "Exact solution"};
      const BoxSplines<dim>      box =
        SplinePair<dim>(pressures, SplinePair<dim>::whole).pressure;
      const PatchQuadrature<dim> quadrature(box, box.orders[0] + 2);
      Vector<double>             load(box.size());
      quadrature.add_load({exact, dim}, load.data());
      const double mean = load.mean_value() * load.size() /
                          pressures.get_patch().get_box()->volume();
      const Errors errors =
        quadrature.compute_errors(pressure.data(),
                                  [&](const Point<dim> &point) {
                                    return exact(point, dim) - mean;
                                  });
      // What a constant leaves is a rounding error.
      return errors.exact.max > 1e-12 * std::abs(mean) ? errors.relative().l2 :
                                                         errors.absolute.l2;
    }
  } // namespace

  FlowReport::FlowReport(Program &program, std::ostream &out)
    : writer(std::make_unique<ReportWriter>(program, out))

  {}

  FlowReport::~FlowReport() = default;

  template <int dim>
  void
  FlowReport::check(const VelocitySpace<dim> &space) const
  {
    writer->check(
      [&](const Parameter &probe) {
        return space.get_pressure_space()
          .get_patch()
          .real_to_unit(probe.as_point<dim>())
          .has_value();
      },
      "This probe is outside the domain. Move it inside.");
  }

  template <int dim>
  void
  FlowReport::add_step(const VelocitySpace<dim> &space,
                       const StokesResult       &flow,
                       const double              time,
                       const unsigned int        n_steps)
  {
    if (const auto name =
          writer->count_step(flow.statistics, time, n_steps, "flow"))
      writer->write_frame(*name,
                          sample_flow(space, flow),
                          flow_field_names<dim>);
  }

  template <int dim>
  void
  FlowReport::add_cycle(const VelocitySpace<dim> &space,
                        const StokesResult       &flow,
                        const Function<dim>      *exact_solution)
  {
    const Space<dim> &pressures = space.get_pressure_space();
    if (!writer->has_steps())
      writer->notes().ignore({"Problem/Initial values",
                              "Time/Steps",
                              "Time/Scheme"},
                             "the flow is stationary");
    Cycle &cycle =
      writer->begin_cycle(space.n_dofs() + pressures.n_dofs(), flow.statistics);
    if (exact_solution != nullptr)
      {
        cycle.set_errors(compute_errors(space, flow.velocity, *exact_solution));
        if (exact_solution->n_components > dim)
          cycle.errors["pressure"] =
            pressure_error(pressures, flow.pressure, *exact_solution);
      }
    // B-splines sum to one, so this bounds the values.
    cycle.values["max_divergence"] =
      space.divergence(flow.velocity).linfty_norm();
    if constexpr (dim == 2)
      {
        const StreamFunction psi(space, flow.velocity);
        cycle.values["stream_function_minimum"] =
          psi.value(psi.find_minimum(*pressures.get_patch().get_box()));
      }

    writer->end_cycle(
      [&](const Parameter &probe) {
        const Point<dim>     point = probe.as_point<dim>();
        const Tensor<1, dim> velocity =
          point_value(space, flow.velocity, point);
        std::vector<double> values(
          dim + 1, point_value(pressures, flow.pressure, point));
        for (unsigned int c = 0; c < dim; ++c)
          values[c] = velocity[c];
        return values;
      },
      [&] {
        if (writer->writes_fields())
          writer->write_patches(sample_flow(space, flow),
                                flow_field_names<dim>);
        writer->write("solution.svg", [&](std::ostream &stream) {
          draw_flow(space, flow.velocity, stream);
        });
      });
  }

#define INSTANTIATE_FLOW_REPORT(dim)                                 \
  template void FlowReport::check(const VelocitySpace<dim> &) const; \
  template void FlowReport::add_step(const VelocitySpace<dim> &,     \
                                     const StokesResult &,           \
                                     double,                         \
                                     unsigned int);                  \
  template void FlowReport::add_cycle(const VelocitySpace<dim> &,    \
                                      const StokesResult &,          \
                                      const Function<dim> *)
  INSTANTIATE_FLOW_REPORT(2);
  INSTANTIATE_FLOW_REPORT(3);
#undef INSTANTIATE_FLOW_REPORT
} // namespace dealii::Wavelets
