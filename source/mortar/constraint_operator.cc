#include <algorithm>
#include <utility>

#include "mortar/constraint_operator.h"

namespace dealii::Wavelets::internal
{
  SlaveRelation::SlaveRelation(std::vector<unsigned int> slaves,
                               const SparseRows         &rows)
    : slaves(std::move(slaves))
  {
    for (unsigned int i = 0; i < rows.m(); ++i)
      for (const auto &entry : rows.row(i))
        inputs.push_back(entry.column);
    std::sort(inputs.begin(), inputs.end());
    inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
    inputs.shrink_to_fit();
    factors = {rows.select_columns(inputs)};
  }

  void
  SlaveRelation::restrict_to(const IndexSet &wanted)
  {
    std::vector<unsigned int> rows;
    std::vector<unsigned int> kept;
    for (unsigned int i = 0; i < slaves.size(); ++i)
      if (wanted.is_element(slaves[i]))
        {
          rows.push_back(i);
          kept.push_back(slaves[i]);
        }
    if (kept.size() == slaves.size())
      return;
    factors.back() = factors.back().select_rows(rows);
    *this          = SlaveRelation(std::move(kept), matrix(wanted.size()));
  }

  SparseRows
  SlaveRelation::matrix(const unsigned int n_dofs) const
  {
    SparseRows product = factors.back();
    for (auto factor = factors.rbegin() + 1; factor != factors.rend(); ++factor)
      product = product * *factor;

    SparseRows result(n_dofs);
    for (unsigned int i = 0; i < product.m(); ++i)
      {
        for (const auto &[column, value] : product.row(i))
          result.add(inputs[column], value);
        result.finish_row();
      }
    return result;
  }

  void
  ConstraintOperator::distribute(double *values) const
  {
    std::vector<double> in;
    std::vector<double> out;
    for (const auto &[slaves, inputs, factors] : relations)
      {
        in.resize(inputs.size());
        for (unsigned int i = 0; i < inputs.size(); ++i)
          in[i] = values[inputs[i]];
        for (const SparseRows &factor : factors)
          {
            out.resize(factor.m());
            factor.vmult(out.data(), in.data());
            in.swap(out);
          }
        for (unsigned int i = 0; i < slaves.size(); ++i)
          values[slaves[i]] = in[i];
      }
  }

  void
  ConstraintOperator::condense(double *values) const
  {
    std::vector<double> in;
    std::vector<double> out;
    for (const auto &[slaves, inputs, factors] : relations)
      {
        in.resize(slaves.size());
        for (unsigned int i = 0; i < slaves.size(); ++i)
          in[i] = std::exchange(values[slaves[i]], 0.);
        for (auto factor = factors.rbegin(); factor != factors.rend(); ++factor)
          {
            out.resize(factor->n());
            factor->Tvmult(out.data(), in.data());
            in.swap(out);
          }
        for (unsigned int i = 0; i < inputs.size(); ++i)
          values[inputs[i]] += in[i];
      }
  }

  std::pair<std::vector<unsigned int>, SparseRows>
  ConstraintOperator::matrix(const unsigned int n_dofs) const
  {
    std::vector<unsigned int> slaves;
    SparseRows                rows(n_dofs);
    for (const SlaveRelation &relation : relations)
      {
        slaves.insert(slaves.end(),
                      relation.slaves.begin(),
                      relation.slaves.end());
        rows.append(relation.matrix(n_dofs));
      }
    std::vector<unsigned int> order = index_range(0, slaves.size());
    std::sort(order.begin(),
              order.end(),
              [&](const unsigned int a, const unsigned int b) {
                return slaves[a] < slaves[b];
              });
    std::sort(slaves.begin(), slaves.end());
    return {slaves, rows.select_rows(order)};
  }
} // namespace dealii::Wavelets::internal
