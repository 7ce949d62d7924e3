#include "mortar/mortar_constraints.h"

namespace dealii::Wavelets::internal
{
  bool
  can_be_slave(const Trace &trace, const Interval &interval)
  {
    // The multipliers must reproduce the polynomials of degree order - 2.
    const auto [first, end] = trace.functions_within(interval);
    return end - first + 1 >= trace.order;
  }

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

  std::vector<double>
  coefficient_ratios(const Discretisation     &discretisation,
                     const CheckedFunction<2> &coefficient)
  {
    std::vector<double> ratios;
    for (const auto &interface : discretisation.layout.interfaces)
      {
        constexpr unsigned int n_samples = 8;
        double                 logarithm = 0;
        for (unsigned int which = 0; which < 2; ++which)
          for (unsigned int i = 0; i < n_samples; ++i)
            {
              const Side &side =
                discretisation.layout.sides[interface.sides[which]];
              const auto [begin, end] = interface.intervals[which];
              const double t = begin + (i + 0.5) / n_samples * (end - begin);
              // A polygon that follows a curve is not quite where a jump is.
              const double depth = side.faces.empty() ?
                                     5 * discretisation.layout.tolerance :
                                     0.1 * side.speed(t);
              logarithm += (which == 0 ? -1 : 1) *
                           std::log(coefficient(
                             side.position(t) -
                             depth * side.outer_normal(side.segment_at(t))));
            }
        ratios.push_back(std::exp(logarithm / n_samples));
      }
    return ratios;
  }

  SlaveChoice
  choose_slaves(const Discretisation      &discretisation,
                const std::vector<double> &ratios)
  {
    SlaveChoice choice;
    for (const auto &interface : discretisation.layout.interfaces)
      {
        const std::array<const Trace *, 2> traces = {
          {discretisation.traces[interface.sides[0]].get(),
           discretisation.traces[interface.sides[1]].get()}};
        const auto is_mesh = [&](const unsigned int which) {
          return !traces[which]->side->faces.empty();
        };
        const auto is_whole = [&](const unsigned int which) {
          return interface.intervals[which].begin == 0 &&
                 interface.intervals[which].end == traces[which]->side->end();
        };
        const auto spacing = [&](const unsigned int which) {
          return discretisation.cell_size(interface, which) /
                 traces[which]->step;
        };

        unsigned int slave = 1;
        if (const double ratio = ratios[choice.size()];
            ratio > 2 || ratio < 0.5)
          slave = ratio > 1 ? 0 : 1;
        else if (is_mesh(0) != is_mesh(1))
          slave = is_mesh(0) ? 1 : 0;
        else if (std::abs(spacing(0) / spacing(1) - 1) > 0.01)
          slave = spacing(0) < spacing(1) ? 0 : 1;
        else if (is_whole(0) && !is_whole(1))
          slave = 0;

        if (!can_be_slave(*traces[slave], interface.intervals[slave]) &&
            can_be_slave(*traces[1 - slave], interface.intervals[1 - slave]))
          slave = 1 - slave;
        choice.push_back(slave);
      }
    return choice;
  }
} // namespace dealii::Wavelets::internal
