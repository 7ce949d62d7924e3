#include "base/gauss_points.h"
#include "mortar/side_discretisation.h"

namespace dealii::Wavelets::internal
{
  SideDiscretisation::SideDiscretisation(
    std::shared_ptr<const Layout> shared_layout,
    std::vector<Subdomain<2>>     new_subdomains,
    const unsigned int            component)
    : Discretisation<2>(std::move(new_subdomains), component)
    , layout(std::move(shared_layout))
  {
    bounding_box = layout->bounding_box;

    std::map<std::pair<unsigned int, unsigned int>, unsigned int> known_pieces;
    for (const Side &side : layout->sides)
      {
        const auto [piece, is_new] =
          known_pieces.try_emplace({side.subdomain, side.piece}, pieces.size());
        if (is_new)
          pieces.push_back({side.subdomain, side.position(0), {}});
        piece_numbers.push_back(piece->second);
        for (const auto &part : layout->outer_parts[traces.size()])
          pieces[piece->second].boundary_ids.insert(part.boundary_id);

        const Subdomain<2> &subdomain = subdomains[side.subdomain];
        traces.push_back(
          (subdomain.space == nullptr ? make_mesh_trace :
           subdomain.tree             ? make_tree_trace :
           subdomain.grid->has_splines() ?
                            make_spline_trace :
                            make_daubechies_trace)(subdomain, side, component));
        traces.back()->side      = &side;
        traces.back()->tolerance = layout->tolerance;
      }
    for (const auto &interface : layout->interfaces)
      {
        interfaces.push_back(
          {{describe_side(interface, 0), describe_side(interface, 1)}});
        if (const Tensor<1, 2> &shift = interface.contacts[0].shift;
            shift.norm() > 0)
          periods.emplace_back(interfaces.back()[0].piece, shift);
      }
  }

  Discretisation<2>::InterfaceSide
  SideDiscretisation::describe_side(const Layout::Interface &interface,
                                    const unsigned int       which) const
  {
    const Trace &trace  = *traces[interface.sides[which]];
    double       length = 0;
    for (const Contact &contact : interface.contacts)
      length += (contact.interval(which).end - contact.interval(which).begin) *
                trace.side->speed(contact.interval(which).centre());
    const auto [begin, end] = interface.intervals[which];
    const double cell_size =
      length / ((end - begin) * trace.cells_per_parameter);
    return {piece_numbers[interface.sides[which]],
            trace.side->subdomain,
            cell_size,
            cell_size / trace.step,
            begin == 0 && end == trace.side->end(),
            trace.side->faces.empty() ?
              subdomains[trace.side->subdomain]
                .space->get_additional_data()
                .material_id :
              trace.side->faces[trace.cell_of((begin + end) / 2)].material_id,
            layout->outer_parts[interface.sides[which]].empty() ?
              std::optional(interface.sides[which]) :
              std::nullopt};
  }

  std::unique_ptr<Discretisation<2>>
  SideDiscretisation::variant(std::vector<Subdomain<2>> others,
                              const unsigned int        other_component) const
  {
    return std::make_unique<SideDiscretisation>(layout,
                                                std::move(others),
                                                other_component);
  }

  bool
  SideDiscretisation::can_be_slave(const unsigned int interface,
                                   const unsigned int which) const
  {
    return traces[layout->interfaces[interface].sides[which]]->can_be_slave(
      layout->interfaces[interface].intervals[which]);
  }

  Index<2>
  SideDiscretisation::fewest_slave_cells(const unsigned int interface,
                                         const unsigned int which) const
  {
    const Side &side =
      layout->sides[layout->interfaces[interface].sides[which]];
    const Basis &basis      = subdomains[side.subdomain].grid->basis;
    const auto [begin, end] = layout->interfaces[interface].intervals[which];
    const auto n_cells      = static_cast<double>(
      basis.scaling_mask().values.size() - 2 + basis.order());
    Index<2> cells{};
    if (end - begin < 1)
      cells[1 - side.number / 2] =
        static_cast<unsigned int>(std::ceil(n_cells / (end - begin)));
    return cells;
  }

  std::vector<Point<2>>
  SideDiscretisation::points_behind(const unsigned int interface,
                                    const unsigned int which) const
  {
    const Side &side =
      layout->sides[layout->interfaces[interface].sides[which]];
    const auto [begin, end] = layout->interfaces[interface].intervals[which];
    std::vector<Point<2>> points(8);
    for (unsigned int i = 0; i < points.size(); ++i)
      {
        const double t = begin + (i + 0.5) / points.size() * (end - begin);
        // A polygon that follows a curve is not quite where a jump is.
        const double depth =
          side.faces.empty() ? 5 * layout->tolerance : 0.1 * side.speed(t);
        points[i] =
          side.position(t) - depth * side.outer_normal(side.segment_at(t));
      }
    return points;
  }

  std::vector<std::pair<unsigned int, Point<2>>>
  SideDiscretisation::dofs_within(const unsigned int interface,
                                  const unsigned int which) const
  {
    const Trace &trace = *traces[layout->interfaces[interface].sides[which]];
    std::vector<std::pair<unsigned int, Point<2>>> dofs;
    for (const unsigned int k :
         trace.enclosed(layout->interfaces[interface].intervals[which]))
      dofs.emplace_back(trace.dofs[k], trace.control_points[k]);
    return dofs;
  }

  template <typename Function>
  void
  SideDiscretisation::for_each_outer_part(const IdFilter &selected,
                                          const IndexSet &wanted,
                                          const Function &f) const
  {
    for (unsigned int s = 0; s < traces.size(); ++s)
      for (const auto &[interval, id] : layout->outer_parts[s])
        if (selected(id) && has_any(layout->sides[s].subdomain, wanted))
          f(*traces[s], interval, piece_numbers[s]);
  }

  std::vector<unsigned int>
  SideDiscretisation::boundary_dofs(const IdFilter &selected,
                                    const IndexSet &wanted) const
  {
    std::vector<unsigned int> dofs;
    for_each_outer_part(selected,
                        wanted,
                        [&](const Trace    &trace,
                            const Interval &interval,
                            unsigned int) {
                          for (const unsigned int k : trace.touching(interval))
                            if (wanted.is_element(trace.dofs[k]))
                              dofs.push_back(trace.dofs[k]);
                        });
    return dofs;
  }

  std::map<unsigned int, double>
  SideDiscretisation::boundary_values(const IdFilter           &selected,
                                      const CheckedFunction<2> &function,
                                      const IndexSet           &wanted) const
  {
    std::map<unsigned int, double> values;
    for_each_outer_part(
      selected,
      wanted,
      [&](const Trace &trace, const Interval &interval, unsigned int) {
        const std::vector<unsigned int> functions = trace.touching(interval);
        auto                            k         = functions.begin();
        for (const double value : trace.interpolate(
               [&](const Point<2> &point) {
                 return function(point, component);
               },
               interval))
          if (const unsigned int dof = trace.dofs[*k++]; wanted.is_element(dof))
            values.emplace(dof, value);
      });
    return values;
  }

  void
  SideDiscretisation::for_each_boundary_cell(
    const types::boundary_id                         id,
    const IndexSet                                  &wanted,
    const std::function<void(const BoundaryCell &)> &visit) const
  {
    for_each_outer_part(
      [id](const types::boundary_id other) { return other == id; },
      wanted,
      [&](const Trace       &trace,
          const Interval    &interval,
          const unsigned int piece) {
        const unsigned int n_points =
          std::min(trace.order + 1, ProductIntegrals::max_nodes);
        for (unsigned int c = trace.cell_of(interval.begin);
             c <= trace.cell_of(interval.end);
             ++c)
          {
            const double x0 = std::max(0., trace.to_cells(interval.begin) - c);
            const double x1 = std::min(1., trace.to_cells(interval.end) - c);
            if (x1 <= x0)
              continue;
            const LongMatrix values = trace.gauss_values(c, x0, x1, n_points);
            const ShapeTerms terms  = trace.terms(c);
            BoundaryCell     cell{piece, {}, {}, {}, {}};
            for (const ShapeTerm &term : terms)
              cell.dofs.push_back(term.dof);
            for (unsigned int q = 0; q < n_points; ++q)
              for (const auto &[shape, dof, weight] : terms)
                cell.values.push_back(weight *
                                      static_cast<double>(values(shape, q)));
            for (const auto &[x, weight] : gauss_points(n_points, x0, x1))
              {
                cell.points.push_back(trace.position(c, x));
                const Tensor<1, 2> tangent = trace.position(c, x, 1);
                cell.weights.push_back(weight * tangent.norm());
                cell.normals.push_back(cross_product_2d(tangent) /
                                       (trace.side->subdomain_on_left ?
                                          tangent.norm() :
                                          -tangent.norm()));
              }
            visit(cell);
          }
      });
  }

  std::vector<std::vector<Point<2>>>
  SideDiscretisation::shape_of_interface(const unsigned int interface) const
  {
    std::vector<std::vector<Point<2>>> lines;
    for (const Contact &contact : layout->interfaces[interface].contacts)
      {
        const Side &side = layout->sides[contact.sides[0]];
        lines.push_back({side.position(contact.interval(0).begin),
                         side.position(contact.interval(0).end)});
      }
    return lines;
  }

  double
  SideDiscretisation::max_jump(
    const std::function<double(unsigned int)> &coefficient) const
  {
    double jump = 0;
    for (const auto &interface : layout->interfaces)
      for (const Contact &contact : interface.contacts)
        for (unsigned int which = 0; which < 2; ++which)
          {
            const Trace &trace      = *traces[contact.sides[which]];
            const Trace &other      = *traces[contact.sides[1 - which]];
            const auto [begin, end] = contact.interval(which);
            constexpr unsigned int n_samples = 8;
            for (unsigned int i = n_samples * trace.cell_of(begin);
                 i <= n_samples * (trace.cell_of(end) + 1);
                 ++i)
              {
                const double t =
                  std::clamp(trace.to_parameter(1. * i / n_samples),
                             begin,
                             end);
                jump =
                  std::max(jump,
                           std::abs(trace.value(coefficient, t) -
                                    other.value(coefficient,
                                                contact.across(which, t))));
              }
          }
    return jump;
  }
} // namespace dealii::Wavelets::internal
