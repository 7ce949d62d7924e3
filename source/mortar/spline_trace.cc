#include <map>

#include "basis/refinable_function.h"
#include "basis/two_scale.h"
#include "mortar/trace.h"
#include "space/spline_grid.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    class SplineTrace : public Trace
    {
    public:
      SplineTrace(const Subdomain<2> &subdomain,
                  const Side         &side,
                  const unsigned int  component)
        : basis(subdomain.space->get_basis())
        , level(subdomain.space->get_levels()[1 - side.number / 2])
        , splines(basis.order(), level)
      {
        order                    = basis.order();
        step                     = 1;
        n_cells                  = splines.n_cells;
        dual_order               = basis.dual_order();
        generator_cells_per_cell = 2;
        cells_per_parameter      = n_cells;

        const SplineGrid<2> grid(*subdomain.space);
        for (const unsigned int i : grid.side_dofs(side.number))
          {
            dofs.push_back(subdomain.first_index + component * grid.size() + i);
            control_points.push_back(subdomain.space->control_point(i));
          }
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
        return 2 * n_cells + order + 2 * dual_order - 3;
      }

      std::pair<unsigned int, SmallMatrix<long double>>
      generator_moments(const unsigned int generator_cell,
                        const double       x0,
                        const double       x1) const override
      {
        const auto &lower = moments_up_to(x0);
        const auto &upper = moments_up_to(x1);
        // A later translate shows an earlier part of the function.
        SmallMatrix<long double> moments(upper.m(), n_powers);
        for (unsigned int k = 0; k < upper.m(); ++k)
          for (unsigned int p = 0; p < n_powers; ++p)
            moments(upper.m() - 1 - k, p) = (upper(k, p) - lower(k, p)) / 2;
        return {generator_cell, moments};
      }

    private:
      const SmallMatrix<long double> &
      moments_up_to(const double x) const
      {
        if (!partial_moments)
          partial_moments.emplace(basis.dual_scaling_mask(), n_powers);
        const auto [entry, is_new] = known_moments.try_emplace(x);
        if (is_new)
          entry->second = partial_moments->up_to(x);
        return entry->second;
      }

      SplineBasis                                        basis;
      unsigned int                                       level;
      BSplines                                           splines;
      mutable std::optional<PartialMoments>              partial_moments;
      mutable std::map<double, SmallMatrix<long double>> known_moments;
    };
  } // namespace

  std::unique_ptr<Trace>
  make_spline_trace(const Subdomain<2> &subdomain,
                    const Side         &side,
                    const unsigned int  component)
  {
    return std::make_unique<SplineTrace>(subdomain, side, component);
  }
} // namespace dealii::Wavelets::internal
