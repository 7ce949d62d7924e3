#include <dealii_wavelets/problems/solve.h>

#include "problems/linear_solver.h"
#include "problems/user_vectors.h"
#include "solvers/eigenvalues.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * A shift that makes the form positive definite, and the problem with it.
     */
    template <int dim>
    std::pair<double, std::shared_ptr<const MortarProblem<dim>>>
    make_definite(const DiscreteForm<dim> &original,
                  const ConstrainedSystem &mass)
    {
      // The first shift to try lies below the lowest eigenvalue of a form
      // without reaction.
      const Functions::ConstantFunction<dim> one(1.,
                                                 original.form.n_components);
      const SystemVector function = original.interpolate({&one, "One"});
      SystemVector       image    = original.zero_vector();
      mass.multiply(image.begin(), function.begin());
      const double conductance =
        extremes_of(original.operators, original.state->communicator)
          .conductance;
      AssertThrow(conductance > 0, singular_form());
      for (double shift = conductance / (image * function);; shift *= 4)
        if (auto problem = std::make_shared<const MortarProblem<dim>>(
              original.state, original.form.with_mass(shift), original.choice);
            problem->character.wave_number == 0)
          return {shift, problem};
    }
  } // namespace

  template <int dim>
  std::vector<Eigenpair>
  compute_eigenpairs(const MortarCoupling<dim> &coupling,
                     const Form<dim>           &form,
                     const unsigned int         n,
                     const SolverOptions       &options)
  {
    const auto          state = CouplingState<dim>::of(coupling);
    const WeakForm<dim> weak_form =
      WeakForm<dim>(form).require_linear("An eigenvalue problem");
    require_fitting_form(*state, weak_form);
    const DiscreteForm<dim> original(state, weak_form);
    const ConstrainedSystem mass =
      original.other_matrix(weak_form.with_mass(1, true));
    const auto                definite = make_definite(original, mass);
    const MortarProblem<dim> &problem  = *definite.second;
    AssertThrow(problem.is_symmetric,
                ExcInvalidInput("Eigenvalues need a symmetric form, but this "
                                "one is not. Leave out the convection."));
    std::vector<std::string> notes;
    const LinearSolver<dim>  solver(definite.second, options, notes);

    // ARPACK sees whole vectors, which are zero in the constrained entries.
    const ConstrainedSystem &system   = *problem.system;
    const auto               to_whole = [&](const SystemVector &values,
                              Vector<double>     &whole) {
      copy_to_user(*state, values.begin(), whole = 0);
      state->communicator.sum({whole.data(), whole.size()});
    };
    const auto zero_constrained = [&](SystemVector &values) {
      system.zero_fixed(values.begin());
      for (const SlaveRelation &relation : system.constraints.relations)
        for (const unsigned int i : relation.slaves)
          values.local_element(i) = 0;
    };
    const auto invert = [&](Vector<double> &dst, const Vector<double> &src) {
      SystemVector values = copy_from_user(problem, src);
      zero_constrained(values);
      solver.solve(values, 1e-12, notes);
      zero_constrained(values);
      to_whole(values, dst);
    };
    const auto weigh = [&](Vector<double> &dst, const Vector<double> &src) {
      SystemVector values = copy_from_user(problem, src);
      SystemVector image  = problem.zero_vector();
      system.zero_fixed(values.begin());
      system.distribute(values.begin());
      mass.apply(image.begin(), values.begin());
      to_whole(image, dst);
    };
    Vector<double> is_free(state->n_dofs);
    SystemVector   ones = problem.zero_vector();
    ones.add(1.);
    zero_constrained(ones);
    to_whole(ones, is_free);

    std::vector<Eigenpair> pairs =
      lowest_eigenpairs({invert,
                         weigh,
                         definite.first,
                         state->n_dofs,
                         static_cast<unsigned int>(is_free.l1_norm())},
                        n);
    for (Eigenpair &pair : pairs)
      {
        SystemVector values = copy_from_user(problem, pair.function);
        zero_constrained(values);
        problem.distribute(values, {});
        to_whole(values, pair.function);
      }
    return pairs;
  }

  template std::vector<Eigenpair>
  compute_eigenpairs(const MortarCoupling<2> &,
                     const Form<2> &,
                     unsigned int,
                     const SolverOptions &);
  template std::vector<Eigenpair>
  compute_eigenpairs(const MortarCoupling<3> &,
                     const Form<3> &,
                     unsigned int,
                     const SolverOptions &);
} // namespace dealii::Wavelets
