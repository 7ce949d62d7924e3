#include <algorithm>
#include <utility>

#include "mortar/constraint_operator.h"

namespace dealii::Wavelets::internal
{
  FaceProduct::FaceProduct(std::array<SparseRows, 2> new_factors)
    : factors(std::move(new_factors))
    , matrix(factors)
    , transpose(for_each_direction<2>(
        [this](const unsigned int d) { return factors[d].transpose(); }))
  {}

  SlaveRelation::SlaveRelation(std::vector<unsigned int> slaves,
                               const SparseRows         &rows)
    : slaves(std::move(slaves))
    , inputs(rows.used_columns())
    , factors{rows.select_columns(inputs)}
  {}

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
    *this =
      SlaveRelation(std::move(kept), matrix(wanted.size()).select_rows(rows));
  }

  SparseRows
  SlaveRelation::matrix(const unsigned int n_dofs) const
  {
    SparseRows product(factors.empty() ? inputs.size() : factors.back().m());
    for (unsigned int i = 0; i < slaves.size() && !products.empty(); ++i)
      {
        unsigned int first = 0;
        for (const FaceProduct &term : products)
          {
            const auto &[inner, outer] = term.factors;
            for (const auto &[column, value] : outer.row(i / inner.m()))
              product.add(inner.row(i % inner.m()),
                          value,
                          first + column * inner.n());
            first += inner.n() * outer.n();
          }
        product.finish_row();
      }
    for (auto factor = factors.rbegin(); factor != factors.rend(); ++factor)
      product = products.empty() && factor == factors.rbegin() ?
                  *factor :
                  product * *factor;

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
    for (const auto &[slaves, inputs, factors, products] : relations)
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
        if (!products.empty())
          {
            out.assign(slaves.size(), 0.);
            const double *next = in.data();
            for (const FaceProduct &product : products)
              product.matrix.vmult(out.data(),
                                   std::exchange(next,
                                                 next + product.matrix.n()),
                                   simd::Store::add);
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
    for (const auto &[slaves, inputs, factors, products] : relations)
      {
        in.resize(slaves.size());
        for (unsigned int i = 0; i < slaves.size(); ++i)
          in[i] = std::exchange(values[slaves[i]], 0.);
        if (!products.empty())
          {
            out.resize(factors.empty() ? inputs.size() : factors.back().m());
            double *next = out.data();
            for (const FaceProduct &product : products)
              product.transpose.vmult(std::exchange(next,
                                                    next + product.matrix.n()),
                                      in.data());
            in.swap(out);
          }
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
