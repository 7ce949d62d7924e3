#include "basis/semiorthogonal.h"
#include "mortar/face_discretisation.h"
#include "mortar/face_region.h"
#include "mortar/multipliers.h"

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
        : trace(make_line_trace(subdomain.grid->basis,
                                subdomain.grid->knots[panel.directions()[d]]))
      {
        side.segments    = {{{{0, 1}}, {{{0, 0}, {panel.lengths[d], 0}}}, 0}};
        trace->side      = &side;
        trace->tolerance = tolerance;
      }

      GridLine(const GridLine &) = delete;

      Side                       side;
      std::unique_ptr<DualTrace> trace;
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

    /**
     * Builds the relation of a rectangle of slaves as a sum of Kronecker
     * products.
     */
    class RectangleRelation
    {
    public:
      RectangleRelation(const SideFunctions               &own,
                        const std::array<Trace::Range, 2> &slaves,
                        const IndexSet                    &wanted)
        : wanted(wanted)
      {
        // A slab has whole lines of a face.
        const Index<2> extents = {{slaves[0].second - slaves[0].first,
                                   slaves[1].second - slaves[1].first}};
        const auto     dof = [&](const unsigned int i, const unsigned int j) {
          return own.dof(slaves[0].first + i, slaves[1].first + j);
        };
        for (unsigned int j = 0; j < extents[1]; ++j)
          for (unsigned int i = 0; i < extents[0]; ++i)
            if (wanted.is_element(dof(i, j)))
              {
                lines.push_back(j);
                break;
              }
        for (const unsigned int j : lines)
          for (unsigned int i = 0; i < extents[0]; ++i)
            relation.slaves.push_back(dof(i, j));
      }

      /**
       * The factors have a row for each slave, and a column for each of the
       * `functions`.
       */
      void
      add(const SideFunctions &functions,
          const SparseRows    &inner,
          SparseRows           outer)
      {
        outer = outer.select_rows(lines);
        const std::vector<unsigned int> inner_columns = inner.used_columns();
        const std::vector<unsigned int> outer_columns = outer.used_columns();
        for (const unsigned int l : outer_columns)
          for (const unsigned int k : inner_columns)
            relation.inputs.push_back(functions.dof(k, l));
        relation.products.emplace_back(
          std::array<SparseRows, 2>{{inner.select_columns(inner_columns),
                                     outer.select_columns(outer_columns)}});
      }

      /**
       * If there is a matrix of `moments`, the products act on its rows
       * instead of the unknowns of the same numbers.
       */
      SlaveRelation
      finish(const SparseRows *moments = nullptr)
      {
        if (moments != nullptr)
          {
            SlaveRelation first({}, moments->select_rows(relation.inputs));
            relation.inputs  = std::move(first.inputs);
            relation.factors = std::move(first.factors);
          }
        relation.restrict_to(wanted);
        return std::move(relation);
      }

    private:
      const IndexSet           &wanted;
      std::vector<unsigned int> lines;
      SlaveRelation             relation;
    };

    /**
     * The integrals of the masters' trace, less the side's functions that are
     * not slaves, against all of the side's functions. The rows are numbered as
     * `rows` says.
     */
    SparseRows
    moments_on(const FaceRegion    &region,
               const SideFunctions &side,
               const SideFunctions &rows,
               const unsigned int   n_rows,
               const unsigned int   n_dofs)
    {
      const Surface                   &surface = region.surface;
      SparseRows                       on_facets(n_dofs);
      std::vector<SparseRows::Triplet> sums;
      for (unsigned int c = 0; c < region.cells.size(); ++c)
        {
          const SlaveRegion::Cell  &cell = region.cells[c];
          std::vector<unsigned int> others;
          for (unsigned int k = 0; k < surface.n_shapes; ++k)
            if (!region.functions[cell.functions[k]].is_slave)
              others.push_back(k);

          // Each column has an integral for every test function.
          std::map<unsigned int, Surface::Values> columns;
          for (const FacetOverlap &overlap : region.overlaps[c])
            {
              const Surface               &other = *overlap.other_surface;
              std::vector<Surface::Values> products(other.n_shapes +
                                                    others.size());
              overlap.polygon.integrate(
                std::min((surface.total_degree +
                          std::max(others.empty() ? 0 : surface.total_degree,
                                   other.total_degree) +
                          3) /
                             2 +
                           other.n_extra_points(overlap.other),
                         max_gauss_points),
                [&](const Point<2> &point, const double weight) {
                  const auto tests = surface.values(region.facets[c], point);
                  const auto opposite =
                    other.values(overlap.other, overlap.to_other(point));
                  for (unsigned int j = 0; j < products.size(); ++j)
                    {
                      const simd::Term term{
                        weight * (j < other.n_shapes ?
                                    opposite[j] :
                                    tests[others[j - other.n_shapes]]),
                        tests.data()};
                      simd::combine(products[j].data(),
                                    surface.n_shapes,
                                    &term,
                                    1,
                                    simd::Store::add);
                    }
                });
              ShapeTerms terms = other.terms(overlap.other);
              for (unsigned int j = 0; j < others.size(); ++j)
                terms.push_back(
                  {other.n_shapes + j,
                   region.functions[cell.functions[others[j]]].dof,
                   -1});
              for (const auto &[shape, dof, weight] : terms)
                for (unsigned int i = 0; i < surface.n_shapes; ++i)
                  columns[dof][i] += weight * products[shape][i];
            }
          for (unsigned int i = 0; i < surface.n_shapes; ++i)
            {
              const Index<2> index =
                side.index(region.functions[cell.functions[i]].dof);
              sums.push_back({rows.dof(index[0], index[1]), on_facets.m(), 1});
              for (const auto &[dof, integrals] : columns)
                on_facets.add(dof, integrals[i]);
              on_facets.finish_row();
            }
        }
      return SparseRows(n_rows, on_facets.m(), sums) * on_facets;
    }

    /**
     * The multipliers of a high order are products of those on lines, whatever
     * the masters are.
     */
    SlaveRelation
    project_along_lines(const FaceRegion                  &region,
                        const Subdomain<3>                &subdomain,
                        const BoundaryPanel               &panel,
                        const SideFunctions               &side,
                        const std::array<Trace::Range, 2> &slaves,
                        const IndexSet                    &wanted)
    {
      std::array<SparseRows, 2> factors = {{SparseRows(), SparseRows()}};
      for (unsigned int d = 0; d < 2; ++d)
        {
          std::set<unsigned int> others;
          for (const SlaveRegion::Function &function : region.functions)
            if (const unsigned int i = side.index(function.dof)[d];
                i < slaves[d].first || i >= slaves[d].second)
              others.insert(i);
          factors[d] =
            multipliers(*make_line_trace(subdomain.grid->basis, side.knots[d]),
                        slaves[d],
                        {others.begin(), others.end()})
              .scaled(side.knots[d].n_cells / panel.lengths[d]);
        }
      SideFunctions rows       = side;
      rows.first               = 0;
      rows.strides             = {{1, factors[0].n()}};
      const SparseRows moments = moments_on(
        region, side, rows, factors[0].n() * factors[1].n(), wanted.size());
      RectangleRelation relation(side, slaves, wanted);
      relation.add(rows, factors[0], factors[1]);
      return relation.finish(&moments);
    }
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

    const std::array<GridLine, 2> lines = {
      {{subdomains[panel.subdomain], panel, 0, layout->tolerance},
       {subdomains[panel.subdomain], panel, 1, layout->tolerance}}};

    // On a line, the slaves get O u from their own side and the rest from the
    // master. With the selection I of the slaves, a face gets (I - O) x (I - O)
    // - I x I less than the master's part.
    std::array<Trace::Range, 2> slaves;
    std::vector<SparseRows>     selections;
    std::vector<SparseRows>     others;
    for (unsigned int d = 0; d < 2; ++d)
      {
        const unsigned int  n = lines[d].trace->dofs.size();
        MultiplierIntegrals integrals(*lines[d].trace, rectangle[d]);
        integrals.subtract_own();
        slaves[d] = integrals.slaves;
        selections.push_back(SparseRows::identity(n).select_rows(
          index_range(slaves[d].first, slaves[d].second)));
        others.push_back(finish_integrals(integrals, n));
      }
    RectangleRelation relation(own, slaves, wanted);
    relation.add(own, others[0], selections[1].plus(-1, others[1]));
    relation.add(own, selections[0], others[1]);

    for (const auto &[i, which] : sides)
      {
        const auto         &ranges = *layout->interfaces[i].rectangle;
        const Tensor<2, 2> &to_other =
          layout->interfaces[i].across[which].matrix;
        const BoundaryPanel &master = panel_of(i, 1 - which);
        SideFunctions        functions(subdomains[master.subdomain],
                                master,
                                component);
        if (to_other[0][0] == 0)
          std::swap(functions.strides[0], functions.strides[1]);
        const auto factor = [&, which = which](const unsigned int d) {
          const unsigned int e = to_other[0][d] != 0 ? 0 : 1;
          const GridLine     opposite(subdomains[master.subdomain],
                                  master,
                                  e,
                                  layout->tolerance);
          Contact            contact{{},
                          {{{ranges[which][d].begin, ranges[which][d].end},
                                       {ranges[1 - which][e].begin,
                                        ranges[1 - which][e].end}}}};
          if (to_other[e][d] < 0)
            std::swap(contact.parameters[1][0], contact.parameters[1][1]);
          MultiplierIntegrals integrals(*lines[d].trace, rectangle[d]);
          integrals.add_master(*opposite.trace, contact, 1);
          return finish_integrals(integrals, opposite.trace->dofs.size());
        };
        relation.add(functions, factor(0), factor(1));
      }
    return relation.finish();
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

    std::vector<std::array<Interval, 2>> rectangles;
    for (const auto &[i, which] : sides)
      if (const auto &ranges = layout->interfaces[i].rectangle; ranges)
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
    const FaceRegion region(surface_of(p),
                            std::move(overlaps),
                            layout->tolerance);
    // A preconditioner's level may do without a small part of an interface.
    const auto stranded =
      subdomain.is_coarsened() ? std::nullopt : region.stranded_facet();
    AssertThrow(
      !stranded,
      without_slaves(sides[0].first,
                     sides[0].second,
                     "near " + describe(layout->position(
                                 stranded->panel,
                                 surface_of(p).polygon(*stranded).centre()))));
    if (!subdomain.grid || !is_semiorthogonal(subdomain.grid->basis))
      return constraints.relations.push_back(
        project_onto_slaves(region, wanted));

    const SideFunctions side(subdomain, panel, component);
    const auto          slaves = region.slave_ranges(side);
    AssertThrow(slaves,
                ExcInvalidInput(
                  "Splines of order ",
                  subdomain.grid->order,
                  " can be the slave of an interface only on a rectangle along "
                  "their grid lines. On ",
                  subdomain.name,
                  ", the interface near ",
                  describe(layout->position(
                    p, surface_of(p).polygon(region.facets[0]).centre())),
                  " is none. Divide that subdomain, or use an order up to ",
                  max_biorthogonal_order,
                  " on one side."));
    constraints.relations.push_back(
      project_along_lines(region, subdomain, panel, side, *slaves, wanted));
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
