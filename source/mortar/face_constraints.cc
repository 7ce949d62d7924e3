#include "mortar/face_discretisation.h"
#include "mortar/multipliers.h"
#include "mortar/slave_region.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The splines of one direction of a patch's side. */
    struct GridLine
    {
      GridLine(const Subdomain<3>  &subdomain,
               const BoundaryPanel &panel,
               const unsigned int   d,
               const double         tolerance)
        : trace(make_line_trace(subdomain.space->get_basis(),
                                subdomain.levels[panel.directions()[d]]))
      {
        side.segments    = {{{{0, 1}}, {{{0, 0}, {panel.lengths[d], 0}}}, 0}};
        trace->side      = &side;
        trace->tolerance = tolerance;
      }

      GridLine(const GridLine &) = delete;

      Side                   side;
      std::unique_ptr<Trace> trace;
    };

    /** With a column for each of `n_functions`. */
    SparseRows
    finish_integrals(MultiplierIntegrals &integrals,
                     const unsigned int   n_functions)
    {
      SlaveRelation relation;
      std::tie(relation.inputs, relation.factors.emplace_back()) =
        integrals.finish();
      return relation.matrix(n_functions);
    }

    /** The rows of a slave face are sums of such Kronecker products. */
    struct FaceProduct
    {
      SideFunctions             functions;
      std::array<SparseRows, 2> factors = {{SparseRows(), SparseRows()}};
    };
  } // namespace

  bool
  FaceDiscretisation::rectangle_has_slaves(
    const unsigned int             p,
    const std::array<Interval, 2> &rectangle) const
  {
    const BoundaryPanel &panel = layout->panels[p];
    for (unsigned int d = 0; d < 2; ++d)
      if (!GridLine(subdomains[panel.subdomain], panel, d, layout->tolerance)
             .trace->can_be_slave(rectangle[d]))
        return false;
    return true;
  }

  SlaveRelation
  FaceDiscretisation::relate_by_tensor_products(
    const std::vector<SideOfInterface> &sides,
    const std::array<Interval, 2>      &rectangle,
    const IndexSet                     &wanted) const
  {
    const auto panel_of =
      [&](const unsigned int i,
          const unsigned int which) -> const BoundaryPanel & {
      return layout->panels[layout->interfaces[i].panels[which][0]];
    };
    const BoundaryPanel &panel = panel_of(sides[0].first, sides[0].second);
    const SideFunctions  own(subdomains[panel.subdomain], panel, component);

    // u_k = integral of lambda_k (u_master - u) + u_k, over the rectangle.
    std::vector<FaceProduct> products(1, {own});
    for (const auto &[i, which] : sides)
      {
        const BoundaryPanel &master = panel_of(i, 1 - which);
        products.push_back({{subdomains[master.subdomain], master, component}});
      }
    std::array<Trace::Range, 2> slaves;
    for (unsigned int d = 0; d < 2; ++d)
      {
        const GridLine      line(subdomains[panel.subdomain],
                            panel,
                            d,
                            layout->tolerance);
        const unsigned int  n = line.trace->dofs.size();
        MultiplierIntegrals others(*line.trace, rectangle[d]);
        others.subtract_own();
        slaves[d] = others.slaves;
        products[0].factors[d] =
          SparseRows::identity(n)
            .select_rows(index_range(slaves[d].first, slaves[d].second))
            .plus(-1, finish_integrals(others, n));

        for (unsigned int m = 0; m < sides.size(); ++m)
          {
            const auto [i, which]      = sides[m];
            const auto         &ranges = *layout->interfaces[i].rectangle;
            const Tensor<2, 2> &to_other =
              layout->interfaces[i].across[which].matrix;
            const unsigned int   e      = to_other[0][d] != 0 ? 0 : 1;
            const BoundaryPanel &master = panel_of(i, 1 - which);
            const GridLine       opposite(subdomains[master.subdomain],
                                    master,
                                    e,
                                    layout->tolerance);
            Contact              contact{{},
                            {{{ranges[which][d].begin, ranges[which][d].end},
                                           {ranges[1 - which][e].begin,
                                            ranges[1 - which][e].end}}}};
            if (to_other[e][d] < 0)
              std::swap(contact.parameters[1][0], contact.parameters[1][1]);
            MultiplierIntegrals integrals(*line.trace, rectangle[d]);
            integrals.add_master(*opposite.trace, contact, 1);
            products[m + 1].factors[d] =
              finish_integrals(integrals, opposite.trace->dofs.size());
            if (d == 0 && e == 1)
              std::swap(products[m + 1].functions.strides[0],
                        products[m + 1].functions.strides[1]);
          }
      }

    std::vector<unsigned int> dofs;
    SparseRows                rows(n_dofs);
    for (unsigned int j = slaves[1].first; j < slaves[1].second; ++j)
      for (unsigned int i = slaves[0].first; i < slaves[0].second; ++i)
        if (wanted.is_element(own.dof(i, j)))
          {
            for (const auto &[functions, factors] : products)
              for (const auto &[l, b] : factors[1].row(j - slaves[1].first))
                for (const auto &[k, a] : factors[0].row(i - slaves[0].first))
                  if (&functions != &products[0].functions)
                    rows.add(functions.dof(k, l), a * b);
                  else if (k != i || l != j)
                    rows.add(functions.dof(k, l), -a * b);
            rows.finish_row();
            dofs.push_back(own.dof(i, j));
          }
    return {std::move(dofs), rows};
  }

  void
  FaceDiscretisation::constrain_face(const std::vector<SideOfInterface> &sides,
                                     const IndexSet                     &wanted,
                                     ConstraintOperator &constraints) const
  {
    const unsigned int p =
      layout->interfaces[sides[0].first].panels[sides[0].second][0];
    const BoundaryPanel &panel     = layout->panels[p];
    const Subdomain<3>  &subdomain = subdomains[panel.subdomain];

    // The wavelets' duals exist from their coarsest level on.
    bool has_duals = panel.patch != nullptr;
    for (const unsigned int d : panel.directions())
      has_duals = has_duals && subdomain.levels[d] >=
                                 subdomain.space->get_basis().coarsest_level();
    std::vector<std::array<Interval, 2>> rectangles;
    for (const auto &[i, which] : sides)
      if (const auto &ranges = layout->interfaces[i].rectangle;
          has_duals && ranges)
        rectangles.push_back((*ranges)[which]);

    if (rectangles.size() == sides.size())
      {
        const auto area = [](const std::array<Interval, 2> &r) {
          return (r[0].end - r[0].begin) * (r[1].end - r[1].begin);
        };
        std::array<Interval, 2> hull  = rectangles[0];
        double                  total = 0;
        for (const auto &rectangle : rectangles)
          {
            total += area(rectangle);
            for (unsigned int d = 0; d < 2; ++d)
              hull[d] = {std::min(hull[d].begin, rectangle[d].begin),
                         std::max(hull[d].end, rectangle[d].end)};
          }
        const auto has_slaves = [&](const auto &rectangle) {
          return rectangle_has_slaves(p, rectangle);
        };
        if (total > (1 - 1e-12) * area(hull) && has_slaves(hull))
          return constraints.relations.push_back(
            relate_by_tensor_products(sides, hull, wanted));
        if (std::all_of(rectangles.begin(), rectangles.end(), has_slaves))
          {
            for (unsigned int m = 0; m < sides.size(); ++m)
              constraints.relations.push_back(
                relate_by_tensor_products({sides[m]}, rectangles[m], wanted));
            return;
          }
      }

    FacetOverlaps overlaps;
    for (const SideOfInterface &side : sides)
      add_overlaps(surface_of(p), side, true, overlaps);
    close_slivers(surface_of(p), overlaps);
    const SlaveRegion region(surface_of(p),
                             std::move(overlaps),
                             layout->tolerance);
    // A preconditioner's level may do without a small part of an interface.
    const auto stranded =
      subdomain.space == nullptr ||
          subdomain.levels == subdomain.space->get_levels() ?
        region.stranded_facet() :
        std::nullopt;
    AssertThrow(
      !stranded,
      without_slaves(sides[0].first,
                     sides[0].second,
                     "near " + describe(layout->position(
                                 stranded->panel,
                                 surface_of(p).polygon(*stranded).centre()))));
    constraints.relations.push_back(project_onto_slaves(region, wanted));
  }

  ConstraintOperator
  FaceDiscretisation::make_constraints(const SlaveChoice &choice,
                                       const IndexSet    &wanted) const
  {
    std::map<unsigned int, std::vector<SideOfInterface>> by_face;
    for (unsigned int i = 0; i < choice.size(); ++i)
      if (has_any(interfaces[i][choice[i]].subdomain, wanted))
        by_face[layout->interfaces[i].faces[choice[i]]].emplace_back(i,
                                                                     choice[i]);
    ConstraintOperator constraints;
    for (const auto &entry : by_face)
      constrain_face(entry.second, wanted, constraints);
    return constraints;
  }
} // namespace dealii::Wavelets::internal
