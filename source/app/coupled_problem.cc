#include <deal.II/lac/la_parallel_block_vector.h>

#include "app/equation_entries.h"
#include "problems/adaptive_loop.h"

namespace dealii::Wavelets::Sections
{
  struct CoupledProblem::Entries
  {
    Program                  &program;
    WaveletSubdomains         boxes{program};
    FiniteElementSubdomains   meshes{program};
    Mortar                    mortar{program};
    Solver                    solver{program};
    internal::EquationEntries equation{program};
    internal::TimeEntries     time{program};
    Parameter                 material_ids{program,
                           "Wavelet subdomains/Material ids",
                           "0",
                           "The value of 'material' in expressions. One, or "
                                           "one for each box, separated by ','."};
    Parameter                 periodic_ids{program,
                           "Problem/Periodic boundary ids",
                           "",
                           "Pairs such as '1 : 2' of sides that are translates "
                                           "of each other, separated by ','."};
    Parameter                 eigenvalues{
      program,
      "Problem/Eigenvalues",
      "0",
      "If not 0, so many of the lowest eigenvalues are computed, with zero "
                      "data, and the function of the last is the solution."};
    Parameter is_adaptive{
      program,
      "Adaptivity/Enabled",
      "false",
      "Whether boxes and meshes are refined where the estimated error is "
      "largest. 'Levels' is where they start, and each step is a cycle."};
    Parameter tolerance{program,
                        "Adaptivity/Tolerance",
                        "1e-3",
                        "The estimated error to reach in the energy norm, "
                        "relative to the solution."};
    Parameter smallest_feature{
      program,
      "Adaptivity/Smallest feature",
      "0",
      "Sources and coefficients are searched for details this narrow. With 0 "
      "it is 1/1000 of the domain's diameter, or in 3D 1/200."};
    Parameter max_unknowns{
      program,
      "Adaptivity/Max unknowns",
      "0",
      "If not 0, the run fails rather than solve for more unknowns."};
    /** The spaces of the latest cycle, of any dimension. */
    std::shared_ptr<const void> spaces = nullptr;
  };

  CoupledProblem::CoupledProblem(Program &program)
    : entries(new Entries{program})
  {}

  CoupledProblem::~CoupledProblem() = default;

  template <int dim>
  MortarCoupling<dim>
  CoupledProblem::make_coupling(const unsigned int cycle)
  {
    FiniteElementSubdomains::Needs needs{entries->equation.named_ids(dim),
                                         entries->equation.is_elastic() ? dim :
                                                                          1U,
                                         true};
    auto                           options = entries->mortar.get_options<dim>();
    for (const Parameter &pair : entries->periodic_ids.split(','))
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

    const auto spaces = std::make_shared<const std::vector<Space<dim>>>(
      entries->boxes.make_spaces<dim>(
        cycle, 100, needs.n_components, &entries->material_ids));
    entries->spaces = spaces;
    MortarCoupling<dim> coupling(options);
    entries->meshes.add_for(needs, cycle, coupling, nullptr);
    for (const Space<dim> &space : *spaces)
      {
        const internal::WaveletGrid<dim> grid(space);
        if (entries->is_adaptive.as_bool() && grid.has_splines() &&
            grid.is_uniform())
          {
            coupling.add_subdomain(AdaptiveSpace<dim>(space));
            continue;
          }
        if (entries->is_adaptive.as_bool())
          internal::ProgramNotes(entries->program)
            .add("A box with a grading or with Daubechies wavelets is refined "
                 "as a whole.");
        coupling.add_subdomain(space);
      }
    return coupling;
  }

  template <int dim>
  ProblemData<dim>
  CoupledProblem::make_data(const MortarCoupling<dim> &coupling) const
  {
    ProblemData<dim>             data = entries->equation.make_data(coupling);
    const internal::ProgramNotes notes(entries->program);
    if (n_steps(0) > 0)
      return data;
    notes.ignore({"Time/Steps", "Time/Scheme"}, "'Time/Final time' is 0");
    if (!data.functions_of_time.empty())
      notes.add(
        "The time t in expressions is 0, since 'Time/Final time' is 0.");
    if (!entries->equation.is_nonlinear())
      {
        notes.ignore({"Problem/Initial values"},
                     "the problem is linear and stationary");
        data.initial_values.reset();
      }
    return data;
  }

  unsigned int
  CoupledProblem::n_cycles() const
  {
    const internal::ProgramNotes notes(entries->program);
    if (entries->is_adaptive.as_bool())
      {
        notes.ignore({"Cycles"},
                     "the adaptivity goes on until it meets its tolerance");
        return 1;
      }
    notes.ignore({"Adaptivity/Tolerance",
                  "Adaptivity/Smallest feature",
                  "Adaptivity/Max unknowns"},
                 "'Adaptivity/Enabled' is false");
    return entries->program.n_cycles();
  }

  unsigned int
  CoupledProblem::n_eigenvalues() const
  {
    const unsigned int n = entries->eigenvalues.as_integer(0, 1000);
    AssertThrow(n == 0 ||
                  (n_steps(0) == 0 && !entries->equation.is_nonlinear()),
                entries->eigenvalues.invalid(
                  "Eigenvalues need a linear, stationary problem. Set "
                  "'Time/Final time' to 0, and use no u in expressions."));
    return n;
  }

  unsigned int
  CoupledProblem::n_steps(const unsigned int cycle) const
  {
    return entries->time.n_steps(cycle);
  }

  template <int dim>
  typename TimeStepper<dim, DistributedVector>::AdditionalData
  CoupledProblem::get_options(const unsigned int cycle) const
  {
    const SolverOptions              options = entries->solver.get_options();
    std::optional<AdaptivityOptions> adaptivity;
    if (entries->is_adaptive.as_bool())
      {
        adaptivity.emplace().tolerance = entries->tolerance.as_number();
        entries->tolerance.use([&] { internal::require_valid(*adaptivity); });
        adaptivity->smallest_feature = entries->smallest_feature.as_number();
        entries->smallest_feature.use(
          [&] { internal::require_valid(*adaptivity); });
        if (const unsigned int most =
              entries->max_unknowns.as_integer(0, 2000000000);
            most > 0)
          adaptivity->max_dofs = most;
      }
    return {entries->time.time_step(cycle),
            entries->time.get_scheme(),
            adaptivity ? internal::suited_to(*adaptivity, options) : options,
            adaptivity};
  }

#define INSTANTIATE_COUPLED_PROBLEM(dim)                                    \
  template MortarCoupling<dim> CoupledProblem::make_coupling(unsigned int); \
  template ProblemData<dim>    CoupledProblem::make_data(                   \
    const MortarCoupling<dim> &) const;                                  \
  template TimeStepper<dim, DistributedVector>::AdditionalData              \
  CoupledProblem::get_options<dim>(unsigned int) const
  INSTANTIATE_COUPLED_PROBLEM(2);
  INSTANTIATE_COUPLED_PROBLEM(3);
#undef INSTANTIATE_COUPLED_PROBLEM
} // namespace dealii::Wavelets::Sections
