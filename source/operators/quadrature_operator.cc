#include <deal.II/base/quadrature_lib.h>

#include <numeric>

#include "operators/quadrature_operator.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    // Every point stands for an interval as long as its weight. A coarse point
    // gets the mean over its interval.
    SparseRows
    averaging_matrix(const unsigned int n_points,
                     const unsigned int n_coarse_cells)
    {
      const QGauss<1>     gauss(n_points);
      std::vector<double> ends(n_points + 1, 0.);
      std::partial_sum(gauss.get_weights().begin(),
                       gauss.get_weights().end(),
                       ends.begin() + 1);

      SparseRows matrix(2 * n_points * n_coarse_cells);
      for (unsigned int q = 0; q < n_points; ++q)
        for (unsigned int cell = 0; cell < n_coarse_cells; ++cell)
          {
            for (unsigned int p = 0; p < n_points; ++p)
              for (unsigned int child = 0; child < 2; ++child)
                if (const double overlap =
                      std::min(ends[q + 1], (child + ends[p + 1]) / 2) -
                      std::max(ends[q], (child + ends[p]) / 2);
                    overlap > 1e-12)
                  matrix.add(2 * (p * n_coarse_cells + cell) + child,
                             overlap / gauss.weight(q));
            matrix.finish_row();
          }
      return matrix;
    }
  } // namespace

  template <int dim>
  QuadratureOperator<dim>::QuadratureOperator(
    const SplineGrid<dim>           &grid,
    std::vector<Term>                new_terms,
    std::vector<std::vector<double>> new_fields)
    : SplineOperator<dim>(grid)
    , terms(std::move(new_terms))
    , fields(std::move(new_fields))
  {
    const QGauss<1> gauss(grid.order);
    for (unsigned int d = 0; d < dim; ++d)
      {
        n_points[d] = grid.order * grid.cells[d];
        for (unsigned int p = 0; p < n_points[d]; ++p)
          weights[d].push_back(gauss.weight(p / grid.cells[d]) / grid.cells[d]);
        for (unsigned int derivative = 0; derivative < 2; ++derivative)
          {
            SparseRows matrix(grid.extents[d]);
            for (const Point<1> &point : gauss.get_points())
              matrix.append(
                grid.splines(d).evaluation_matrix(point[0], derivative));
            matrix = matrix.scale_rows(
              std::vector<double>(n_points[d],
                                  derivative == 1 ? grid.cells[d] : 1));
            evaluation[d][derivative] = StencilMatrix(matrix);
            integration[d][derivative] =
              StencilMatrix(matrix.scale_rows(weights[d]).transpose());
          }
      }

    for (const auto &[test, trial, field, factor] : terms)
      if (test == trial)
        this->mean_weights[test] =
          factor *
          std::accumulate(fields[field].begin(), fields[field].end(), 0.) /
          product(n_points);
    this->has_reaction = this->mean_weights[dim] > 0;
  }

  template <int dim>
  void
  QuadratureOperator<dim>::apply_line(const std::size_t line,
                                      Scratch          &scratch) const
  {
    const std::size_t  n       = n_points[0];
    const unsigned int n_kinds = terms.back().test + 1;
    for (unsigned int a = 0; a < n_kinds; ++a)
      evaluation[0][a == 0 ? 1 : 0].vmult(
        scratch.at_points[a].data(), scratch.in[0][a == 0 ? dim : a].data());

    for (auto term = terms.begin(); term != terms.end();)
      {
        const Term &first = *term;
        for (; term != terms.end() && term->test == first.test; ++term)
          simd::multiply(scratch.flux.data(),
                         n,
                         &fields[term->field][line * n],
                         scratch.at_points[term->trial].data(),
                         term->factor,
                         &*term == &first ? simd::Store::overwrite :
                                            simd::Store::add);
        integration[0][first.test == 0 ? 1 : 0].vmult(
          scratch.out[0][first.test == 0 ? dim : first.test].data(),
          scratch.flux.data(),
          first.test == dim ? simd::Store::add : simd::Store::overwrite);
      }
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
    const std::size_t slice    = product(this->grid.extents, d);
    Slices           &next_in  = scratch.in[d - 1];
    Slices           &next_out = scratch.out[d - 1];
    for (unsigned int p = cell; p < n_points[d]; p += this->grid.cells[d])
      {
        // The derivative in this direction is taken of the values.
        for (unsigned int a = d; a <= dim; ++a)
          evaluation[d][a == d ? 1 : 0].combine_slices(
            p, next_in[a].data(), in[a == d ? dim : a], slice, slice);

        if constexpr (d == 1)
          apply_line(outer_point * n_points[d] + p, scratch);
        else
          {
            std::array<const double *, dim + 1> from{};
            std::array<double *, dim + 1>       to{};
            for (unsigned int a = d; a <= dim; ++a)
              {
                std::fill(next_out[a].begin(), next_out[a].end(), 0.);
                from[a] = next_in[a].data();
                to[a]   = next_out[a].data();
              }
            for (unsigned int c = 0; c < this->grid.cells[d - 1]; ++c)
              apply_layer<d - 1>(
                c, outer_point * n_points[d] + p, from, to, scratch);
          }

        for (unsigned int a = d; a <= dim; ++a)
          evaluation[d][a == d ? 1 : 0].for_each_entry(
            p, [&](const unsigned int k, const double value) {
              const simd::Term term{value * weights[d][p], next_out[a].data()};
              simd::combine(out[a == d ? dim : a] + k * slice,
                            slice,
                            &term,
                            1,
                            simd::Store::add);
            });
      }
  }

  template <int dim>
  void
  QuadratureOperator<dim>::apply(double              *dst,
                                 const double        *src,
                                 const RangeFunction &finish) const
  {
    const auto &grid         = this->grid;
    const auto  make_scratch = [&] {
      Scratch scratch;
      scratch.flux.resize(n_points[0]);
      scratch.at_points.fill(scratch.flux);
      for (unsigned int d = 0; d == 0 || d + 1 < dim; ++d)
        scratch.in[d].fill(simd::Buffer(product(grid.extents, d + 1)));
      scratch.out = scratch.in;
      return scratch;
    };

    if constexpr (dim == 1)
      {
        Scratch scratch = make_scratch();
        std::copy_n(src, grid.size(), scratch.in[0][dim].begin());
        apply_line(0, scratch);
        std::copy_n(scratch.out[0][dim].begin(), grid.size(), dst);
      }
    else
      {
        std::fill_n(dst, grid.size(), 0.);
        parallel_for_overlapping(
          grid.cells[dim - 1],
          grid.order * product(n_points, dim - 1),
          grid.order - 1,
          [&](const std::size_t begin, const std::size_t end) {
            Scratch                             scratch = make_scratch();
            std::array<const double *, dim + 1> in{};
            std::array<double *, dim + 1>       out{};
            in[dim]  = src;
            out[dim] = dst;
            for (std::size_t cell = begin; cell < end; ++cell)
              apply_layer<dim - 1>(cell, 0, in, out, scratch);
          });
      }
    if (finish)
      parallel_for(grid.size(), 1, finish);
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
        for (const Term &term : terms)
          {
            // The field on the support of the test function ...
            Index<dim> shape;
            for (unsigned int d = 0; d < dim; ++d)
              {
                points[d].clear();
                integration[d][d == term.test ? 1 : 0].for_each_entry(
                  index[d], [&](const unsigned int p, const double value) {
                    points[d].push_back({p, value});
                  });
                shape[d] = points[d].size();
              }
            values.clear();
            for_each_index(shape, [&](Index<dim> point) {
              for (unsigned int d = 0; d < dim; ++d)
                point[d] = points[d][point[d]].column;
              values.push_back(fields[term.field][flatten(point, n_points)]);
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
                  evaluation[d][d == term.trial ? 1 : 0].for_each_entry(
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
    for (const Term &term : terms)
      {
        TensorProduct<dim> products;
        for (unsigned int d = 0; d < dim; ++d)
          {
            SparseRows matrix(n_points[d]);
            for (unsigned int i = 0; i < this->grid.extents[d]; ++i)
              {
                integration[d][d == term.test ? 1 : 0].for_each_entry(
                  i, [&](const unsigned int p, const double value) {
                    matrix.add(p,
                               (d == 0 ? term.factor : 1) * value *
                                 evaluation[d][d == term.trial ? 1 : 0].el(p,
                                                                           i));
                  });
                matrix.finish_row();
              }
            products.factors[d] = StencilMatrix(matrix);
          }
        products.vmult(diagonal, fields[term.field].data(), simd::Store::add);
      }
  }

  template <int dim>
  std::shared_ptr<const SplineOperator<dim>>
  QuadratureOperator<dim>::coarsen(const Index<dim> &levels) const
  {
    const SplineGrid<dim> coarse(this->grid.order, levels);
    TensorProduct<dim>    average;
    for (unsigned int d = 0; d < dim; ++d)
      average.factors[d] =
        StencilMatrix(levels[d] == this->grid.levels[d] ?
                        SparseRows::identity(n_points[d]) :
                        averaging_matrix(coarse.order, coarse.cells[d]));

    std::vector<std::vector<double>> coarse_fields;
    for (const auto &field : fields)
      average.vmult(
        coarse_fields.emplace_back(product(average.output_extents())).data(),
        field.data());
    return std::make_shared<QuadratureOperator>(coarse,
                                                terms,
                                                std::move(coarse_fields));
  }

  template class QuadratureOperator<1>;
  template class QuadratureOperator<2>;
  template class QuadratureOperator<3>;
} // namespace dealii::Wavelets::internal
