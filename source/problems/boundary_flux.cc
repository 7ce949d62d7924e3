#include <dealii_wavelets/problems/solve.h>

#include "forms/form_values.h"
#include "mortar/coupled_function.h"
#include "problems/user_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /**
     * The fluxes of one component of a solution through the boundary. All
     * functions are collective.
     */
    template <int dim>
    class BoundaryFlux
    {
    public:
      BoundaryFlux(const DiscreteForm<dim>    &problem,
                   const CoupledFunction<dim> &function,
                   const unsigned int          component)
        : problem(problem)
        , form(problem.form)
        , function(function)
        , discretisation(problem.state->get_discretisation(component))
        , numbering(*problem.system->numbering)
        , component(component)
      {}

      /**
       * The integral of g - p n - r u. `one` has the coefficients of the
       * constant one.
       */
      double
      from_condition(const types::boundary_id id,
                     const SystemVector      &solution,
                     const SystemVector      &one) const
      {
        const auto &condition = form.condition(id);
        double      sum       = 0;
        problem.state->communicator.together([&] {
          discretisation.add_boundary_load(
            id,
            condition.flux,
            numbering.owned,
            [&](const unsigned int i, const double load) {
              sum += entry(one, i) * load;
            },
            condition.pressure);
          for (const auto &terms : discretisation.boundary_mass(
                 id, condition.robin, numbering.owned))
            for (const auto &[i, j, value] : terms.second)
              sum -= entry(one, i) * value * entry(solution, j);
        });
        return problem.state->communicator.sum(sum);
      }

      /**
       * The residual of a fixed unknown is the integral of the flux against its
       * function. Where that also lives on other Dirichlet parts, each part
       * gets its own integral from the gradient, and they share what is left.
       */
      double
      from_residual(const types::boundary_id id,
                    const SystemVector      &residual,
                    const SystemVector      &one) const
      {
        const IndexSet all = complete_index_set(problem.state->n_dofs);
        std::map<unsigned int, std::map<types::boundary_id, double>> integrals;
        const auto dofs_on = [&](const types::boundary_id part) {
          return discretisation.boundary_dofs(
            [part](const types::boundary_id other) { return other == part; },
            all);
        };
        for (const unsigned int i : dofs_on(id))
          integrals[i][id] = 0;
        std::set<types::boundary_id> ids;
        for (const auto &piece : discretisation.pieces)
          ids.insert(piece.boundary_ids.begin(), piece.boundary_ids.end());
        for (const types::boundary_id other : ids)
          if (is_dirichlet(form, other, component))
            for (const unsigned int i : dofs_on(other))
              if (integrals.count(i) > 0)
                integrals[i][other] = 0;

        IndexSet shared(all.size());
        for (const auto &[i, parts] : integrals)
          if (parts.size() > 1)
            shared.add_index(i);
        shared.compress();
        for (const types::boundary_id other : ids)
          if (is_dirichlet(form, other, component))
            integrate_gradients(other,
                                shared,
                                [&](const unsigned int i, const double value) {
                                  if (integrals[i].count(other) > 0)
                                    integrals[i][other] += value;
                                });

        double sum = 0;
        for (const auto &[i, parts] : integrals)
          if (numbering.owned.is_element(i))
            {
              double rest = entry(residual, i);
              for (const auto &part : parts)
                rest -= part.second;
              sum += entry(one, i) * (parts.at(id) + rest / parts.size());
            }
        return problem.state->communicator.sum(sum);
      }

    private:
      double
      entry(const SystemVector &vector, const unsigned int index) const
      {
        return vector.local_element(numbering.position(index));
      }

      Tensor<1, dim>
      flux_of(const typename Form<dim>::State &u,
              FormValues<dim>                 &form_values) const
      {
        Tensor<1, dim> flux = form_values.respond_to(u).fluxes[component];
        for (const auto &[test, trial, datum, factor] : form.terms)
          if (test.component == component && test.direction < dim)
            flux[test.direction] +=
              factor * form.data[datum](u.point, u.material_id) *
              (trial.direction < dim ?
                 u.gradients[trial.component][trial.direction] :
                 u.values[trial.component]);
        return flux;
      }

      /**
       * Call `add(unknown, integral)` with parts of the flux's integrals
       * against some functions.
       */
      void
      integrate_gradients(
        const types::boundary_id                         id,
        const IndexSet                                  &wanted,
        const std::function<void(unsigned int, double)> &add) const
      {
        FormValues<dim> form_values(form, nullptr);
        discretisation.for_each_boundary_cell(
          id, wanted, [&](const auto &cell) {
            if (std::none_of(cell.dofs.begin(),
                             cell.dofs.end(),
                             [&](const unsigned int i) {
                               return wanted.is_element(i);
                             }))
              return;
            // A patch's splines may run just outside its map, so points move
            // inwards until they are found.
            std::vector<Point<dim>> points = cell.points;
            std::vector<std::optional<typename Form<dim>::State>> states;
            const double size = points.front().distance(points.back());
            for (double depth = 1e-9 * size;
                 states.empty() || !std::all_of(states.begin(),
                                                states.end(),
                                                [](const auto &state) {
                                                  return state.has_value();
                                                });
                 depth *= 10)
              {
                AssertThrow(
                  depth <= 2 * size,
                  ExcInvalidInput(
                    "The cells near ",
                    describe(cell.points[0]),
                    " do not follow the boundary. Use smaller ones."));
                for (std::size_t q = 0; q < points.size(); ++q)
                  points[q] = cell.points[q] - depth * cell.normals[q];
                states = function.evaluate_together(
                  points, true, discretisation.pieces[cell.piece].subdomain);
              }
            for (std::size_t q = 0, n = cell.dofs.size(); q < points.size();
                 ++q)
              {
                const double flux =
                  cell.weights[q] *
                  (flux_of(*states[q], form_values) * cell.normals[q]);
                for (std::size_t k = 0; k < n; ++k)
                  if (wanted.is_element(cell.dofs[k]))
                    add(cell.dofs[k], flux * cell.values[q * n + k]);
              }
          });
      }

      const DiscreteForm<dim>    &problem;
      const WeakForm<dim>        &form;
      const CoupledFunction<dim> &function;
      const Discretisation<dim>  &discretisation;
      const LocalNumbering       &numbering;
      const unsigned int          component;
    };
  } // namespace

  template <int dim, typename VectorType>
  std::vector<double>
  boundary_flux(const MortarCoupling<dim> &coupling,
                const Form<dim>           &form,
                const VectorType          &solution,
                const types::boundary_id   boundary_id)
  {
    const auto          state = CouplingState<dim>::of(coupling);
    const WeakForm<dim> weak_form(form);
    require_fitting_form(*state, weak_form);
    state->get_discretisation().require_boundary_id(boundary_id);
    const DiscreteForm<dim>  problem(state, weak_form);
    const ConstrainedSystem &system = *problem.system;
    SystemVector             u      = finite_copy_from_user(problem, solution);
    system.numbering->exchange.update(u.begin());

    // This is ConstrainedSystem::condense(), except that the fixed entries
    // stay.
    SystemVector loads = problem.loads();
    problem.add_nonlinear_load(u.begin(), loads.begin());
    SystemVector residual = problem.zero_vector();
    problem.multiply(residual.begin(), u.begin());
    residual -= loads;
    system.constraints.condense(residual.begin());
    system.numbering->exchange.add_to_originals(residual.begin());

    const Functions::ConstantFunction<dim> constant(1., form.n_components());
    const SystemVector         one = problem.interpolate({&constant, "One"});
    const CoupledFunction<dim> function(coupling, solution);
    std::vector<double>        fluxes;
    for (unsigned int c = 0; c < form.n_components(); ++c)
      {
        const BoundaryFlux<dim> flux(problem, function, c);
        fluxes.push_back(is_dirichlet(weak_form, boundary_id, c) ?
                           flux.from_residual(boundary_id, residual, one) :
                           flux.from_condition(boundary_id, u, one));
      }
    return fluxes;
  }

  template std::vector<double>
  boundary_flux(const MortarCoupling<2> &,
                const Form<2> &,
                const Vector<double> &,
                types::boundary_id);
  template std::vector<double>
  boundary_flux(const MortarCoupling<3> &,
                const Form<3> &,
                const Vector<double> &,
                types::boundary_id);
  template std::vector<double>
  boundary_flux(const MortarCoupling<2> &,
                const Form<2> &,
                const DistributedVector &,
                types::boundary_id);
  template std::vector<double>
  boundary_flux(const MortarCoupling<3> &,
                const Form<3> &,
                const DistributedVector &,
                types::boundary_id);
} // namespace dealii::Wavelets
