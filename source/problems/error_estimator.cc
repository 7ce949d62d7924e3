#include "problems/cell_indicators.h"
#include "problems/error_estimator.h"
#include "problems/newton.h"
#include "problems/transfer.h"
#include "problems/user_vectors.h"
#include "solvers/krylov.h"
#include "solvers/rounding.h"
#include "subdomains/refinement.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The energy norm on the finer level. */
    struct Energies
    {
      ConstrainedSystem system;
      /** The energy of each owned basis function, which is positive. */
      std::vector<double> of_basis;
      double              of_function;
      /** The longest side of a cell over its shortest, at the worst cell. */
      double aspect_ratio = 1;
    };

    /** `image` is the product of the problem's own matrix and u. */
    template <int dim>
    Energies
    find_energies(const DiscreteForm<dim> &problem,
                  const SystemVector      &u,
                  SystemVector             image)
    {
      const WeakForm<dim> &form         = problem.form;
      const Communicator  &communicator = problem.state->communicator;
      WeakForm<dim>        energy       = form.nonlinear_terms.empty() ?
                                            form :
                                            form.linearised(find_typical_sizes(problem, u));
      const double        *solution =
        form.nonlinear_terms.empty() ? nullptr : u.begin();
      const auto drop_terms_with = [&](const unsigned int n_derivatives) {
        const std::size_t before = energy.terms.size();
        energy.terms.erase(
          std::remove_if(energy.terms.begin(),
                         energy.terms.end(),
                         [&](const FormTerm &term) {
                           return (term.test.direction < dim ? 1U : 0U) +
                                    (term.trial.direction < dim ? 1U : 0U) ==
                                  n_derivatives;
                         }),
          energy.terms.end());
        return energy.terms.size() < before;
      };
      SubdomainOperators operators =
        drop_terms_with(1) ?
          make_operators(problem.state->get_distribution(), energy, solution) :
          problem.operators;
      if (extremes_of(operators, communicator).wave_number > 0 &&
          drop_terms_with(0))
        operators =
          make_operators(problem.state->get_distribution(), energy, solution);

      Energies           result{*problem.system, {}, 0};
      ConstrainedSystem &system = result.system;
      if (energy.terms.size() != form.terms.size() || solution != nullptr)
        {
          system.set_blocks(problem.state->get_distribution().parts, operators);
          for (std::size_t b = 0; b < system.blocks.size(); ++b)
            system.blocks[b].boundary_terms =
              problem.system->blocks[b].boundary_terms;
          system.multiply(image.begin(), u.begin());
        }
      result.of_basis    = system.diagonal();
      result.of_function = image * u;
      for (const ConstrainedSystem::Block &block : system.blocks)
        for (const auto &[row, column, value] : block.boundary_terms)
          result.of_basis[row] += row == column ? value : 0;

      // A function that is constant up to rounding gets the energy of the
      // rounding.
      double noise = 0;
      for (std::size_t i = 0; i < result.of_basis.size(); ++i)
        noise += machine_epsilon * result.of_basis[i] *
                 std::pow(u.local_element(i), 2);
      result.of_function =
        std::max(result.of_function, communicator.sum(noise));
      system.numbering->exchange.add_to_originals(result.of_basis.data());

      for (const Subdomain<dim> &subdomain : problem.state->subdomains)
        result.aspect_ratio =
          std::max(result.aspect_ratio, aspect_ratio_of(subdomain));
      result.aspect_ratio = communicator.max(result.aspect_ratio);

      // Hanging functions have no energy, nor has a degenerate Jacobian.
      double largest = 0;
      for (const double entry : result.of_basis)
        largest = std::max(largest, entry);
      largest = communicator.max(largest);
      AssertThrow(largest > 0,
                  ExcInvalidInput(
                    "The form has no energy in which to estimate an error. It "
                    "needs diffusion, or a positive reaction."));
      for (double &entry : result.of_basis)
        entry = entry > 0 ? entry : largest;
      return result;
    }

    /** Scale the entries so that their sum is `total`. Collective. */
    void
    scale_to_sum(SystemVector &shares, const double total)
    {
      if (const double sum = shares.l1_norm(); sum > 0)
        shares *= total / sum;
    }

    /**
     * Conjugate gradients for A e = r with the diagonal as the preconditioner.
     * The product r . e rises towards the squared dual norm of r.
     */
    class DualNorm
    {
    public:
      /** The residual is condensed, and must outlive this. */
      DualNorm(const Energies &energies, const SystemVector &residual)
        : error(residual.locally_owned_size())
        , energies(energies)
        , residual(residual)
        , values(residual)
        , iteration({[&](Vector<double> &dst, const Vector<double> &src) {
                       energies.system.apply(dst.data(), src.data());
                     },
                     [&](Vector<double> &dst, const Vector<double> &src) {
                       simd::divide(dst.data(),
                                    dst.size(),
                                    src.data(),
                                    energies.of_basis.data(),
                                    0);
                       energies.system.distribute(dst.data());
                     },
                     energies.system.numbering->communicator},
                    make_array_view(values.begin(), values.end()))
      {}

      /**
       * About the most that `square` can still gain. On stretched cells the
       * diagonal makes too little of a function that is smooth along their
       * short sides.
       */
      double
      hidden()
      {
        return std::pow(energies.aspect_ratio * iteration.error_norm(), 2);
      }

      /** Take a step, unless that is of no use. Returns whether it did. */
      bool
      step()
      {
        if (!(iteration.relative_residual() > 1e-8) ||
            iteration.n_steps() == 3000)
          return false;
        iteration.step();
        iteration.add_solution_to(error = 0);
        square = energies.system.numbering->communicator.sum(
          simd::dot(error.data(), residual.begin(), error.size()));
        return true;
      }

      /** The present iterate e, and its product with r. */
      Vector<double> error;
      double         square = 0;

    private:
      const Energies     &energies;
      const SystemVector &residual;
      SystemVector        values;
      ConjugateGradients  iteration;
    };

    /**
     * Each function's share of the squared dual norm of a condensed residual.
     */
    SystemVector
    share_dual_norm(const Energies &energies, const SystemVector &residual)
    {
      SystemVector shares = residual;
      for (unsigned int i = 0; i < energies.system.size(); ++i)
        shares.local_element(i) *=
          residual.local_element(i) / energies.of_basis[i];
      const double by_diagonal = shares.l1_norm();
      if (!(by_diagonal > 0 && std::isfinite(by_diagonal)))
        return shares;

      // An anisotropic material shows itself by steps that each add about as
      // much as the one before.
      DualNorm norm(energies, residual);
      for (double before = 0, n = 1; norm.step(); ++n)
        if ((2 * n + 4) * (norm.square - std::exchange(before, norm.square)) <
              norm.square &&
            norm.hidden() < 2 * norm.square)
          break;
      if (norm.square > by_diagonal)
        {
          for (unsigned int i = 0; i < energies.system.size(); ++i)
            shares.local_element(i) =
              std::abs(norm.error[i] * residual.local_element(i));
          scale_to_sum(shares, norm.square);
        }
      return shares;
    }

    /** Each owned function's share of the energy of the jumps. */
    template <int dim>
    SystemVector
    share_jumps(const DiscreteForm<dim> &problem,
                const Energies          &energies,
                const SystemVector      &u)
    {
      // The jumps are what the finer level's constraints would change.
      SystemVector jumps = u;
      problem.distribute(jumps, problem.boundary_values());
      jumps -= u;
      SystemVector shares = problem.zero_vector();
      energies.system.multiply(shares.begin(), jumps.begin());
      const double total = std::max(shares * jumps, 0.);

      // A hanging function has an empty row, and no share.
      SystemVector image = std::exchange(shares, problem.zero_vector());
      for (const auto &[index, position, length] :
           energies.system.numbering->owned_runs)
        for (unsigned int i = position; i < position + length; ++i)
          if (image.local_element(i) != 0)
            shares.local_element(i) =
              std::pow(jumps.local_element(i), 2) * energies.of_basis[i];

      // A jump that falls off within one thin cell has more energy than it
      // needs.
      energies.system.condense(image.begin());
      DualNorm excess(energies, image);
      while (excess.hidden() > 2 * (total - excess.square) && excess.step())
        ;
      scale_to_sum(shares, std::max(total - excess.square, 0.));
      return shares;
    }
  } // namespace

  template <int dim>
  ErrorEstimate
  estimate_residual(WeakForm<dim>               form,
                    const CoupledFunction<dim> &solution,
                    const CoupledFunction<dim> *source)
  {
    const CouplingState<dim> &coarse = solution.state;
    form.is_transient                = true;
    require_fitting_form(coarse, form);
    std::vector<Subdomain<dim>> subdomains;
    for (const Subdomain<dim> &subdomain : coarse.subdomains)
      subdomains.push_back(refined_globally(subdomain));
    const auto fine =
      CouplingState<dim>::of(coarse.with_subdomains(std::move(subdomains)));
    require_fitting_form(*fine, form);
    const DiscreteForm<dim>  problem(fine, form);
    const ConstrainedSystem &system = *problem.system;

    const SystemVector u        = transfer_to(problem, solution);
    SystemVector       residual = problem.loads();
    SystemVector       image    = problem.zero_vector();
    if (source != nullptr)
      {
        problem.other_matrix(form.with_mass(1, true))
          .multiply(image.begin(), transfer_to(problem, *source).begin());
        residual += image;
      }
    problem.multiply(image.begin(), u.begin());
    residual -= image;
    problem.add_nonlinear_load(u.begin(), residual.begin());
    system.condense(residual.begin());

    const Energies energies = find_energies(problem, u, std::move(image));
    SystemVector   squares  = share_dual_norm(energies, residual);
    squares += share_jumps(problem, energies, u);
    const double sum  = squares.l1_norm();
    const double size = sum + energies.of_function;
    AssertThrow(std::isfinite(size) &&
                  (size > 1e-250 || u.l1_norm() + residual.l1_norm() == 0),
                ExcInvalidInput("The energy of the solution is ",
                                size,
                                ", at which its error cannot be estimated. "
                                "Give finite data, of a moderate scale."));
    return {std::sqrt(sum),
            std::sqrt(energies.of_function),
            indicators_on_cells(*fine, squares, coarse)};
  }

  template decltype(estimate_residual<2>) estimate_residual<2>;
  template decltype(estimate_residual<3>) estimate_residual<3>;
} // namespace dealii::Wavelets::internal

namespace dealii::Wavelets
{
  using namespace internal;

  template <int dim, typename VectorType>
  ErrorEstimate
  estimate_error(const MortarCoupling<dim> &coupling,
                 const Form<dim>           &form,
                 const VectorType          &solution)
  {
    require_kind(*CouplingState<dim>::of(coupling), solution);
    return estimate_residual<dim>(WeakForm<dim>(form),
                                  {coupling, solution},
                                  nullptr);
  }

  template <int dim>
  ErrorEstimate
  estimate_error(const MortarCoupling<dim>    &coupling,
                 const Form<dim>              &form,
                 const std::vector<Eigenpair> &eigenpairs)
  {
    const WeakForm<dim> weak_form = WeakForm<dim>(form)
                                      .require_linear("An eigenvalue problem")
                                      .without_data();
    AssertThrow(!eigenpairs.empty(),
                ExcInvalidInput(
                  "There is no eigenfunction to estimate. Give at least one."));
    ErrorEstimate all{0, 1};
    for (const auto &[value, function] : eigenpairs)
      {
        Vector<double> multiple = function;
        multiple *= value;
        const CoupledFunction<dim> source(coupling, multiple);
        const ErrorEstimate        one =
          estimate_residual<dim>(weak_form, {coupling, function}, &source);
        all.error = std::hypot(all.error, one.relative());
        all.indicators.resize(one.indicators.size());
        for (std::size_t s = 0; s < one.indicators.size(); ++s)
          {
            Vector<double> &sums = all.indicators[s];
            sums.grow_or_shrink(one.indicators[s].size());
            for (std::size_t k = 0; k < sums.size(); ++k)
              sums[k] = std::hypot(sums[k], one.indicators[s][k] / one.norm);
          }
      }
    return all;
  }

#define INSTANTIATE(dim)                                             \
  template ErrorEstimate estimate_error(const MortarCoupling<dim> &, \
                                        const Form<dim> &,           \
                                        const Vector<double> &);     \
  template ErrorEstimate estimate_error(const MortarCoupling<dim> &, \
                                        const Form<dim> &,           \
                                        const DistributedVector &);  \
  template ErrorEstimate estimate_error(const MortarCoupling<dim> &, \
                                        const Form<dim> &,           \
                                        const std::vector<Eigenpair> &)
  INSTANTIATE(2);
  INSTANTIATE(3);
#undef INSTANTIATE
} // namespace dealii::Wavelets
