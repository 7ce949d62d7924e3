
#include <dealii_wavelets/problems/solution_function.h>

#include "mortar/coupled_function.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  CoupledFunction<dim>::CoupledFunction(const CouplingState<dim> &state,
                                        Vector<double>            owned)
    : state(state)
    , numbering(state.get_numbering())
  {
    if (state.communicator.is_serial())
      {
        values.swap(owned);
        return;
      }
    values.reinit(numbering.size());
    const double *next = owned.data();
    for (const auto &[index, position, length] : numbering.owned_runs)
      std::copy_n(std::exchange(next, next + length),
                  length,
                  values.data() + position);
    numbering.exchange.update(values.data());
  }

  template <int dim>
  template <typename Coefficient>
  auto
  CoupledFunction<dim>::combine(
    const Point<dim>                             &point,
    const std::vector<typename Part<dim>::Shape> &shapes,
    const Coefficient                            &coefficient) const -> State
  {
    const unsigned int n = state.n_components();
    State              result{point,
                 shapes[0].material_id,
                 std::vector<double>(n),
                 std::vector<Tensor<1, dim>>(n)};
    for (std::size_t i = 0; i < shapes.size(); ++i)
      {
        const double factor = coefficient(i);
        result.values[shapes[i].component] += factor * shapes[i].value;
        result.gradients[shapes[i].component] += factor * shapes[i].gradient;
      }
    return result;
  }

  template <int dim>
  auto
  CoupledFunction<dim>::evaluate(const Point<dim> &point,
                                 const bool        with_gradients,
                                 const std::optional<unsigned int> subdomain,
                                 const Search<dim>                &search) const
    -> std::optional<State>
  {
    const Parts<dim> &parts = state.get_distribution().parts;
    for (unsigned int s = 0;
         s < parts.size() && std::isfinite(point.norm_square());
         ++s)
      if (parts[s] && subdomain.value_or(s) == s)
        if (const auto shapes =
              parts[s]->shapes_at(point, with_gradients, search);
            !shapes.empty())
          return combine(point, shapes, [&](const std::size_t i) {
            return values[numbering.position(state.subdomains[s].first_index +
                                             shapes[i].dof)];
          });
    return std::nullopt;
  }

  template <int dim>
  auto
  CoupledFunction<dim>::state_at(const Point<dim> &point,
                                 const bool with_gradients) const -> State
  {
    const std::optional<State> result = evaluate(point, with_gradients);
    AssertThrow(
      result,
      ExcInvalidInput("The point ",
                      describe(point),
                      state.communicator.is_serial() ?
                        " is outside the domain. Choose one inside." :
                        " is not in this process's cells. Ask contains() "
                        "first, or use point_value()."));
    return *result;
  }

  template <int dim>
  auto
  CoupledFunction<dim>::evaluate_together(const std::vector<Point<dim>> &points,
                                          const bool         with_gradients,
                                          const unsigned int subdomain,
                                          const std::vector<Point<dim>> &beside)
    const -> std::vector<std::optional<State>>
  {
    // A cell that holds a point outranks one that is only near it, and a higher
    // rank a lower one.
    const Communicator               &communicator = state.communicator;
    std::vector<std::optional<State>> results(points.size());
    std::vector<double>               claims(points.size(), 0.);
    for (const bool extrapolates : {false, true})
      for (std::size_t i = 0; i < points.size(); ++i)
        if (!results[i] &&
            (results[i] = evaluate(points[i],
                                   with_gradients,
                                   subdomain,
                                   {beside.empty() ? std::nullopt :
                                                     std::optional(beside[i]),
                                    extrapolates})))
          claims[i] =
            1 + communicator.rank + (extrapolates ? 0 : communicator.size);
    if (communicator.is_serial())
      return results;
    std::vector<double> best = claims;
    communicator.max(best);

    struct Entry
    {
      std::size_t        point;
      types::material_id material_id;
      double             value;
      Tensor<1, dim>     gradient;
    };
    std::vector<Entry> entries;
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto own = std::exchange(results[i], std::nullopt);
          own && claims[i] == best[i])
        for (unsigned int c = 0; c < own->values.size(); ++c)
          entries.push_back(
            {i, own->material_id, own->values[c], own->gradients[c]});
    for (const auto &[i, material_id, value, gradient] :
         communicator.gather(std::move(entries)))
      {
        State &result =
          results[i] ?
            *results[i] :
            results[i].emplace(State{points[i], material_id, {}, {}});
        result.values.push_back(value);
        result.gradients.push_back(gradient);
      }
    return results;
  }

  template <int dim>
  auto
  CoupledFunction<dim>::evaluate_together(const Point<dim> &point,
                                          const bool with_gradients) const
    -> State
  {
    const auto shapes = state.shapes_at(point, with_gradients);
    AssertThrow(!shapes.empty(),
                ExcInvalidInput("The point ",
                                describe(point),
                                " is in no subdomain."));
    std::vector<unsigned int> dofs;
    dofs.reserve(shapes.size());
    for (const auto &shape : shapes)
      dofs.push_back(shape.dof);
    const std::vector<double> coefficients =
      numbering.collect(dofs, values.data());
    return combine(point, shapes, [&](const std::size_t i) {
      return coefficients[i];
    });
  }

  template <int dim>
  const CoupledFunction<dim> &
  CoupledFunction<dim>::of(const SolutionFunction<dim> &solution)
  {
    return *solution.function;
  }

  template <int dim>
  std::vector<double>
  CoupledFunction<dim>::gather(const unsigned int subdomain) const
  {
    const unsigned int  first = state.subdomains[subdomain].first_index;
    std::vector<double> whole(state.subdomains[subdomain].n_dofs);
    for (const auto &[index, position, length] : numbering.owned_runs)
      for (std::size_t i = std::max(index, first);
           i < std::min<std::size_t>(index + length, first + whole.size());
           ++i)
        whole[i - first] = values[position + (i - index)];
    state.communicator.sum(whole);
    return whole;
  }

  template <int dim>
  double
  CoupledFunction<dim>::max_jump() const
  {
    double jump = 0;
    for (unsigned int c = 0; c < state.subdomains[0].n_components; ++c)
      {
        const Discretisation<dim> &discretisation = state.get_discretisation(c);
        if (state.communicator.is_serial())
          {
            jump =
              std::max(jump, discretisation.max_jump([&](const unsigned int i) {
                return values[i];
              }));
            continue;
          }

        // A dry run finds the unknowns on the interfaces.
        std::set<unsigned int> needed;
        discretisation.max_jump([&](const unsigned int i) {
          needed.insert(i);
          return 0.;
        });
        const std::vector<unsigned int> dofs(needed.begin(), needed.end());
        const std::vector<double>       shared =
          numbering.collect(dofs, values.data());
        jump =
          std::max(jump, discretisation.max_jump([&](const unsigned int i) {
            return shared[std::lower_bound(dofs.begin(), dofs.end(), i) -
                          dofs.begin()];
          }));
      }
    return jump;
  }

  template <int dim>
  Errors
  CoupledFunction<dim>::compute_errors(
    const Function<dim> &exact_solution) const
  {
    Errors own;
    state.communicator.together([&] {
      for_each_part(
        [&](unsigned int, const Part<dim> &part, const double *coefficients) {
          own += part.compute_errors(coefficients,
                                     {&exact_solution, "Exact solution"});
        });
    });
    Errors errors;
    for (const Errors &part : state.communicator.gather(std::vector{own}))
      errors += part;
    return errors;
  }

  template class CoupledFunction<2>;
  template class CoupledFunction<3>;
} // namespace dealii::Wavelets::internal
