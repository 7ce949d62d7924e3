#include "base/stopwatch.h"
#include "problems/user_vectors.h"
#include "solvers/conjugate_gradients.h"

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  MortarSystem<dim>::MortarSystem(const MortarCoupling<dim>    &coupling,
                                  const DiffusionEquation<dim> &equation)
    : problem(std::make_shared<MortarProblem<dim>>(coupling, equation))
  {}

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
    assign_to_user(*problem, problem->right_hand_side(), rhs);
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::distribute(VectorType &solution) const
  {
    SystemVector values = copy_from_user(*problem, solution);
    problem->distribute(values);
    copy_to_user(*problem, values, solution);
  }

  template <int dim>
  MortarPreconditioner<dim>::MortarPreconditioner(
    const MortarSystem<dim> &system,
    const AdditionalData    &data)
    : problem(system.problem)
    , multilevel(problem->make_preconditioner(data.preconditioner,
                                              data.mesh_preconditioner))
  {}

  template <int dim>
  template <typename VectorType>
  void
  MortarPreconditioner<dim>::vmult(VectorType &dst, const VectorType &src) const
  {
    require_operands(dst, src, problem->state->n_dofs);
    SystemVector function = problem->zero_vector();
    multilevel->vmult(function.begin(), copy_from_user(*problem, src).begin());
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
    const MortarProblem<dim> problem(coupling, equation);
    statistics.setup_seconds = stopwatch.lap();
    SystemVector values      = problem.right_hand_side();
    statistics.load_seconds  = stopwatch.lap();
    const auto multilevel =
      problem.make_preconditioner(options.preconditioner,
                                  options.mesh_preconditioner);
    statistics.setup_seconds += stopwatch.lap();

    statistics.iterations = solve_with_fused_cg(
      [&](double *dst, const double *src) { problem.system->apply(dst, src); },
      [&](double *dst, const double *src) { multilevel->vmult(dst, src); },
      make_array_view(values.begin(), values.end()),
      options,
      problem.state->communicator);
    problem.distribute(values);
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
