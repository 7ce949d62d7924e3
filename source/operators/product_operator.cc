#include <numeric>

#include "base/gauss_points.h"
#include "base/memory.h"
#include "lac/blocked_matrix.h"
#include "operators/product_operator.h"

namespace dealii::Wavelets::internal
{
  void
  limit_undershoot(std::vector<double> &values,
                   const unsigned int   n,
                   const unsigned int   dim)
  {
    // The Lebesgue constant of up to eight Gauss points is below 5.
    const auto [lowest, highest] =
      std::minmax_element(values.begin(), values.end());
    if (*lowest < 0 || (*highest - *lowest) * std::pow(5, dim) <= *lowest)
      return;

    LongMatrix to_samples(2 * n + 1, n);
    for (unsigned int s = 0; s <= 2 * n; ++s)
      std::copy_n(lagrange_values(n, s / (2.L * n)).begin(),
                  n,
                  &to_samples(s, 0));
    LongMatrix samples(values.size(), 1);
    std::copy(values.begin(), values.end(), &samples(0, 0));
    samples =
      transform_factors(std::vector<const LongMatrix *>(dim, &to_samples),
                        samples);
    const auto least = static_cast<double>(
      *std::min_element(&samples(0, 0), &samples(0, 0) + samples.m()));

    const double floor = *lowest / 100;
    if (least >= floor)
      return;
    const double mean =
      std::accumulate(values.begin(), values.end(), 0.) / values.size();
    for (double &value : values)
      value = mean + (value - mean) * (mean - floor) / (mean - least);
  }

  template <int dim>
  void
  limit_undershoot(SampledForm<dim> &form)
  {
    const WaveletGrid<dim> &grid     = form.grid;
    const Index<dim>        n_points = form.n_points();
    std::vector<double>     values;
    for (auto &field : form.fields)
      for_each_index(grid.cells, [&](const Index<dim> &cell) {
        const auto for_each_point = [&](const auto &f) {
          for_each_index(uniform_index<dim>(grid.order), [&](Index<dim> point) {
            for (unsigned int d = 0; d < dim; ++d)
              point[d] += cell[d] * grid.order;
            f(field[flatten(point, n_points)]);
          });
        };
        values.clear();
        for_each_point([&](const double value) { values.push_back(value); });
        limit_undershoot(values, grid.order, dim);
        auto limited = values.begin();
        for_each_point([&](double &value) { value = *limited++; });
      });
  }

  template <int dim>
  ProductOperator<dim>::ProductOperator(
    std::shared_ptr<const SampledForm<dim>> form,
    std::vector<FormTerm>                   terms)
    : WaveletOperator<dim>(std::move(form), std::move(terms))
  {
    const WaveletGrid<dim> &grid = this->grid;

    for (unsigned int d = 0; d < dim; ++d)
      {
        for (unsigned int k = 0; k < grid.extents[d]; ++k)
          {
            Index<dim> index{};
            index[d]                   = k;
            const auto [first, widths] = grid.neighbours(index);
            pairs[d].first_columns.push_back(first[d]);
            pairs[d].row_starts.push_back(pairs[d].row_starts.back() +
                                          widths[d]);
          }
        n_pairs[d] = pairs[d].row_starts.back();
      }
    require_memory(1.5 * sizeof(double) * static_cast<double>(product(n_pairs)),
                   "A variable coefficient with Daubechies functions");
    entries.resize(product(n_pairs));
    for (const auto &[test, trial, field, factor] : this->terms)
      {
        const BlockedProduct<dim> integrals(for_each_direction<dim>(
          [&, direction = test.direction, factor = factor](
            const unsigned int d) {
            return pair_weights(d,
                                d == direction ? Product::stiffness :
                                                 Product::mass)
              .scaled((d == 0 ? factor : 1) *
                      std::pow(grid.resolution(d), d == direction ? 1 : -1));
          }));
        integrals.vmult(entries.data(),
                        this->form->fields[field].data(),
                        simd::Store::add);
      }
  }

  template <int dim>
  SparseRows
  ProductOperator<dim>::pair_weights(const unsigned int d,
                                     const Product      product) const
  {
    const auto                      &grid = this->grid;
    const ScalingFunctions           line = grid.functions(d);
    std::vector<SparseRows::Triplet> triplets;
    for (unsigned int cell = 0; cell < grid.cells[d]; ++cell)
      {
        const auto [first, end] = line.functions_on(grid.first_cell[d] + cell);
        const unsigned int origin = first - grid.first_function[d];
        const LongMatrix   weights =
          line.weights(product, grid.first_cell[d] + cell, grid.order);
        for (unsigned int i = 0; i < weights.m(); ++i)
          {
            const unsigned int k = origin + i / (end - first);
            const unsigned int l = origin + i % (end - first);
            for (unsigned int q = 0; q < weights.n(); ++q)
              triplets.push_back(
                {pairs[d].row_starts[k] + l - pairs[d].first_columns[k],
                 cell * grid.order + q,
                 static_cast<double>(weights(i, q))});
          }
      }
    return {n_pairs[d], grid.order * grid.cells[d], triplets};
  }

  template <int dim>
  template <typename Function>
  void
  ProductOperator<dim>::for_each_run(const Index<dim> &row,
                                     const Function   &f) const
  {
    Index<dim> runs;
    for (unsigned int d = 0; d < dim; ++d)
      runs[d] = pairs[d].row_starts[row[d] + 1] - pairs[d].row_starts[row[d]];
    const unsigned int length = std::exchange(runs[0], 1);
    for_each_index(runs, [&](const Index<dim> &run) {
      Index<dim> column;
      Index<dim> pair;
      for (unsigned int d = 0; d < dim; ++d)
        {
          column[d] = pairs[d].first_columns[row[d]] + run[d];
          pair[d]   = pairs[d].row_starts[row[d]] + run[d];
        }
      f(flatten(column, this->grid.extents),
        &entries[flatten(pair, n_pairs)],
        length);
    });
  }

  template <int dim>
  void
  ProductOperator<dim>::apply(double             *dst,
                              const double       *src,
                              const simd::Update &update) const
  {
    parallel_for(this->size(),
                 entries.size() / this->size(),
                 [&](const std::size_t begin, const std::size_t end) {
                   for (std::size_t i = begin; i < end; ++i)
                     {
                       double sum = 0;
                       for_each_run(unflatten(i, this->grid.extents),
                                    [&](const std::size_t  first,
                                        const double      *run,
                                        const unsigned int length) {
                                      sum += std::inner_product(run,
                                                                run + length,
                                                                src + first,
                                                                0.);
                                    });
                       dst[i] = sum;
                     }
                   simd::update(dst + begin, end - begin, update + begin);
                 });
  }

  template <int dim>
  SparseRows
  ProductOperator<dim>::rows(const std::vector<unsigned int> &indices) const
  {
    SparseRows result(this->size());
    for (const unsigned int i : indices)
      {
        for_each_run(unflatten(i, this->grid.extents),
                     [&](const std::size_t  first,
                         const double      *run,
                         const unsigned int length) {
                       for (unsigned int j = 0; j < length; ++j)
                         result.add(first + j, run[j]);
                     });
        result.finish_row();
      }
    return result;
  }

  template <int dim>
  void
  ProductOperator<dim>::compute_diagonal(double *diagonal) const
  {
    for_each_index(this->grid.extents, [&](Index<dim> index) {
      for (unsigned int d = 0; d < dim; ++d)
        index[d] +=
          pairs[d].row_starts[index[d]] - pairs[d].first_columns[index[d]];
      *diagonal++ = entries[flatten(index, n_pairs)];
    });
  }

  template class ProductOperator<1>;
  template class ProductOperator<2>;
  template class ProductOperator<3>;
  template void
  limit_undershoot(SampledForm<1> &);
  template void
  limit_undershoot(SampledForm<2> &);
  template void
  limit_undershoot(SampledForm<3> &);
} // namespace dealii::Wavelets::internal
