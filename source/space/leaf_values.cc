#include "base/simd.h"
#include "space/leaf_values.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * Multiply along the slowest index of an array, which then becomes the
     * fastest. `n_rows` is zero if it is not known to the compiler.
     */
    template <unsigned int n_rows, typename Factor>
    void
    multiply_and_rotate(const Factor     &factor,
                        const std::size_t n_lines,
                        const double     *src,
                        double *__restrict dst)
    {
      const std::size_t   m         = n_rows > 0 ? n_rows : factor.n_rows;
      const unsigned int  n_columns = factor.n_columns;
      const double *const entries   = factor.entries.data();
      for (std::size_t line = 0; line < n_lines; ++line, dst += m)
        if constexpr (n_rows == 0)
          {
            simd::Combination sum(dst, m);
            for (unsigned int k = 0; k < n_columns; ++k)
              sum.add(src[k * n_lines + line], &entries[k * m]);
            sum.finish();
          }
        else
          {
            std::array<double, n_rows> sums{};
            const auto                 add_column = [&](const unsigned int k) {
              const double value = src[k * n_lines + line];
#pragma GCC unroll 16
              for (unsigned int i = 0; i < n_rows; ++i)
                sums[i] += value * entries[k * n_rows + i];
            };
            // Most factors are square, and then both loops are unrolled.
            if (n_columns == n_rows)
#pragma GCC unroll 16
              for (unsigned int k = 0; k < n_rows; ++k)
                add_column(k);
            else
              for (unsigned int k = 0; k < n_columns; ++k)
                add_column(k);
#pragma GCC unroll 16
            for (unsigned int i = 0; i < n_rows; ++i)
              dst[i] = sums[i];
          }
    }

    template <typename Factor, unsigned int... sizes>
    auto
    rotation_for(const unsigned int n_rows,
                 std::integer_sequence<unsigned int, sizes...>)
    {
      static constexpr std::array<decltype(&multiply_and_rotate<0, Factor>),
                                  sizeof...(sizes)>
        kernels = {{&multiply_and_rotate<sizes, Factor>...}};
      return kernels[n_rows < kernels.size() ? n_rows : 0];
    }
  } // namespace

  template <int dim>
  LeafValues<dim>::Tables::Tables(const BSplines      &splines,
                                  const unsigned int   cell,
                                  const Quadrature<1> &rule)
  {
    const unsigned int n = splines.order;
    const unsigned int m = rule.size();
    to_points.assign(2, {m, n});
    from_points.assign(2, {n, m});
    for (unsigned int a = 0; a < 2; ++a)
      for (unsigned int q = 0; q < m; ++q)
        {
          const auto values = splines.evaluate(cell, rule.point(q)[0], a);
          for (unsigned int i = 0; i < n; ++i)
            to_points[a](q, i) = from_points[a](i, q) = values[i];
        }

    integrals.assign(4, {n, n});
    products.assign(4, {n * n, m});
    products.resize(8, {n * n, 1});
    squares.assign(4, {n, m});
    squares.resize(8, {n, 1});
    for (unsigned int k = 0; k < 4; ++k)
      for (unsigned int q = 0; q < m; ++q)
        for (unsigned int i = 0; i < n; ++i)
          {
            for (unsigned int j = 0; j < n; ++j)
              {
                products[k](i * n + j, q) =
                  to_points[k / 2](q, i) * to_points[k % 2](q, j);
                integrals[k](i, j) +=
                  rule.weight(q) * products[k](i * n + j, q);
                products[4 + k](i * n + j, 0) = integrals[k](i, j);
              }
            squares[k](i, q)     = products[k](i * n + i, q);
            squares[4 + k](i, 0) = integrals[k](i, i);
          }
  }

  template <int dim>
  LeafValues<dim>::LeafValues(const SplineTree<dim> &tree,
                              const Quadrature<1>   &rule)
    : tree(tree)
    , rule(rule)
    , unit_rule(rule)
    , known_tables(2 * tree.order + 2)
    , inverse_jacobians(tree.control_points.empty() ? 1 : unit_rule.size())
    , local(Utilities::pow(tree.order, dim))
  {
    this->n_components = tree.coarse->get_additional_data().n_components;
    this->material_id  = tree.coarse->get_additional_data().material_id;
    this->points.resize(unit_rule.size());
    this->JxW.resize(unit_rule.size());
  }

  template <int dim>
  void
  LeafValues<dim>::reinit(const unsigned int new_leaf)
  {
    leaf                      = new_leaf;
    const auto &[level, site] = tree.leaves[leaf];
    const auto &box           = tree.coarse->get_patch().get_box();
    measure                   = 1;
    for (unsigned int d = 0; d < dim; ++d)
      {
        const LongLine    &line      = tree.levels[level].lines[d];
        const unsigned int cell      = site[d] - line.window_start(site[d]);
        auto              &of_window = known_tables[line.window.n_cells];
        of_window.resize(line.window.n_cells);
        if (!of_window[cell])
          of_window[cell] = std::make_unique<Tables>(line.window, cell, rule);
        tables[d] = of_window[cell].get();
        if (box)
          {
            const double width =
              box->side_length(d) / static_cast<double>(line.n_cells);
            inverse_jacobians[0][d][d] = 1 / width;
            measure *= width;
          }
      }
  }

  template <int dim>
  void
  LeafValues<dim>::find_geometry()
  {
    const unsigned int n = unit_rule.size();
    if (tree.control_points.empty())
      {
        const Point<dim> corner = tree.position(leaf, {});
        Tensor<1, dim>   widths;
        for (unsigned int d = 0; d < dim; ++d)
          widths[d] = 1 / inverse_jacobians[0][d][d];
        for (unsigned int q = 0; q < n; ++q)
          {
            this->points[q] =
              corner + schur_product(widths, unit_rule.point(q));
            this->JxW[q] = measure * unit_rule.weight(q);
          }
        return;
      }

    // Differences of control points keep the digits of a small cell.
    const Point<dim> &origin = tree.control_points[tree.lines_of(leaf)[0]];
    for (unsigned int c = 0; c < dim; ++c)
      {
        auto next = local.begin();
        for (const unsigned int first : tree.lines_of(leaf))
          for (unsigned int i = 0; i < tree.order; ++i)
            *next++ = tree.control_points[first + i][c] - origin[c];
        for (unsigned int d = 0; d <= dim; ++d)
          {
            const double *values = to_points(local.data(), d);
            for (unsigned int q = 0; q < n; ++q)
              if (d < dim)
                inverse_jacobians[q][c][d] = values[q];
              else
                this->points[q][c] = origin[c] + values[q];
          }
      }
    measure = 0;
    for (unsigned int q = 0; q < n; ++q)
      {
        this->JxW[q] = determinant(inverse_jacobians[q]) * unit_rule.weight(q);
        AssertThrow(
          this->JxW[q] > 0,
          ExcInvalidInput("A mapped patch folds over at ",
                          describe(this->points[q]),
                          ". Start from a higher level, or change its map."));
        measure += this->JxW[q];
        inverse_jacobians[q] = invert(inverse_jacobians[q]);
      }
  }

  template <int dim>
  void
  LeafValues<dim>::for_each_cell(const CellWork<dim> &work)
  {
    for (unsigned int k = 0; k < tree.leaves.size(); ++k)
      {
        reinit(k);
        find_geometry();
        work(*this);
      }
  }

  template <int dim>
  const double *
  LeafValues<dim>::gather(const double      *coefficients,
                          const unsigned int component)
  {
    coefficients += std::size_t(component) * tree.size();
    auto next = local.begin();
    for (const unsigned int first : tree.lines_of(leaf))
      for (unsigned int i = 0; i < tree.order; ++i)
        *next++ = coefficients[first + i];
    return local.data();
  }

  template <int dim>
  void
  LeafValues<dim>::scatter(const double      *values,
                           const unsigned int component,
                           double            *load) const
  {
    load += std::size_t(component) * tree.size();
    for (const unsigned int first : tree.lines_of(leaf))
      for (unsigned int i = 0; i < tree.order; ++i)
        load[first + i] += *values++;
  }

  template <int dim>
  double *
  LeafValues<dim>::multiply_factors(
    const std::array<const Factor *, dim> &factors,
    const double                          *src)
  {
    for (unsigned int d = dim; d-- > 0;)
      {
        const Factor &factor  = *factors[d];
        std::size_t   n_lines = 1;
        for (unsigned int e = 0; e < dim; ++e)
          n_lines *= e < d ? factors[e]->n_columns :
                     e > d ? factors[e]->n_rows :
                             1;
        const std::size_t size = n_lines * factor.n_rows;
        // The second buffer holds the last result, which may be the source.
        buffers[0].resize(std::max(size, buffers[0].size()));
        rotation_for<Factor>(factor.n_rows,
                             std::make_integer_sequence<unsigned int, 10>())(
          factor, n_lines, src, buffers[0].data());
        buffers[0].swap(buffers[1]);
        src = buffers[1].data();
      }
    return buffers[1].data();
  }

  template <int dim>
  const double *
  LeafValues<dim>::to_points(const double      *local_coefficients,
                             const unsigned int derivative)
  {
    return multiply(
      [&](const Tables &line, const unsigned int d) -> auto & {
        return line.to_points[d == derivative ? 1 : 0];
      },
      local_coefficients);
  }

  template <int dim>
  void
  LeafValues<dim>::evaluate(const double *coefficients,
                            Samples<dim> &u,
                            const bool    with_gradients)
  {
    const unsigned int n = unit_rule.size();
    u.reinit(this->n_components, n, with_gradients);
    for (unsigned int c = 0; c < this->n_components; ++c)
      {
        gather(coefficients, c);
        std::copy_n(to_points(local.data(), dim), n, u.values[c].begin());
        for (unsigned int d = 0; d < dim && with_gradients; ++d)
          {
            const double *slopes = to_points(local.data(), d);
            for (unsigned int q = 0; q < n; ++q)
              u.gradients[c][q] += slopes[q] * inverse_jacobian(q)[d];
          }
      }
  }

  template <int dim>
  void
  LeafValues<dim>::integrate(const Samples<dim> &samples, double *load)
  {
    const unsigned int n = unit_rule.size();
    local.resize(std::max<std::size_t>(local.size(), n));
    for (unsigned int c = 0; c < this->n_components; ++c)
      for (unsigned int a = samples.gradients.empty() ? dim : 0; a <= dim; ++a)
        {
          for (unsigned int q = 0; q < n; ++q)
            local[q] = this->JxW[q] * (a == dim ? samples.values[c][q] :
                                                  samples.gradients[c][q] *
                                                    inverse_jacobian(q)[a]);
          scatter(multiply(
                    [&](const Tables &line, const unsigned int d) -> auto & {
                      return line.from_points[d == a ? 1 : 0];
                    },
                    local.data()),
                  c,
                  load);
        }
  }

  template class LeafValues<2>;
  template class LeafValues<3>;
} // namespace dealii::Wavelets::internal
