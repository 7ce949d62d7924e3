#include "mortar/side_region.h"

namespace dealii::Wavelets::internal
{
  SideRegion::SideRegion(const Trace &slave, const Interval &stretch)
    : SlaveRegion(slave.order, true)
    , slave(slave)
    , range(slave.cells_in(stretch))
    , overlaps(range.second - range.first)
  {
    for (unsigned int cell = range.first; cell < range.second; ++cell)
      add_cell(slave.terms(cell));
    for (const unsigned int k : slave.enclosed(stretch))
      add_slave(slave.dofs[k]);
  }

  SlaveRegion::Frame
  SideRegion::frame(const unsigned int cell) const
  {
    const double begin = slave.to_parameter(range.first + cell);
    const double width = slave.to_parameter(range.first + cell + 1) - begin;
    return {{begin + width / 2, 0}, Point<2>(width / 2, 0), width};
  }

  void
  SideRegion::add_master(const Trace       &master,
                         const Contact     &contact,
                         const unsigned int which)
  {
    const unsigned int n_points =
      std::min(std::max(master.order, order) + (contact.is_affine() ? 0 : 2),
               ProductIntegrals::max_nodes);
    const auto add_overlap = [&](const unsigned int cell,
                                 const unsigned int opposite,
                                 const Interval    &part) {
      const auto on_master = [&](const double t) {
        return master.to_cells(contact.across(1 - which, t)) - opposite;
      };
      const double x0 = slave.to_cells(part.begin) - cell;
      const double x1 = slave.to_cells(part.end) - cell;
      const double y0 = on_master(part.begin);
      const double y1 = on_master(part.end);

      // In a tiny cell the parameter has few digits, so only the ends are
      // mapped if that is enough.
      Overlap             overlap{master.terms(opposite)};
      std::vector<double> master_points;
      for (const auto &[share, weight] : gauss_points(n_points, 0, 1))
        {
          const double x = x0 + share * (x1 - x0);
          overlap.points.emplace_back(2 * x - 1, 0);
          overlap.weights.push_back(weight * (part.end - part.begin));
          for (const double value : slave.shape_values(cell, x))
            overlap.values.push_back(value);
          master_points.push_back(
            contact.is_affine() ?
              y0 + share * (y1 - y0) :
              on_master(part.begin + share * (part.end - part.begin)));
        }
      const LongMatrix values = master
                                  .polynomial_values(opposite,
                                                     std::min(y0, y1),
                                                     std::max(y0, y1),
                                                     master_points)
                                  .transpose();
      overlap.master_values.assign(&values(0, 0),
                                   &values(0, 0) + values.m() * values.n());
      overlaps[cell - range.first].push_back(std::move(overlap));
    };

    const Interval common = contact.interval(which);
    for (unsigned int opposite = master.cell_of(common.begin);
         opposite <= master.cell_of(common.end);
         ++opposite)
      {
        const auto [from, to] = std::minmax(
          {contact.nearest_across(which, master.to_parameter(opposite)),
           contact.nearest_across(which, master.to_parameter(opposite + 1))});
        for (unsigned int cell = std::max(slave.cell_of(from), range.first);
             cell < range.second && slave.to_parameter(cell) < to;
             ++cell)
          if (const Interval part{std::max(from, slave.to_parameter(cell)),
                                  std::min(to, slave.to_parameter(cell + 1))};
              part.begin < part.end)
            add_overlap(cell, opposite, part);
      }
  }
} // namespace dealii::Wavelets::internal
