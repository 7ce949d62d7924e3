#include "problems/mortar_problem.h"
#include "problems/user_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    template <int dim>
    void
    require_symmetric(const MortarProblem<dim> &problem)
    {
      AssertThrow(
        problem.is_symmetric,
        ExcInvalidInput(
          "The form is not symmetric, and there is no product with its "
          "transpose. Use a solver that needs none, such as SolverGMRES."));
    }

    template <int dim, typename VectorType>
    void
    assign_right_hand_side(const MortarProblem<dim> &problem,
                           const VectorType         *load,
                           VectorType               &rhs)
    {
      SystemVector values = problem.loads();
      if (load != nullptr)
        add_user_load(problem, *load, values);
      values =
        problem.right_hand_side(problem.boundary_values(), std::move(values));
      if (problem.mean_value)
        problem.mean_value->add_residual(problem.zero_vector(), values);
      assign_to_user(*problem.state, values.begin(), rhs);
    }
  } // namespace

  template <int dim>
  MortarSystem<dim>::MortarSystem(const MortarCoupling<dim>    &coupling,
                                  const DiffusionEquation<dim> &equation)
    : MortarSystem(coupling, Form<dim>(equation))
  {}

  template <int dim>
  MortarSystem<dim>::MortarSystem(const MortarCoupling<dim> &coupling,
                                  const Form<dim>           &form)
    : problem(std::make_shared<MortarProblem<dim>>(
        CouplingState<dim>::of(coupling),
        WeakForm<dim>(form).require_linear("A MortarSystem")))
  {
    // Values that are not finite are refused now, like all other data.
    problem->boundary_values();
  }

  template <int dim>
  void
  MortarSystem<dim>::require_symmetry() const
  {
    require_symmetric(*up_to_date());
  }

  template <int dim>
  void
  MortarPreconditioner<dim>::require_symmetry() const
  {
    require_symmetric(*problem);
  }

  template <int dim>
  const std::shared_ptr<const MortarProblem<dim>> &
  MortarSystem<dim>::up_to_date() const
  {
    if (problem->is_out_of_date())
      problem = std::make_shared<MortarProblem<dim>>(problem->state,
                                                     problem->form,
                                                     problem->choice);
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
    copy_to_user(*problem->state, image.begin(), dst);
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::compute_right_hand_side(VectorType &rhs) const
  {
    require_kind(*problem->state, rhs);
    assign_right_hand_side(*up_to_date(),
                           static_cast<const VectorType *>(nullptr),
                           rhs);
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::compute_right_hand_side(VectorType       &rhs,
                                             const VectorType &load) const
  {
    require_kind(*problem->state, rhs);
    assign_right_hand_side(*up_to_date(), &load, rhs);
  }

  template <int dim>
  template <typename VectorType>
  void
  MortarSystem<dim>::distribute(VectorType &solution) const
  {
    SystemVector values = copy_from_user(*problem, solution);
    problem->distribute(values, problem->boundary_values());
    copy_to_user(*problem->state, values.begin(), solution);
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
    copy_to_user(*problem->state, function.begin(), dst);
  }

  template class MortarSystem<2>;
  template class MortarSystem<3>;
  template class MortarPreconditioner<2>;
  template class MortarPreconditioner<3>;

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(dim, VectorType)                                           \
  template void MortarSystem<dim>::vmult(VectorType &, const VectorType &)     \
    const;                                                                     \
  template void MortarSystem<dim>::compute_right_hand_side(VectorType &)       \
    const;                                                                     \
  template void MortarSystem<dim>::distribute(VectorType &) const;             \
  template void MortarPreconditioner<dim>::vmult(VectorType &,                 \
                                                 const VectorType &) const;    \
  template void MortarSystem<dim>::compute_right_hand_side(VectorType &,       \
                                                           const VectorType &) \
    const
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(2, Vector<double>);
  INSTANTIATE(3, Vector<double>);
  INSTANTIATE(2, DistributedVector);
  INSTANTIATE(3, DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
