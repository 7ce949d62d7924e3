#include <deal.II/base/polynomial.h>

#include "base/simd_lines.h"
#include "space/box_quadrature.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  BoxQuadrature<dim>::BoxQuadrature(const BoxSplines<dim> &box,
                                    const unsigned int     n_points)
    : corner(box.corner)
    , layers(0, 1U << box.levels.back())
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        functions.emplace_back(box.splines(d));
        cell_sizes[d] = box.cell_size(d);
      }
    const auto points = gauss_points(n_points, 0, 1);
    set_rule({points.begin(), points.end()});
  }

  template <int dim>
  BoxQuadrature<dim>::BoxQuadrature(const WaveletGrid<dim> &grid,
                                    const BoundingBox<dim> &box,
                                    const unsigned int      n_points,
                                    const CellMask         *mask)
    : corner(box.get_boundary_points().first)
    , mask(mask)
    , layers(grid.first_cell.back(), grid.first_cell.back() + grid.cells.back())
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        functions.push_back(grid.functions(d));
        cell_sizes[d] = box.side_length(d) / grid.resolution(d);
      }
    const auto points = gauss_points(n_points, 0, 1);
    set_rule({points.begin(), points.end()});
  }

  template <int dim>
  void
  BoxQuadrature<dim>::set_rule(const std::vector<GaussPoint> &points)
  {
    rule = points;
    for (unsigned int d = 0; d < dim; ++d)
      extents[d] = rule.size() * n_cells(d);

    weights = {1.};
    for (unsigned int d = 0; d < dim; ++d)
      {
        std::vector<double> extended;
        extended.reserve(weights.size() * extents[d]);
        for (unsigned int i = 0; i < extents[d]; ++i)
          for (const double weight : weights)
            extended.push_back(weight * rule[i / n_cells(d)].weight *
                               cell_sizes[d]);
        weights = std::move(extended);
      }
  }

  template <int dim>
  unsigned int
  BoxQuadrature<dim>::n_cells(const unsigned int d) const
  {
    return d + 1 < dim ? functions[d].n_cells() : 1;
  }

  template <int dim>
  std::size_t
  BoxQuadrature<dim>::first_on(const unsigned int layer) const
  {
    std::size_t first = functions.back().functions_on(layer).first -
                        functions.back().functions_on(layers.first).first;
    for (unsigned int d = 0; d + 1 < dim; ++d)
      first *= functions[d].size();
    return first;
  }

  template <int dim>
  template <typename Function>
  SparseRows
  BoxQuadrature<dim>::tabulate(const unsigned int d,
                               const unsigned int layer,
                               const Function    &entries) const
  {
    const unsigned int first_cell = d + 1 < dim ? 0 : layer;
    const unsigned int end_cell   = first_cell + n_cells(d);
    const unsigned int origin     = functions[d].functions_on(first_cell).first;
    SparseRows matrix(functions[d].functions_on(end_cell - 1).second - origin);
    for (unsigned int q = 0; q < rule.size(); ++q)
      for (unsigned int cell = first_cell; cell < end_cell; ++cell)
        {
          unsigned int k = functions[d].functions_on(cell).first - origin;
          for (const double entry : entries(cell, q))
            matrix.add(k++, entry);
          matrix.finish_row();
        }
    return matrix;
  }

  template <int dim>
  SparseRows
  BoxQuadrature<dim>::evaluation(const unsigned int d,
                                 const unsigned int layer,
                                 const unsigned int derivative) const
  {
    return tabulate(d,
                    layer,
                    [&](const unsigned int cell, const unsigned int q) {
                      auto values =
                        functions[d].values(cell, rule[q].position, derivative);
                      for (double &value : values)
                        value /= derivative == 0 ? 1 : cell_sizes[d];
                      return values;
                    });
  }

  template <int dim>
  SparseRows
  BoxQuadrature<dim>::integration(const unsigned int d,
                                  const unsigned int layer) const
  {
    const unsigned int      first_cell = d + 1 < dim ? 0 : layer;
    std::vector<LongMatrix> on_cells(n_cells(d));
    for (unsigned int c = 0; c < on_cells.size(); ++c)
      on_cells[c] =
        functions[d].weights(Product::values, first_cell + c, rule.size());
    return tabulate(d,
                    layer,
                    [&](const unsigned int cell, const unsigned int q) {
                      const LongMatrix &all = on_cells[cell - first_cell];
                      ScalingFunctions::Values values;
                      for (unsigned int k = 0; k < all.m(); ++k)
                        values.push_back(
                          static_cast<double>(cell_sizes[d] * all(k, q)));
                      return values;
                    })
      .transpose();
  }

  template <int dim>
  SparseRows
  BoxQuadrature<dim>::differentiation(const unsigned int d) const
  {
    std::vector<Point<1>> nodes;
    for (const GaussPoint &point : rule)
      nodes.emplace_back(point.position);
    const auto lagrange = Polynomials::generate_complete_Lagrange_basis(nodes);
    SparseRows matrix(extents[d]);
    for (unsigned int i = 0; i < extents[d]; ++i)
      {
        for (unsigned int k = 0; k < rule.size(); ++k)
          {
            std::array<double, 2> values{};
            lagrange[k].value(rule[i / n_cells(d)].position, 1, values.data());
            matrix.add(k * n_cells(d) + i % n_cells(d),
                       values[1] / cell_sizes[d]);
          }
        matrix.finish_row();
      }
    return matrix;
  }

  template <int dim>
  BoxQuadrature<dim>::Sampler::Sampler(const BoxQuadrature &quadrature,
                                       const Integrand     &function,
                                       const double         elsewhere)
    : quadrature(quadrature)
    , function(function)
    , elsewhere(elsewhere)
    , values(quadrature.weights.size())
  {
    for (const GaussPoint &point : quadrature.rule)
      for (unsigned int cell = 0; cell < quadrature.n_cells(0); ++cell)
        abscissae.push_back(quadrature.corner[0] +
                            (cell + point.position) * quadrature.cell_sizes[0]);
    if (dim > 1)
      lines = function.on_lines(abscissae);
  }

  template <int dim>
  std::vector<double> &
  BoxQuadrature<dim>::Sampler::operator()(const unsigned int layer)
  {
    const std::size_t  length  = abscissae.size();
    const unsigned int n_cells = quadrature.n_cells(0);
    const CellMask    *mask    = quadrature.mask;
    Index<dim>         n_lines = quadrature.extents;
    n_lines[0]                 = 1;
    double *line               = values.data();
    for_each_index(n_lines, [&](const Index<dim> &index) {
      Point<dim>  point;
      std::size_t first_cell = layer;
      for (unsigned int d = dim; d-- > 1;)
        {
          const unsigned int n    = quadrature.n_cells(d);
          const unsigned int cell = d + 1 < dim ? index[d] % n : layer;
          point[d]                = quadrature.corner[d] +
                     (cell + quadrature.rule[index[d] / n].position) *
                       quadrature.cell_sizes[d];
          first_cell = first_cell * n + index[d] % n;
        }
      first_cell *= n_cells;

      if (lines)
        lines(point, line);
      const bool is_done =
        lines && function.accepts(simd::range(line, length).first);
      for (std::size_t i = 0; i < length && (!is_done || mask != nullptr);)
        for (unsigned int cell = 0; cell < n_cells; ++cell, ++i)
          if (mask != nullptr && !(*mask)[first_cell + cell])
            line[i] = elsewhere;
          else if (!lines || !function.accepts(line[i]))
            {
              point[0] = abscissae[i] +
                         (dim == 1 ? layer * quadrature.cell_sizes[0] : 0);
              line[i] = function(point);
            }
      line += length;
    });
    return values;
  }

  template <int dim>
  void
  BoxQuadrature<dim>::add_load(const Integrand &function, double *load) const
  {
    const auto on_first_layer = BoxSplines<dim>::tensor_product(
      [this](const unsigned int d) { return integration(d, layers.first); });
    const auto [first, last] =
      functions.back().functions_on(functions.back().n_cells() / 2);
    parallel_for_overlapping(layers.second - layers.first,
                             4 * weights.size(),
                             last - first,
                             [&](const std::size_t begin,
                                 const std::size_t end) {
                               TensorProduct<dim> sums = on_first_layer;
                               Sampler            sample(*this, function);
                               for (unsigned int layer = layers.first + begin;
                                    layer < layers.first + end;
                                    ++layer)
                                 {
                                   sums.factors[dim - 1] =
                                     StencilMatrix(integration(dim - 1, layer));
                                   sums.vmult(load + first_on(layer),
                                              sample(layer).data(),
                                              simd::Store::add);
                                 }
                             });
  }

  template <int dim>
  void
  BoxQuadrature<dim>::project(const Integrand &function,
                              double          *coefficients) const
  {
    std::size_t size = 1;
    for (const ScalingFunctions &line : functions)
      size *= line.size();
    std::fill_n(coefficients, size, 0.);
    add_load(function, coefficients);
    KroneckerInverse<dim>(
      BoxSplines<dim>::for_each_direction([this](const unsigned int d) {
        return functions[d].gram_matrix(0, cell_sizes[d]);
      }))
      .apply(coefficients);
  }

  template <int dim>
  Errors
  BoxQuadrature<dim>::compute_errors(const double    *coefficients,
                                     const Integrand &exact) const
  {
    return compare(coefficients, exact, true);
  }

  template <int dim>
  Errors
  BoxQuadrature<dim>::compare_at_vertices(const double    *coefficients,
                                          const Integrand &exact) const
  {
    BoxQuadrature samples = *this;
    samples.set_rule({{0, 0}, {0.5, 0}});
    return samples.compare(coefficients, exact, false);
  }

  template <int dim>
  Errors
  BoxQuadrature<dim>::compare(const double    *coefficients,
                              const Integrand &exact,
                              const bool       with_derivatives) const
  {
    // The last of each is for the values, the others for the derivatives.
    const unsigned int first_kind = with_derivatives ? 0 : dim;
    std::array<TensorProduct<dim>, dim + 1> on_first_layer;
    std::array<TensorProduct<dim>, dim>     of_values;
    for (unsigned int k = first_kind; k <= dim; ++k)
      on_first_layer[k] =
        BoxSplines<dim>::tensor_product([&](const unsigned int d) {
          return evaluation(d, layers.first, d == k ? 1 : 0);
        });
    for (unsigned int k = first_kind; k < dim; ++k)
      of_values[k] = BoxSplines<dim>::tensor_product([&](const unsigned int d) {
        return d == k ? differentiation(d) : SparseRows::identity(extents[d]);
      });

    // One sum for each layer, so that threads do not change the result.
    const std::size_t   n = weights.size();
    std::vector<Errors> on_layers(layers.second - layers.first);
    parallel_for(
      on_layers.size(),
      10 * n,
      [&](const std::size_t begin, const std::size_t end) {
        auto         of_spline = on_first_layer;
        Sampler      sample(*this, exact, NAN);
        simd::Buffer difference(n);
        simd::Buffer derivatives(n);
        simd::Buffer weighted(n);
        const auto   norms = [&](double *values, const bool are_derivatives) {
          auto [lowest, highest] = simd::range(values, n);
          if (std::isnan(lowest))
            {
              std::replace_if(
                values,
                values + n,
                [](const double value) { return !std::isfinite(value); },
                0.);
              std::tie(lowest, highest) = simd::range(values, n);
            }
          simd::multiply(weighted.data(), n, weights.data(), values);
          const double norm = std::sqrt(simd::dot(weighted.data(), values, n));
          return are_derivatives ?
                     Norms{0, norm, 0} :
                     Norms{norm, norm, std::max(-lowest, highest)};
        };
        for (std::size_t l = begin; l < end; ++l)
          {
            const unsigned int   layer  = layers.first + l;
            std::vector<double> &values = sample(layer);
            for (unsigned int k = first_kind; k <= dim; ++k)
              {
                double *reference =
                  k < dim ? derivatives.data() : values.data();
                if (k < dim)
                  of_values[k].vmult(reference, values.data());
                of_spline[k].factors[dim - 1] = StencilMatrix(
                  evaluation(dim - 1, layer, k + 1 == dim ? 1 : 0));
                of_spline[k].vmult(difference.data(),
                                   coefficients + first_on(layer));
                if (k == dim &&
                    std::isnan(simd::range(difference.data(), n).first))
                  on_layers[l].absolute = {NAN, NAN, NAN};
                simd::update(difference.data(), n, {reference});
                on_layers[l] += Errors{norms(difference.data(), k < dim),
                                       norms(reference, k < dim)};
              }
          }
      });
    Errors errors;
    for (const Errors &part : on_layers)
      errors += part;
    return errors;
  }

  template class BoxQuadrature<1>;
  template class BoxQuadrature<2>;
  template class BoxQuadrature<3>;
} // namespace dealii::Wavelets::internal
