#include "base/gauss_points.h"
#include "bem/curve_range.h"
#include "bem/curve_shape.h"
#include "exterior/curve_trace.h"
#include "exterior/outer_boundary.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** A cell of a subdomain's side, or as much of it as faces outwards. */
    struct OuterEdge
    {
      Point<2>
      position(const double share) const
      {
        return trace->side->position(
          trace->to_parameter(cell + from + share * (to - from)));
      }

      const Trace *trace;
      unsigned int cell;
      /** In the cell's coordinate, and counter-clockwise. */
      double     from;
      double     to;
      CurveRange range = {};
    };

    std::vector<OuterEdge>
    edges_of(const SideDiscretisation    &discretisation,
             const std::vector<LoopPart> &loop)
    {
      std::vector<OuterEdge> edges;
      for (const auto &[side, part] : loop)
        {
          const Trace    &trace = *discretisation.traces[side];
          const Interval &interval =
            discretisation.layout->outer_parts[side][part].interval;
          const auto [first, end] = trace.cells_in(interval);
          for (unsigned int cell = first; cell < end; ++cell)
            {
              OuterEdge &edge = edges.emplace_back(
                OuterEdge{&trace,
                          cell,
                          std::max(0., trace.to_cells(interval.begin) - cell),
                          std::min(1., trace.to_cells(interval.end) - cell)});
              if (!trace.side->subdomain_on_left)
                std::swap(edge.from, edge.to);
            }
        }
      return edges;
    }

    void
    place_on_curve(const std::vector<Curve> &curves, OuterEdge &edge)
    {
      if (const auto range =
            find_range(curves, edge.position(0), edge.position(1)))
        {
          edge.range = *range;
          return;
        }
      const auto distance = [&](const Point<2> &point) {
        double least = std::numeric_limits<double>::max();
        for (const Curve &curve : curves)
          least = std::min(
            least, curve.point(curve.closest_parameter(point)).distance(point));
        return least;
      };
      const Point<2> worst = edge.position(
        distance(edge.position(0)) > distance(edge.position(1)) ? 0 : 1);
      AssertThrow(false,
                  ExcInvalidInput("The curve does not match the mesh: the "
                                  "outer boundary has the vertex ",
                                  describe(worst),
                                  ", which is ",
                                  distance(worst),
                                  " from the curve. Correct the curve, or give "
                                  "none to take that boundary."));
    }

    ExcInvalidInput
    mismatch(const Curve &curve, const double t)
    {
      return ExcInvalidInput(
        "The curve does not match the mesh: the outer boundary does not "
        "follow it near ",
        describe(curve.point(t)),
        ". Correct the curve, give none to take that boundary, or give it a "
        "condition if it is an obstacle.");
    }

    /** Make the edges of one curve cover its parameter exactly once. */
    void
    tile(const Curve &curve, std::vector<OuterEdge> &edges)
    {
      std::sort(edges.begin(),
                edges.end(),
                [](const OuterEdge &a, const OuterEdge &b) {
                  return a.range.begin < b.range.begin;
                });
      for (std::size_t i = 0; i < edges.size(); ++i)
        {
          CurveRange  &range = edges[i].range;
          const double next  = i + 1 < edges.size() ? edges[i + 1].range.begin :
                                                      edges[0].range.begin + 1;
          AssertThrow(std::abs(next - range.end) < 10 * curve_tolerance,
                      mismatch(curve, range.end));
          range.end = next;
        }
    }

    /** The edges on each curve, in its order. */
    std::vector<std::vector<OuterEdge>>
    edges_on_curves(const SideDiscretisation &discretisation,
                    const std::vector<Curve> &curves)
    {
      std::vector<std::vector<OuterEdge>> on_curves(curves.size());
      for (const auto &loop : outermost_loops(*discretisation.layout))
        for (OuterEdge &edge : edges_of(discretisation, loop))
          {
            place_on_curve(curves, edge);
            on_curves[edge.range.curve].push_back(edge);
          }
      for (unsigned int c = 0; c < curves.size(); ++c)
        if (!on_curves[c].empty())
          tile(curves[c], on_curves[c]);
      return on_curves;
    }

    std::vector<double>
    starts_of(const std::vector<OuterEdge> &edges)
    {
      std::vector<double> starts(edges.size());
      std::transform(edges.begin(),
                     edges.end(),
                     starts.begin(),
                     [](const OuterEdge &edge) { return edge.range.begin; });
      return starts;
    }

    /**
     * Call `f(cell, x, weight, shape values)` for `n_points` Gauss points in
     * each of the edge's cells, where x is in that cell.
     */
    template <typename Function>
    void
    integrate_on_edge(const OuterEdge     &edge,
                      const BoundarySpace &space,
                      const unsigned int   n_points,
                      const Function      &f)
    {
      const Curve       &curve   = space.get_curves()[edge.range.curve];
      const CurveShape  &shape   = CurveShape::of(curve);
      const unsigned int n_cells = 1U << space.get_levels()[edge.range.curve];
      const double       begin   = edge.range.begin * n_cells;
      const double       end     = edge.range.end * n_cells;
      // A graded parameter is far from proportional to the edge's own.
      const auto along = [&](const double t) {
        return shape.n_graded_cells > 0 ? shape.distance_along(t / n_cells) : t;
      };
      const double start  = along(begin);
      const double length = along(end) - start;
      if (!(length > 0))
        return;

      // Beyond linear functions, it matters where along the curve the middle
      // is.
      double middle = 0.5;
      if (edge.trace->order > 2)
        {
          const double centre = (begin + end) / 2;
          const double t =
            centre +
            std::remainder(curve.closest_parameter(edge.position(0.5)) *
                               n_cells -
                             centre,
                           n_cells);
          middle = std::clamp((along(t) - start) / length, 0.3, 0.7);
        }
      const double bend = (0.5 - middle) / (middle * (1 - middle));

      for (auto cell = static_cast<unsigned int>(begin); cell < end; ++cell)
        for (const auto &[x, weight] : gauss_points(n_points,
                                                    std::max(0., begin - cell),
                                                    std::min(1., end - cell)))
          {
            const double share =
              std::clamp((along(cell + x) - start) / length, 0., 1.);
            f(BoundaryCell(space,
                           space.first_dof(edge.range.curve) + cell % n_cells),
              x,
              weight / n_cells,
              edge.trace->shape_values(edge.cell,
                                       edge.from + (edge.to - edge.from) *
                                                     share *
                                                     (1 + bend * (1 - share))));
          }
    }

    bool
    is_in_sliver(const Curve               &curve,
                 const std::vector<double> &all,
                 const Point<2>            &point)
    {
      const std::size_t next =
        std::upper_bound(all.begin(),
                         all.end(),
                         curve.closest_parameter(point)) -
        all.begin();
      const Point<2> from =
        curve.point(all[(next + all.size() - 1) % all.size()]);
      const Tensor<1, 2> edge = curve.point(all[next % all.size()]) - from;
      return cross_product_2d(edge) * (point - from) >
             -curve_tolerance * curve.length() * edge.norm();
    }
  } // namespace

  std::vector<Curve>
  outermost_curves(const Layout &layout)
  {
    std::vector<Curve> curves;
    for (const auto &loop : outermost_loops(layout))
      {
        std::vector<Curve::Parametrisation> parts;
        for (const LoopPart &part : loop)
          {
            const Side         &side       = layout.sides[part.side];
            std::vector<double> parameters = stations(layout, part);
            if (side.faces.empty())
              parameters = {parameters.front(), parameters.back()};
            for (std::size_t i = 1; i < parameters.size(); ++i)
              parts.emplace_back([&side,
                                  from = parameters[i - 1],
                                  to   = parameters[i]](const double t) {
                const auto &segment = side.segment_at((from + to) / 2);
                if (side.faces.empty() || !segment.is_affine)
                  return side.position(from + t * (to - from));
                // Far along a side its parameter has too few digits.
                const double start = from - segment.parameters[0];
                return segment.points[0] +
                       (start + t * (to - from)) *
                         (segment.points[1] - segment.points[0]);
              });
          }
        curves.emplace_back(parts);
      }
    return curves;
  }

  unsigned int
  matching_level(const SideDiscretisation &discretisation)
  {
    unsigned int level = 3;
    for (const auto &loop : outermost_loops(*discretisation.layout))
      {
        std::size_t n_dofs = 0;
        for (const OuterEdge &edge : edges_of(discretisation, loop))
          n_dofs += edge.trace->step;
        while ((std::size_t(1) << level) < n_dofs)
          ++level;
      }
    return level;
  }

  std::vector<std::vector<double>>
  vertices_on_curves(const SideDiscretisation &discretisation,
                     const std::vector<Curve> &curves)
  {
    std::vector<std::vector<double>> vertices;
    for (const auto &edges : edges_on_curves(discretisation, curves))
      vertices.push_back(starts_of(edges));
    return vertices;
  }

  BoundaryTrace<2>
  trace_on_curves(const std::vector<const SideDiscretisation *> &parts,
                  const BoundarySpace                           &space,
                  const std::function<bool(unsigned int)> &may_be_obstacle)

  {
    const std::vector<Curve>        &curves = space.get_curves();
    BoundaryTrace<2>                 trace;
    BoundaryTrace<2>::Terms          terms;
    std::vector<std::vector<double>> vertices;
    const auto add_edge = [&](const OuterEdge &edge, const unsigned int part) {
      const auto         shape_terms = edge.trace->terms(edge.cell);
      const unsigned int first       = part * space.n_dofs();

      trace.widest_spacing =
        std::max(trace.widest_spacing,
                 edge.position(0).distance(edge.position(1)) /
                   edge.trace->step);
      integrate_on_edge(
        edge,
        space,
        edge.trace->order,
        [&](const BoundaryCell        &cell,
            const double               x,
            const double               weight,
            const std::vector<double> &shapes) {
          for (const ShapeTerm &term : shape_terms)
            {
              const double value = weight * term.weight * shapes[term.shape];
              terms.on_cells.push_back({first + cell.index, term.dof, value});
              terms.on_hats.push_back(
                {first + cell.index, term.dof, (1 - x) * value});
              terms.on_hats.push_back(
                {first + cell.next(), term.dof, x * value});
            }
        });
      integrate_on_edge(edge,
                        space,
                        edge.trace->order + 2,
                        [&](const BoundaryCell        &cell,
                            const double               x,
                            const double               weight,
                            const std::vector<double> &shapes) {
                          for (const ShapeTerm &term : shape_terms)
                            terms.at_points.push_back(
                              {static_cast<unsigned int>(terms.points.size()),
                               term.dof,
                               weight * term.weight * shapes[term.shape]});
                          const Curve &curve = curves[cell.curve];
                          terms.points.push_back(
                            {{cell.curve,
                              curve.point(cell.parameter(x)),
                              cross_product_2d(
                                curve.derivative(cell.parameter(x)))},
                             part});
                        });
    };
    for (unsigned int part = 0; part < parts.size(); ++part)
      for (const auto &edges : edges_on_curves(*parts[part], curves))
        {
          if (const unsigned int c = vertices.size(); part == 0)
            {
              AssertThrow(!edges.empty() || may_be_obstacle(c),
                          mismatch(curves[c], 0));
              trace.is_coupled.push_back(!edges.empty());
              vertices.push_back(starts_of(edges));
            }
          for (const OuterEdge &edge : edges)
            add_edge(edge, part);
        }

    trace.set_matrices(std::move(terms),
                       parts.size() * space.n_dofs(),
                       parts.size() * space.n_dofs());
    trace.is_in_sliver = [curves, vertices](const unsigned int c,
                                            const Point<2>    &point) {
      return is_in_sliver(curves[c], vertices[c], point);
    };
    return trace;
  }
} // namespace dealii::Wavelets::internal
