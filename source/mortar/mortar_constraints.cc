// With duals mu_i of all functions phi_i on a slave side, the multipliers are
//   lambda_k = mu_k + sum_i c_ki mu_i,
// for the slaves k, where i runs over the other functions and the c_ki keep the
// reproduction of polynomials. They are biorthogonal to the slaves, so that
//   u_k = integral of lambda_k (u_master - sum_i u_i phi_i).

#include <deal.II/base/quadrature_lib.h>

#include "basis/b_splines.h"
#include "basis/two_scale.h"
#include "mortar/mortar_constraints.h"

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
      static const QGauss<1>   gauss(8);
      std::vector<long double> moments(n_powers, 0.);
      for (unsigned int cell =
             k < trace.order ? 0 : (k - trace.order) / trace.step + 1;
           cell < trace.n_cells && trace.first_function(cell) <= k;
           ++cell)
        for (unsigned int q = 0; q < gauss.size(); ++q)
          {
            const double x      = gauss.point(q)[0];
            const double length = trace.arc[cell + 1] - trace.arc[cell];
            long double  term =
              gauss.weight(q) * length *
              trace.shape_values(cell, x)[k - trace.first_function(cell)];
            for (long double &moment : moments)
              {
                moment += term;
                term *= (trace.arc[cell] - origin + x * length) / scale;
              }
          }
      return moments;
    }

    /** The matrix (I, c) above. Only the `others` get entries. */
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

    /**
     * Collects the integrals of a slave side's generators against functions.
     */
    class GeneratorIntegrals
    {
    public:
      explicit GeneratorIntegrals(const Trace &slave)
        : slave(slave)
        , scale(slave.cells_per_parameter * slave.generator_cells_per_cell)
      {}

      /**
       * Add `sign` times the functions of one cell of a trace, except the range
       * `skipped`, on an interval of the slave's parameter. `to_cell` takes
       * that parameter to the cell's coordinate.
       */
      template <typename Map>
      void
      add(const Trace        &trace,
          const unsigned int  cell,
          const Interval     &interval,
          const Map          &to_cell,
          const bool          is_affine,
          const double        sign,
          const Trace::Range &skipped = {})
      {
        const unsigned int n_points =
          is_affine ? trace.order : std::min(trace.order + 2, Trace::n_powers);
        const unsigned int n_cells =
          slave.n_cells * slave.generator_cells_per_cell;
        for (auto g = static_cast<unsigned int>(interval.begin * scale);
             g < n_cells && g < interval.end * scale;
             ++g)
          {
            const double x0 = std::max(0., interval.begin * scale - g);
            const double x1 = std::min(1., interval.end * scale - g);

            // The functions as polynomials in x. A sliver would determine them
            // badly, so they are sampled on as much as both cells allow.
            const double cell_width =
              std::abs(1e-3 / (to_cell((g + x0 + 1e-3) / scale) -
                               to_cell((g + x0) / scale)));
            const double width =
              std::max(x1 - x0, std::min(1., cell_width) / 2);
            SmallMatrix<long double> powers(n_points, n_points);
            SmallMatrix<long double> values(n_points, trace.order);
            for (unsigned int q = 0; q < n_points; ++q)
              {
                const double t =
                  (g + (x0 + x1) / 2 + width * (q / (n_points - 1.) - 0.5)) /
                  scale;
                for (unsigned int p = 0; p < n_points; ++p)
                  powers(q, p) =
                    p == 0 ? 1 : powers(q, p - 1) * (t * scale - g);
                std::copy_n(trace.shape_values(cell, to_cell(t)).begin(),
                            trace.order,
                            &values(q, 0));
              }
            const auto polynomials = powers.solve(values);

            const auto [first_generator, moments] =
              slave.generator_moments(g, x0, x1);
            for (unsigned int j = 0; j < trace.order; ++j)
              if (const unsigned int k = trace.first_function(cell) + j;
                  k < skipped.first || k >= skipped.second)
                for (unsigned int i = 0; i < moments.m(); ++i)
                  {
                    long double sum = 0;
                    for (unsigned int p = 0; p < n_points; ++p)
                      sum += moments(i, p) * polynomials(p, j);
                    triplets.push_back({first_generator + i,
                                        trace.dofs[k],
                                        sign * static_cast<double>(sum)});
                  }
          }
      }

      /** The unknowns that occur, and the matrix with a column for each. */
      std::pair<std::vector<unsigned int>, SparseRows>
      finish()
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
        return {dofs, SparseRows(slave.n_generators(), dofs.size(), triplets)};
      }

    private:
      const Trace                     &slave;
      double                           scale;
      std::vector<SparseRows::Triplet> triplets;
    };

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

    void
    relate_by_integrals(const Discretisation &discretisation,
                        const SlaveStretch   &stretch,
                        const SlaveChoice    &choice,
                        SlaveRelation        &relation)
    {
      const Trace       &slave = *discretisation.traces[stretch.side];
      GeneratorIntegrals integrals(slave);
      for (const unsigned int i : stretch.interfaces)
        for (const Contact &contact :
             discretisation.layout.interfaces[i].contacts)
          {
            const unsigned int which = 1 - choice[i];
            const Trace &master = *discretisation.traces[contact.sides[which]];
            const auto  &parameters = contact.parameters;
            const Interval range    = contact.interval(which);
            const auto     on_slave = [&](const double t) {
              if (t > range.begin && t < range.end)
                return contact.across(which, t);
              return (t <= range.begin) ==
                         (parameters[which].front() == range.begin) ?
                           parameters[1 - which].front() :
                           parameters[1 - which].back();
            };
            for (unsigned int cell = master.cell_of(range.begin);
                 cell <= master.cell_of(range.end);
                 ++cell)
              if (const double a = on_slave(cell / master.cells_per_parameter),
                  b = on_slave((cell + 1) / master.cells_per_parameter);
                  a != b)
                integrals.add(
                  master,
                  cell,
                  {std::min(a, b), std::max(a, b)},
                  [&](const double t) {
                    return contact.across(1 - which, t) *
                             master.cells_per_parameter -
                           cell;
                  },
                  parameters[0].size() == 2,
                  1.);
          }

      const Trace::Range slaves = slave.functions_within(stretch.interval);
      const double       scale  = slave.cells_per_parameter;
      for (unsigned int cell = slave.cell_of(stretch.interval.begin);
           cell <= slave.cell_of(stretch.interval.end);
           ++cell)
        if (const Interval part{std::max(stretch.interval.begin, cell / scale),
                                std::min(stretch.interval.end,
                                         (cell + 1) / scale)};
            part.begin < part.end &&
            (slave.first_function(cell) < slaves.first ||
             slave.first_function(cell) + slave.order > slaves.second))
          integrals.add(
            slave,
            cell,
            part,
            [&](const double t) { return t * scale - cell; },
            true,
            -1.,
            slaves);

      SparseRows against_generators;
      std::tie(relation.inputs, against_generators) = integrals.finish();
      const SparseRows against_duals = slave.duals() * against_generators;
      std::vector<unsigned int> others;
      for (unsigned int i = 0; i < against_duals.m(); ++i)
        if ((i < slaves.first || i >= slaves.second) &&
            !against_duals.row(i).empty())
          others.push_back(i);
      relation.factors = {without_rounding_errors(
        multipliers(slave, slaves, others) * against_duals)};
    }

    /**
     * If two whole sides carry the same basis, steps of the wavelet transform
     * take the master's trace to the slave's level. Returns whether they do.
     */
    bool
    relate_by_transform(const Discretisation &discretisation,
                        const SlaveStretch   &stretch,
                        const SlaveChoice    &choice,
                        SlaveRelation        &relation)
    {
      const Layout::Interface &interface =
        discretisation.layout.interfaces[stretch.interfaces[0]];
      const auto &parameters = interface.contacts[0].parameters;
      std::array<const Space<2> *, 2> spaces{};
      std::array<unsigned int, 2>     levels{};
      for (unsigned int which = 0; which < 2; ++which)
        {
          const Side &side =
            discretisation.layout.sides[interface.sides[which]];
          spaces[which] = discretisation.subdomains[side.subdomain].space;
          if (spaces[which] == nullptr || parameters[which].size() != 2 ||
              std::abs(parameters[which][1] - parameters[which][0]) != 1)
            return false;
          levels[which] = spaces[which]->get_levels()[1 - side.number / 2];
        }
      const SplineBasis &basis = spaces[0]->get_basis();
      if (!(basis == spaces[1]->get_basis()))
        return false;

      // The slave's two end values ride along behind the master's trace.
      const unsigned int which = choice[stretch.interfaces[0]];
      const Trace       &slave = *discretisation.traces[stretch.side];
      relation.inputs = discretisation.traces[interface.sides[1 - which]]->dofs;
      if (parameters[0][0] != parameters[1][0])
        std::reverse(relation.inputs.begin(), relation.inputs.end());
      relation.inputs.insert(relation.inputs.end(),
                             {slave.dofs.front(), slave.dofs.back()});
      const auto add_step = [&](const SparseRows &step) {
        SparseRows &factor = relation.factors.emplace_back(step.n() + 2);
        factor.append(step);
        factor.append(SparseRows::identity(2), step.n());
      };
      for (unsigned int level = levels[1 - which]; level < levels[which];
           ++level)
        add_step(BSplines(basis.order(), level).refinement_matrix());
      for (unsigned int level = levels[1 - which]; level > levels[which];
           --level)
        add_step(TwoScale(basis, level - 1).dual_scaling_functions());

      const unsigned int n = slave.dofs.size();
      const SparseRows   difference =
        SparseRows(n, n + 2, {{0, n, -1.}, {n - 1, n + 1, -1.}})
          .plus(1, SparseRows::identity(n));
      relation.factors.push_back(multipliers(slave, {1, n - 1}, {0, n - 1}) *
                                 difference);
      return true;
    }
  } // namespace

  ConstraintOperator
  make_mortar_constraints(const Discretisation &discretisation,
                          const SlaveChoice    &choice)
  {
    ConstraintOperator constraints;
    for (const SlaveStretch &stretch :
         slave_stretches(discretisation.layout, choice))
      {
        const Trace &slave      = *discretisation.traces[stretch.side];
        const auto [first, end] = slave.functions_within(stretch.interval);
        AssertThrow(first < end,
                    ExcInvalidInput(
                      "The interface from ",
                      describe(slave.side->position(stretch.interval.begin)),
                      " to ",
                      describe(slave.side->position(stretch.interval.end)),
                      " is too short for its slave, ",
                      discretisation.subdomains[slave.side->subdomain].name,
                      ", which has no unknown within it. Refine either side, "
                      "and let the master side be automatic."));
        SlaveRelation &relation = constraints.relations.emplace_back();
        relation.slaves.assign(slave.dofs.begin() + first,
                               slave.dofs.begin() + end);
        if (!relate_by_transform(discretisation, stretch, choice, relation))
          relate_by_integrals(discretisation, stretch, choice, relation);
      }
    return constraints;
  }
} // namespace dealii::Wavelets::internal
