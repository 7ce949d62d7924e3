#include "base/checks.h"
#include "base/stopwatch.h"
#include "solvers/energy_cg.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  UnfittedSystem<dim>::UnfittedSystem(const UnfittedSpace<dim>     &space,
                                      const DiffusionEquation<dim> &equation,
                                      const UnfittedMethod          method)
  {
    CutForm<dim> form(CutGrid<dim>::of(space), equation, form_of(method));
    const auto   floating = form.find_floating_part();
    AssertThrow(!floating,
                ExcInvalidInput(
                  "Nothing fixes the solution on the part of the domain near ",
                  describe(*floating),
                  ": any constant could be added. Give it a "
                  "Dirichlet or Robin part or a reaction term."));
    matrix = std::make_shared<CutOperator<dim>>(std::move(form));
  }

  template <int dim>
  types::global_dof_index
  UnfittedSystem<dim>::m() const
  {
    return matrix->cells.n_active;
  }

  template <int dim>
  types::global_dof_index
  UnfittedSystem<dim>::n() const
  {
    return m();
  }

  template <int dim>
  void
  UnfittedSystem<dim>::vmult(Vector<double>       &dst,
                             const Vector<double> &src) const
  {
    matrix->vmult(dst, src);
  }

  template <int dim>
  void
  UnfittedSystem<dim>::Tvmult(Vector<double>       &dst,
                              const Vector<double> &src) const
  {
    vmult(dst, src);
  }

  template <int dim>
  void
  UnfittedSystem<dim>::compute_right_hand_side(Vector<double> &rhs) const
  {
    Vector<double> load(matrix->cells.grid.size());
    matrix->form.add_load(load.data());
    matrix->cells.compress(load, rhs);
  }

  template <int dim>
  UnfittedPreconditioner<dim>::UnfittedPreconditioner(
    const UnfittedSystem<dim> &system)
    : inverse(make_cut_inverse(system.matrix))
  {}

  template <int dim>
  void
  UnfittedPreconditioner<dim>::vmult(Vector<double>       &dst,
                                     const Vector<double> &src) const
  {
    inverse->vmult(dst, src);
  }

  template <int dim>
  void
  UnfittedPreconditioner<dim>::Tvmult(Vector<double>       &dst,
                                      const Vector<double> &src) const
  {
    vmult(dst, src);
  }

  template <int dim>
  Result<>
  solve(const UnfittedSpace<dim>     &space,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options,
        const UnfittedMethod          method)
  {
    require_tolerance(options.tolerance);
    Stopwatch                         stopwatch;
    SolverStatistics                  statistics;
    const UnfittedSystem<dim>         system(space, equation, method);
    const UnfittedPreconditioner<dim> preconditioner(system);
    statistics.setup_seconds = stopwatch.lap();
    Vector<double> rhs;
    system.compute_right_hand_side(rhs);
    statistics.load_seconds = stopwatch.lap();

    Vector<double> result(system.m());
    if (method == UnfittedMethod::penalty_free)
      preconditioner.vmult(result, rhs);
    else if (CutGrid<dim>::of(space)->grid.has_splines())
      statistics.iterations =
        solve_with_cg(system, result, std::move(rhs), preconditioner, options);
    else
      statistics.iterations = solve_with_energy_cg(
        system, result, std::move(rhs), preconditioner, options);
    statistics.solve_seconds = stopwatch.lap();
    return {std::move(result), statistics};
  }

#define INSTANTIATE_UNFITTED_SYSTEM(dim)                  \
  template class UnfittedSystem<dim>;                     \
  template class UnfittedPreconditioner<dim>;             \
  template Result<> solve(const UnfittedSpace<dim> &,     \
                          const DiffusionEquation<dim> &, \
                          const SolverOptions &,          \
                          UnfittedMethod)
  INSTANTIATE_UNFITTED_SYSTEM(1);
  INSTANTIATE_UNFITTED_SYSTEM(2);
#undef INSTANTIATE_UNFITTED_SYSTEM
} // namespace dealii::Wavelets
