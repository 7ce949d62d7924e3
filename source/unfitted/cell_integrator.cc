#include "base/gauss_points.h"
#include "operators/product_operator.h"
#include "unfitted/cell_integrator.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  CellIntegrator<dim>::CellIntegrator(const CutGrid<dim> &cells)
    : cells(cells)
    , functions(cells.grid.basis, Knots::on_level(0), true)
  {}

  template <int dim>
  void
  CellIntegrator<dim>::set_point(LineRule &rule, const double x) const
  {
    const unsigned int n = cells.width;
    const auto         f = functions.values(0, x);
    const auto         g = functions.values(0, x, 1);
    rule.nodes.assign(1, 0.);
    rule.tables[value].assign(f.begin(), f.end());
    rule.tables[derivative].assign(g.begin(), g.end());
    for (const Factor factor : {mass, stiffness, mixed})
      rule.tables[factor].resize(std::size_t(n) * n);
    for (unsigned int i = 0, pair = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j, ++pair)
        {
          rule.tables[mass][pair]      = f[i] * f[j];
          rule.tables[stiffness][pair] = g[i] * g[j];
          rule.tables[mixed][pair]     = g[i] * f[j] + f[i] * g[j];
        }
  }

  template <int dim>
  auto
  CellIntegrator<dim>::cached_rule(double begin, double end) -> const LineRule &
  {
    // Exact integrals cost a step for each binary digit of the ends.
    for (double *x : {&begin, &end})
      *x = std::clamp(std::ldexp(std::round(std::ldexp(*x, 46)), -46), 0., 1.);
    const auto [entry, is_new] = cache.try_emplace({begin, end});
    LineRule &rule             = entry->second;
    if (is_new && begin == end)
      set_point(rule, begin);
    else if (is_new)
      {
        const unsigned int n_nodes = cells.grid.order;
        for (const GaussPoint &point : gauss_points(n_nodes, 0, 1))
          rule.nodes.push_back(point.position);
        for (const auto &[factor, product] : {std::pair(value, Product::values),
                                              {mass, Product::mass},
                                              {stiffness, Product::stiffness}})
          {
            const LongMatrix table =
              functions.weights(product, 0, n_nodes, begin, end).transpose();
            rule.tables[factor].assign(&table(0, 0),
                                       &table(0, 0) +
                                         std::size_t(table.m()) * table.n());
          }
      }
    return rule;
  }

  template <int dim>
  void
  CellIntegrator<dim>::for_each_piece(
    const std::size_t                        cell,
    const std::function<void(const Part &)> &f)
  {
    const BoundingBox<dim> box =
      cells.cell_box(unflatten(cell, cells.grid.cells));
    const auto on_rectangle = [&](const Part &rectangle) {
      part   = rectangle;
      weight = 1;
      for (unsigned int d = 0; d < dim; ++d)
        {
          rules[d] = &cached_rule(box.real_to_unit(part.lower)[d],
                                  box.real_to_unit(part.upper)[d]);
          if (part.normal[d] != 0)
            continue;
          if (rules[d]->nodes.size() == 1)
            return;
          weight *= cells.cell_size(d);
        }
      f(part);
    };
    const auto on_point = [&](const Part &point, const double point_weight) {
      part   = point;
      weight = point_weight;
      for (unsigned int d = 0; d < dim; ++d)
        {
          set_point(point_rules[d],
                    (part.lower[d] - box.lower_bound(d)) / box.side_length(d));
          rules[d] = &point_rules[d];
        }
      f(part);
    };

    if (cells.is_inside[cell])
      on_rectangle({box.get_boundary_points().first,
                    box.get_boundary_points().second,
                    {}});
    else if (cells.rectangles)
      for (const Part &rectangle : cells.rectangles->parts(box))
        on_rectangle(rectangle);
    else
      {
        const CutQuadrature<dim> &quadrature =
          cells.quadratures[cells.cut_number(cell)];
        for (const auto &point : quadrature.volume)
          on_point({point.position, point.position, {}}, point.weight);
        for (const auto &point : quadrature.boundary)
          on_point({point.position, point.position, point.normal, point.id},
                   point.weight);
      }
  }

  template <int dim>
  double
  CellIntegrator<dim>::measure() const
  {
    double result = weight;
    for (unsigned int d = 0; d < dim; ++d)
      if (rules[d]->nodes.size() > 1)
        result *= (part.upper[d] - part.lower[d]) / cells.cell_size(d);
    return result;
  }

  template <int dim>
  std::vector<double> &
  CellIntegrator<dim>::sample(const CheckedFunction<dim> &function,
                              std::vector<double>        &values) const
  {
    Index<dim>   n_nodes;
    unsigned int n_intervals = 0;
    for (unsigned int d = 0; d < dim; ++d)
      {
        n_nodes[d] = rules[d]->nodes.size();
        n_intervals += n_nodes[d] > 1 ? 1 : 0;
      }
    values.clear();
    for_each_index(n_nodes, [&](const Index<dim> &node) {
      Point<dim> point = part.lower;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] += rules[d]->nodes[node[d]] * (part.upper[d] - part.lower[d]);
      values.push_back(function(point));
    });
    if (!cells.grid.has_splines() &&
        function.range != CheckedFunction<dim>::finite)
      limit_undershoot(values, cells.grid.order, n_intervals);
    return values;
  }

  template <int dim>
  void
  CellIntegrator<dim>::add(const std::vector<double> &data,
                           const Factor               special,
                           const unsigned int         d,
                           double                     scale,
                           double                    *integrals)
  {
    if (scale == 0)
      return;
    const Factor      plain = special < mass ? value : mass;
    const std::size_t length =
      rules[0]->tables[plain].size() / rules[0]->nodes.size();
    scale *= weight;
    if (special != plain)
      scale /=
        cells.cell_size(d) * (special == stiffness ? cells.cell_size(d) : 1);

    const double *datum   = data.data();
    const double *along_x = rules[0]->tables[d == 0 ? special : plain].data();
    for (unsigned int row = 0;
         row < (dim == 1 ? 1 : rules[dim - 1]->nodes.size());
         ++row)
      {
        sums.assign(length, 0.);
        for (unsigned int q = 0; q < rules[0]->nodes.size(); ++q, ++datum)
          for (std::size_t i = 0; i < length; ++i)
            sums[i] += *datum * along_x[q * length + i];
        const double *along_y =
          rules[dim - 1]->tables[d == 1 ? special : plain].data() +
          row * length;
        for (std::size_t j = 0; j < (dim == 1 ? 1 : length); ++j)
          {
            const double factor = dim == 1 ? scale : scale * along_y[j];
            for (std::size_t i = 0; i < length; ++i)
              integrals[j * length + i] += factor * sums[i];
          }
      }
  }

  template class CellIntegrator<1>;
  template class CellIntegrator<2>;
} // namespace dealii::Wavelets::internal
