#include <dealii_wavelets/problems/solve.h>

#include "problems/adaptive_loop.h"
#include "problems/marking.h"
#include "problems/transfer.h"
#include "problems/user_vectors.h"
#include "solvers/rounding.h"
#include "subdomains/refinement.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    template <int dim>
    bool
    are_same(const std::vector<Subdomain<dim>> &first,
             const std::vector<Subdomain<dim>> &second)
    {
      return std::equal(first.begin(),
                        first.end(),
                        second.begin(),
                        [](const auto &a, const auto &b) {
                          return a.tree == b.tree && a.owner == b.owner;
                        });
    }
  } // namespace

  void
  require_valid(const AdaptivityOptions &options)
  {
    AssertThrow(options.tolerance > 0 && options.tolerance < 1,
                ExcInvalidInput("The tolerance of the adaptivity is ",
                                options.tolerance,
                                ". It must be between 0 and 1."));
    AssertThrow(options.smallest_feature >= 0,
                ExcInvalidInput("The smallest feature is ",
                                options.smallest_feature,
                                ". It must be zero or positive."));
  }

  SolverOptions
  suited_to(const AdaptivityOptions &adaptivity, SolverOptions options)
  {
    options.tolerance =
      std::min(options.tolerance, std::max(1e-4 * adaptivity.tolerance, 1e-14));
    return options;
  }

  template <int dim>
  AdaptiveLoop<dim>::AdaptiveLoop(const MortarCoupling<dim> &start,
                                  WeakForm<dim>              new_form,
                                  const AdaptivityOptions   &options)
    : coupling(start)
    , form(std::move(new_form))
    , options(options)
  {
    require_valid(options);
    const auto state = CouplingState<dim>::of(coupling);
    require_fitting_form(*state, form);
    const auto [lower, upper] =
      state->get_discretisation().bounding_box.get_boundary_points();
    const double spacing = options.smallest_feature > 0 ?
                             options.smallest_feature :
                             lower.distance(upper) / (dim == 2 ? 1000 : 200);
    surveys.resize(state->subdomains.size());
    state->communicator.together([&] {
      for (unsigned int s = 0; s < surveys.size(); ++s)
        if (const auto &tree = state->subdomains[s].tree)
          surveys[s].emplace(*tree, form, spacing, options.tolerance);
    });
  }

  template <int dim>
  void
  AdaptiveLoop<dim>::reveal_features(
    std::vector<Subdomain<dim>> &subdomains) const
  {
    for (unsigned int s = 0; s < surveys.size(); ++s)
      while (surveys[s])
        {
          const SplineTree<dim>          &tree = *subdomains[s].tree;
          const std::vector<unsigned int> blind =
            surveys[s]->blind_leaves(tree);
          if (blind.empty())
            break;
          subdomains[s] =
            with_refinement(subdomains[s], tree.refinement_with(blind));
        }
  }

  template <int dim>
  void
  AdaptiveLoop<dim>::anticipate(const ErrorEstimate &estimate)
  {
    if (estimate.indicators.empty())
      return;
    const auto                  state = CouplingState<dim>::of(coupling);
    std::vector<Subdomain<dim>> next =
      Marking<dim>(*state, estimate, 0.7 * options.tolerance, true).execute();
    reveal_features(next);
    double n_dofs = 0;
    for (const Subdomain<dim> &subdomain : next)
      n_dofs += subdomain.n_dofs;
    if (n_dofs < 0.9 * state->n_dofs ||
        (estimate.relative() > 0.9 * options.tolerance &&
         n_dofs <= options.max_dofs))
      coupling = state->with_subdomains(std::move(next));
  }

  template <int dim>
  void
  AdaptiveLoop<dim>::refine(const ErrorEstimate &estimate)
  {
    const auto   state  = CouplingState<dim>::of(coupling);
    const auto   n_dofs = static_cast<double>(state->n_active_dofs());
    unsigned int degree = 1;
    for (const Subdomain<dim> &subdomain : state->subdomains)
      degree = std::max(degree, degree_of(subdomain));

    // Rounding the coefficients changes the gradient by epsilon over the width
    // of a cell, and the solver and the estimate add some more.
    const double noise = 100 * machine_epsilon * std::pow(n_dofs, 1. / dim);
    AssertThrow(options.tolerance > noise,
                ExcInvalidInput(sentence("rounding errors alone are about ",
                                         noise,
                                         " of the solution.")));
    // Once the data are resolved, the error falls at best like n^(-degree /
    // dim).
    if (const double needed =
          n_dofs *
          std::pow(estimate.relative() / options.tolerance, 0.5 * dim / degree);
        n_dofs > 1e4 && estimate.relative() < 0.02)
      state->communicator.require_memory(
        needed * memory_for_row(dim, degree + 1),
        sentence("even at twice the optimal rate it takes ",
                 needed,
                 " unknowns, and that"));

    const Marking<dim> marking(*state,
                               estimate,
                               options.tolerance,
                               std::exchange(coarsens, false));
    AssertThrow(
      marking.stuck_error <= options.tolerance * estimate.norm ||
        marking.stuck_error < 0.5 * estimate.error,
      ExcInvalidInput("the cells near ",
                      describe(marking.stuck_place),
                      " are as small as rounding allows. A point load, or a "
                      "jump in the Dirichlet values, has no finite energy."));
    std::vector<Subdomain<dim>> next = marking.execute();
    reveal_features(next);
    AssertThrow(!are_same(next, state->subdomains),
                ExcInvalidInput(
                  "no cell has an indicator that calls for refinement."));
    coupling = state->with_subdomains(std::move(next));
  }

  template <int dim>
  ErrorEstimate
  AdaptiveLoop<dim>::run(const Solve &solve)
  {
    const auto                  start    = CouplingState<dim>::of(coupling);
    std::vector<Subdomain<dim>> revealed = start->subdomains;
    reveal_features(revealed);
    if (!are_same(revealed, start->subdomains))
      coupling = start->with_subdomains(std::move(revealed));

    double      best        = HUGE_VAL;
    std::size_t best_n_dofs = 0;
    const auto  failure     = [&](const std::string &reason) {
      return ExcInvalidInput(sentence("The tolerance ",
                                      options.tolerance,
                                      " cannot be reached: ",
                                      reason,
                                      " The best estimate is ",
                                      best,
                                      ", with ",
                                      best_n_dofs,
                                      " unknowns."));
    };
    for (unsigned int n_idle = 0;; ++n_idle)
      try
        {
          const std::size_t n_dofs =
            CouplingState<dim>::of(coupling)->n_active_dofs();
          AssertThrow(n_dofs <= options.max_dofs,
                      ExcInvalidInput("The next cycle has ",
                                      n_dofs,
                                      " unknowns, but at most ",
                                      options.max_dofs,
                                      " are allowed."));
          ErrorEstimate estimate = solve(coupling);
          AssertThrow(
            estimate.relative() >= 0,
            ExcInvalidInput("The estimated error is ",
                            estimate.error,
                            ", and the solution's norm ",
                            estimate.norm,
                            ". Neither may be negative or undefined."));
          if (estimate.relative() <= options.tolerance)
            return estimate;
          // While the data are not resolved, the estimate may well rise.
          if (estimate.relative() < 0.95 * best || estimate.relative() > 0.02)
            n_idle = 0;
          if (estimate.relative() < best || best_n_dofs == 0)
            std::tie(best, best_n_dofs) =
              std::pair(estimate.relative(), n_dofs);
          AssertThrow(n_idle < 8,
                      ExcInvalidInput(
                        "the estimate has stopped falling, as it does when "
                        "rounding or the solver's tolerance limits it."));
          refine(estimate);
        }
      catch (const ExcInvalidInput &reason)
        {
          AssertThrow(best_n_dofs == 0, failure(reason.message()));
          throw;
        }
      catch (const std::bad_alloc &)
        {
          AssertThrow(best_n_dofs == 0, failure("the memory has run out."));
          throw;
        }
  }

  template <int dim>
  void
  AdaptiveLoop<dim>::count(const SolverStatistics &latest)
  {
    const SolverStatistics before = std::exchange(statistics, latest);
    statistics.iterations = std::max(latest.iterations, before.iterations);
    statistics.setup_seconds += before.setup_seconds;
    statistics.load_seconds += before.load_seconds;
    statistics.solve_seconds += before.solve_seconds;
  }

  template class AdaptiveLoop<2>;
  template class AdaptiveLoop<3>;
} // namespace dealii::Wavelets::internal

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim>
  MortarCoupling<dim>
  adapt(const MortarCoupling<dim> &coupling,
        const ErrorEstimate       &estimate,
        const double               tolerance)
  {
    require_valid({tolerance});
    const auto state = CouplingState<dim>::of(coupling);
    return state->with_subdomains(
      Marking<dim>(*state, estimate, tolerance, true).execute());
  }

  template <typename VectorType, int dim>
  AdaptiveResult<dim, VectorType>
  solve_adaptively(
    const MortarCoupling<dim> &start,
    const Form<dim>           &form,
    const AdaptivityOptions   &adaptivity,
    const SolverOptions       &given_options,
    const std::common_type_t<
      std::function<void(const AdaptiveResult<dim, VectorType> &)>> &on_cycle)
  {
    const WeakForm<dim> weak_form(form);
    AdaptiveLoop<dim>   loop(start, weak_form, adaptivity);
    const SolverOptions options = suited_to(adaptivity, given_options);
    AdaptiveResult<dim, VectorType> result;
    loop.run([&](const MortarCoupling<dim> &coupling) {
      Result<VectorType> &solution = result;
      if (weak_form.nonlinear_terms.empty() || result.coefficients.size() == 0)
        solution = solve<VectorType>(coupling, form, options);
      else
        {
          VectorType guess;
          const auto state = CouplingState<dim>::of(coupling);
          assign_to_user(*state,
                         transfer_function<dim>(
                           {result.coupling, result.coefficients}, *state, true)
                           .data(),
                         guess);
          solution = solve_from(coupling, form, guess, options);
        }
      loop.count(result.statistics);
      result.coupling = coupling;
      result.estimate = estimate_error(coupling, form, result.coefficients);
      if (on_cycle)
        on_cycle(result);
      return result.estimate;
    });
    result.statistics = loop.statistics;
    return result;
  }

  template <int dim>
  void
  adapt_to_tolerance(
    const MortarCoupling<dim> &start,
    const Form<dim>           &form,
    const AdaptivityOptions   &adaptivity,
    const std::common_type_t<
      std::function<ErrorEstimate(const MortarCoupling<dim> &)>> &solve)
  {
    AdaptiveLoop<dim>(start, WeakForm<dim>(form), adaptivity).run(solve);
  }

  template decltype(adapt_to_tolerance<2>) adapt_to_tolerance<2>;
  template decltype(adapt_to_tolerance<3>) adapt_to_tolerance<3>;
  template decltype(adapt<2>)              adapt<2>;
  template decltype(adapt<3>)              adapt<3>;
  template decltype(solve_adaptively<Vector<double>, 2>)
    solve_adaptively<Vector<double>, 2>;
  template decltype(solve_adaptively<Vector<double>, 3>)
    solve_adaptively<Vector<double>, 3>;
  template decltype(solve_adaptively<DistributedVector, 2>)
    solve_adaptively<DistributedVector, 2>;
  template decltype(solve_adaptively<DistributedVector, 3>)
    solve_adaptively<DistributedVector, 3>;
} // namespace dealii::Wavelets
