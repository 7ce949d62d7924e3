#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/coupled_entries.h"
#include "problems/adaptive_loop.h"

namespace dealii::Wavelets
{
  CoupledProblem::Entries::Entries(Program      &program,
                                   std::ostream &out,
                                   const Domain  domain)
    : program(program)
    , material_ids(program,
                   "Wavelet subdomains/Material ids",
                   "0",
                   "The value of 'material' in expressions. One, or "
                   "one for each box, separated by ','.")
    , periodic_ids(program,
                   "Problem/Periodic boundary ids",
                   "",
                   "Pairs such as '1 : 2' of sides that are translates "
                   "of each other, separated by ','.")
    , eigenvalues(
        program,
        "Problem/Eigenvalues",
        "0",
        "If not 0, so many of the lowest eigenvalues are computed, with zero "
        "data, and the function of the last is the solution.")
    , is_adaptive(
        program,
        "Adaptivity/Enabled",
        "false",
        "Whether boxes and meshes are refined where the estimated error is "
        "largest. 'Levels' is where they start, and each step is a cycle.")
    , tolerance(program,
                "Adaptivity/Tolerance",
                "1e-3",
                "The estimated error to reach in the energy norm, "
                "relative to the solution.")
    , smallest_feature(
        program,
        "Adaptivity/Smallest feature",
        "0",
        "Sources and coefficients are searched for details this narrow. With 0 "
        "it is 1/1000 of the domain's diameter, or in 3D 1/200.")
    , max_unknowns(
        program,
        "Adaptivity/Max unknowns",
        "0",
        "If not 0, the run fails rather than solve for more unknowns.")
    , writer(program, out)
  {
    if (domain == open)
      exterior.emplace(program);
  }

  template <int dim>
  MortarCoupling<dim>
  CoupledProblem::Entries::make_coupling(const unsigned int cycle)
  {
    Sections::FiniteElementSubdomains::Needs needs{
      equation.named_ids(dim),
      equation.n_components(dim, has_waves()),
      !exterior};
    AssertThrow(!exterior || !equation.is_elastic(),
                ExcInvalidInput(
                  "'Problem/Equation' is 'elasticity', but the exterior is a "
                  "scalar potential or wave. Use 'diffusion'."));
    auto options = mortar.get_options<dim>();
    for (const Parameter &pair : periodic_ids.split(','))
      {
        const auto ids = pair.split(':');
        AssertThrow(ids.size() == 2,
                    pair.invalid(
                      "Write a pair as '1 : 2', with ',' between pairs."));
        const auto [first, second] =
          options.periodic_boundary_ids.emplace_back(ids[0].as_boundary_id(),
                                                     ids[1].as_boundary_id());
        needs.named_ids.insert({first, second});
      }

    const auto boxes_spaces = std::make_shared<const std::vector<Space<dim>>>(
      boxes.make_spaces<dim>(cycle, 100, needs.n_components, &material_ids));
    spaces = boxes_spaces;
    MortarCoupling<dim> coupling(options);
    meshes.add_for(needs,
                   cycle,
                   coupling,
                   exterior ? &exterior->boundary : nullptr);
    for (const Space<dim> &space : *boxes_spaces)
      {
        const internal::WaveletGrid<dim> grid(space);
        if (is_adaptive.as_bool() && grid.has_splines() && grid.is_uniform())
          {
            coupling.add_subdomain(AdaptiveSpace<dim>(space));
            continue;
          }
        if (is_adaptive.as_bool())
          internal::ProgramNotes(program).add(
            "A box with a grading or with Daubechies wavelets is refined "
            "as a whole.");
        coupling.add_subdomain(space);
      }
    return coupling;
  }

  template <int dim>
  internal::ProblemData<dim>
  CoupledProblem::Entries::make_data(
    internal::Expressions<dim> &expressions) const
  {
    AssertThrow(!has_waves() || (time.n_steps(0) == 0 && n_eigenvalues() == 0 &&
                                 !equation.is_nonlinear()),
                ExcInvalidInput(
                  "A 'Boundary/Wave number' is for a linear problem at one "
                  "frequency. Leave out 'Time/Final time' and "
                  "'Problem/Eigenvalues', and use no u in expressions."));
    internal::ProblemData<dim> data =
      equation.make_data(expressions, has_waves());
    const internal::ProgramNotes notes(program);
    if (time.n_steps(0) > 0)
      return data;
    notes.ignore({"Time/Steps", "Time/Scheme"}, "'Time/Final time' is 0");

    if (!equation.is_nonlinear())
      {
        notes.ignore({"Problem/Initial values"},
                     "the problem is linear and stationary");
        data.initial_values.reset();
      }
    return data;
  }

  unsigned int
  CoupledProblem::Entries::n_cycles() const
  {
    const internal::ProgramNotes notes(program);
    if (is_adaptive.as_bool())
      {
        notes.ignore({"Cycles"},
                     "the adaptivity goes on until it meets its tolerance");
        return 1;
      }
    notes.ignore({"Adaptivity/Tolerance",
                  "Adaptivity/Smallest feature",
                  "Adaptivity/Max unknowns"},
                 "'Adaptivity/Enabled' is false");
    return program.n_cycles();
  }

  unsigned int
  CoupledProblem::Entries::n_eigenvalues() const
  {
    const unsigned int n = eigenvalues.as_integer(0, 1000);
    AssertThrow(n == 0 || (time.n_steps(0) == 0 && !equation.is_nonlinear()),
                eigenvalues.invalid(
                  "Eigenvalues need a linear, stationary problem. Set "
                  "'Time/Final time' to 0, and use no u in expressions."));
    return n;
  }

  template <int dim>
  typename TimeStepper<dim, DistributedVector>::AdditionalData
  CoupledProblem::Entries::get_options(const unsigned int cycle) const
  {
    SolverOptions options = solver.get_options();
    if (exterior)
      options.exterior_method = exterior->boundary.get_method();
    std::optional<AdaptivityOptions> adaptivity;
    if (is_adaptive.as_bool())
      {
        adaptivity.emplace().tolerance = tolerance.as_number();
        tolerance.use([&] { internal::require_valid(*adaptivity); });
        adaptivity->smallest_feature = smallest_feature.as_number();
        smallest_feature.use([&] { internal::require_valid(*adaptivity); });
        if (const unsigned int most = max_unknowns.as_integer(0, 2000000000);
            most > 0)
          adaptivity->max_dofs = most;
      }
    return {time.time_step(cycle),
            time.get_scheme(),
            adaptivity ? internal::suited_to(*adaptivity, options) : options,
            adaptivity};
  }

#define INSTANTIATE_COUPLED_PROBLEM(dim)                                  \
  template MortarCoupling<dim> CoupledProblem::Entries::make_coupling(    \
    unsigned int);                                                        \
  template internal::ProblemData<dim> CoupledProblem::Entries::make_data( \
    internal::Expressions<dim> &) const;                                  \
  template TimeStepper<dim, DistributedVector>::AdditionalData            \
  CoupledProblem::Entries::get_options<dim>(unsigned int) const
  INSTANTIATE_COUPLED_PROBLEM(2);
  INSTANTIATE_COUPLED_PROBLEM(3);
#undef INSTANTIATE_COUPLED_PROBLEM
} // namespace dealii::Wavelets
