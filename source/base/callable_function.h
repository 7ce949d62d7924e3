#ifndef dealii_wavelets_base_callable_function_h
#define dealii_wavelets_base_callable_function_h

#include <deal.II/base/function.h>

#include <functional>

namespace dealii::Wavelets::internal
{
  /** A Function whose values come from `evaluate(point, component)`. */
  template <int dim>
  class CallableFunction : public Function<dim>
  {
  public:
    CallableFunction(
      const unsigned int                                      n_components,
      std::function<double(const Point<dim> &, unsigned int)> evaluate)
      : Function<dim>(n_components)
      , evaluate(std::move(evaluate))
    {}

    double
    value(const Point<dim> &point, const unsigned int component) const override
    {
      return evaluate(point, component);
    }

  private:
    std::function<double(const Point<dim> &, unsigned int)> evaluate;
  };
} // namespace dealii::Wavelets::internal

#endif
