#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/adaptive_report.h"
#include "app/coupled_report.h"
#include "bem/curve_shape.h"
#include "bem/laplace_matrices.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The first `n` components of a solution, as scalars. */
    class SolutionParts : public DataPostprocessor<2>
    {
    public:
      explicit SolutionParts(const unsigned int n)
        : n(n)
      {}

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<2> &inputs,
                            std::vector<Vector<double>> &outputs) const override
      {
        for (std::size_t q = 0; q < outputs.size(); ++q)
          std::copy_n(inputs.solution_values[q].begin(), n, outputs[q].begin());
      }

      std::vector<std::string>
      get_names() const override
      {
        std::vector<std::string> names = {"solution", "imaginary_part"};
        names.resize(n);
        return names;
      }

      UpdateFlags
      get_needed_update_flags() const override
      {
        return update_values;
      }

    private:
      unsigned int n;
    };

    void
    write_with_exterior(const ReportWriter                      &writer,
                        const std::optional<CoupledFunction<2>> &inside,
                        const ExteriorSolution                  &outside,
                        const std::vector<Interface<2>>         &interfaces)
    {
      const bool has_waves = outside.n_components == 2;
      const auto sample    = [&](const unsigned int n_parts,
                              const unsigned int level) {
        const SolutionParts parts(n_parts);
        Patches             patches =
          sample_exterior(outside, n_parts, writer.communicator());
        return inside ?
                    sample_fields<2>(
                   {{&*inside, "solution", has_waves ? &parts : nullptr}},
                   level,
                   std::move(patches)) :
                    patches;
      };
      FieldNames names = scalar_field_names;
      if (has_waves)
        names.insert(names.begin() + 1, {"imaginary_part", 1});
      if (writer.writes_fields())
        writer.write_patches(sample(outside.n_components, 30), names);

      Outlines outlines = inside ? outlines_of(inside->state) : Outlines();
      for (const Curve &curve : outside.get_space().get_curves())
        {
          const auto &vertices = CurveShape::of(curve).vertices;
          std::transform(vertices.begin(),
                         vertices.end(),
                         std::back_inserter(outlines.emplace_back()),
                         to_point);
        }
      writer.draw(sample(1, 8),
                  has_waves ? "Real part" : "Solution",
                  outlines,
                  interfaces);
      if (inside)
        write_adaptive_spaces(writer, *inside);
    }

    void
    add_exterior_values(const ExteriorSolution      &outside,
                        const std::vector<Point<2>> &directions,
                        Cycle                       &cycle)
    {
      auto &charges = cycle.lists["charges"];
      charges.resize(outside.get_space().get_curves().size());
      for (unsigned int part = 0; part < outside.n_components; ++part)
        {
          auto row = charges.begin();
          for (const double charge : outside.charges(part))
            (row++)->push_back(charge);
        }
      if (outside.n_components == 1)
        cycle.values["value_at_infinity"] = outside.value_at_infinity();
      else
        cycle.values["cross_section"] = outside.cross_section();
      for (const Point<2> &direction : directions)
        {
          const std::complex<double> amplitude = outside.far_field(direction);
          cycle.lists["far_field"].push_back(
            {amplitude.real(), amplitude.imag()});
        }
    }
  } // namespace

  void
  check_output(const ReportWriter &writer, const ExteriorCoupling<2> &coupling)
  {
    writer.check(
      [&](const Parameter &probe) {
        return coupling.contains(probe.as_point<2>());
      },
      "This probe is outside the domain, in an obstacle. Move it out of that.");
  }

  template <typename VectorType>
  void
  end_cycle_with_exterior(ReportWriter                &writer,
                          Cycle                       &cycle,
                          const ExteriorCoupling<2>   &coupling,
                          const VectorType            &coefficients,
                          const ExteriorSolution      &outside,
                          const Function<2>           *exact_solution,
                          const std::vector<Point<2>> &directions)
  {
    std::optional<CoupledFunction<2>> inside;
    std::vector<Interface<2>>         interfaces;
    if (coupling.m() > 0)
      {
        inside.emplace(coupling.get_whole(), coefficients);
        interfaces = coupling.get_whole().get_interfaces();
      }
    cycle.unknowns += outside.get_flux().size();
    if (exact_solution != nullptr)
      {
        const BoundaryErrors errors = compute_errors(outside, *exact_solution);
        cycle.set_errors(inside ? inside->compute_errors(*exact_solution) :
                                  errors.function);
        // Differences of a constant leave rounding errors.
        cycle.errors["flux"] =
          errors.flux / (errors.exact_flux > 1e-9 * errors.function.exact.max ?
                           errors.exact_flux :
                           1);
      }
    cycle.errors["jump"] = inside ? inside->max_jump() : 0;
    std::tie(cycle.entries_per_row["V"], cycle.entries_per_row["K"]) =
      coupling.get_operators().entries_per_row();
    add_exterior_values(outside, directions, cycle);
    cycle.set_interfaces(interfaces);

    writer.end_cycle(
      [&](const Parameter &probe) {
        std::vector<double> values(outside.n_components);
        for (unsigned int part = 0; part < values.size(); ++part)
          values[part] = point_value(
            coupling, coefficients, outside, probe.as_point<2>(), part);
        return values;
      },
      [&] {
        write_with_exterior(writer, inside, outside, interfaces);
        const LaplaceMatrices &matrices =
          BoundaryMatrices::of(coupling.get_operators())->laplace();
        Vector<double> diagonal = matrices.positive_diagonal();
        diagonal *= 2 * numbers::PI;
        writer.write("matrix.svg", [&](std::ostream &stream) {
          draw_matrix(matrices.kernel.real, diagonal, stream);
        });
      });
  }

  template decltype(end_cycle_with_exterior<Vector<double>>)
    end_cycle_with_exterior<Vector<double>>;
  template decltype(end_cycle_with_exterior<DistributedVector>)
    end_cycle_with_exterior<DistributedVector>;
} // namespace dealii::Wavelets::internal
