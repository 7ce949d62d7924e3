#include <numeric>

#include "base/gauss_points.h"
#include "mortar/trace.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class DaubechiesTrace : public DualTrace
    {
    public:
      DaubechiesTrace(const Subdomain<2> &subdomain,
                      const Side         &side,
                      const unsigned int  component)
        : functions(subdomain.grid->functions(1 - side.number / 2))
      {
        const WaveletGrid<2> &grid = *subdomain.grid;
        order                      = grid.order;
        step                       = 1;
        n_cells                    = functions.n_cells();
        dual_order                 = order;
        cells_per_parameter        = n_cells;
        height = DaubechiesEdge::get(order, side.number % 2).end_value;

        for (const unsigned int i : grid.side_dofs(side.number))
          {
            control_points.push_back(
              side.position(dofs.size() / (n_cells + 1.)));
            dofs.push_back(subdomain.first_index + component * grid.size() + i);
          }
        for (unsigned int cell = 0; cell <= n_cells; ++cell)
          arc.push_back(cell);
      }

      Range
      functions_on(const unsigned int cell) const override
      {
        return functions.functions_on(cell);
      }

      std::vector<double>
      shape_values(const unsigned int cell,
                   const double       x,
                   const unsigned int derivative) const override
      {
        std::vector<double> values;
        for (const double value : functions.values(cell, x, derivative))
          values.push_back(height * value);
        return values;
      }

      LongMatrix
      polynomial_values(const unsigned int         cell,
                        double                     x0,
                        double                     x1,
                        const std::vector<double> &points) const override
      {
        // Rounding can leave a part empty, or outside the cell.
        constexpr double shortest = 0x1p-48;
        x0                        = std::clamp(x0, 0., 1 - shortest);
        x1                        = std::clamp(x1, x0 + shortest, 1.);

        // The Lagrange polynomials of Gauss points are orthogonal.
        const unsigned int n    = points.size();
        const auto         rule = gauss_points(n, x0, x1);
        LongMatrix         to_points(n, n);
        for (unsigned int p = 0; p < n; ++p)
          {
            const auto lagrange =
              lagrange_values(n,
                              std::clamp((points[p] - x0) / (x1 - x0), 0., 1.));
            for (unsigned int q = 0; q < n; ++q)
              to_points(q, p) = height * lagrange[q] / rule[q].weight;
          }
        return functions.weights(Product::values, cell, n, x0, x1) * to_points;
      }

      Point<2>
      position(const unsigned int cell,
               const double       x,
               const unsigned int derivative) const override
      {
        const Tensor<1, 2> along =
          (control_points.back() - control_points.front()) / n_cells;
        return derivative == 0 ? control_points.front() + (cell + x) * along :
                                 Point<2>(along);
      }

      std::vector<double>
      interpolate(const std::function<double(const Point<2> &)> &function,
                  const Interval &interval) const override
      {
        const auto at = [&](const double t) {
          return function(position(0, t, 0));
        };
        const double        lowest  = interval.begin * n_cells;
        const double        highest = interval.end * n_cells;
        std::vector<double> coefficients;
        const auto [first, end] = functions_in(interval);
        for (unsigned int k = first; k < end; ++k)
          if (const auto [left, right] = functions.support(k);
              left >= lowest && right <= highest)
            coefficients.push_back(coefficient(k, at));
          else
            {
              // Beyond the interval the data mean nothing. A polynomial stands
              // in for them, from as long a stretch as the function has.
              const double length =
                std::min<double>(right - left, highest - lowest);
              const double start =
                std::max(lowest, std::min<double>(left, highest - length));
              std::vector<double> samples;
              for (const GaussPoint &node :
                   gauss_points(order, start, start + length))
                samples.push_back(at(node.position));
              coefficients.push_back(coefficient(k, [&](const double t) {
                return std::inner_product(
                  samples.begin(),
                  samples.end(),
                  lagrange_values(order, (t - start) / length).begin(),
                  0.L);
              }));
            }

        // Two sides must agree on their corner.
        if (interval.begin == 0)
          coefficients.front() = at(0) / shape_values(0, 0, 0).front();
        if (interval.end == 1)
          coefficients.back() =
            at(n_cells) / shape_values(n_cells - 1, 1, 0).back();
        return coefficients;
      }

      SparseRows
      duals() const override
      {
        return SparseRows::identity(n_generators()).scaled(1 / height);
      }

      unsigned int
      n_generators() const override
      {
        return functions.size();
      }

      unsigned int
      first_generator(const unsigned int cell) const override
      {
        return first_function(cell);
      }

      LongMatrix
      generator_weights(const unsigned int cell,
                        const double       x0,
                        const double       x1,
                        const unsigned int n_points) const override
      {
        return functions.weights(Product::values, cell, n_points, x0, x1);
      }

      LongMatrix
      generator_products(const unsigned int cell,
                         const double       x0,
                         const double       x1) const override
      {
        const auto [first, end] = functions_on(cell);
        LongMatrix products(end - first, end - first);
        products.add(height,
                     functions.weights(Product::mass, cell, 1, x0, x1)
                       .reshape(end - first));
        return products;
      }

    private:
      /**
       * That of function k in the L2 projection of `data(t)`, with t in cells.
       */
      template <typename Data>
      double
      coefficient(const unsigned int k, const Data &data) const
      {
        long double sum          = 0;
        const auto [left, right] = functions.support(k);
        for (unsigned int cell = left; cell < right; ++cell)
          {
            const LongMatrix weights =
              functions.weights(Product::values, cell, order);
            unsigned int q = 0;
            for (const GaussPoint &node : gauss_points(order, cell, cell + 1))
              sum +=
                weights(k - first_function(cell), q++) * data(node.position);
          }
        return static_cast<double>(sum / height);
      }

      ScalingFunctions functions;
    };
  } // namespace

  std::unique_ptr<Trace>
  make_daubechies_trace(const Subdomain<2> &subdomain,
                        const Side         &side,
                        const unsigned int  component)
  {
    return std::make_unique<DaubechiesTrace>(subdomain, side, component);
  }
} // namespace dealii::Wavelets::internal
