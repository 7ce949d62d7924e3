#include <dealii_wavelets/problems/solution_function.h>

#include "base/checks.h"
#include "mortar/coupled_function.h"

namespace dealii::Wavelets
{
  using namespace internal;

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

  template class SolutionFunction<2>;
  template class SolutionFunction<3>;
} // namespace dealii::Wavelets
