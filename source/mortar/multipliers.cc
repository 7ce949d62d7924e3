#include <map>

#include "base/gauss_points.h"
#include "mortar/multipliers.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The integrals of function k against powers of (arc - origin) / scale. */
    std::vector<long double>
    primal_moments(const Trace       &trace,
                   const unsigned int k,
                   const unsigned int n_powers,
                   const double       origin,
                   const double       scale)
    {
      constexpr unsigned int   n_points = ProductIntegrals::max_nodes;
      std::vector<long double> moments(n_powers, 0.);
      unsigned int cell = std::min(k / trace.step, trace.n_cells - 1);
      while (cell > 0 && trace.functions_on(cell - 1).second > k)
        --cell;
      for (; cell < trace.n_cells && trace.first_function(cell) <= k; ++cell)
        {
          const LongMatrix values = trace.gauss_values(cell, 0, 1, n_points);
          const double     length = trace.arc[cell + 1] - trace.arc[cell];
          unsigned int     q      = 0;
          for (const auto &[x, weight] : gauss_points(n_points, 0, 1))
            {
              long double term =
                weight * length * values(k - trace.first_function(cell), q++);
              for (long double &moment : moments)
                {
                  moment += term;
                  term *= (trace.arc[cell] - origin + x * length) / scale;
                }
            }
        }
      return moments;
    }

  } // namespace


  SparseRows
  multipliers(const Trace                     &trace,
              const Trace::Range              &slaves,
              const std::vector<unsigned int> &others)
  {
    const auto [first, end] = slaves;
    std::vector<SparseRows::Triplet> triplets;
    for (unsigned int k = first; k < end; ++k)
      triplets.push_back({k - first, k, 1.});

    for (const unsigned int i : others)
      {
        // At the end of a side this is (17) to (19) of Bertoluzza, Falletta
        // and Perrier. Within a side, where the extrapolation goes further,
        // a lower degree and the least norm keep the weights small.
        const bool left   = i < first;
        const bool at_end = left ? first == 1 : end + 1 == trace.dofs.size();
        const unsigned int n_powers =
          std::min({trace.dual_order,
                    at_end ? trace.dual_order : trace.order,
                    end - first});
        const unsigned int n_near =
          std::min(at_end ? n_powers : 2 * n_powers, end - first);
        const unsigned int first_near = left ? first : end - n_near;

        const unsigned int cell =
          std::min((first_near + n_near / 2) / trace.step, trace.n_cells - 1);
        const auto moments = [&](const unsigned int k) {
          return primal_moments(trace,
                                k,
                                n_powers,
                                trace.arc[cell],
                                (trace.arc[cell + 1] - trace.arc[cell]) *
                                  n_near / trace.step);
        };
        SmallMatrix<long double> near(n_near, n_powers);
        SmallMatrix<long double> target(n_powers, 1);
        for (unsigned int k = 0; k < n_near; ++k)
          std::copy_n(moments(first_near + k).begin(), n_powers, &near(k, 0));
        std::copy_n(moments(i).begin(), n_powers, &target(0, 0));
        const auto weights = n_near == n_powers ?
                               near.transpose().solve(target) :
                               near * (near.transpose() * near).solve(target);
        for (unsigned int k = 0; k < n_near; ++k)
          triplets.push_back(
            {first_near + k - first, i, static_cast<double>(weights(k, 0))});
      }
    return {end - first,
            static_cast<unsigned int>(trace.dofs.size()),
            triplets};
  }


  SparseRows
  without_rounding_errors(const SparseRows &matrix)
  {
    SparseRows result(matrix.n());
    for (unsigned int i = 0; i < matrix.m(); ++i)
      {
        for (const auto &[column, value] : matrix.row(i))
          if (std::abs(value) > 1e-14)
            result.add(column, value);
        result.finish_row();
      }
    return result;
  }


  MultiplierIntegrals::MultiplierIntegrals(const Trace    &slave,
                                           const Interval &stretch)
    : slaves(slave.functions_within(stretch))
    , slave(slave)
    , stretch(stretch)
    , scale(slave.cells_per_parameter * slave.generator_cells_per_cell)
  {}

  template <typename Function>
  void
  MultiplierIntegrals::for_each_part(const Interval &interval,
                                     const Function &f) const
  {
    const unsigned int n_cells = slave.n_cells * slave.generator_cells_per_cell;
    for (auto g = static_cast<unsigned int>(interval.begin * scale);
         g < n_cells && g < interval.end * scale;
         ++g)
      f(g,
        std::max(0., interval.begin * scale - g),
        std::min(1., interval.end * scale - g));
  }

  void
  MultiplierIntegrals::add_master(const Trace       &master,
                                  const Contact     &contact,
                                  const unsigned int which)
  {
    const auto    &parameters = contact.parameters;
    const Interval range      = contact.interval(which);
    const auto     on_slave   = [&](const double t) {
      if (t > range.begin && t < range.end)
        return contact.across(which, t);
      return (t <= range.begin) == (parameters[which].front() == range.begin) ?
                     parameters[1 - which].front() :
                     parameters[1 - which].back();
    };
    const bool         is_affine = parameters[0].size() == 2;
    const unsigned int n_points =
      std::min(std::max(master.order, slave.order) + (is_affine ? 0 : 2),
               ProductIntegrals::max_nodes);

    for (unsigned int cell = master.cell_of(range.begin);
         cell <= master.cell_of(range.end);
         ++cell)
      if (const double from = on_slave(cell / master.cells_per_parameter),
          to                = on_slave((cell + 1) / master.cells_per_parameter);
          from != to)
        for_each_part(
          {std::min(from, to), std::max(from, to)},
          [&](const unsigned int g, const double x0, const double x1) {
            const auto to_cell = [&](const double x) {
              return contact.across(1 - which, (g + x) / scale) *
                       master.cells_per_parameter -
                     cell;
            };
            std::vector<double> points;
            for (const GaussPoint &point : gauss_points(n_points, x0, x1))
              points.push_back(to_cell(point.position));
            const double a = to_cell(x0);
            const double b = to_cell(x1);
            store(g,
                  slave.generator_weights(g, x0, x1, n_points) *
                    master
                      .polynomial_values(
                        cell, std::min(a, b), std::max(a, b), points)
                      .transpose(),
                  master,
                  cell,
                  1,
                  {});
          });
  }

  void
  MultiplierIntegrals::subtract_own()
  {
    for_each_part(
      stretch, [&](const unsigned int g, const double x0, const double x1) {
        const unsigned int cell = g / slave.generator_cells_per_cell;
        if (const auto [first, end] = slave.functions_on(cell);
            first < slaves.first || end > slaves.second)
          store(
            g, slave.generator_products(g, x0, x1), slave, cell, -1, slaves);
      });
  }

  std::pair<std::vector<unsigned int>, SparseRows>
  MultiplierIntegrals::finish()
  {
    std::map<unsigned int, unsigned int> columns;
    std::vector<unsigned int>            dofs;
    for (auto &triplet : triplets)
      {
        const auto [entry, is_new] =
          columns.try_emplace(triplet.column, dofs.size());
        if (is_new)
          dofs.push_back(triplet.column);
        triplet.column = entry->second;
      }

    const SparseRows against_duals =
      slave.duals() * SparseRows(slave.n_generators(),
                                 dofs.size(),
                                 std::exchange(triplets, {}));
    std::vector<unsigned int> others;
    for (unsigned int i = 0; i < against_duals.m(); ++i)
      if ((i < slaves.first || i >= slaves.second) &&
          !against_duals.row(i).empty())
        others.push_back(i);
    return {dofs,
            without_rounding_errors(multipliers(slave, slaves, others) *
                                    against_duals)};
  }

  void
  MultiplierIntegrals::store(const unsigned int  generator_cell,
                             const LongMatrix   &integrals,
                             const Trace        &trace,
                             const unsigned int  cell,
                             const double        sign,
                             const Trace::Range &skipped)
  {
    for (unsigned int j = 0; j < integrals.n(); ++j)
      if (const unsigned int k = trace.first_function(cell) + j;
          k < skipped.first || k >= skipped.second)
        for (unsigned int i = 0; i < integrals.m(); ++i)
          triplets.push_back({slave.first_generator(generator_cell) + i,
                              trace.dofs[k],
                              sign * static_cast<double>(integrals(i, j))});
  }
} // namespace dealii::Wavelets::internal
