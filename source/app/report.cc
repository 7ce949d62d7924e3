#include <dealii_wavelets/io/coupled_problem.h>

#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/adaptive_report.h"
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

    /**
     * The von Mises stress alone, which is what the picture of elasticity
     * shows.
     */
    template <int dim>
    class VonMisesStress : public DataPostprocessorScalar<dim>
    {
    public:
      explicit VonMisesStress(const LinearElasticity<dim> &elasticity)
        : DataPostprocessorScalar<dim>("von_mises",
                                       elasticity.get_needed_update_flags())
        , elasticity(elasticity)
      {}

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &inputs,
                            std::vector<Vector<double>> &outputs) const override
      {
        std::vector<Vector<double>> all(
          outputs.size(), Vector<double>(elasticity.get_names().size()));
        elasticity.evaluate_vector_field(inputs, all);
        for (std::size_t q = 0; q < all.size(); ++q)
          outputs[q][0] = all[q][all[q].size() - 1];
      }

    private:
      const LinearElasticity<dim> &elasticity;
    };

    template <int dim>
    std::vector<OutputField<dim>>
    fields_of(const CoupledFunction<dim>  &function,
              const LinearElasticity<dim> *elasticity)
    {
      if (elasticity == nullptr)
        return {{&function, "solution"}};
      return {{&function, "displacement"}, {&function, "", elasticity}};
    }

    /** The components at a point, and after them the stresses. Collective. */
    template <int dim>
    std::vector<double>
    probe_coupling(const CoupledFunction<dim>  &function,
                   const LinearElasticity<dim> *elasticity,
                   const Point<dim>            &point)
    {
      const auto state =
        function.evaluate_together(point, elasticity != nullptr);
      std::vector<double> values = state.values;
      if (elasticity != nullptr)
        {
          const SymmetricTensor<2, dim> stress = elasticity->stress(state);
          for (unsigned int k = 0; k < stress.n_independent_components; ++k)
            values.push_back(stress.access_raw_entry(k));
        }
      return values;
    }

    template <int dim, typename VectorType>
    void
    end_coupled_cycle(ReportWriter                &writer,
                      Cycle                       &cycle,
                      const MortarCoupling<dim>   &coupling,
                      const VectorType            &coefficients,
                      const Function<dim>         *exact_solution,
                      const LinearElasticity<dim> *elasticity = nullptr)
    {
      const CoupledFunction<dim> function(coupling, coefficients);
      if (exact_solution != nullptr)
        cycle.set_errors(function.compute_errors(*exact_solution));
      cycle.errors["jump"]  = function.max_jump();
      const auto interfaces = coupling.get_interfaces();
      cycle.set_interfaces(interfaces);

      writer.end_cycle(
        [&](const Parameter &probe) {
          return probe_coupling(function, elasticity, probe.as_point<dim>());
        },
        [&] {
          auto fields = fields_of(function, elasticity);
          if (writer.writes_fields())
            writer.write_patches(sample_fields(fields, 30), names_of(fields));
          std::optional<VonMisesStress<dim>> von_mises;
          if (elasticity != nullptr)
            fields = {{&function, "", &von_mises.emplace(*elasticity)}};
          const std::string title = von_mises ? "Von Mises stress" : "Solution";
          if constexpr (dim == 2)
            writer.draw(sample_fields(fields, 8),
                        title,
                        outlines_of(function.state),
                        interfaces);
          else
            writer.draw(sample_fields(fields, 5), title, interfaces);
          write_adaptive_spaces(writer, function);
        });
    }
  } // namespace

  Report::Report(Program &program, std::ostream &out)
    : writer(std::make_unique<ReportWriter>(program, out))
  {}

  Report::~Report() = default;

  void
  Report::set_estimate(const double estimate, const double tolerance)
  {
    writer->set_estimate(estimate, tolerance);
  }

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
    end_coupled_cycle(
      *writer,
      writer->begin_cycle(CouplingState<dim>::of(coupling)->n_active_dofs(),
                          result.statistics),
      coupling,
      result.coefficients,
      exact_solution);
  }

  template <int dim>
  void
  Report::add_cycle(const MortarCoupling<dim>       &coupling,
                    const Result<DistributedVector> &result,
                    const ProblemData<dim>          &data)
  {
    end_coupled_cycle(
      *writer,
      writer->begin_cycle(CouplingState<dim>::of(coupling)->n_active_dofs(),
                          result.statistics),
      coupling,
      result.coefficients,
      data.exact_solution.get(),
      data.elasticity ? &*data.elasticity : nullptr);
  }

  template <int dim>
  void
  Report::add_cycle(const MortarCoupling<dim>    &coupling,
                    const std::vector<Eigenpair> &eigenpairs,
                    const ProblemData<dim>       &data)
  {
    Cycle &cycle =
      writer->begin_cycle(CouplingState<dim>::of(coupling)->n_active_dofs(),
                          eigenpairs);
    end_coupled_cycle(*writer,
                      cycle,
                      coupling,
                      eigenpairs.back().function,
                      data.exact_solution.get(),
                      data.elasticity ? &*data.elasticity : nullptr);
  }

  template <int dim>
  void
  Report::add_step(const MortarCoupling<dim>       &coupling,
                   const Result<DistributedVector> &result,
                   const ProblemData<dim>          &data,
                   const double                     time,
                   const unsigned int               n_steps)
  {
    if (const auto name =
          writer->count_step(result.statistics, time, n_steps, "solution"))
      {
        const CoupledFunction<dim> function(coupling, result.coefficients);
        const auto                 fields =
          fields_of(function, data.elasticity ? &*data.elasticity : nullptr);
        writer->write_frame(*name, sample_fields(fields, 30), names_of(fields));
      }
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

#define INSTANTIATE(dim)                                             \
  template void Report::check(const MortarCoupling<dim> &) const;    \
  template void Report::add_cycle(const MortarCoupling<dim> &,       \
                                  const Result<DistributedVector> &, \
                                  const ProblemData<dim> &);         \
  template void Report::add_cycle(const MortarCoupling<dim> &,       \
                                  const std::vector<Eigenpair> &,    \
                                  const ProblemData<dim> &);         \
  template void Report::add_step(const MortarCoupling<dim> &,        \
                                 const Result<DistributedVector> &,  \
                                 const ProblemData<dim> &,           \
                                 double,                             \
                                 unsigned int)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE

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
