#include <boost/math/constants/constants.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "base/expression.h"

namespace dealii::Wavelets::internal
{
  /**
   * By recursive descent, with muParser's precedences. Equal nodes are shared.
   */
  class Expression::Parser
  {
  public:
    explicit Parser(const std::string &text)
      : rest(text)
    {
      nodes[0].depends_on_x = true;
      for (unsigned int i = 1; i < nodes.size(); ++i)
        nodes[i].depends_on_other = true;
    }

    std::optional<Expression>
    parse()
    {
      const unsigned int root = binary(0);
      if (root + 1 != nodes.size() || nodes[root].function == nullptr)
        nodes.push_back(make_node("*", {root, constant(1)}));
      take("");
      if (has_failed || !rest.empty() || nodes.size() > max_nodes)
        return std::nullopt;
      Expression result;
      result.nodes = std::move(nodes);
      return result;
    }

  private:
    using Operands = std::vector<unsigned int>;

    bool
    take(const std::string_view token)
    {
      rest.remove_prefix(std::min(rest.find_first_not_of(" \t"), rest.size()));
      const bool is_there = rest.substr(0, token.size()) == token;
      rest.remove_prefix(is_there ? token.size() : 0);
      return is_there;
    }

    unsigned int
    fail()
    {
      has_failed = true;
      rest       = {};
      return 0;
    }

    unsigned int
    share(const Node &node)
    {
      for (std::size_t i = std::tuple_size_v<Arguments>; i < nodes.size(); ++i)
        if (nodes[i].function == node.function &&
            nodes[i].operands == node.operands &&
            nodes[i].constant == node.constant &&
            std::signbit(nodes[i].constant) == std::signbit(node.constant))
          return i;
      nodes.push_back(node);
      return nodes.size() > max_nodes ? fail() : nodes.size() - 1;
    }

    unsigned int
    constant(const double value)
    {
      Node node;
      node.constant = value;
      return share(node);
    }

    Node
    make_node(const std::string &name, const Operands &operands)
    {
      using simd::Operation;
#define ENTRY(name, arity, operation, formula)                             \
  {                                                                        \
    {name, arity},                                                         \
    {                                                                      \
      []([[maybe_unused]] const double a,                                  \
         [[maybe_unused]] const double b,                                  \
         [[maybe_unused]] const double c) -> double { return (formula); }, \
        Operation::operation                                               \
    }                                                                      \
  }
      static const std::map<std::pair<std::string, std::size_t>, Node> known = {
        ENTRY("+", 2, add, a + b),
        ENTRY("-", 2, subtract, a - b),
        ENTRY("*", 2, multiply, (a * b)),
        ENTRY("/", 2, divide, a / b),
        ENTRY("<", 2, other, a < b),
        ENTRY(">", 2, other, a > b),
        ENTRY("<=", 2, other, a <= b),
        ENTRY(">=", 2, other, a >= b),
        ENTRY("==", 2, other, a == b),
        ENTRY("!=", 2, other, a != b),
        ENTRY("&&", 2, other, a != 0 && b != 0),
        ENTRY("||", 2, other, a != 0 || b != 0),
        ENTRY("if", 3, other, std::abs(a) < 0.5 ? c : b),
        ENTRY("pow", 2, other, std::pow(a, b)),
        ENTRY("min", 2, other, std::min(a, b)),
        ENTRY("max", 2, other, std::max(a, b)),
        ENTRY("atan2", 2, other, std::atan2(a, b)),
        ENTRY("sqrt", 1, sqrt, std::sqrt(a)),
        ENTRY("exp", 1, exp, std::exp(a)),
        ENTRY("log", 1, log, std::log(a)),
        ENTRY("sin", 1, sin, std::sin(a)),
        ENTRY("cos", 1, cos, std::cos(a)),
        ENTRY("tan", 1, other, std::tan(a)),
        ENTRY("atan", 1, other, std::atan(a)),
        ENTRY("sinh", 1, other, std::sinh(a)),
        ENTRY("cosh", 1, other, std::cosh(a)),
        ENTRY("tanh", 1, other, std::tanh(a)),
        ENTRY("abs", 1, other, std::abs(a))};
#undef ENTRY
      const auto entry = known.find({name, operands.size()});
      if (entry == known.end())
        return nodes[fail()];
      Node node = entry->second;
      for (unsigned int k = 0; k < node.operands.size(); ++k)
        {
          node.operands[k] =
            operands[std::min<std::size_t>(k, operands.size() - 1)];
          node.depends_on_x |= nodes[node.operands[k]].depends_on_x;
          node.depends_on_other |= nodes[node.operands[k]].depends_on_other;
        }
      return node;
    }

    unsigned int
    apply(const std::string &name, const Operands &operands)
    {
      const Node node = make_node(name, operands);
      if (has_failed)
        return 0;
      const auto operand = [&](const unsigned int k) {
        return nodes[node.operands[k]];
      };
      // Between two constants, muParser's && and || cut off fractions. Such
      // texts are left to it.
      if (!node.depends_on_x && !node.depends_on_other &&
          (name == "&&" || name == "||") &&
          (std::fmod(operand(0).constant, 1) != 0 ||
           std::fmod(operand(1).constant, 1) != 0))
        return fail();
      if (!node.depends_on_x && !node.depends_on_other)
        return constant(node.function(operand(0).constant,
                                      operand(1).constant,
                                      operand(2).constant));
      if (const double power = operand(1).constant;
          name == "pow" && (power == 2 || power == 3 || power == 4))
        {
          unsigned int result = operands[0];
          for (unsigned int k = 1; k < power; ++k)
            result = apply("*", {result, operands[0]});
          return result;
        }
      return share(node);
    }

    unsigned int
    binary(const unsigned int precedence)
    {
      static const std::vector<std::vector<std::string>> operators = {
        {"||"},
        {"&&"},
        {"<=", ">=", "==", "!=", "<", ">"},
        {"+", "-"},
        {"*", "/"}};
      if (precedence == operators.size())
        return signed_power();
      const auto &names = operators[precedence];
      for (unsigned int left = binary(precedence + 1);;)
        {
          const auto name = std::find_if(names.begin(),
                                         names.end(),
                                         [this](const std::string &token) {
                                           return take(token);
                                         });
          if (name == names.end())
            return left;
          left = apply(*name, {left, binary(precedence + 1)});
        }
    }

    unsigned int
    signed_power()
    {
      if (++depth > 100)
        return fail();
      const bool   is_negative = !take("+") && take("-");
      unsigned int result      = primary();
      if (take("^"))
        result = apply("pow", {result, signed_power()});
      --depth;
      return is_negative ? apply("*", {constant(-1), result}) : result;
    }

    unsigned int
    primary()
    {
      const auto is_one_of = [this](const std::string_view letters) {
        return !rest.empty() && letters.find(rest[0]) != std::string_view::npos;
      };
      if (take("("))
        {
          const unsigned int inner = binary(0);
          return take(")") ? inner : fail();
        }
      if (is_one_of("0123456789."))
        {
          double number = 0;
          const auto [end, error] =
            std::from_chars(rest.data(), rest.data() + rest.size(), number);
          rest.remove_prefix(end - rest.data());
          return error == std::errc() ? constant(number) : fail();
        }

      std::string name;
      for (; is_one_of("abcdefghijklmnopqrstuvwxyzIP2"); rest.remove_prefix(1))
        name += rest[0];
      if (const std::size_t i = std::string_view("xyztu").find(name);
          name.size() == 1 && i != std::string_view::npos)
        return i;
      if (name == "pi" || name == "Pi" || name == "PI")
        return constant(boost::math::double_constants::pi);
      Operands operands;
      while (take(operands.empty() ? "(" : ","))
        operands.push_back(binary(0));
      return take(")") ? apply(name, operands) : fail();
    }

    std::string_view  rest;
    std::vector<Node> nodes = std::vector<Node>(std::tuple_size_v<Arguments>);
    unsigned int      depth = 0;
    bool              has_failed = false;
  };

  std::optional<Expression>
  Expression::parse(const std::string &text)
  {
    return Parser(text).parse();
  }
} // namespace dealii::Wavelets::internal
