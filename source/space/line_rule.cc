#include <map>
#include <mutex>

#include "basis/semiorthogonal.h"
#include "space/line_rule.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** So many cells for each order keep the weights of the two ends apart. */
    constexpr unsigned int fewest_cells_per_order = 2;

    /**
     * The first root of the Bernoulli polynomial of an even degree. The
     * derivative of the error of splines of that degree has this shape on each
     * cell, so a rule at the roots does not mistake it for a smooth function.
     */
    double
    bernoulli_root(const unsigned int degree)
    {
      // Each polynomial is a multiple of the integral of the one before, with
      // the mean zero.
      std::vector<double> coefficients = {1.};
      for (unsigned int n = 1; n <= degree; ++n)
        {
          coefficients.insert(coefficients.begin(), 0.);
          for (unsigned int k = 1; k <= n; ++k)
            {
              coefficients[k] /= k;
              coefficients[0] -= coefficients[k] / (k + 1);
            }
        }
      double x = 0.25;
      for (unsigned int step = 0; step < 6; ++step)
        {
          double value = 0;
          double slope = 0;
          for (unsigned int k = degree + 1; k-- > 0;)
            {
              slope = slope * x + value;
              value = value * x + coefficients[k];
            }
          x -= value / slope;
        }
      return x;
    }

    /**
     * For each B-spline, the least relative change of the plain rule that
     * integrates its products with all B-splines exactly.
     */
    SparseRows
    solve_for_weights(const BSplines                    &splines,
                      const std::vector<LineRule::Node> &nodes)
    {
      const SparseRows                gram = splines.gram_matrix(0);
      std::vector<BSplines::OnCell<>> values(nodes.size());
      for (std::size_t q = 0; q < nodes.size(); ++q)
        values[q] = splines.evaluate(nodes[q].cell, nodes[q].in_cell);

      SparseRows weights(nodes.size());
      for (unsigned int i = 0; i < splines.size(); ++i)
        {
          const unsigned int first         = gram.row(i).front().column;
          const unsigned int n             = gram.row(i).size();
          const auto         for_each_node = [&](const auto &f) {
            for (unsigned int q = 0; q < nodes.size(); ++q)
              if (const unsigned int cell = nodes[q].cell;
                  i - cell < splines.order)
                f(q,
                  cell - first,
                  static_cast<long double>(nodes[q].weight) * splines.n_cells *
                    values[q][i - cell]);
          };
          LongMatrix products(n, n);
          LongMatrix exact(n, 1);
          for (const auto &[j, value] : gram.row(i))
            exact(j - first, 0) = value;
          for_each_node([&](const unsigned int q,
                            const unsigned int offset,
                            const long double  plain) {
            for (unsigned int j = 0; j < splines.order; ++j)
              for (unsigned int k = 0; k < splines.order; ++k)
                products(offset + j, offset + k) +=
                  plain * values[q][j] * values[q][k];
          });
          // The new weights are the plain ones times a spline.
          const LongMatrix spline = products.solve(exact);
          for_each_node([&](const unsigned int q,
                            const unsigned int offset,
                            const long double  plain) {
            weights.add(q,
                        static_cast<double>(
                          plain *
                          std::inner_product(values[q].begin(),
                                             values[q].begin() + splines.order,
                                             &spline(offset, 0),
                                             0.L)));
          });
          weights.finish_row();
        }
      return weights;
    }
  } // namespace

  template <typename Points>
  void
  LineRule::add_group(const unsigned int cell, const Points &points)
  {
    const Knots knots = functions.knots();
    for (const auto &[x, weight] : points)
      {
        const auto offset = static_cast<unsigned int>(x);
        nodes.push_back({cell + offset,
                         x - offset,
                         knots.unit_point(cell + offset, x - offset),
                         weight * knots.width(cell) / knots.n_cells});
      }
    group_starts.push_back(size());
  }

  LineRule::LineRule(ScalingFunctions               functions,
                     const Range                   &cells,
                     const std::vector<GaussPoint> &points)
    : LineRule(std::move(functions), cells)
  {
    for (unsigned int cell = cells.first; cell < cells.second; ++cell)
      add_group(cell, points);
  }

  LineRule
  LineRule::gauss(const ScalingFunctions &functions,
                  const Range            &cells,
                  const unsigned int      n_points)
  {
    const auto points = gauss_points(n_points, 0, 1);
    return {functions, cells, {points.begin(), points.end()}};
  }

  LineRule
  LineRule::weighted(const ScalingFunctions &functions,
                     const Range            &cells,
                     const unsigned int      order)
  {
    if (functions.splines() == nullptr || order <= max_biorthogonal_order ||
        !functions.knots().is_uniform() ||
        functions.n_cells() < fewest_cells_per_order * order)
      return gauss(functions, cells, order);
    LineRule rule(functions, cells);
    rule.kind      = Kind::weighted;
    const double x = bernoulli_root(order / 2 * 2);
    for (unsigned int cell = cells.first; cell < cells.second; ++cell)
      if (cell == 0 || cell + 1 == functions.n_cells())
        rule.add_group(cell, gauss_points(order, 0, 1));
      else
        rule.add_group(cell,
                       std::array<GaussPoint, 2>{{{x, 0.5}, {1 - x, 0.5}}});
    return rule;
  }

  LineRule
  LineRule::on_panels(const ScalingFunctions &functions, const Range &cells)
  {
    LineRule rule(functions, cells);
    rule.kind                = Kind::panels;
    const unsigned int width = functions.knots().is_uniform() ? 4 : 1;
    for (unsigned int cell = cells.first; cell < cells.second; cell += width)
      {
        const unsigned int n = std::min(width, cells.second - cell);
        rule.add_group(cell,
                       gauss_points(2 * n + SplineBasis::max_order, 0, n));
      }
    return rule;
  }

  LineRule::Range
  LineRule::functions_at(const Range &points) const
  {
    const unsigned int origin = functions.functions_on(cells.first).first;
    return {functions.functions_on(nodes[points.first].cell).first - origin,
            functions.functions_on(nodes[points.second - 1].cell).second -
              origin};
  }

  SparseRows
  LineRule::evaluation(const unsigned int derivative) const
  {
    const Knots        knots  = functions.knots();
    const unsigned int origin = functions.functions_on(cells.first).first;
    SparseRows         matrix(functions_at({0, size()}).second);
    for (const Node &node : nodes)
      {
        unsigned int k = functions.functions_on(node.cell).first - origin;
        for (const double value :
             functions.values(node.cell, node.in_cell, derivative))
          matrix.add(k++,
                     derivative == 0 ?
                       value :
                       value * knots.n_cells / knots.width(node.cell));
        matrix.finish_row();
      }
    return matrix;
  }

  SparseRows
  LineRule::exact_weights(const unsigned int order) const
  {
    // A short line has all the different rows.
    const unsigned int own_order = functions.splines()->order;
    const Knots        short_line(fewest_cells_per_order * own_order);
    static std::map<std::pair<unsigned int, unsigned int>, SparseRows> known;
    static std::mutex                                                  mutex;
    const std::lock_guard lock(mutex);
    SparseRows           &rows = known[{own_order, order}];
    if (rows.m() == 0)
      rows = solve_for_weights({order, short_line},
                               weighted(BSplines(own_order, short_line),
                                        {0, short_line.n_cells},
                                        own_order)
                                 .nodes);

    const unsigned int n_more = functions.n_cells() - short_line.n_cells;
    SparseRows         weights(rows.n() + 2 * n_more);
    for (unsigned int i = 0; i < rows.m() + n_more; ++i)
      {
        const unsigned int shift = std::min(i - std::min(i, own_order), n_more);
        weights.add(rows.row(i - shift), 1, 2 * shift);
        weights.finish_row();
      }
    return weights;
  }

  SparseRows
  LineRule::integration(const unsigned int derivative) const
  {
    const unsigned int origin = functions.functions_on(cells.first).first;
    if (kind == Kind::weighted)
      {
        // A derivative is a difference of B-splines of one order less.
        const BSplines  &splines = *functions.splines();
        const SparseRows all =
          derivative == 0 ?
            exact_weights(splines.order).scaled(1. / splines.n_cells) :
            BSplines(splines.order - 1, splines.knots)
                .difference_matrix()
                .transpose() *
              exact_weights(splines.order - 1);
        const unsigned int first =
          cells.first == 0 ? 0 : splines.order + 2 * (cells.first - 1);
        return all
          .select_rows(
            index_range(origin, origin + functions_at({0, size()}).second))
          .select_columns(index_range(first, first + size()));
      }
    if (functions.splines() != nullptr)
      {
        std::vector<double> weights(size());
        std::transform(nodes.begin(),
                       nodes.end(),
                       weights.begin(),
                       std::mem_fn(&Node::weight));
        return evaluation(derivative).scale_rows(weights).transpose();
      }

    Assert(derivative == 0, ExcNotImplemented());
    SparseRows matrix(functions_at({0, size()}).second);
    for (unsigned int cell = cells.first; cell < cells.second; ++cell)
      {
        const LongMatrix weights =
          functions.weights(Product::values, cell, group_starts[1]);
        for (unsigned int q = 0; q < weights.n(); ++q)
          {
            for (unsigned int k = 0; k < weights.m(); ++k)
              matrix.add(functions.functions_on(cell).first - origin + k,
                         static_cast<double>(weights(k, q) /
                                             functions.n_cells()));
            matrix.finish_row();
          }
      }
    return matrix.transpose();
  }

  namespace
  {
    /**
     * The weights of the highest divided difference on some nodes, in units of
     * their range.
     */
    std::vector<double>
    divided_difference(const std::vector<double> &x)
    {
      std::vector<double> weights(x.size(), 1.);
      for (std::size_t i = 0; i < x.size(); ++i)
        for (std::size_t j = 0; j < x.size(); ++j)
          weights[i] *= i == j ? 1 : (x.back() - x.front()) / (x[i] - x[j]);
      return weights;
    }
  } // namespace

  SparseRows
  LineRule::differentiation() const
  {
    const Knots         knots = functions.knots();
    SparseRows          matrix(size());
    std::vector<double> x;
    for (std::size_t g = 0; g + 1 < group_starts.size(); ++g)
      {
        // Relative to the first cell, which keeps digits.
        const unsigned int first = group_starts[g];
        x.clear();
        for (unsigned int q = first; q < group_starts[g + 1]; ++q)
          x.push_back((nodes[q].cell - nodes[first].cell + nodes[q].in_cell) *
                      knots.width(nodes[q].cell) / knots.n_cells);
        const auto weights = divided_difference(x);
        for (unsigned int i = 0; i < x.size(); ++i)
          {
            const auto entry = [&](const unsigned int j) {
              return i == j ? 0 : weights[j] / weights[i] / (x[i] - x[j]);
            };
            double sum = 0;
            for (unsigned int j = 0; j < x.size(); ++j)
              sum += entry(j);
            for (unsigned int j = 0; j < x.size(); ++j)
              matrix.add(first + j, i == j ? -sum : entry(j));
            matrix.finish_row();
          }
      }
    return matrix;
  }

  SparseRows
  LineRule::details(const Range &points) const
  {
    const unsigned int  n = points.second - points.first;
    SparseRows          matrix(n);
    std::vector<double> x;
    for (unsigned int i = points.first; i < points.second; ++i)
      {
        const auto next =
          std::upper_bound(group_starts.begin(), group_starts.end(), i);
        x.resize(kind == Kind::panels ? *next - next[-1] : 5);
        // One row serves a whole panel.
        if (kind == Kind::panels ? i == next[-1] : n >= x.size())
          {
            const unsigned int first =
              kind == Kind::panels ?
                i :
                std::clamp(i, points.first + 2, points.second - 3) - 2;
            for (unsigned int j = 0; j < x.size(); ++j)
              x[j] = nodes[first + j].position;
            const auto weights = divided_difference(x);
            double     sum     = 0;
            for (const double weight : weights)
              sum += std::abs(weight);
            for (unsigned int j = 0; j < x.size(); ++j)
              matrix.add(first - points.first + j, weights[j] / sum);
          }
        matrix.finish_row();
      }
    return matrix;
  }
} // namespace dealii::Wavelets::internal
