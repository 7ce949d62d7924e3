#include <dealii_wavelets/base/complete_function.h>

#include <deal.II/base/function_parser.h>

#include <boost/algorithm/string.hpp>

#include <charconv>
#include <iostream>

#include "app/expressions.h"
#include "app/program_implementation.h"
#include "base/expression_function.h"
#include "io/files.h"

namespace dealii::Wavelets
{
  namespace
  {
    /** FunctionParser writes its complaints to std::cerr before it throws. */
    class SilencedErrors
    {
    public:
      SilencedErrors()                       = default;
      SilencedErrors(const SilencedErrors &) = delete;
      SilencedErrors &
      operator=(const SilencedErrors &) = delete;

      ~SilencedErrors()
      {
        std::cerr.rdbuf(original);
      }

    private:
      std::ostringstream sink;
      std::streambuf    *original = std::cerr.rdbuf(sink.rdbuf());
    };

    const std::map<std::string, double> named_constants = {{"pi", numbers::PI},
                                                           {"Pi", numbers::PI},
                                                           {"PI", numbers::PI}};

    template <int dim>
    using ParsedFunction = internal::CompleteFunction<dim, FunctionParser<dim>>;

    /**
     * deal.II defines the operators & and |, which muParser would find first in
     * && and || without spaces around them.
     */
    std::string
    with_spaced_operators(const std::string &text)
    {
      return boost::replace_all_copy(
        boost::replace_all_copy(text, "&&", " && "), "||", " || ");
    }

    /** Throws if the parser would misread it, or cannot read it. */
    template <int dim>
    std::unique_ptr<FunctionParser<dim>>
    parse(const Parameter &parameter, const std::string &variables)
    {
      // The parser would take the last item of a list, and assign at a lone =.
      const std::string text = parameter.text();
      AssertThrow(
        parameter.split(',').size() == 1 && parameter.split(';').size() == 1,
        parameter.invalid("Give one expression, with a point for decimals."));
      for (std::size_t i = text.find('='); i != std::string::npos;
           i             = text.find('=', i + 1))
        AssertThrow(text[i + 1] == '=' ||
                      (i > 0 && std::string_view("<>=!").find(text[i - 1]) !=
                                  std::string::npos),
                    parameter.invalid("Compare with '==', not '='."));

      auto function = std::make_unique<ParsedFunction<dim>>();
      try
        {
          const SilencedErrors silence;
          function->initialize(variables,
                               with_spaced_operators(text),
                               named_constants,
                               std::count(variables.begin(),
                                          variables.end(),
                                          ',') == dim);
          function->value(Point<dim>());
        }
      catch (const std::exception &error)
        {
          const std::string message = internal::brief_message(error);
          const std::string reason =
            boost::trim_copy_if(message.substr(message.rfind("said:") ==
                                                   std::string::npos ?
                                                 0 :
                                                 message.rfind("said:") + 5),
                                boost::is_any_of(" ."));
          AssertThrow(false,
                      parameter.invalid(
                        "It cannot be parsed: " + reason +
                        ". Write expressions such as 2*sin(pi*x)*y^2."));
        }
      return function;
    }

    /** Whether any of these one-letter variables is used. */
    bool
    mentions_any(const Parameter &parameter, const std::string &letters)
    {
      return std::any_of(letters.begin(),
                         letters.end(),
                         [&](const char letter) {
                           return internal::mentions(parameter, {letter});
                         });
    }
  } // namespace

  Parameter
  internal::substitute(const Parameter   &parameter,
                       const std::string &variable,
                       const std::string &text)
  {
    const std::string old_text = parameter.text();
    std::string       new_text;
    for (auto first = old_text.begin(); first != old_text.end();)
      {
        const auto end =
          std::max(std::find_if_not(first, old_text.end(), boost::is_alpha()),
                   first + 1);
        const std::string word(std::exchange(first, end), end);
        new_text += word == variable ? "(" + text + ")" : word;
      }
    Parameter result = parameter;
    if (new_text != old_text)
      result.item = std::make_shared<const std::string>(new_text);
    return result;
  }

  Parameter::Parameter(Program           &program,
                       const std::string &path,
                       const std::string &default_value,
                       const std::string &description)
    : program(&program)
    , path(path)
  {
    program.implementation->file.declare(path, default_value, description);
  }

  std::string
  Parameter::text() const
  {
    std::string value =
      boost::trim_copy(item ? *item : program->implementation->file.get(path));
    if (value.size() > 1 && value.front() == '"' &&
        value.find('"', 1) == value.size() - 1)
      return value.substr(1, value.size() - 2);
    return value;
  }

  ExcInvalidInput
  Parameter::invalid(const std::string &reason) const
  {
    const std::string value = text();
    return ExcInvalidInput("The parameter '",
                           path,
                           item ? "' has the item '" : "' is '",
                           value.size() > 200 ? value.substr(0, 200) + "..." :
                                                value,
                           "'.\n",
                           reason);
  }

  std::vector<Parameter>
  Parameter::split(const char separator) const
  {
    std::vector<std::string> texts(1);
    int                      depth = 0;
    for (const char letter : text())
      {
        depth += letter == '(' ? 1 : letter == ')' ? -1 : 0;
        if (letter == separator && depth == 0)
          texts.emplace_back();
        else
          texts.back() += letter;
      }
    if (boost::trim_copy(texts.back()).empty())
      texts.pop_back();

    std::vector<Parameter> items(texts.size(), *this);
    for (std::size_t i = 0; texts.size() > 1 && i < texts.size(); ++i)
      items[i].item = std::make_shared<const std::string>(texts[i]);
    if (texts.size() == 1 && texts[0] != text())
      items[0].item = std::make_shared<const std::string>(texts[0]);
    return items;
  }

  std::vector<Parameter>
  Parameter::split(const char         separator,
                   const std::size_t  n,
                   const std::string &what_for) const
  {
    std::vector<Parameter> items = split(separator);
    if (items.size() <= 1 || n == 0)
      items.assign(n, items.empty() ? *this : Parameter(items[0]));
    AssertThrow(items.size() == n,
                invalid("Give one value, or one for each of the " +
                        std::to_string(n) + " " + what_for +
                        ", separated by '" + separator + "'."));
    return items;
  }

  unsigned int
  Parameter::as_integer(const unsigned int lowest,
                        const unsigned int highest) const
  {
    const std::string digits =
      boost::trim_left_copy_if(text(), boost::is_any_of("+"));
    unsigned int value = 0;
    const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), value);
    AssertThrow(error == std::errc() && end == digits.data() + digits.size() &&
                  value >= lowest && value <= highest,
                invalid("Give a whole number from " + std::to_string(lowest) +
                        " to " + std::to_string(highest) + "."));
    return value;
  }

  double
  Parameter::as_number() const
  {
    AssertThrow(!text().empty() && !mentions_any(*this, "xyz"),
                invalid("Give a number."));
    const double value = parse<1>(*this, "x")->value(Point<1>());
    AssertThrow(std::isfinite(value), invalid("Give a finite number."));
    return value;
  }

  bool
  Parameter::as_bool() const
  {
    return as_choice({"false", "true", "no", "yes", "off", "on"}) % 2 == 1;
  }

  unsigned int
  Parameter::as_choice(const std::vector<std::string> &choices) const
  {
    const auto distance = [value = text()](const std::string &choice) {
      return internal::edit_distance(value, choice);
    };
    const auto nearest = std::min_element(choices.begin(),
                                          choices.end(),
                                          [&](const auto &a, const auto &b) {
                                            return distance(a) < distance(b);
                                          });
    AssertThrow(distance(*nearest) == 0,
                invalid((distance(*nearest) < 4 ?
                           "Did you mean '" + *nearest + "'? " :
                           "") +
                        "Choose from: " + boost::join(choices, ", ") + "."));
    return nearest - choices.begin();
  }

  template <int dim>
  Point<dim>
  Parameter::as_point() const
  {
    const auto coordinates = split(',');
    AssertThrow(
      coordinates.size() == dim,
      invalid(
        "A point has " + std::to_string(dim) +
        " coordinates, with commas between them and points for decimals."));
    Point<dim> point;
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = coordinates[d].as_number();
    return point;
  }

  template <int dim>
  std::shared_ptr<const Function<dim>>
  Parameter::as_function() const
  {
    if (text().empty())
      return nullptr;
    if (!mentions_any(*this, "xyz"))
      return std::make_shared<Functions::ConstantFunction<dim>>(as_number());
    // FunctionParser judges the text, and evaluates what the faster class
    // cannot.
    const std::shared_ptr<const Function<dim>> general =
      parse<dim>(*this, FunctionParser<dim>::default_variable_names());
    const auto fast = internal::ExpressionFunction<dim>::parse({text()});
    return fast ? fast : general;
  }

  template <int dim>
  std::shared_ptr<Function<dim>>
  Parameter::as_vector_function(const unsigned int n_components) const
  {
    AssertThrow(!text().empty(),
                invalid("Give an expression, or leave the line out."));
    const std::string variables =
      FunctionParser<dim>::default_variable_names() + ",t";
    const bool               is_constant = !mentions_any(*this, "xyzt");
    std::vector<std::string> expressions;
    std::vector<double>      values;
    for (const Parameter &component : split(';', n_components, "components"))
      {
        AssertThrow(component.split(',').size() == 1,
                    invalid("Write an expression for each component, with ';' "
                            "between them and points for decimals."));
        values.push_back(parse<dim>(component, variables)->value(Point<dim>()));
        expressions.push_back(with_spaced_operators(component.text()));
      }
    AssertThrow(
      split(';').size() == n_components || (is_constant && values[0] == 0),
      invalid("This is a vector. Write an expression for each of its " +
              std::to_string(n_components) +
              " components, with ';' between them."));
    if (is_constant)
      return std::make_shared<Functions::ConstantFunction<dim>>(values);
    if (auto fast = internal::ExpressionFunction<dim>::parse(expressions))
      return fast;
    const auto function = std::make_shared<ParsedFunction<dim>>(n_components);
    function->initialize(variables, expressions, named_constants, true);
    return function;
  }

  std::function<double(double)>
  Parameter::as_function_of_t() const
  {
    const std::shared_ptr<const Function<1>> function = parse<1>(*this, "t");
    return [function](const double t) { return function->value(Point<1>(t)); };
  }

  std::string
  Parameter::as_input_path() const
  {
    AssertThrow(!text().empty(), invalid("Give the name of a file."));
    return program->implementation->file.folder / text();
  }

  template Point<1>
  Parameter::as_point<1>() const;
  template std::shared_ptr<const Function<1>>
  Parameter::as_function<1>() const;
  template Point<2>
  Parameter::as_point<2>() const;
  template std::shared_ptr<const Function<2>>
  Parameter::as_function<2>() const;
  template std::shared_ptr<Function<2>>
  Parameter::as_vector_function<2>(unsigned int) const;
  template Point<3>
  Parameter::as_point<3>() const;
  template std::shared_ptr<const Function<3>>
  Parameter::as_function<3>() const;
  template std::shared_ptr<Function<3>>
  Parameter::as_vector_function<3>(unsigned int) const;
} // namespace dealii::Wavelets
