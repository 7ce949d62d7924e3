#include <map>

#include "basis/semiorthogonal.h"
#include "mortar/discretisation.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  std::vector<double>
  coefficient_ratios(const Discretisation<dim> &discretisation,
                     const WeakForm<dim>       &form)
  {
    std::vector<double> ratios;
    for (unsigned int i = 0; i < discretisation.interfaces.size(); ++i)
      {
        double logarithm = 0;
        for (unsigned int which = 0; which < 2; ++which)
          {
            const auto points = discretisation.points_behind(i, which);
            for (const Point<dim> &point : points)
              logarithm +=
                (which == 0 ? -1 : 1) *
                std::log(form.stiffness(
                  point, discretisation.interfaces[i][which].material_id)) /
                points.size();
          }
        ratios.push_back(std::exp(logarithm));
      }
    return ratios;
  }

  namespace
  {
    /**
     * At a high order, multipliers that end within a side are much less stable.
     * So where the stiffness allows it, the slave is a mesh, or a side that is
     * a slave on all its interfaces.
     */
    template <int dim>
    void
    prefer_whole_slaves(const Discretisation<dim> &discretisation,
                        const std::vector<double> &ratios,
                        SlaveChoice               &choice)
    {
      const auto &interfaces = discretisation.interfaces;
      const auto grid_of = [&](const unsigned int i, const unsigned int which) {
        return discretisation.subdomains[interfaces[i][which].subdomain]
          .grid.get();
      };
      std::map<unsigned int, std::vector<std::pair<unsigned int, unsigned int>>>
                        on_sides;
      std::vector<bool> is_settled(choice.size());
      for (unsigned int i = 0; i < choice.size(); ++i)
        {
          is_settled[i] = ratios[i] > 2 || ratios[i] < 0.5;
          for (unsigned int which = 0; which < 2; ++which)
            if (const auto &side = interfaces[i][which].covered_side;
                side && grid_of(i, which) != nullptr)
              on_sides[*side].emplace_back(i, which);
        }
      const auto take_side = [&](const unsigned int i,
                                 const unsigned int which) {
        const auto &side = interfaces[i][which].covered_side;
        if (!side || grid_of(i, which) == nullptr)
          return false;
        for (const auto &[k, own] : on_sides[*side])
          if (is_settled[k] && choice[k] != own)
            return false;
        for (const auto &[k, own] : on_sides[*side])
          {
            choice[k]     = own;
            is_settled[k] = true;
          }
        return true;
      };
      const auto is_partial = [&](const unsigned int i) {
        return !is_settled[i] && grid_of(i, choice[i]) != nullptr &&
               is_semiorthogonal(grid_of(i, choice[i])->basis) &&
               !interfaces[i][choice[i]].is_whole;
      };

      // Staggered boxes have no whole side. Preferring the first listed gives
      // all their interfaces to one row.
      for (unsigned int i = 0; i < choice.size(); ++i)
        if (!interfaces[i][0].is_whole && !interfaces[i][1].is_whole &&
            is_partial(i) && !take_side(i, 0))
          take_side(i, 1);
      for (unsigned int i = 0; i < choice.size(); ++i)
        if (const unsigned int other = 1 - choice[i];
            is_partial(i) && !take_side(i, choice[i]) &&
            (interfaces[i][other].is_whole || grid_of(i, other) == nullptr) &&
            discretisation.can_be_slave(i, other))
          choice[i] = other;
    }
  } // namespace

  template <int dim>
  SlaveChoice
  choose_slaves(const Discretisation<dim> &discretisation,
                const std::vector<double> &ratios)
  {
    // A side that is too short to be a slave alone may be one together with its
    // neighbours, which must then stay slaves.
    std::vector<bool> has_short_side(discretisation.subdomains.size(), false);
    for (unsigned int i = 0; i < discretisation.interfaces.size(); ++i)
      for (unsigned int which = 0; which < 2; ++which)
        if (!discretisation.can_be_slave(i, 0) &&
            !discretisation.can_be_slave(i, 1))
          has_short_side[discretisation.interfaces[i][which].subdomain] = true;

    SlaveChoice choice;
    for (const auto &sides : discretisation.interfaces)
      {
        const unsigned int i       = choice.size();
        const auto         is_mesh = [&](const unsigned int which) {
          return discretisation.subdomains[sides[which].subdomain].space ==
                 nullptr;
        };

        const auto is_adaptive = [&](const unsigned int which) {
          return discretisation.subdomains[sides[which].subdomain].tree !=
                 nullptr;
        };

        unsigned int slave = 1;
        if (ratios[i] > 2 || ratios[i] < 0.5)
          slave = ratios[i] > 1 ? 0 : 1;
        else if (is_adaptive(0) != is_adaptive(1))
          slave = is_adaptive(0) ? 0 : 1;
        else if (is_mesh(0) != is_mesh(1))
          {
            // Splines that reach beyond an interface are no slaves. If they are
            // coarse, they leave much of a finer mesh's trace free.
            const unsigned int mesh      = is_mesh(0) ? 0 : 1;
            const auto        &wavelets  = sides[1 - mesh];
            const bool         is_coarse = !wavelets.is_whole &&
                                   !has_short_side[wavelets.subdomain] &&
                                   2 * sides[mesh].spacing < wavelets.spacing;
            slave = is_coarse ? mesh : 1 - mesh;
          }
        else if (std::abs(sides[0].spacing / sides[1].spacing - 1) > 0.01)
          slave = sides[0].spacing < sides[1].spacing ? 0 : 1;
        else if (sides[0].is_whole && !sides[1].is_whole)
          slave = 0;

        if (!discretisation.can_be_slave(i, slave) &&
            discretisation.can_be_slave(i, 1 - slave))
          slave = 1 - slave;
        choice.push_back(slave);
      }
    prefer_whole_slaves(discretisation, ratios, choice);
    return choice;
  }

  template std::vector<double>
  coefficient_ratios(const Discretisation<2> &, const WeakForm<2> &);
  template std::vector<double>
  coefficient_ratios(const Discretisation<3> &, const WeakForm<3> &);
  template SlaveChoice
  choose_slaves(const Discretisation<2> &, const std::vector<double> &);
  template SlaveChoice
  choose_slaves(const Discretisation<3> &, const std::vector<double> &);
} // namespace dealii::Wavelets::internal
