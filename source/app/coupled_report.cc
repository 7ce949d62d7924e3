#include "app/adaptive_report.h"
#include "app/coupled_report.h"
#include "mortar/side_discretisation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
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

  } // namespace

  template <int dim>
  void
  check_output(const ReportWriter &writer, const MortarCoupling<dim> &coupling)
  {
    CouplingState<dim>::of(coupling)->get_discretisation();
    writer.check(
      [&](const Parameter &probe) {
        return coupling.contains(probe.as_point<dim>());
      },
      "This probe is outside the domain. Move it inside.");
  }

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

  template <int dim>
  void
  end_coupled_cycle(ReportWriter                      &writer,
                    Cycle                             &cycle,
                    const CoupledFunction<dim>        &function,
                    const std::vector<Interface<dim>> &interfaces,
                    const Function<dim>               *exact_solution,
                    const LinearElasticity<dim>       *elasticity)
  {
    if (exact_solution != nullptr)
      cycle.set_errors(function.compute_errors(*exact_solution));
    cycle.errors["jump"] = function.max_jump();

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

  template void
  check_output(const ReportWriter &, const MortarCoupling<2> &);
  template void
  check_output(const ReportWriter &, const MortarCoupling<3> &);
  template decltype(end_coupled_cycle<2>) end_coupled_cycle<2>;
  template decltype(end_coupled_cycle<3>) end_coupled_cycle<3>;
} // namespace dealii::Wavelets::internal
