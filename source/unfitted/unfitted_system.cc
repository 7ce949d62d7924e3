#include "base/checks.h"
#include "base/stopwatch.h"
#include "solvers/notes.h"
#include "unfitted/cut_inverse.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    std::shared_ptr<const CutOperator<dim>>
    make_regular_operator(const std::shared_ptr<const CutGrid<dim>> &cells,
                          const WeakForm<dim>                       &equation,
                          const FormKind                             kind)
    {
      CutForm<dim> form(cells, equation, kind);
      const auto   floating = form.find_floating_part();
      AssertThrow(
        !floating,
        ExcInvalidInput(
          "Nothing fixes the solution on the part of the domain near ",
          describe(*floating),
          ": any constant could be added. Give it a Dirichlet or Robin part or "
          "a reaction term."));
      return std::make_shared<CutOperator<dim>>(std::move(form));
    }

    template <int dim>
    void
    compute_load(const CutOperator<dim> &matrix, Vector<double> &rhs)
    {
      Vector<double> load(matrix.cells.grid.size());
      matrix.form.add_load(load.data());
      matrix.cells.compress(load, rhs);
    }
  } // namespace

  template <int dim>
  UnfittedSystem<dim>::UnfittedSystem(const UnfittedSpace<dim>     &space,
                                      const DiffusionEquation<dim> &equation,
                                      const UnfittedMethod          method)
    : matrix(make_regular_operator(CutGrid<dim>::of(space),
                                   WeakForm<dim>(equation),
                                   form_of(method)))
  {}

  template <int dim>
  const std::shared_ptr<const CutOperator<dim>> &
  UnfittedSystem<dim>::up_to_date() const
  {
    if (const CutForm<dim> &form = matrix->form;
        form.equation.coefficient_times() != form.times)
      matrix = make_regular_operator(form.cells, form.equation, form.kind);
    return matrix;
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
    up_to_date()->vmult(dst, src);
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
    compute_load(*up_to_date(), rhs);
  }

  template <int dim>
  UnfittedPreconditioner<dim>::UnfittedPreconditioner(
    const UnfittedSystem<dim> &system)
  {
    std::vector<std::string> notes;
    inverse = make_cut_inverse(system.up_to_date(), notes);
  }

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
    Stopwatch        stopwatch;
    SolverStatistics statistics;
    const auto       matrix  = make_regular_operator(CutGrid<dim>::of(space),
                                              WeakForm<dim>(equation),
                                              form_of(method));
    const auto       inverse = make_cut_inverse(matrix, statistics.notes);
    note_unused_preconditioners(options, statistics.notes);
    if (std::all_of(matrix->form.terms.begin(),
                    matrix->form.terms.end(),
                    [](const auto &cell) {
                      return cell.boundary_mass.empty();
                    }))
      note_unused_dirichlet_values(equation.dirichlet_values, statistics.notes);
    statistics.setup_seconds = stopwatch.lap();
    Vector<double> rhs;
    compute_load(*matrix, rhs);
    statistics.load_seconds = stopwatch.lap();

    Vector<double> result;
    statistics.iterations = solve_cut_system(
      *matrix, *inverse, result, rhs, options, statistics.notes);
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
