#include <deal.II/base/quadrature_lib.h>

#include "operators/kronecker_operator.h"
#include "operators/quadrature_operator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  QuadratureOperator<dim>::QuadratureOperator(
    std::shared_ptr<const SampledForm<dim>> form,
    std::vector<FormTerm>                   terms)

    : WaveletOperator<dim>(std::move(form), std::move(terms))
    , rule(this->form->rules(),
           {Rule::values,
            Rule::derivatives,
            Rule::test_values,
            Rule::test_derivatives})
  {}

  template <int dim>
  void
  QuadratureOperator<dim>::apply(double             *dst,
                                 const double       *src,
                                 const simd::Update &update) const
  {
    std::fill_n(dst, this->size(), 0.);
    apply_and_add(dst, src);
    parallel_for(this->size(),
                 1,
                 [&](const std::size_t begin, const std::size_t end) {
                   simd::update(dst + begin, end - begin, update + begin);
                 });
  }

  template <int dim>
  void
  QuadratureOperator<dim>::apply_and_add(double *dst, const double *src) const
  {
    typename Rule::Kinds trial_kinds;
    typename Rule::Kinds test_kinds;
    for (const FormTerm &term : this->terms)
      {
        trial_kinds.set(term.trial.direction);
        test_kinds.set(term.test.direction);
      }
    rule.for_each_tile([&](const typename Rule::Tile &tile) {
      thread_local typename Rule::Arrays trial;
      thread_local typename Rule::Arrays test;
      tile.evaluate(src, trial_kinds, trial);
      typename Rule::Kinds is_written;
      for (const FormTerm &term : this->terms)
        {
          const simd::Store store = is_written[term.test.direction] ?
                                      simd::Store::add :
                                      simd::Store::overwrite;
          is_written.set(term.test.direction);
          double *flux = simd::room_in(test[term.test.direction], tile.size);
          const double *values = trial[term.trial.direction].data();
          const double *field  = this->form->fields[term.datum].data();
          tile.for_each_line(
            [&](const std::size_t first, const Index<dim> &index) {
              simd::multiply(flux + first,
                             tile.extents[0],
                             values + first,
                             field + flatten(index, rule.n_points),
                             term.factor,
                             store);
            });
        }
      tile.integrate(test_kinds, test, dst);
    });
  }

  template <int dim>
  SparseRows
  QuadratureOperator<dim>::rows(const std::vector<unsigned int> &indices) const
  {
    const auto                      &grid = this->grid;
    SparseRows                       result(grid.size());
    std::vector<double>              row;
    std::vector<double>              values;
    std::vector<double>              contracted;
    std::array<SparseRows::Row, dim> points;
    for (const unsigned int i : indices)
      {
        const Index<dim> index     = unflatten(i, grid.extents);
        const auto [first, widths] = grid.neighbours(index);
        row.assign(product(widths), 0.);
        for (const FormTerm &term : this->terms)
          {
            // The field on the support of the test function ...
            Index<dim> shape;
            for (unsigned int d = 0; d < dim; ++d)
              {
                points[d] = integration(d, term.test).row(index[d]);
                shape[d]  = points[d].size();
              }
            values.clear();
            for_each_index(shape, [&](Index<dim> point) {
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = points[d][point[d]].column;
              values.push_back(
                this->form->fields[term.datum][flatten(point, rule.n_points)]);
            });

            // ... is integrated one direction at a time.
            for (unsigned int d = 0; d < dim; ++d)
              {
                const std::size_t stride = product(widths, d);
                const std::size_t n_blocks =
                  values.size() / (stride * shape[d]);
                const unsigned int width  = widths[d];
                const unsigned int offset = first[d];
                contracted.assign(n_blocks * width * stride, 0.);
                for (unsigned int p = 0; p < shape[d]; ++p)
                  for (const auto &[j, value] :
                       evaluation(d, term.trial).row(points[d][p].column))
                    for (std::size_t block = 0; block < n_blocks; ++block)
                      for (std::size_t s = 0; s < stride; ++s)
                        contracted[(block * width + j - offset) * stride + s] +=
                          points[d][p].value * value *
                          values[(block * shape[d] + p) * stride + s];
                values.swap(contracted);
              }
            for (unsigned int j = 0; j < row.size(); ++j)
              row[j] += term.factor * values[j];
          }
        for (unsigned int j = 0; j < row.size(); ++j)
          result.add(grid.dof(first, unflatten(j, widths)), row[j]);
        result.finish_row();
      }
    return result;
  }

  template <int dim>
  void
  QuadratureOperator<dim>::compute_diagonal(double *diagonal) const
  {
    std::fill_n(diagonal, this->size(), 0.);
    for (const FormTerm &term : this->terms)
      BlockedProduct<dim>(for_each_direction<dim>([&](const unsigned int d) {
        SparseRows matrix(rule.n_points[d]);
        for (unsigned int i = 0; i < this->grid.extents[d]; ++i)
          {
            for (const auto &[p, value] : integration(d, term.test).row(i))
              matrix.add(p,
                         (d == 0 ? term.factor : 1) * value *
                           evaluation(d, term.trial).el(p, i));
            matrix.finish_row();
          }
        return matrix;
      }))
        .vmult(diagonal,
               this->form->fields[term.datum].data(),
               simd::Store::add);
  }

  template <int dim>
  std::unique_ptr<const WaveletOperator<dim>>
  QuadratureOperator<dim>::spectral_model() const
  {
    const std::vector<FormTerm> even = this->even_terms();
    return even.size() == this->terms.size() ?
             nullptr :
             std::make_unique<QuadratureOperator>(this->form, even);
  }

  template <int dim>
  std::shared_ptr<const WaveletOperator<dim>>
  QuadratureOperator<dim>::constant_model() const
  {
    if (std::any_of(this->terms.begin(),
                    this->terms.end(),
                    [&](const FormTerm &term) {
                      return term.datum != this->terms[0].datum ||
                             term.test.direction != term.trial.direction ||
                             term.test.direction == dim;
                    }))
      return nullptr;
    const auto                &grid  = this->grid;
    const std::vector<double> &field = this->form->fields[this->terms[0].datum];
    Index<dim>                 lines = rule.n_points;
    const unsigned int         length = std::exchange(lines[0], 1);
    // Each point is compared with the first of the cell that is one before in
    // all directions.
    const auto before = [&](const unsigned int point) {
      return (std::max(point / grid.order, 1U) - 1) * grid.order;
    };
    std::vector<unsigned int> columns(length);
    for (unsigned int i = 0; i < length; ++i)
      columns[i] = before(i);
    bool is_smooth = true;
    for_each_index(lines, [&](Index<dim> line) {
      const double *own = &field[flatten(line, rule.n_points)];
      std::transform(line.begin(), line.end(), line.begin(), before);
      const double *other = &field[flatten(line, rule.n_points)];
      for (unsigned int i = 0; i < length && is_smooth; ++i)
        is_smooth = std::abs(own[i] - other[columns[i]]) < 0.03 * own[i];
    });
    if (!is_smooth)
      return nullptr;
    typename WaveletOperator<dim>::Weights factors{};
    for (const FormTerm &term : this->terms)
      factors[term.test.direction] += term.factor;
    return std::make_shared<KroneckerOperator<dim>>(grid, factors);
  }

  template <int dim>
  std::vector<double>
  QuadratureOperator<dim>::relative_stiffness(
    const typename WaveletOperator<dim>::Weights &weights) const
  {
    // The ratio of the diagonals would vary from one B-spline to the next near
    // the ends, which a high order does not forgive. So this compares the means
    // of the coefficients, for a wave of a few cells.
    const auto energy = [this](const unsigned int d) {
      return d < dim ?
               Utilities::fixed_power<2>(1. * this->grid.resolution(d)) :
               1;
    };
    double total = 0;
    for (unsigned int d = 0; d <= dim; ++d)
      total += energy(d) * weights[d];
    const auto means = for_each_direction<dim>([this](const unsigned int d) {
      std::vector<double> plain;
      for (const LineRule::Node &node : rule.rules[d].nodes)
        plain.push_back(node.weight);
      const SparseRows integrals =
        rule.matrices[d][Rule::values].scale_rows(plain).transpose();
      std::vector<double> sums(integrals.m());
      integrals.vmult(sums.data(),
                      std::vector<double>(integrals.n(), 1.).data());
      for (double &sum : sums)
        sum = 1 / sum;
      return integrals.scale_rows(sums);
    });

    std::vector<double> ratios(this->size(), 0.);
    for (const FormTerm &term : this->terms)
      if (const unsigned int d = term.test.direction;
          d == term.trial.direction && weights[d] > 0)
        {
          auto factors = means;
          factors[0]   = factors[0].scaled(term.factor * energy(d) / total);
          BlockedProduct<dim>(factors).vmult(
            ratios.data(),
            this->form->fields[term.datum].data(),
            simd::Store::add);
        }
    return ratios;
  }

  template class QuadratureOperator<1>;
  template class QuadratureOperator<2>;
  template class QuadratureOperator<3>;
} // namespace dealii::Wavelets::internal
