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
  {
    const WaveletGrid<dim> &grid = this->grid;
    const QGauss<1>         gauss(grid.order);
    for (unsigned int d = 0; d < dim; ++d)
      {
        n_points[d] = grid.order * grid.cells[d];
        for (unsigned int p = 0; p < n_points[d]; ++p)
          weights[d].push_back(gauss.weight(p / grid.cells[d]) /
                               grid.resolution(d));
        for (unsigned int derivative = 0; derivative < 2; ++derivative)
          {
            SparseRows matrix(grid.extents[d]);
            for (const Point<1> &point : gauss.get_points())
              matrix.append(
                grid.splines(d)
                  .evaluation_matrix(point[0], derivative)
                  .select_rows(index_range(grid.first_cell[d],
                                           grid.first_cell[d] + grid.cells[d]))
                  .select_columns(grid.function_range(d)));
            matrix = matrix.scale_rows(
              std::vector<double>(n_points[d],
                                  derivative == 1 ? grid.resolution(d) : 1));
            evaluation[d][derivative] = StencilMatrix(matrix);
            integration[d][derivative] =
              StencilMatrix(matrix.scale_rows(weights[d]).transpose());
          }
      }

    for (unsigned int derivative = 0; derivative < 2; ++derivative)
      {
        trial_tables[derivative].resize(2 * grid.order - 1);
        test_tables[derivative].resize(2 * grid.order - 1);
        for (unsigned int p = 0; p < n_points[0]; ++p)
          {
            const unsigned int cell = p % grid.cells[0];
            const unsigned int q    = p / grid.cells[0];
            const unsigned int table =
              simd::table_of(cell, grid.cells[0], grid.order);
            evaluation[0][derivative].for_each_entry(
              p, [&](const unsigned int k, const double value) {
                trial_tables[derivative][table][q][k - cell] = value;
                test_tables[derivative][table][q][k - cell] =
                  value * weights[0][p];
              });
          }
      }
  }

  template <int dim>
  void
  QuadratureOperator<dim>::apply_line(const std::size_t  line,
                                      const unsigned int q,
                                      Scratch           &scratch) const
  {
    const unsigned int order    = this->grid.order;
    const std::size_t  width    = this->grid.extents[0];
    const std::size_t  stride   = width + order - 1;
    double            *on_cells = &scratch.on_cells[order - 1];
    // The derivative along the line is taken of the values.
    const auto slice_of = [](const unsigned int kind) {
      return kind == 0 ? dim : kind;
    };
    std::array<bool, dim + 1> is_written{};
    for (auto term = this->terms.begin(); term != this->terms.end();)
      {
        const unsigned int test = term->test.direction;
        for (auto store = simd::Store::overwrite;
             term != this->terms.end() && term->test.direction == test;
             ++term)
          simd::integrate_cells(
            on_cells,
            stride,
            {order,
             this->grid.cells[0],
             scratch.in[0][slice_of(term->trial.direction)].data(),
             &this->form->fields[term->datum][line * n_points[0]],
             term->factor,
             trial_tables[term->trial.direction == 0 ? 1 : 0].data(),
             test_tables[test == 0 ? 1 : 0].data()},
            std::exchange(store, simd::Store::add));

        simd::Combination sum(&scratch.out[0][slice_of(test)][q * width],
                              width,
                              std::exchange(is_written[slice_of(test)], true) ?
                                simd::Store::add :
                                simd::Store::overwrite);
        for (unsigned int i = 0; i < order; ++i)
          sum.add(1, on_cells + i * stride - i);
        sum.finish();
      }
    for (unsigned int kind = 1; kind <= dim; ++kind)
      if (!is_written[kind])
        std::fill_n(&scratch.out[0][kind][q * width], width, 0.);
  }

  template <int dim>
  template <int d>
  void
  QuadratureOperator<dim>::apply_layer(
    const unsigned int                         cell,
    const std::size_t                          outer_point,
    const std::array<const double *, dim + 1> &in,
    const std::array<double *, dim + 1>       &out,
    Scratch                                   &scratch) const
  {
    const std::size_t  slice    = product(this->grid.extents, d);
    Slices            &next_in  = scratch.in[d - 1];
    Slices            &next_out = scratch.out[d - 1];
    const unsigned int order    = this->grid.order;
    for (unsigned int q = 0; q < order; ++q)
      {
        const unsigned int p = q * this->grid.cells[d] + cell;
        // The derivative in this direction is taken of the values.
        for (unsigned int a = d; a <= dim; ++a)
          evaluation[d][a == d ? 1 : 0].combine_slices(
            p, next_in[a].data(), in[a == d ? dim : a], slice, slice);

        if constexpr (d == 1)
          apply_line(outer_point * n_points[d] + p, q, scratch);
        else
          {
            std::array<const double *, dim + 1> from{};
            std::array<double *, dim + 1>       to{};
            for (unsigned int a = d; a <= dim; ++a)
              {
                from[a] = next_in[a].data();
                to[a]   = &next_out[a][q * slice];
                std::fill_n(to[a], slice, 0.);
              }
            for (unsigned int c = 0; c < this->grid.cells[d - 1]; ++c)
              apply_layer<d - 1>(
                c, outer_point * n_points[d] + p, from, to, scratch);
          }
      }

    // Each of the cell's slices is written once, from all points.
    for (unsigned int kind = d + 1; kind <= dim; ++kind)
      for (unsigned int k = cell; k < cell + order; ++k)
        {
          simd::Combination sum(out[kind] + k * slice, slice, simd::Store::add);
          for (unsigned int q = 0; q < order; ++q)
            {
              const unsigned int p = q * this->grid.cells[d] + cell;
              sum.add(weights[d][p] * evaluation[d][0].el(p, k),
                      &next_out[kind][q * slice]);
              if (kind == dim)
                sum.add(weights[d][p] * evaluation[d][1].el(p, k),
                        &next_out[d][q * slice]);
            }
          sum.finish();
        }
  }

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
    const auto &grid        = this->grid;
    const auto  get_scratch = [&]() -> Scratch  &{
      thread_local Scratch scratch;
      const auto grow = [](simd::Buffer &buffer, const std::size_t size) {
        buffer.resize(std::max(buffer.size(), size));
      };
      scratch.on_cells.assign(grid.order * (grid.extents[0] + grid.order), 0.);
      for (unsigned int a = 0; a <= dim; ++a)
        {
          for (unsigned int d = 0; d == 0 || d + 1 < dim; ++d)
            {
              grow(scratch.in[d][a], product(grid.extents, d + 1));
              grow(scratch.out[d][a],
                   grid.order * product(grid.extents, d + 1));
            }
        }
      return scratch;
    };

    if constexpr (dim == 1)
      {
        Scratch &scratch = get_scratch();
        std::copy_n(src, grid.size(), scratch.in[0][dim].begin());
        apply_line(0, 0, scratch);
        const simd::Term product{1., scratch.out[0][dim].data()};
        simd::combine(dst, grid.size(), &product, 1, simd::Store::add);
      }
    else
      {
        parallel_for_overlapping(
          grid.cells[dim - 1],
          grid.order * product(n_points, dim - 1),
          grid.order - 1,
          [&](const std::size_t begin, const std::size_t end) {
            Scratch                            &scratch = get_scratch();
            std::array<const double *, dim + 1> in{};
            std::array<double *, dim + 1>       out{};
            in[dim]  = src;
            out[dim] = dst;
            for (std::size_t cell = begin; cell < end; ++cell)
              apply_layer<dim - 1>(cell, 0, in, out, scratch);
          });
      }
  }

  template <int dim>
  SparseRows
  QuadratureOperator<dim>::rows(const std::vector<unsigned int> &indices) const
  {
    const auto                                     &grid = this->grid;
    SparseRows                                      result(grid.size());
    std::vector<double>                             row;
    std::vector<double>                             values;
    std::vector<double>                             contracted;
    std::array<std::vector<SparseRows::Entry>, dim> points;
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
                points[d].clear();
                integration[d][d == term.test.direction ? 1 : 0].for_each_entry(
                  index[d], [&](const unsigned int p, const double value) {
                    points[d].push_back({p, value});
                  });
                shape[d] = points[d].size();
              }
            values.clear();
            for_each_index(shape, [&](Index<dim> point) {
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = points[d][point[d]].column;
              values.push_back(
                this->form->fields[term.datum][flatten(point, n_points)]);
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
                  evaluation[d][d == term.trial.direction ? 1 : 0]
                    .for_each_entry(
                      points[d][p].column,
                      [&](const unsigned int j, const double value) {
                        for (std::size_t block = 0; block < n_blocks; ++block)
                          for (std::size_t s = 0; s < stride; ++s)
                            contracted[(block * width + j - offset) * stride +
                                       s] +=
                              points[d][p].value * value *
                              values[(block * shape[d] + p) * stride + s];
                      });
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
      {
        TensorProduct<dim> products;
        for (unsigned int d = 0; d < dim; ++d)
          {
            SparseRows matrix(n_points[d]);
            for (unsigned int i = 0; i < this->grid.extents[d]; ++i)
              {
                integration[d][d == term.test.direction ? 1 : 0].for_each_entry(
                  i, [&](const unsigned int p, const double value) {
                    matrix.add(
                      p,
                      (d == 0 ? term.factor : 1) * value *
                        evaluation[d][d == term.trial.direction ? 1 : 0].el(p,
                                                                            i));
                  });
                matrix.finish_row();
              }
            products.factors[d] = StencilMatrix(matrix);
          }
        products.vmult(diagonal,
                       this->form->fields[term.datum].data(),
                       simd::Store::add);
      }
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
    Index<dim>                 lines = n_points;
    lines[0]                         = 1;
    bool is_smooth                   = true;
    for_each_index(lines, [&](const Index<dim> &line) {
      Index<dim> previous = line;
      for (unsigned int d = 1; d < dim; ++d)
        previous[d] = std::max(line[d] % grid.cells[d], 1U) - 1;
      const double *own   = &field[flatten(line, n_points)];
      const double *other = &field[flatten(previous, n_points)];
      for (unsigned int q = 0; q < grid.order && is_smooth; ++q)
        for (unsigned int c = 0; c < grid.cells[0]; ++c, ++own)
          is_smooth &=
            std::abs(*own - other[std::max(c, 1U) - 1]) < 0.03 * *own;
    });
    if (!is_smooth)
      return nullptr;
    typename WaveletOperator<dim>::Weights factors{};
    for (const FormTerm &term : this->terms)
      factors[term.test.direction] += term.factor;
    return std::make_shared<KroneckerOperator<dim>>(grid, factors);
  }

  template class QuadratureOperator<1>;
  template class QuadratureOperator<2>;
  template class QuadratureOperator<3>;
} // namespace dealii::Wavelets::internal
