#include <deal.II/base/quadrature_lib.h>

#include <set>

#include "mortar/discretisation.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** Call `f(dofs, shape values, point, weight)` at the quadrature points. */
    template <typename Function>
    void
    integrate_outer_parts(const Trace                          &trace,
                          const std::vector<Layout::OuterPart> &parts,
                          const types::boundary_id              id,
                          const Function                       &f)
    {
      const QGauss<1> gauss(trace.order + 1);
      for (const auto &[interval, boundary_id] : parts)
        if (boundary_id == id)
          for (unsigned int cell = trace.cell_of(interval.begin);
               cell <= trace.cell_of(interval.end);
               ++cell)
            {
              const double x0 =
                std::max(0., interval.begin * trace.cells_per_parameter - cell);
              const double x1 =
                std::min(1., interval.end * trace.cells_per_parameter - cell);
              for (unsigned int q = 0; x1 > x0 && q < gauss.size(); ++q)
                {
                  const double x = x0 + gauss.point(q)[0] * (x1 - x0);
                  f(&trace.dofs[trace.first_function(cell)],
                    trace.shape_values(cell, x),
                    trace.position(cell, x),
                    gauss.weight(q) * (x1 - x0) *
                      trace.position(cell, x, 1).norm());
                }
            }
    }
  } // namespace

  Discretisation::Discretisation(const Layout                    &layout,
                                 const std::vector<Subdomain<2>> &subdomains,
                                 const unsigned int               component)
    : layout(layout)
    , subdomains(subdomains)
    , component(component)
  {
    for (const auto &subdomain : subdomains)
      n_dofs += subdomain.n_dofs;
    for (const Side &side : layout.sides)
      {
        const Subdomain<2> &subdomain = subdomains[side.subdomain];
        traces.push_back((subdomain.space != nullptr ?
                            make_spline_trace :
                            make_mesh_trace)(subdomain, side, component));
        traces.back()->side      = &side;
        traces.back()->tolerance = layout.tolerance;
      }
  }

  std::map<unsigned int, double>
  Discretisation::boundary_values(const IdFilter           &selected,
                                  const CheckedFunction<2> &function) const
  {
    std::map<unsigned int, double> values;
    for (unsigned int s = 0; s < traces.size(); ++s)
      for (const auto &[interval, id] : layout.outer_parts[s])
        if (selected(id))
          {
            unsigned int k = traces[s]->functions_in(interval).first;
            for (const double value : traces[s]->interpolate(
                   [&](const Point<2> &point) {
                     return function(point, component);
                   },
                   interval))
              values.emplace(traces[s]->dofs[k++], value);
          }
    return values;
  }

  void
  Discretisation::add_boundary_load(const types::boundary_id  id,
                                    const CheckedFunction<2> &function,
                                    double                   *load) const
  {
    for (unsigned int s = 0; s < traces.size(); ++s)
      integrate_outer_parts(*traces[s],
                            layout.outer_parts[s],
                            id,
                            [&](const unsigned int        *dofs,
                                const std::vector<double> &shapes,
                                const Point<2>            &point,
                                const double               weight) {
                              const double value =
                                weight * function(point, component);
                              for (unsigned int i = 0; i < shapes.size(); ++i)
                                load[dofs[i]] += value * shapes[i];
                            });
  }

  std::vector<SparseRows::Triplet>
  Discretisation::boundary_mass(const unsigned int        side,
                                const types::boundary_id  id,
                                const CheckedFunction<2> &function) const
  {
    std::vector<SparseRows::Triplet> triplets;
    integrate_outer_parts(
      *traces[side],
      layout.outer_parts[side],
      id,
      [&](const unsigned int        *dofs,
          const std::vector<double> &shapes,
          const Point<2>            &point,
          const double               weight) {
        const double value = weight * function(point);
        for (unsigned int i = 0; value != 0 && i < shapes.size(); ++i)
          for (unsigned int j = 0; j < shapes.size(); ++j)
            triplets.push_back(
              {dofs[i], dofs[j], value * shapes[i] * shapes[j]});
      });
    return triplets;
  }

  double
  Discretisation::max_jump(const double *coefficients) const
  {
    double jump = 0;
    for (const auto &interface : layout.interfaces)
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
                  std::clamp(i / (n_samples * trace.cells_per_parameter),
                             begin,
                             end);
                jump =
                  std::max(jump,
                           std::abs(trace.value(coefficients, t) -
                                    other.value(coefficients,
                                                contact.across(which, t))));
              }
          }
    return jump;
  }

  double
  Discretisation::cell_size(const Layout::Interface &interface,
                            const unsigned int       which) const
  {
    const Trace &trace  = *traces[interface.sides[which]];
    double       length = 0;
    for (const Contact &contact : interface.contacts)
      length += (contact.interval(which).end - contact.interval(which).begin) *
                trace.side->speed(contact.interval(which).centre());
    return length / ((interface.intervals[which].end -
                      interface.intervals[which].begin) *
                     trace.cells_per_parameter);
  }

  void
  require_boundary_id(const Layout &layout, const types::boundary_id id)
  {
    std::set<types::boundary_id> ids;
    for (const auto &parts : layout.outer_parts)
      for (const auto &part : parts)
        ids.insert(part.boundary_id);
    ids.erase(Layout::exterior_id);
    std::string list;
    for (const auto present : ids)
      list += (list.empty() ? "" : ", ") + std::to_string(present);
    AssertThrow(
      ids.count(id) > 0,
      ExcInvalidInput(
        "No part of the boundary that takes conditions has the boundary id ",
        id,
        ids.empty() ? ". There is no such part" : ". Its ids are ",
        list,
        "."));
  }
} // namespace dealii::Wavelets::internal
