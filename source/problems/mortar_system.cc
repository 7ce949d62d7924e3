#include "base/stopwatch.h"
#include "problems/user_vectors.h"
#include "solvers/krylov.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  MortarSystem<dim>::MortarSystem(const MortarCoupling<dim>    &coupling,
                                  const DiffusionEquation<dim> &equation)
    : problem(
        std::make_shared<MortarProblem<dim>>(CouplingState<dim>::of(coupling),
                                             WeakForm<dim>(equation)))
  {
    // Values that are not finite are refused now, like all other data.
    problem->boundary_values();
  }

  template <int dim>
  const std::shared_ptr<const MortarProblem<dim>> &
  MortarSystem<dim>::up_to_date() const
  {
    if (auto next = problem->successor())
      problem = std::move(next);
    return problem;
  }

  template <int dim>
  types::global_dof_index
  MortarSystem<dim>::m() const
  {
    return problem->state->n_dofs;
  }

  template <int dim>
  types::global_dof_index
  MortarSystem<dim>::n() const
  {
    return m();
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::vmult(VectorType &dst, const VectorType &src) const
  {
    require_operands(dst, src, m());
    up_to_date();
    SystemVector function = copy_from_user(*problem, src);
    SystemVector image    = problem->zero_vector();
    problem->system->zero_fixed(function.begin());
    problem->system->distribute(function.begin());
    problem->vmult(image, function);
    copy_to_user(*problem, image, dst);
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::compute_right_hand_side(VectorType &rhs) const
  {
    require_kind(*problem->state, rhs);
    up_to_date();
    assign_to_user(*problem,
                   problem->right_hand_side(problem->boundary_values()),
                   rhs);
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::distribute(VectorType &solution) const
  {
    SystemVector values = copy_from_user(*problem, solution);
    problem->distribute(values, problem->boundary_values());
    copy_to_user(*problem, values, solution);
  }

  template <int dim>
  MortarPreconditioner<dim>::MortarPreconditioner(
    const MortarSystem<dim> &system,
    const AdditionalData    &data)
    : problem(system.up_to_date())
    , cycle(std::make_shared<MultilevelCycle>(
        problem->make_preconditioner(data.preconditioner,
                                     data.mesh_preconditioner)))
  {}

  template <int dim>
  template <typename VectorType>
  void
  MortarPreconditioner<dim>::vmult(VectorType &dst, const VectorType &src) const
  {
    require_operands(dst, src, problem->state->n_dofs);
    SystemVector function = problem->zero_vector();
    cycle->apply(function.begin(), copy_from_user(*problem, src).begin());
    for (const SlaveRelation &relation : problem->system->constraints.relations)
      for (const unsigned int i : relation.slaves)
        function.local_element(i) = 0;
    copy_to_user(*problem, function, dst);
  }

  template <typename VectorType, int dim>
  Result<VectorType>
  solve(const MortarCoupling<dim>    &coupling,
        const DiffusionEquation<dim> &equation,
        const SolverOptions          &options)
  {
    require_tolerance(options.tolerance);
    Result<VectorType> result;
    auto &[solution, statistics] = result;
    require_kind(*CouplingState<dim>::of(coupling), solution);
    Stopwatch                stopwatch;
    const MortarProblem<dim> problem(CouplingState<dim>::of(coupling),
                                     WeakForm<dim>(equation));
    const auto               dirichlet_values = problem.boundary_values();
    statistics.notes                          = problem.make_notes();
    statistics.setup_seconds                  = stopwatch.lap();
    SystemVector values     = problem.right_hand_side(dirichlet_values);
    statistics.load_seconds = stopwatch.lap();
    const MultilevelCycle cycle =
      problem.make_preconditioner(options.preconditioner,
                                  options.mesh_preconditioner);
    statistics.setup_seconds += stopwatch.lap();

    const auto solve_with_cg = [&](SystemVector &vector,
                                   const double  tolerance) {
      return solve_iteratively({[&](Vector<double>       &dst,
                                    const Vector<double> &src) {
                                  problem.apply(dst.data(), src.data());
                                },
                                operator_of(cycle),
                                problem.state->communicator},
                               make_array_view(vector.begin(), vector.end()),
                               {tolerance, options.max_iterations});
    };
    statistics.iterations = problem.solve_reliably(
      problem, values, solve_with_cg, options.tolerance, statistics.notes);
    problem.distribute(values, dirichlet_values);
    assign_to_user(problem, values, solution);
    statistics.solve_seconds = stopwatch.lap();
    return result;
  }

  template class MortarSystem<2>;
  template class MortarSystem<3>;
  template class MortarPreconditioner<2>;
  template class MortarPreconditioner<3>;

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(dim, VectorType)                                                      \
  template void MortarSystem<dim>::vmult(VectorType &, const VectorType &)                \
    const;                                                                                \
  template void MortarSystem<dim>::compute_right_hand_side(VectorType &)                  \
    const;                                                                                \
  template void               MortarSystem<dim>::distribute(VectorType &) const;          \
  template void               MortarPreconditioner<dim>::vmult(VectorType &,              \
                                                 const VectorType &) const; \
  template Result<VectorType> solve(const MortarCoupling<dim> &,                          \
                                    const DiffusionEquation<dim> &,                       \
                                    const SolverOptions &)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(2, Vector<double>);
  INSTANTIATE(3, Vector<double>);
  INSTANTIATE(2, DistributedVector);
  INSTANTIATE(3, DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
