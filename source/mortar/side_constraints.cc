#include "basis/two_scale.h"
#include "mortar/multipliers.h"
#include "mortar/side_discretisation.h"
#include "mortar/side_region.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /**
     * A stretch of one side that is a slave throughout, of one or more masters.
     */
    struct SlaveStretch
    {
      unsigned int              side;
      Interval                  interval;
      std::vector<unsigned int> interfaces;
    };

    std::vector<SlaveStretch>
    slave_stretches(const Layout &layout, const SlaveChoice &choice)
    {
      std::vector<SlaveStretch> single;
      for (unsigned int i = 0; i < choice.size(); ++i)
        single.push_back({layout.interfaces[i].sides[choice[i]],
                          layout.interfaces[i].intervals[choice[i]],
                          {i}});
      std::sort(single.begin(),
                single.end(),
                [](const SlaveStretch &a, const SlaveStretch &b) {
                  return std::pair(a.side, a.interval.begin) <
                         std::pair(b.side, b.interval.begin);
                });

      std::vector<SlaveStretch> stretches;
      for (const SlaveStretch &next : single)
        if (!stretches.empty() && stretches.back().side == next.side &&
            stretches.back().interval.end == next.interval.begin)
          {
            stretches.back().interval.end = next.interval.end;
            stretches.back().interfaces.push_back(next.interfaces[0]);
          }
        else
          stretches.push_back(next);
      return stretches;
    }

    /**
     * The results of multipliers(), which equal sides share. The key holds all
     * that its arguments differ in.
     */
    using KnownMultipliers = std::map<std::tuple<unsigned int,
                                                 unsigned int,
                                                 Knots::Grading,
                                                 Trace::Range,
                                                 std::vector<unsigned int>>,
                                      FaceProduct>;

    void
    relate_by_integrals(const SideDiscretisation &discretisation,
                        const SlaveStretch       &stretch,
                        const SlaveChoice        &choice,
                        KnownMultipliers         &known,
                        SlaveRelation            &relation)
    {
      const DualTrace    &slave = discretisation.dual_trace(stretch.side);
      MultiplierIntegrals integrals(slave, stretch.interval);
      for (const unsigned int i : stretch.interfaces)
        for (const Contact &contact :
             discretisation.layout->interfaces[i].contacts)
          integrals.add_master(
            *discretisation.traces[contact.sides[1 - choice[i]]],
            contact,
            1 - choice[i]);
      integrals.subtract_own();
      if (!slave.plain_splines)
        {
          std::tie(relation.inputs, relation.factors.emplace_back()) =
            integrals.finish();
          return;
        }

      // These multipliers have long rows, so they stay a factor of their own.
      MultiplierIntegrals::Moments     moments = integrals.finish_moments();
      const KnownMultipliers::key_type key(slave.order,
                                           slave.n_cells,
                                           slave.knots.grading,
                                           integrals.slaves,
                                           moments.others);
      if (known.count(key) == 0)
        known.emplace(key,
                      std::array<SparseRows, 2>{
                        {multipliers(slave, integrals.slaves, moments.others),
                         SparseRows::identity(1)}});
      relation.inputs   = std::move(moments.dofs);
      relation.factors  = {std::move(moments.matrix)};
      relation.products = {known.at(key)};
    }

    /**
     * If two whole sides carry the same basis, steps of the wavelet transform
     * take the master's trace to the slave's level. Returns whether they do.
     */
    bool
    relate_by_transform(const SideDiscretisation &discretisation,
                        const SlaveStretch       &stretch,
                        const SlaveChoice        &choice,
                        SlaveRelation            &relation)
    {
      const Layout::Interface &interface =
        discretisation.layout->interfaces[stretch.interfaces[0]];
      const auto &parameters = interface.contacts[0].parameters;
      std::array<const WaveletGrid<2> *, 2> grids{};
      Index<2>                              cells{};
      for (unsigned int which = 0; which < 2; ++which)
        {
          const Side &side =
            discretisation.layout->sides[interface.sides[which]];
          const WaveletGrid<2> *grid = grids[which] =
            discretisation.subdomains[side.subdomain].grid.get();
          if (grid == nullptr ||
              !has_compact_duals(grid->basis,
                                 grid->knots[1 - side.number / 2]) ||
              parameters[which].size() != 2 ||
              std::abs(parameters[which][1] - parameters[which][0]) != 1)
            return false;
          cells[which] = grid->resolution(1 - side.number / 2);
        }
      // Daubechies's functions are not symmetric.
      const Basis &basis       = grids[0]->basis;
      const bool   is_reversed = parameters[0][0] != parameters[1][0];
      if (!(basis == grids[1]->basis) ||
          !differ_by_levels(cells[0], cells[1]) ||
          (is_reversed && basis.family() != Family::spline))
        return false;

      // The slave's two end values ride along behind the master's trace.
      const unsigned int which = choice[stretch.interfaces[0]];
      const DualTrace   &slave = discretisation.dual_trace(stretch.side);
      const DualTrace   &master =
        discretisation.dual_trace(interface.sides[1 - which]);
      relation.inputs = master.dofs;
      if (is_reversed)
        std::reverse(relation.inputs.begin(), relation.inputs.end());
      relation.inputs.insert(relation.inputs.end(),
                             {slave.dofs.front(), slave.dofs.back()});
      const auto add_step = [&](const SparseRows &step) {
        SparseRows &factor = relation.factors.emplace_back(step.n() + 2);
        factor.append(step);
        factor.append(SparseRows::identity(2), step.n());
      };
      for (unsigned int n = cells[1 - which]; n < cells[which]; n *= 2)
        add_step(TwoScale(basis, n).scaling_functions().transpose());
      for (unsigned int n = cells[1 - which]; n > cells[which]; n /= 2)
        add_step(TwoScale(basis, n / 2).dual_scaling_functions());

      const unsigned int n = slave.dofs.size();
      const SparseRows   difference =
        SparseRows(n, n + 2, {{0, n, -1.}, {n - 1, n + 1, -1.}})
          .plus(master.height / slave.height, SparseRows::identity(n));
      relation.factors.push_back(multipliers(slave, {1, n - 1}, {0, n - 1}) *
                                 difference);
      return true;
    }
  } // namespace

  ConstraintOperator
  SideDiscretisation::make_constraints(const SlaveChoice &choice,
                                       const IndexSet    &wanted) const
  {
    ConstraintOperator constraints;
    KnownMultipliers   known;
    for (const SlaveStretch &stretch : slave_stretches(*layout, choice))
      {
        const Trace              &slave  = *traces[stretch.side];
        std::vector<unsigned int> slaves = slave.enclosed(stretch.interval);
        for (unsigned int &k : slaves)
          k = slave.dofs[k];
        // A preconditioner's level may do without a short interface.
        AssertThrow(
          !slaves.empty() || subdomains[slave.side->subdomain].is_coarsened(),
          without_slaves(
            stretch.interfaces[0],
            choice[stretch.interfaces[0]],
            "from " + describe(slave.side->position(stretch.interval.begin)) +
              " to " + describe(slave.side->position(stretch.interval.end))));
        if (std::none_of(slaves.begin(),
                         slaves.end(),
                         [&](const unsigned int i) {
                           return wanted.is_element(i);
                         }))
          continue;
        SlaveRelation &relation = constraints.relations.emplace_back();
        if (subdomains[slave.side->subdomain].tree)
          {
            SideRegion region(slave, stretch.interval);
            for (const unsigned int i : stretch.interfaces)
              for (const Contact &contact : layout->interfaces[i].contacts)
                region.add_master(*traces[contact.sides[1 - choice[i]]],
                                  contact,
                                  1 - choice[i]);
            relation = project_onto_slaves(region, wanted);
            continue;
          }
        relation.slaves = std::move(slaves);
        if (!relate_by_transform(*this, stretch, choice, relation))
          relate_by_integrals(*this, stretch, choice, known, relation);
        relation.restrict_to(wanted);
      }
    return constraints;
  }
} // namespace dealii::Wavelets::internal
