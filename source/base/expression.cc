#include <algorithm>

#include "base/expression.h"

namespace dealii::Wavelets::internal
{
  double
  Expression::value(const Arguments &arguments) const
  {
    std::array<double, max_nodes> results;
    std::copy(arguments.begin(), arguments.end(), results.begin());
    for (std::size_t i = arguments.size(); i < nodes.size(); ++i)
      {
        const Node &node      = nodes[i];
        const auto &[a, b, c] = node.operands;
        results[i]            = node.operation == simd::Operation::multiply ?
                                  results[a] * results[b] :
                                node.function != nullptr ?
                                  node.function(results[a], results[b], results[c]) :
                                  node.constant;
      }
    return results[nodes.size() - 1];
  }

  Expression::Lines::Lines(const Expression          &expression,
                           const std::vector<double> &abscissae)
    : expression(&expression)
    , size(abscissae.size())
  {
    for (const Node &node : expression.nodes)
      {
        double *dst =
          results.emplace_back(node.depends_on_x ? size : 1, node.constant)
            .data();
        if (results.size() == 1)
          std::copy(abscissae.begin(), abscissae.end(), dst);
        else if (node.function != nullptr && !node.depends_on_other)
          compute(results.size() - 1, dst);
      }
  }

  void
  Expression::Lines::compute(const unsigned int i, double *dst)
  {
    const Node                  &node = expression->nodes[i];
    std::array<simd::Operand, 3> in{};
    for (unsigned int k = 0; k < 3; ++k)
      in[k] = {results[node.operands[k]].data(),
               !expression->nodes[node.operands[k]].depends_on_x};
    if (node.depends_on_x && node.depends_on_other &&
        simd::evaluate(node.operation, dst, size, in[0], in[1]))
      return;
    for (std::size_t p = 0; p < results[i].size(); ++p)
      {
        const auto at = [&](const unsigned int k) {
          return in[k].values[in[k].is_uniform ? 0 : p];
        };
        dst[p] = node.function(at(0), at(1), at(2));
      }
  }

  void
  Expression::Lines::evaluate(const Arguments &arguments, double *values)
  {
    const std::vector<Node> &nodes = expression->nodes;
    for (unsigned int i = 1; i < nodes.size(); ++i)
      if (i < arguments.size())
        results[i][0] = arguments[i];
      else if (i + 1 == nodes.size() && nodes[i].depends_on_x &&
               nodes[i].depends_on_other)
        return compute(i, values);
      else if (nodes[i].depends_on_other)
        compute(i, results[i].data());
    if (nodes.back().depends_on_x)
      std::copy_n(results.back().data(), size, values);
    else
      std::fill_n(values, size, results.back()[0]);
  }
} // namespace dealii::Wavelets::internal
