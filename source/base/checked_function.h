#ifndef dealii_wavelets_base_checked_function_h
#define dealii_wavelets_base_checked_function_h

#include <dealii_wavelets/base/exceptions.h>

#include <deal.II/base/function.h>

#include <cmath>
#include <optional>

#include "base/format.h"

namespace dealii::Wavelets::internal
{
  /** A user's function, with what its values must satisfy. */
  template <int dim>
  struct CheckedFunction
  {
    enum Range
    {
      finite,
      not_negative,
      positive
    };

    /** The value, where it is known not to depend on the point. */
    std::optional<double>
    constant_value() const
    {
      if (function == nullptr ||
          dynamic_cast<const Functions::ConstantFunction<dim> *>(function) !=
            nullptr)
        return (*this)(Point<dim>());
      return std::nullopt;
    }

    /** Whether all components are known to vanish everywhere. */
    bool
    is_zero() const
    {
      bool result = constant_value() == 0.;
      for (unsigned int c = 1;
           result && function != nullptr && c < function->n_components;
           ++c)
        result = (*this)(Point<dim>(), c) == 0;
      return result;
    }

    double
    operator()(const Point<dim> &point, const unsigned int component = 0) const
    {
      const double value =
        function == nullptr ? default_value : function->value(point, component);
      if (!accepts(value))
        refuse(value, point);
      return value;
    }

    bool
    accepts(const double value) const
    {
      return std::isfinite(value) && (range == finite || value > 0 ||
                                      (range == not_negative && value == 0));
    }

    /** Apart, so that the check costs nothing. */
    [[gnu::cold, gnu::noinline]] void
    refuse(const double value, const Point<dim> &point) const
    {
      AssertThrow(false,
                  ExcInvalidInput("'",
                                  name,
                                  "' is ",
                                  std::isnan(value) ? std::abs(value) : value,
                                  " at ",
                                  describe(point),
                                  ". It must be a finite",
                                  range == positive     ? " positive" :
                                  range == not_negative ? " non-negative" :
                                                          "",
                                  " number there."));
    }

    void
    require_components(const unsigned int n_components) const
    {
      AssertThrow(function == nullptr || function->n_components == n_components,
                  ExcInvalidInput("'",
                                  name,
                                  "' has ",
                                  function->n_components,
                                  " components. It must have ",
                                  n_components,
                                  "."));
    }

    /** Null stands for `default_value`. */
    const Function<dim> *function;
    const char          *name;
    Range                range         = finite;
    double               default_value = 0;
  };
} // namespace dealii::Wavelets::internal

#endif
