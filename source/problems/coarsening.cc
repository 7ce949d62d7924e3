#include "problems/coarsening.h"

namespace dealii::Wavelets::internal
{
  Coarsening::Level::Level(const Discretisation &finest, const Levels &levels)
  {
    std::vector<Subdomain<2>> subdomains = finest.subdomains;
    unsigned int              n_dofs     = 0;
    for (unsigned int s = 0; s < subdomains.size(); ++s)
      {
        if (const Space<2> *space = subdomains[s].space;
            space != nullptr && space->get_levels() != levels[s])
          {
            spaces.push_back(
              std::make_unique<Space<2>>(space->get_patch(),
                                         space->get_basis(),
                                         levels[s],
                                         space->get_additional_data()));
            subdomains[s].space  = spaces.back().get();
            subdomains[s].n_dofs = spaces.back()->n_dofs();
          }
        subdomains[s].first_index =
          std::exchange(n_dofs, n_dofs + subdomains[s].n_dofs);
      }
    discretisation.emplace(finest.layout, subdomains);
  }

  Coarsening::Coarsening(const Discretisation &finest,
                         SlaveChoice           finest_choice,
                         std::vector<double>   coefficient_ratios)
    : finest(finest)
    , choice(std::move(finest_choice))
    , ratios(std::move(coefficient_ratios))
    , levels(finest.subdomains.size())
    , lowest_levels(levels.size())
    , lengths(levels.size())
  {
    for (const Side &side : finest.layout.sides)
      if (const Space<2> *space = finest.subdomains[side.subdomain].space)
        {
          levels[side.subdomain] = space->get_levels();
          lowest_levels[side.subdomain].fill(
            space->get_basis().coarsest_level());
          for (const auto &segment : side.segments)
            lengths[side.subdomain][1 - side.number / 2] +=
              segment.length() / 2;
        }

    // A slave that is only part of a side must keep some unknowns on it.
    for (unsigned int i = 0; i < choice.size(); ++i)
      {
        const auto &interface = finest.layout.interfaces[i];
        const Side &side      = finest.layout.sides[interface.sides[choice[i]]];
        const auto [begin, end] = interface.intervals[choice[i]];
        if (const Space<2> *space = finest.subdomains[side.subdomain].space;
            space != nullptr && end - begin < 1)
          {
            const double n_cells =
              (2 * space->get_basis().order() - 1) / (end - begin);
            unsigned int &lowest =
              lowest_levels[side.subdomain][1 - side.number / 2];
            lowest = std::max(
              lowest, static_cast<unsigned int>(std::ceil(std::log2(n_cells))));
          }
      }
  }

  double
  Coarsening::cell_size(const unsigned int s, const unsigned int d) const
  {
    return std::ldexp(lengths[s][d], -static_cast<int>(levels[s][d]));
  }

  bool
  Coarsening::can_coarsen(const unsigned int s, const unsigned int d) const
  {
    return levels[s][d] > lowest_levels[s][d] &&
           cell_size(s, d) < 1.42 * cell_size(s, 1 - d);
  }

  bool
  Coarsening::is_thin(const unsigned int s) const
  {
    return !can_coarsen(s, 0) && !can_coarsen(s, 1) &&
           (cell_size(s, 0) > 2.5 * cell_size(s, 1) ||
            cell_size(s, 1) > 2.5 * cell_size(s, 0));
  }

  Coarsening::Levels
  Coarsening::next_levels() const
  {
    double smallest = std::numeric_limits<double>::max();
    for (unsigned int s = 0; s < levels.size(); ++s)
      for (unsigned int d = 0; d < 2; ++d)
        if (can_coarsen(s, d))
          smallest = std::min(smallest, cell_size(s, d));

    Levels next = levels;
    for (unsigned int s = 0; s < levels.size(); ++s)
      for (unsigned int d = 0; d < 2; ++d)
        if (can_coarsen(s, d) && cell_size(s, d) < 1.9 * smallest)
          --next[s][d];
    return next;
  }

  bool
  Coarsening::step()
  {
    const Levels next = next_levels();
    if (next == levels)
      return false;
    auto                  coarse = std::make_unique<Level>(finest, next);
    const Discretisation &before = discretisation();
    const Discretisation &after  = *coarse->discretisation;

    // Against a side that cannot follow, such as a mesh or a thin layer, the
    // smoothers lose their grip as the cells drift apart in size. So stop
    // there, once the rest adds little to the cost of the coarse solver.
    double n_stuck = 0;
    for (unsigned int s = 0; s < levels.size(); ++s)
      if (!can_coarsen(s, 0) && !can_coarsen(s, 1))
        n_stuck += before.subdomains[s].n_dofs;
    if (before.n_dofs - n_stuck <= std::max(5000., n_stuck / 12))
      for (const auto &interface : finest.layout.interfaces)
        {
          const auto mismatch = [&](const Discretisation &d) {
            return std::abs(
              std::log(d.cell_size(interface, 0) / d.cell_size(interface, 1)));
          };
          if (mismatch(after) >
              std::max(std::log(4.1), mismatch(before) + 0.01))
            return false;
        }

    // A slave that stays much finer than its master would have to follow the
    // master's coarse functions within one layer of cells. Unless it is the
    // softer side anyway, it becomes the master on the coarse levels.
    for (unsigned int i = 0; i < choice.size(); ++i)
      {
        const auto        &interface = finest.layout.interfaces[i];
        const unsigned int master    = 1 - choice[i];
        const double       stiffness = master == 1 ? ratios[i] : 1 / ratios[i];
        const bool left_behind       = after.cell_size(interface, choice[i]) ==
                                   before.cell_size(interface, choice[i]) &&
                                 after.cell_size(interface, master) >
                                   before.cell_size(interface, master) &&
                                 after.cell_size(interface, master) >
                                   1.5 * after.cell_size(interface, choice[i]);
        if (left_behind && stiffness < 4 &&
            interface.intervals[master].end -
                interface.intervals[master].begin ==
              1)
          choice[i] = master;
      }

    levels = next;
    level  = std::move(coarse);
    return true;
  }
} // namespace dealii::Wavelets::internal
