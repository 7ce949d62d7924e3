#ifndef dealii_wavelets_base_expression_function_h
#define dealii_wavelets_base_expression_function_h

#include <dealii_wavelets/base/complete_function.h>

#include <deal.II/base/auto_derivative_function.h>
#include <deal.II/base/function.h>

#include <memory>

#include "base/expression.h"

namespace dealii::Wavelets::internal
{
  /** An Expression for each component. TileValues evaluates it on lines. */
  template <int dim>
  class ExpressionFunction
    : public CompleteFunction<dim, AutoDerivativeFunction<dim>>
  {
  public:
    /** Null unless Expression knows all of the texts. */
    static std::shared_ptr<Function<dim>>
    parse(const std::vector<std::string> &texts)
    {
      std::vector<Expression> components;
      for (const std::string &text : texts)
        if (const auto expression = Expression::parse(text))
          components.push_back(*expression);
        else
          return nullptr;
      return std::make_shared<ExpressionFunction>(std::move(components));
    }

    /** Gradients are differences with FunctionParser's step. */
    explicit ExpressionFunction(std::vector<Expression> components)
      : CompleteFunction<dim, AutoDerivativeFunction<dim>>(1e-8,
                                                           components.size())
      , components(std::move(components))
    {}

    double
    value(const Point<dim>  &point,
          const unsigned int component = 0) const override
    {
      return components[component].value(arguments(point));
    }

    Expression::Arguments
    arguments(const Point<dim> &point) const
    {
      Expression::Arguments result = {{0, 0, 0, this->get_time(), 0}};
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = point[d];
      return result;
    }

    const std::vector<Expression> components;
  };
} // namespace dealii::Wavelets::internal

#endif
