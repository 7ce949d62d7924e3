#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/adaptive_report.h"
#include "app/coupled_report.h"
#include "app/slice.h"
#include "bem/curve_shape.h"
#include "bem/laplace_matrices.h"
#include "io/exterior_fields.h"
#include "surfaces/surface_mesh.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The first `n` components of a solution, as scalars. */
    template <int dim>
    class SolutionParts : public DataPostprocessor<dim>
    {
    public:
      explicit SolutionParts(const unsigned int n)
        : n(n)
      {}

      void
      evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &inputs,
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

    /** Append the first components on any subdomains to some patches. */
    template <int dim>
    FieldPatches<dim>
    with_inside(const std::optional<CoupledFunction<dim>> &inside,
                const bool                                 has_waves,
                const unsigned int                         n_parts,
                const unsigned int                         level,
                FieldPatches<dim>                          patches = {})
    {
      if (!inside)
        return patches;
      const SolutionParts<dim> parts(n_parts);
      return sample_fields<dim>(
        {{&*inside, "solution", has_waves ? &parts : nullptr}},
        level,
        std::move(patches));
    }

    void
    draw_with_exterior(const ReportWriter                      &writer,
                       const ExteriorCoupling<2>               &coupling,
                       const std::optional<CoupledFunction<2>> &inside,
                       const ExteriorSolution                  &outside,
                       const std::vector<Interface<2>>         &interfaces)
    {
      const bool has_waves = outside.n_components == 2;
      Outlines   outlines  = inside ? outlines_of(inside->state) : Outlines();
      for (const Curve &curve : outside.get_space().get_curves())
        {
          const auto &vertices = CurveShape::of(curve).vertices;
          std::transform(vertices.begin(),
                         vertices.end(),
                         std::back_inserter(outlines.emplace_back()),
                         to_point);
        }
      writer.draw(
        with_inside(inside,
                    has_waves,
                    1,
                    8,
                    sample_exterior(outside, 1, writer.communicator())),
        has_waves ? "Real part" : "Solution",
        outlines,
        interfaces);

      const LaplaceMatrices &matrices =
        BoundaryMatrices::of<CurveMatrices>(coupling.get_operators())
          ->laplace();
      Vector<double> diagonal = matrices.positive_diagonal();
      diagonal *= 2 * numbers::PI;
      writer.write("matrix.svg", [&](std::ostream &stream) {
        draw_matrix(matrices.kernel.real, diagonal, stream);
      });
    }

    void
    draw_with_exterior(const ReportWriter &writer,
                       const ExteriorCoupling<3> &,
                       const std::optional<CoupledFunction<3>> &inside,
                       const SurfaceSolution                   &outside,
                       const std::vector<Interface<3>> &)
    {
      const bool has_waves = outside.n_components == 2;
      const auto [z, cut] =
        inside ? slice_through_middle(with_inside(inside, has_waves, 1, 5),
                                      writer.communicator()) :
                 std::pair(SurfaceMesh::of(outside.get_space()).box.center()[2],
                           Patches());
      Patches patches = sample_plane(outside, 1, 2, z, writer.communicator());
      patches.insert(patches.end(), cut.begin(), cut.end());
      writer.draw(patches,
                  sentence(has_waves ? "Real part" : "Solution", " at z = ", z),
                  {});
    }

    template <int dim>
    void
    write_with_exterior(const ReportWriter                             &writer,
                        const std::optional<CoupledFunction<dim>>      &inside,
                        const typename ExteriorCoupling<dim>::Solution &outside)
    {
      const unsigned int n     = outside.n_components;
      FieldNames         names = scalar_field_names;
      if (n == 2)
        names.insert(names.begin() + 1, {"imaginary_part", 1});
      writer.write_patches(
        with_inside(inside,
                    n == 2,
                    n,
                    30,
                    sample_exterior(outside, n, writer.communicator())),
        names);
      if constexpr (dim == 3)
        {
          names.back() = {"flux", 1};
          if (n == 2)
            names.emplace_back("imaginary_flux", 1);
          names.emplace_back("surface", 1);
          writer.write_patches(sample_surfaces(outside, writer.communicator()),
                               names,
                               "surface.vtu");
        }
    }

    template <int dim>
    void
    add_exterior_values(const typename ExteriorCoupling<dim>::Solution &outside,
                        const std::vector<Point<dim>> &directions,
                        Cycle                         &cycle)
    {
      auto &charges = cycle.lists["charges"];
      charges.resize(outside.charges().size());
      for (unsigned int part = 0; part < outside.n_components; ++part)
        {
          auto row = charges.begin();
          for (const double charge : outside.charges(part))
            (row++)->push_back(charge);
        }
      if (outside.n_components == 2)
        try
          {
            cycle.values["cross_section"] = outside.cross_section();
          }
        catch (const ExcInvalidInput &error)
          {
            cycle.notes.push_back(error.message());
          }
      else if constexpr (dim == 2)
        cycle.values["value_at_infinity"] = outside.value_at_infinity();
      for (const Point<dim> &direction : directions)
        {
          const std::complex<double> amplitude = outside.far_field(direction);
          cycle.lists["far_field"].push_back(
            {amplitude.real(), amplitude.imag()});
        }
    }
  } // namespace

  template <int dim>
  void
  check_output(const ReportWriter          &writer,
               const ExteriorCoupling<dim> &coupling)
  {
    writer.check(
      [&](const Parameter &probe) {
        return coupling.contains(probe.as_point<dim>());
      },
      "This probe is outside the domain, in an obstacle. Move it out of that.");
  }

  template <int dim, typename VectorType>
  void
  end_cycle_with_exterior(
    ReportWriter                                   &writer,
    Cycle                                          &cycle,
    const ExteriorCoupling<dim>                    &coupling,
    const VectorType                               &coefficients,
    const typename ExteriorCoupling<dim>::Solution &outside,
    const Function<dim>                            *exact_solution,
    const std::vector<Point<dim>>                  &directions)
  {
    std::optional<CoupledFunction<dim>> inside;
    std::vector<Interface<dim>>         interfaces;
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
            coupling, coefficients, outside, probe.as_point<dim>(), part);
        return values;
      },
      [&] {
        if (writer.writes_fields())
          write_with_exterior(writer, inside, outside);
        draw_with_exterior(writer, coupling, inside, outside, interfaces);
        if (inside)
          write_adaptive_spaces(writer, *inside);
      });
  }

  template void
  check_output(const ReportWriter &, const ExteriorCoupling<2> &);
  template void
  check_output(const ReportWriter &, const ExteriorCoupling<3> &);
  template decltype(end_cycle_with_exterior<2, Vector<double>>)
    end_cycle_with_exterior<2, Vector<double>>;
  template decltype(end_cycle_with_exterior<2, DistributedVector>)
    end_cycle_with_exterior<2, DistributedVector>;
  template decltype(end_cycle_with_exterior<3, DistributedVector>)
    end_cycle_with_exterior<3, DistributedVector>;
} // namespace dealii::Wavelets::internal
