#include "mortar/discretisation.h"

namespace dealii::Wavelets::internal
{
  template <int dim>
  std::vector<double>
  coefficient_ratios(const Discretisation<dim>  &discretisation,
                     const CheckedFunction<dim> &coefficient)
  {
    std::vector<double> ratios;
    for (unsigned int i = 0; i < discretisation.interfaces.size(); ++i)
      {
        double logarithm = 0;
        for (unsigned int which = 0; which < 2; ++which)
          {
            const auto points = discretisation.points_behind(i, which);
            for (const Point<dim> &point : points)
              logarithm += (which == 0 ? -1 : 1) *
                           std::log(coefficient(point)) / points.size();
          }
        ratios.push_back(std::exp(logarithm));
      }
    return ratios;
  }

  template <int dim>
  SlaveChoice
  choose_slaves(const Discretisation<dim> &discretisation,
                const std::vector<double> &ratios)
  {
    SlaveChoice choice;
    for (const auto &sides : discretisation.interfaces)
      {
        const unsigned int i       = choice.size();
        const auto         is_mesh = [&](const unsigned int which) {
          return discretisation.subdomains[sides[which].subdomain].space ==
                 nullptr;
        };

        unsigned int slave = 1;
        if (ratios[i] > 2 || ratios[i] < 0.5)
          slave = ratios[i] > 1 ? 0 : 1;
        else if (is_mesh(0) != is_mesh(1))
          slave = is_mesh(0) ? 1 : 0;
        else if (std::abs(sides[0].spacing / sides[1].spacing - 1) > 0.01)
          slave = sides[0].spacing < sides[1].spacing ? 0 : 1;
        else if (sides[0].is_whole && !sides[1].is_whole)
          slave = 0;

        if (!discretisation.can_be_slave(i, slave) &&
            discretisation.can_be_slave(i, 1 - slave))
          slave = 1 - slave;
        choice.push_back(slave);
      }
    return choice;
  }

  template std::vector<double>
  coefficient_ratios(const Discretisation<2> &, const CheckedFunction<2> &);
  template std::vector<double>
  coefficient_ratios(const Discretisation<3> &, const CheckedFunction<3> &);
  template SlaveChoice
  choose_slaves(const Discretisation<2> &, const std::vector<double> &);
  template SlaveChoice
  choose_slaves(const Discretisation<3> &, const std::vector<double> &);
} // namespace dealii::Wavelets::internal
