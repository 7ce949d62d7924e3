#include <map>

#include "base/gauss_points.h"
#include "lac/banded_solver.h"
#include "mortar/multipliers.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The integrals of function k against powers of (arc - origin) / scale. */
    std::vector<long double>
    primal_moments(const DualTrace   &trace,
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

    LongMatrix
    to_dense(const SparseRows &matrix)
    {
      LongMatrix result(matrix.m(), matrix.n());
      for (unsigned int i = 0; i < matrix.m(); ++i)
        for (const auto &[j, value] : matrix.row(i))
          result(i, j) = value;
      return result;
    }

    SparseRows
    to_sparse(const LongMatrix &matrix)
    {
      SparseRows result(matrix.n());
      for (unsigned int i = 0; i < matrix.m(); ++i)
        {
          for (unsigned int j = 0; j < matrix.n(); ++j)
            result.add(j, static_cast<double>(matrix(i, j)));
          result.finish_row();
        }
      return result;
    }

    /**
     * Some slaves and other functions, on which the multipliers' coefficients
     * are those of a polynomial.
     */
    struct PolynomialEnd
    {
      std::vector<unsigned int> near;
      std::vector<unsigned int> others;
      unsigned int              n_powers;
    };

    std::vector<PolynomialEnd>
    polynomial_ends(const DualTrace                 &trace,
                    const Trace::Range              &slaves,
                    const std::vector<unsigned int> &others)
    {
      const unsigned int first = slaves.first;
      const unsigned int end   = slaves.second;
      const unsigned int n     = trace.dual_order;
      if (end - first < 2 * n)
        return {{index_range(first, end), others, std::min(n, end - first)}};
      const auto middle = std::lower_bound(others.begin(), others.end(), first);
      // Within a side the slaves hardly see a polynomial near their end, so
      // there a longer fit is more stable.
      const auto n_near = [&](const bool at_end) {
        return at_end ? n : std::min((end - first) / 2, 2 * n);
      };
      return {{index_range(first, first + n_near(first == 1)),
               {others.begin(), middle},
               n},
              {index_range(end - n_near(end + 1 == trace.dofs.size()), end),
               {middle, others.end()},
               n}};
    }

    SparseRows
    corrected_projection(const DualTrace                 &trace,
                         const BSplines                  &splines,
                         const Trace::Range              &slaves,
                         const std::vector<unsigned int> &others)
    {
      const auto [first, end] = slaves;
      const SparseRows of_slaves =
        splines.gram_matrix(0).select_columns(index_range(first, end));
      SparseRows projection(splines.size());
      projection.append(BandedSolver(
                          of_slaves.select_rows(index_range(first, end)))
                          .truncated_inverse(),
                        first);

      // Each power at each end gives a condition, and a correction of the
      // projection that changes its moments against the near slaves alone.
      SparseRows conditions(splines.size());
      SparseRows loads(splines.size());
      for (const auto &[near, beyond, n_powers] :
           polynomial_ends(trace, slaves, others))
        for (unsigned int m = 0; m < n_powers; ++m)
          {
            const double lower = splines.greville_point(
              std::min(near.front(), beyond.empty() ? end : beyond.front()));
            const double upper = splines.greville_point(
              std::max(near.back(), beyond.empty() ? 0 : beyond.back()));
            const auto coefficient = [&](const unsigned int k) {
              return static_cast<double>(
                splines.coefficients_of_powers(k, lower, upper)[m]);
            };
            for (const unsigned int k : beyond)
              conditions.add(k, coefficient(k));
            for (const unsigned int k : near)
              {
                conditions.add(k, coefficient(k));
                loads.add(k,
                          near.size() > n_powers ? coefficient(k) :
                          k == near[m]           ? 1 :
                                                   0);
              }
            conditions.finish_row();
            loads.finish_row();
          }
      const SparseRows corrections = projection * loads.transpose();
      const SparseRows moments     = conditions * of_slaves;
      const SparseRows effects     = moments * corrections;

      // The projection misses only the moments against the others.
      const SparseRows on_others = conditions.select_columns(others);
      const SparseRows defects =
        SparseRows::identity(splines.size())
          .select_rows(others)
          .plus(-1, of_slaves.select_rows(others) * projection);
      return projection.plus(1,
                             to_sparse(
                               to_dense(corrections) *
                               to_dense(effects).solve(to_dense(on_others))) *
                               defects);
    }

    /** Integrals that vanish by biorthogonality come out as rounding errors. */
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
  } // namespace

  SparseRows
  multipliers(const DualTrace                 &trace,
              const Trace::Range              &slaves,
              const std::vector<unsigned int> &others)
  {
    if (trace.plain_splines)
      return corrected_projection(trace, *trace.plain_splines, slaves, others);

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

  MultiplierIntegrals::MultiplierIntegrals(const DualTrace &slave,
                                           const Interval  &stretch)
    : slaves(slave.functions_within(stretch))
    , slave(slave)
    , stretch(stretch)

  {}

  template <typename Function>
  void
  MultiplierIntegrals::for_each_part(const Interval &interval,
                                     const Function &f) const
  {
    const unsigned int n     = slave.generator_cells_per_cell;
    const double       begin = n * slave.to_cells(interval.begin);
    const double       end   = n * slave.to_cells(interval.end);
    for (auto g = static_cast<unsigned int>(begin);
         g < n * slave.n_cells && g < end;
         ++g)
      f(g, std::max(0., begin - g), std::min(1., end - g));
  }

  void
  MultiplierIntegrals::add_master(const Trace       &master,
                                  const Contact     &contact,
                                  const unsigned int which)
  {

    const Interval     range     = contact.interval(which);
    const bool         is_affine = contact.is_affine();
    const unsigned int n_points =
      std::min(std::max(master.order, slave.order) + (is_affine ? 0 : 2),
               ProductIntegrals::max_nodes);

    for (unsigned int cell = master.cell_of(range.begin);
         cell <= master.cell_of(range.end);
         ++cell)
      if (const double from =
            contact.nearest_across(which, master.to_parameter(cell)),
          to = contact.nearest_across(which, master.to_parameter(cell + 1));
          from != to)
        for_each_part(
          {std::min(from, to), std::max(from, to)},
          [&](const unsigned int g, const double x0, const double x1) {
            const auto to_cell = [&](const double x) {
              return master.to_cells(contact.across(
                       1 - which,
                       slave.to_parameter((g + x) /
                                          slave.generator_cells_per_cell))) -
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
                  master.terms(cell));
          });
  }

  void
  MultiplierIntegrals::subtract_own()
  {
    for_each_part(stretch,
                  [&](const unsigned int g, const double x0, const double x1) {
                    const unsigned int cell =
                      g / slave.generator_cells_per_cell;
                    if (const auto [first, end] = slave.functions_on(cell);
                        first < slaves.first || end > slaves.second)
                      {
                        ShapeTerms others;
                        for (unsigned int k = first; k < end; ++k)
                          if (k < slaves.first || k >= slaves.second)
                            others.push_back({k - first, slave.dofs[k], -1.});
                        store(g, slave.generator_products(g, x0, x1), others);
                      }
                  });
  }

  MultiplierIntegrals::Moments
  MultiplierIntegrals::finish_moments()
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

    SparseRows against_duals =
      slave.duals() * SparseRows(slave.n_generators(),
                                 dofs.size(),
                                 std::exchange(triplets, {}));
    std::vector<unsigned int> others;
    for (unsigned int i = 0; i < against_duals.m(); ++i)
      if ((i < slaves.first || i >= slaves.second) &&
          !against_duals.row(i).empty())
        others.push_back(i);
    return {dofs, std::move(against_duals), others};
  }

  std::pair<std::vector<unsigned int>, SparseRows>
  MultiplierIntegrals::finish()
  {
    const auto [dofs, matrix, others] = finish_moments();
    return {dofs,
            without_rounding_errors(multipliers(slave, slaves, others) *
                                    matrix)};
  }

  void
  MultiplierIntegrals::store(const unsigned int generator_cell,
                             const LongMatrix  &integrals,
                             const ShapeTerms  &terms)
  {
    for (const auto &[shape, dof, weight] : terms)
      for (unsigned int i = 0; i < integrals.m(); ++i)
        triplets.push_back({slave.first_generator(generator_cell) + i,
                            dof,
                            weight * static_cast<double>(integrals(i, shape))});
  }
} // namespace dealii::Wavelets::internal
