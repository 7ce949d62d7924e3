#include "base/stopwatch.h"
#include "problems/exterior_system.h"
#include "problems/mortar_problem.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Make a load orthogonal to the constants, if it nearly is. */
    void
    balance(Vector<double> &load)
    {
      const double total = load.mean_value() * load.size();
      const double size  = load.l1_norm();
      AssertThrow(
        std::abs(total) <= 0.05 * size,
        ExcInvalidInput(
          "There is no bounded solution: the sources in 'Right hand side' and "
          "the fluxes add up to ",
          total,
          ", and nothing absorbs them. Make them cancel, or add an obstacle "
          "with Dirichlet values."));
      for (double &entry : load)
        entry -= size > 0 ? total / size * std::abs(entry) : 0;
    }
  } // namespace

  ExteriorSystem::ExteriorSystem(const ExteriorState        &state,
                                 const DiffusionEquation<2> &equation,
                                 const SolverOptions        &options)
    : state(state)
    , interior(state.interior, equation)
    , problem(MortarProblem<2>::of(interior))
    , preconditioner(interior,
                     {options.preconditioner, options.mesh_preconditioner})
  {
    Stopwatch stopwatch;
    flux_preconditioner.emplace(state.flux_equation);
    boundary_seconds = stopwatch.lap();
  }

  TraceData
  ExteriorSystem::trace_of(const Vector<double> &inside) const
  {
    Vector<double> values(state.trace->dofs.size());
    inside.extract_subvector_to(state.trace->dofs.begin(),
                                state.trace->dofs.end(),
                                values.begin());
    return state.trace->apply(values);
  }

  void
  ExteriorSystem::add_boundary_terms(BlockVector<double>  &dst,
                                     const Vector<double> *inside,
                                     const Vector<double> &flux) const
  {
    Stopwatch      stopwatch;
    Vector<double> terms;
    state.flux_equation.vmult(dst.block(1), flux);
    if (inside != nullptr)
      {
        const TraceData data = trace_of(*inside);
        dst.block(1) += state.flux_equation.coupling(data);
        terms = state.interior_terms(data, flux);
        terms *= -1;
      }
    else
      terms = state.trace->apply_transpose(
        state.flux_equation.coupling_transpose(flux));
    for (unsigned int i = 0; i < terms.size(); ++i)
      dst.block(0)[state.trace->dofs[i]] += terms[i];
    problem.system->zero_fixed(dst.block(0).data());
    boundary_seconds += stopwatch.lap();
  }

  void
  ExteriorSystem::vmult(BlockVector<double>       &dst,
                        const BlockVector<double> &src) const
  {
    interior.vmult(dst.block(0), src.block(0));
    dst.block(0) *= -1;
    add_boundary_terms(dst, &src.block(0), src.block(1));
  }

  void
  ExteriorSystem::last_column(BlockVector<double>  &dst,
                              const Vector<double> &flux) const
  {
    dst.block(0) = 0;
    add_boundary_terms(dst, nullptr, flux);
  }

  void
  ExteriorSystem::precondition(Vector<double>       &dst,
                               const Vector<double> &src) const
  {
    preconditioner.vmult(dst, src);
  }

  void
  ExteriorSystem::precondition_last(Vector<double>       &dst,
                                    const Vector<double> &src) const
  {
    Stopwatch stopwatch;
    flux_preconditioner->vmult(dst, src);

    boundary_seconds += stopwatch.lap();
  }

  BlockVector<double>
  ExteriorSystem::right_hand_side() const
  {
    BlockVector<double> rhs(
      std::vector<types::global_dof_index>{interior.m(),
                                           state.flux_equation.m()});
    interior.compute_right_hand_side(rhs.block(0));
    if (problem.is_floating)
      balance(rhs.block(0));

    // A wide spline may reach from an obstacle to the curve.
    Vector<double> lifting(interior.m());
    interior.distribute(lifting);
    add_boundary_terms(rhs, &lifting, Vector<double>(state.flux_equation.m()));
    rhs *= -1;
    return rhs;
  }

  std::pair<Vector<double>, ExteriorSolution>
  ExteriorSystem::finish(BlockVector<double> solution) const
  {
    Vector<double> inside;
    inside.swap(solution.block(0));
    interior.distribute(inside);
    ExteriorSolution outside =
      state.flux_equation.make_solution(trace_of(inside), solution.block(1));
    if (!problem.is_floating)
      return {inside, outside};

    inside.add(-outside.value_at_infinity());
    return {inside,
            {state.space, trace_of(inside).trace, outside.get_flux(), 0.}};
  }
} // namespace dealii::Wavelets::internal
