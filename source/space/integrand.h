#ifndef dealii_wavelets_space_integrand_h
#define dealii_wavelets_space_integrand_h

#include "base/checked_function.h"
#include "base/expression_function.h"

namespace dealii::Wavelets::internal
{
  /**
   * A scalar function that is sampled on lines. It is called from several
   * threads.
   */
  template <int dim>
  class Integrand
  {
  public:
    /** Gives the values on the line through a point. It serves one thread. */
    using Lines = std::function<void(const Point<dim> &, double *)>;

    template <
      typename Callable,
      typename = std::enable_if_t<std::is_invocable_v<Callable, Point<dim>>>>
    Integrand(const Callable &function)
      : at_point(function)
    {}

    /** With `is_checked` off, values that are not finite are let through. */
    Integrand(const CheckedFunction<dim> &function,
              const unsigned int          component  = 0,
              const bool                  is_checked = true)
      : checked(function)
      , component(component)
      , is_checked(is_checked)
    {}

    double
    operator()(const Point<dim> &point) const
    {
      return !checked   ? at_point(point) :
             is_checked ? (*checked)(point, component) :
                          checked->function->value(point, component);
    }

    /**
     * Empty if there is no faster way than point by point. It checks nothing.
     */
    Lines
    on_lines(const std::vector<double> &abscissae) const
    {
      const auto *parsed = dynamic_cast<const ExpressionFunction<dim> *>(
        checked ? checked->function : nullptr);
      if (parsed == nullptr)
        return {};
      return [parsed,
              lines = Expression::Lines(parsed->components[component],
                                        abscissae)](const Point<dim> &point,
                                                    double *values) mutable {
        lines.evaluate(parsed->arguments(point), values);
      };
    }

    bool
    accepts(const double value) const
    {
      return !is_checked || checked->accepts(value);
    }

  private:
    std::function<double(const Point<dim> &)> at_point;
    std::optional<CheckedFunction<dim>>       checked;
    unsigned int                              component  = 0;
    bool                                      is_checked = false;
  };
} // namespace dealii::Wavelets::internal

#endif
