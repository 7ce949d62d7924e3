#include <dealii_wavelets/problems/solution_function.h>
#include <dealii_wavelets/space/tools.h>

#include "base/callable_function.h"
#include "mortar/coupled_function.h"
#include "problems/user_vectors.h"

namespace dealii::Wavelets
{
  using namespace internal;

  namespace
  {
    /** Interpolate on each part, and hand the result to the user. */
    template <int dim, typename VectorType>
    void
    interpolate_parts(
      const CouplingState<dim>                                 &state,
      const std::function<const Function<dim> &(unsigned int)> &function_on,
      VectorType                                               &coefficients)
    {
      require_kind(state, coefficients);
      const Parts<dim>   &parts = state.get_distribution().parts;
      std::vector<double> values(state.get_numbering().size());
      state.communicator.together([&] {
        for_each_part(parts,
                      [&](const unsigned int s,
                          const Part<dim>   &part,
                          const std::size_t  offset) {
                        part.interpolate({&function_on(s),
                                          "The interpolated function"},
                                         &values[offset]);
                      });
      });
      state.get_numbering().exchange.update(values.data());
      for_each_part(parts,
                    [&](unsigned int,
                        const Part<dim>  &part,
                        const std::size_t offset) {
                      part.distribute(&values[offset]);
                    });
      assign_to_user(state, values.data(), coefficients);
    }

    /**
     * A function's values at the points that a mesh of another coupling
     * interpolates at, in the order in which it asks for them. Collective.
     */
    template <int dim>
    std::vector<double>
    values_for_mesh(const CoupledFunction<dim> &function,
                    const CouplingState<dim>   &target,
                    const unsigned int          s)
    {
      std::vector<Point<dim>>     points;
      std::vector<unsigned int>   components;
      const CallableFunction<dim> recorder(target.n_components(),
                                           [&](const Point<dim>  &point,
                                               const unsigned int c) {
                                             points.push_back(point);
                                             components.push_back(c);
                                             return 0.;
                                           });
      if (const auto &part = target.get_distribution().parts[s])
        part->interpolate(
          {&recorder, "The recorder"},
          std::vector<double>(part->stored.n_elements()).data());

      const unsigned int first =
        target.communicator.offsets(points.size())[target.communicator.rank];
      points            = target.communicator.gather(std::move(points));
      const auto states = function.evaluate_together(points, false, s);
      for (std::size_t i = 0; i < points.size(); ++i)
        AssertThrow(states[i],
                    ExcInvalidInput("The point ",
                                    describe(points[i]),
                                    " of the new ",
                                    target.subdomains[s].name,
                                    " is outside the old one. Transfer only "
                                    "between meshes of one shape."));
      std::vector<double> values(components.size());
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = states[first + i]->values[components[i]];
      return values;
    }
  } // namespace

  template <int dim>
  SolutionFunction<dim>::SolutionFunction(
    std::shared_ptr<const CouplingState<dim>> new_state,
    Vector<double>                            owned)
    : CompleteFunction<dim>(new_state->n_components())
    , state(std::move(new_state))
    , function(std::make_shared<CoupledFunction<dim>>(*state, std::move(owned)))
  {}

  template <int dim>
  bool
  SolutionFunction<dim>::contains(const Point<dim> &point) const
  {
    return function->evaluate(point, false).has_value();
  }

  template <int dim>
  double
  SolutionFunction<dim>::value(const Point<dim>  &point,
                               const unsigned int component) const
  {
    require_component(component, this->n_components);
    return function->state_at(point, false).values[component];
  }

  template <int dim>
  Tensor<1, dim>
  SolutionFunction<dim>::gradient(const Point<dim>  &point,
                                  const unsigned int component) const
  {
    require_component(component, this->n_components);
    return function->state_at(point, true).gradients[component];
  }

  template <int dim>
  types::material_id
  SolutionFunction<dim>::material_id(const Point<dim> &point) const
  {
    return function->state_at(point, false).material_id;
  }

  template <int dim, typename VectorType>
  void
  interpolate(const MortarCoupling<dim> &coupling,
              const Function<dim>       &function,
              VectorType                &coefficients)
  {
    interpolate_parts<dim>(
      *CouplingState<dim>::of(coupling),
      [&](unsigned int) -> const Function<dim> & { return function; },
      coefficients);
  }

  template <int dim, typename VectorType>
  void
  transfer(const MortarCoupling<dim> &from,
           const VectorType          &coefficients,
           const MortarCoupling<dim> &to,
           VectorType                &result)
  {
    const CoupledFunction<dim> function(from, coefficients);
    const CouplingState<dim>  &source = function.state;
    const auto                 target = CouplingState<dim>::of(to);
    const unsigned int         n      = source.n_components();
    AssertThrow(n == target->n_components() &&
                  source.subdomains.size() == target->subdomains.size() &&
                  source.get_distribution().hanging_nodes.size() ==
                    target->get_distribution().hanging_nodes.size() &&
                  source.communicator.size == target->communicator.size,
                ExcInvalidInput(
                  "A transfer needs as many meshes, wavelet subdomains, "
                  "components and processes in both couplings. For others, "
                  "interpolate a SolutionFunction."));

    std::vector<std::unique_ptr<Function<dim>>> functions;
    for (unsigned int s = 0; s < source.subdomains.size(); ++s)
      if (const Subdomain<dim> &old = source.subdomains[s];
          old.space != nullptr)
        {
          // Every process gets the whole spline, since interpolation is not
          // local.
          Vector<double> whole(old.n_dofs);
          for (const auto i : source.get_numbering().owned.get_view(
                 old.first_index, old.first_index + old.n_dofs))
            whole[i] = coefficients[old.first_index + i];
          source.communicator.sum({whole.data(), whole.size()});
          functions.push_back(std::make_unique<CallableFunction<dim>>(
            n,
            [space = old.space, whole](const Point<dim>  &point,
                                       const unsigned int c) {
              return point_value(*space, whole, point, c);
            }));
        }
      else
        functions.push_back(std::make_unique<CallableFunction<dim>>(
          n,
          [values = values_for_mesh(function, *target, s),
           next   = 0UL](const Point<dim> &, unsigned int) mutable {
            return values[next++];
          }));
    interpolate_parts<dim>(
      *target,
      [&](const unsigned int s) -> const Function<dim> & {
        return *functions[s];
      },
      result);
  }

  template class SolutionFunction<2>;
  template class SolutionFunction<3>;

  // NOLINTBEGIN(bugprone-macro-parentheses)
#define INSTANTIATE(dim, VectorType)                     \
  template void interpolate(const MortarCoupling<dim> &, \
                            const Function<dim> &,       \
                            VectorType &);               \
  template void transfer(const MortarCoupling<dim> &,    \
                         const VectorType &,             \
                         const MortarCoupling<dim> &,    \
                         VectorType &)
  // NOLINTEND(bugprone-macro-parentheses)
  INSTANTIATE(2, Vector<double>);
  INSTANTIATE(3, Vector<double>);
  INSTANTIATE(2, DistributedVector);
  INSTANTIATE(3, DistributedVector);
#undef INSTANTIATE
} // namespace dealii::Wavelets
