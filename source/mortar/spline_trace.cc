#include "basis/two_scale.h"
#include "mortar/trace.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class SplineTrace : public Trace
    {
    public:
      SplineTrace(const Basis &basis, const unsigned int level)
        : basis(basis)
        , level(level)
        , splines(basis.order(), level)
      {
        order                    = basis.order();
        step                     = 1;
        n_cells                  = splines.n_cells;
        dual_order               = basis.dual_order();
        generator_cells_per_cell = 2;
        cells_per_parameter      = n_cells;

        for (unsigned int cell = 0; cell <= n_cells; ++cell)
          arc.push_back(cell);
      }

      std::vector<double>
      shape_values(const unsigned int cell,
                   const double       x,
                   const unsigned int derivative) const override
      {
        const auto values = splines.evaluate(cell, x, derivative);
        return {values.begin(), values.begin() + order};
      }

      std::vector<double>
      interpolate(const std::function<double(const Point<2> &)> &function,
                  const Interval &interval) const override
      {
        std::vector<double> coefficients;
        const auto [first, end] = functions_in(interval);
        if (interval.begin == 0 && interval.end == 1)
          {
            for (unsigned int k = first; k < end; ++k)
              coefficients.push_back(
                function(side->curve(splines.greville_point(k) / n_cells)));
            BandedSolver(splines.collocation_matrix())
              .solve(coefficients.data(), 1, coefficients.size());
            return coefficients;
          }

        // Some Greville points are beyond the interval, where the data mean
        // nothing. Each coefficient is instead that of the polynomial which
        // interpolates on the nearest whole cell inside.
        double lowest  = std::ceil(interval.begin * n_cells - 1e-6);
        double highest = std::floor(interval.end * n_cells + 1e-6) - 1;
        if (lowest > highest)
          lowest = highest = cell_of(interval.centre());
        for (unsigned int k = first; k < end; ++k)
          {
            const auto cell = static_cast<unsigned int>(
              std::clamp(splines.greville_point(k), lowest, highest));
            SmallMatrix<double> shapes(order, order);
            SmallMatrix<double> values(order, 1);
            BSplines::OnCell<>  knots{};
            for (unsigned int i = 0; i < order; ++i)
              {
                const double x = i / (order - 1.);
                values(i, 0)   = function(position(cell, x));
                for (unsigned int j = 0; j < order; ++j)
                  shapes(i, j) = splines.evaluate(cell, x)[j];
                knots[i] = splines.knot(k + 1 + i) - static_cast<int>(cell);
              }
            const auto local    = shapes.solve(values);
            const auto blossoms = splines.blossoms(cell, knots);
            coefficients.push_back(0);
            for (unsigned int j = 0; j < order; ++j)
              coefficients.back() += blossoms[j] * local(j, 0);
          }
        return coefficients;
      }

      SparseRows
      duals() const override
      {
        return TwoScale(basis, level).duals_from_translates();
      }

      unsigned int
      n_generators() const override
      {
        return 2 * n_cells + order + 2 * basis.dual_order() - 3;
      }

      unsigned int
      first_generator(const unsigned int generator_cell) const override
      {
        return generator_cell;
      }

      LongMatrix
      generator_weights(unsigned int,
                        const double       x0,
                        const double       x1,
                        const unsigned int n_points) const override
      {
        if (integrals == nullptr)
          integrals = &ProductIntegrals::get({{basis.dual_scaling_mask()}});
        const LongMatrix on_unit_cell = integrals->over(x0, x1, n_points);
        LongMatrix       weights(on_unit_cell.m(), n_points);
        weights.add(0.5, on_unit_cell);
        return weights;
      }

    private:
      Basis                           basis;
      unsigned int                    level;
      BSplines                        splines;
      mutable const ProductIntegrals *integrals = nullptr;
    };
  } // namespace

  std::unique_ptr<Trace>
  make_line_trace(const Basis &basis, const unsigned int level)
  {
    auto trace  = std::make_unique<SplineTrace>(basis, level);
    trace->dofs = index_range(0, trace->n_cells + trace->order - 1);
    // The weights of two directions multiply, so they must stay small.
    trace->dual_order = trace->order - 1;
    return trace;
  }

  std::unique_ptr<Trace>
  make_spline_trace(const Subdomain<2> &subdomain,
                    const Side         &side,
                    const unsigned int  component)
  {
    const WaveletGrid<2> grid(*subdomain.space);
    auto                 trace =
      std::make_unique<SplineTrace>(grid.basis,
                                    grid.levels[1 - side.number / 2]);
    for (const unsigned int i : grid.side_dofs(side.number))
      {
        trace->dofs.push_back(subdomain.first_index + component * grid.size() +
                              i);
        trace->control_points.push_back(subdomain.space->control_point(i));
      }
    return trace;
  }
} // namespace dealii::Wavelets::internal
