#include "basis/two_scale.h"
#include "mortar/trace.h"
#include "space/wavelet_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class SplineTrace : public DualTrace
    {
    public:
      SplineTrace(const Basis &basis, const Knots &side_knots)
        : basis(basis)
        , splines(basis.order(), side_knots)
      {
        if (!has_compact_duals(basis, side_knots))
          plain_splines = splines;
        knots      = side_knots;
        order      = basis.order();
        step       = 1;
        n_cells    = splines.n_cells;
        dual_order = plain_splines ? order - 1 : basis.dual_order();
        generator_cells_per_cell = plain_splines ? 1 : 2;
        cells_per_parameter      = n_cells;

        for (unsigned int cell = 0; cell <= n_cells; ++cell)
          arc.push_back(knots[cell]);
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
        // nothing.
        for (unsigned int k = first; k < end; ++k)
          {
            coefficients.push_back(0);
            for (const auto &[t, weight] : splines.interpolation_within(
                   k, to_cells(interval.begin), to_cells(interval.end)))
              {
                const unsigned int own = knots.cell_of(t);
                coefficients.back() +=
                  weight *
                  function(position(own, knots.in_cell(own, t / n_cells)));
              }
          }
        return coefficients;
      }

      SparseRows
      duals() const override
      {
        return plain_splines ? SparseRows::identity(splines.size()) :
                               TwoScale(basis, n_cells).duals_from_translates();
      }

      unsigned int
      n_generators() const override
      {
        return plain_splines ? splines.size() :
                               2 * n_cells + order + 2 * basis.dual_order() - 3;
      }

      unsigned int
      first_generator(const unsigned int generator_cell) const override
      {
        return generator_cell;
      }

      LongMatrix
      generator_weights(const unsigned int cell,
                        const double       x0,
                        const double       x1,
                        const unsigned int n_points) const override
      {
        if (plain_splines)
          {
            LongMatrix weights(order, n_points);
            weights.add(knots.width(cell),
                        ScalingFunctions(splines).weights(
                          Product::values, cell, n_points, x0, x1));
            return weights;
          }
        if (integrals == nullptr)
          integrals = &ProductIntegrals::get({{basis.dual_scaling_mask()}});
        const LongMatrix on_unit_cell = integrals->over(x0, x1, n_points);
        LongMatrix       weights(on_unit_cell.m(), n_points);
        weights.add(0.5, on_unit_cell);
        return weights;
      }

    private:
      Basis                           basis;
      BSplines                        splines;
      mutable const ProductIntegrals *integrals = nullptr;
    };
  } // namespace

  std::unique_ptr<DualTrace>
  make_line_trace(const Basis &basis, const Knots &knots)
  {
    auto trace  = std::make_unique<SplineTrace>(basis, knots);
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
    const WaveletGrid<2> &grid    = *subdomain.grid;
    const BSplines        splines = grid.splines(1 - side.number / 2);
    auto trace = std::make_unique<SplineTrace>(grid.basis, splines.knots);
    for (const unsigned int i : grid.side_dofs(side.number))
      trace->dofs.push_back(subdomain.first_index + component * grid.size() +
                            i);

    // As the space does, but on any grid: a curved side is replaced by its
    // interpolant.
    for (unsigned int k = 0; k < splines.size(); ++k)
      trace->control_points.push_back(
        side.curve(splines.greville_point(k) / splines.n_cells));
    if (!subdomain.space->get_patch().get_box())
      BandedSolver(splines.collocation_matrix())
        .solve(&trace->control_points[0][0], 2, 2UL * splines.size());
    return trace;
  }
} // namespace dealii::Wavelets::internal
