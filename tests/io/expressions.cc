// The fast evaluation of expressions against deal.II's FunctionParser.

#include <dealii_wavelets/space/errors.h>
#include <dealii_wavelets/space/tools.h>

#include <deal.II/base/function_parser.h>

#include "../tests.h"
#include "base/expression_function.h"

using Wavelets::internal::Expression;
using Wavelets::internal::ExpressionFunction;

std::string
random_expression(const unsigned int depth)
{
  const auto one_of = [](const std::vector<std::string> &choices) {
    return choices[random_integer(0, choices.size() - 1)];
  };
  const auto inner = [depth] { return random_expression(depth - 1); };
  switch (depth == 0 ? 0 : random_integer(0, 9))
    {
      case 0:
        return one_of({"x",
                       "y",
                       "x",
                       "y",
                       "z",
                       "t",
                       "pi",
                       "2",
                       "3",
                       ".5",
                       "1.5e-1",
                       "-x",
                       "-2"});
      case 1:
        return "(" + inner() + ")";
      case 2:
        return one_of({"sin",
                       "cos",
                       "exp",
                       "sqrt",
                       "log",
                       "abs",
                       "tanh",
                       "atan",
                       "-cosh"}) +
               "(" + inner() + ")";
      case 3:
        return one_of({"min", "max", "pow"}) + "(" + inner() + ", " + inner() +
               ")";
      case 4:
        return "if(x" + one_of({"<", ">=", " != "}) + "y - 0.1" +
               one_of({"", " && z > 0", " || z <= t"}) + ", " + inner() + "," +
               inner() + ")";
      default:
        return inner() + one_of({" + ", "- ", "*", " * ", "/", "^"}) + inner();
    }
}

void
same_values()
{
  std::vector<double> abscissae(13);
  double              worst      = 0;
  unsigned int        n_compared = 0;
  for (unsigned int k = 0; k < 2000; ++k)
    {
      const std::string formula = random_expression(1 + k % 3);
      FunctionParser<3> general;
      general.initialize("x,y,z,t", formula, {{"pi", numbers::PI}}, true);
      general.set_time(0.3);
      const auto expression = Expression::parse(formula);
      check(expression.has_value(), formula + " is known");
      for (double &x : abscissae)
        x = random_number(k % 2 == 0 ? 0.5 : -2, 2);
      Expression::Lines   lines(expression.value(), abscissae);
      std::vector<double> values(abscissae.size());
      for (const double y : {0.7, -1.3})
        {
          lines.evaluate({{0, y, y / 3, 0.3}}, values.data());
          for (unsigned int i = 0; i < values.size(); ++i)
            for (const double own :
                 {values[i],
                  expression->value({{abscissae[i], y, y / 3, 0.3}})})
              if (const double exact = general.value({abscissae[i], y, y / 3});
                  std::abs(exact) < 1e3)
                {
                  const double error =
                    std::abs(own - exact) / (1 + std::abs(exact));
                  check(error < 1e-11,
                        text(formula, " is ", own, ", not ", exact));
                  worst = worse_of(worst, error);
                  ++n_compared;
                }
              else
                check(!(std::abs(own) < 999),
                      text(formula, " is ", own, ", not ", exact));
        }
    }
  std::cout << n_compared << " values agree to " << worst << std::endl;
  check(n_compared > 50000, "most values are finite");

  for (const char *formula : {"rand()",
                              "x ? 1 : 2",
                              "min(x, y, 1)",
                              "erfc(x)",
                              "x | y",
                              "2x",
                              "(x",
                              ""})
    check(!Expression::parse(formula),
          text(formula, " is left to FunctionParser"));
}

template <int dim>
void
compare_integrals(const std::string &formula)
{
  const auto          fast = ExpressionFunction<dim>::parse({formula});
  FunctionParser<dim> general(formula);
  const Space<dim>    space(create_unit_bounding_box<dim>(), SplineBasis(3), 3);
  Vector<double>      own;
  Vector<double>      reference;
  project(space, *fast, own);
  project(space, general, reference);
  check_at_most(max_difference(own, reference),
                1e-12,
                "a projection of " + formula);
  check_at_most(std::abs(compute_errors(space, own, *fast).absolute.h1 /
                           compute_errors(space, own, general).absolute.h1 -
                         1),
                1e-9,
                "its error");
  check_refuses(
    [&] {
      project(space,
              *ExpressionFunction<dim>::parse({"sqrt(0.9 - x) + " + formula}),
              own);
    },
    "is nan at (0.9");
}

void
same_integrals()
{
  compare_integrals<1>("sin(5*x)");
  compare_integrals<2>("sin(5*x)*exp(x*y) + log(x + y)");
  compare_integrals<3>("cos(3*x*z + y)/(1 + y^2)");
}

int
main()
{
  return run_checks(
    {{"same values", same_values}, {"same integrals", same_integrals}});
}
