#include "base/stopwatch.h"
#include "exterior/exterior_system.h"

namespace dealii::Wavelets::internal
{
  ExteriorSystem::ExteriorSystem(const ExteriorState        &state,
                                 const DiffusionEquation<2> &equation,
                                 const SolverOptions        &options)
    : problem(CouplingState<2>::of(state.interior), WeakForm<2>(equation))
    , dirichlet_values(problem.boundary_values())
    , state(state)
    , preconditioner{problem.make_preconditioner(options.preconditioner,
                                                 options.mesh_preconditioner)}
  {
    Stopwatch stopwatch;
    flux_preconditioner.emplace(state.flux_equation);
    boundary_seconds = stopwatch.lap();
  }

  TraceData
  ExteriorSystem::trace_of(const SystemVector &inside) const
  {
    const auto values =
      problem.system->numbering->collect(state.trace->dofs, inside.begin());
    return state.trace->apply(Vector<double>(values.begin(), values.end()));
  }

  Vector<double>
  ExteriorSystem::whole_flux(const SystemVector &flux) const
  {
    Vector<double> whole(flux.size());
    std::copy(flux.begin(), flux.end(), whole.begin());
    problem.state->communicator.sum({whole.data(), whole.size()});
    return whole;
  }

  void
  ExteriorSystem::add_boundary_terms(Blocks             &dst,
                                     const SystemVector *inside,
                                     const SystemVector &flux) const
  {
    Stopwatch            stopwatch;
    const Vector<double> sigma = whole_flux(flux);
    Vector<double>       second(sigma.size());
    Vector<double>       terms;
    state.flux_equation.vmult(second, sigma);
    if (inside != nullptr)
      {
        const TraceData data = trace_of(*inside);
        second += state.flux_equation.coupling(data);
        terms = state.interior_terms(data, sigma);
        terms *= -1;
      }
    else
      terms = state.trace->apply_transpose(
        state.flux_equation.coupling_transpose(sigma));
    std::copy_n(second.begin(),
                flux.locally_owned_size(),
                dst.block(1).begin());

    const LocalNumbering &numbering = *problem.system->numbering;
    for (unsigned int i = 0; i < terms.size(); ++i)
      if (numbering.owned.is_element(state.trace->dofs[i]))
        dst.block(0).local_element(numbering.position(state.trace->dofs[i])) +=
          terms[i];
    problem.system->zero_fixed(dst.block(0).begin());
    boundary_seconds += stopwatch.lap();
  }

  void
  ExteriorSystem::vmult(Blocks &dst, const Blocks &src) const
  {
    problem.vmult(dst.block(0), src.block(0));
    dst.block(0) *= -1;
    add_boundary_terms(dst, &src.block(0), src.block(1));
  }

  void
  ExteriorSystem::last_column(Blocks &dst, const SystemVector &flux) const
  {
    dst.block(0) = 0;
    add_boundary_terms(dst, nullptr, flux);
  }

  void
  ExteriorSystem::precondition(SystemVector &dst, const SystemVector &src) const
  {
    preconditioner.apply(dst.begin(), src.begin());
  }

  void
  ExteriorSystem::precondition_last(SystemVector       &dst,
                                    const SystemVector &src) const
  {
    if (src.locally_owned_size() == 0)
      return;
    Stopwatch      stopwatch;
    Vector<double> image(src.size());
    flux_preconditioner->vmult(image, Vector<double>(src.begin(), src.end()));
    std::copy(image.begin(), image.end(), dst.begin());
    boundary_seconds += stopwatch.lap();
  }

  double
  ExteriorSystem::balance(Blocks &load) const
  {
    SystemVector &inside = load.block(0);
    const double  size   = problem.is_floating ? inside.l1_norm() : 0;
    const double  share =
      size > 0 ? inside.mean_value() * inside.size() / size : 0;
    for (double &entry : inside)
      entry -= share * std::abs(entry);
    return std::abs(share);
  }

  ExteriorSystem::Blocks
  ExteriorSystem::right_hand_side(std::vector<std::string> &notes) const
  {
    const Communicator &communicator = problem.state->communicator;
    const SystemVector  no_flux(communicator.make_partitioner(
      communicator.rank == 0 ? state.flux_equation.m() : 0));
    Blocks              rhs(2);
    rhs.block(0) = problem.right_hand_side(dirichlet_values, problem.loads());
    rhs.block(1) = no_flux;
    rhs.collect_sizes();
    const double total = rhs.block(0).mean_value() * rhs.block(0).size();
    const double share = balance(rhs);
    AssertThrow(share <= 0.05,
                ExcInvalidInput("There is no bounded solution: the sources in "
                                "'Right hand side' and the fluxes add up to ",
                                total,
                                ", and nothing absorbs them. Make them cancel, "
                                "or add an obstacle with Dirichlet values."));
    if (share > 1e-8)
      notes.push_back(
        sentence("The sources in 'Right hand side' and the fluxes add up to ",
                 total,
                 ", but a bounded solution needs zero. Each source and sink "
                 "was changed by ",
                 100 * share,
                 "% to make them cancel."));

    // A wide spline may reach from an obstacle to the curve.
    SystemVector lifting = problem.zero_vector();
    problem.distribute(lifting, dirichlet_values);
    add_boundary_terms(rhs, &lifting, no_flux);
    rhs *= -1;
    return rhs;
  }

  ExteriorSolution
  ExteriorSystem::finish(Blocks &solution) const
  {
    SystemVector &inside = solution.block(0);
    problem.distribute(inside, dirichlet_values);
    ExteriorSolution outside =
      state.flux_equation.make_solution(trace_of(inside),
                                        whole_flux(solution.block(1)));
    if (!problem.is_floating)
      return outside;

    inside.add(-outside.value_at_infinity());
    return {state.space, trace_of(inside).trace, outside.get_flux(), 0.};
  }
} // namespace dealii::Wavelets::internal
