#include "base/gauss_points.h"
#include "bem/curve_range.h"
#include "exterior/boundary_trace.h"
#include "mortar/outer_boundary.h"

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

    /** Make the edges of one curve cover its parameter exactly once. */
    void
    tile(const Curve &curve, std::vector<OuterEdge> &edges)
    {
      const auto mismatch = [&](const double t) {
        return ExcInvalidInput(
          "The curve does not match the mesh: the outer boundary does not "
          "follow it near ",
          describe(curve.point(t)),
          ". Correct the curve, or give none to take that boundary.");
      };
      AssertThrow(!edges.empty(), mismatch(0));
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
                      mismatch(range.end));
          range.end = next;
        }
    }

    /**
     * Call `f(cell, x, weight, shape values)`, where x is in the curve's cell.
     */
    template <typename Function>
    void
    integrate(const OuterEdge   &edge,
              const Curve       &curve,
              const unsigned int n_cells,
              const Function    &f)
    {
      // Beyond linear functions, it matters where along the curve the middle
      // is.
      const double begin  = edge.range.begin * n_cells;
      const double end    = edge.range.end * n_cells;
      double       middle = 0.5;
      if (edge.trace->order > 2 && end > begin)
        middle = std::clamp(0.5 + std::remainder(curve.closest_parameter(
                                                   edge.position(0.5)) *
                                                     n_cells -
                                                   (begin + end) / 2,
                                                 n_cells) /
                                    (end - begin),
                            0.3,
                            0.7);
      const double bend = (0.5 - middle) / (middle * (1 - middle));

      for (auto cell = static_cast<unsigned int>(begin);
           cell < end && end > begin;
           ++cell)
        for (const auto &[x, weight] : gauss_points(edge.trace->order,
                                                    std::max(0., begin - cell),
                                                    std::min(1., end - cell)))
          {
            const double share = (cell - begin + x) / (end - begin);
            f(cell % n_cells,
              x,
              weight / n_cells,
              edge.trace->shape_values(edge.cell,
                                       edge.from + (edge.to - edge.from) *
                                                     share *
                                                     (1 + bend * (1 - share))));
          }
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

  BoundaryTrace::BoundaryTrace(const SideDiscretisation &discretisation,
                               const BoundarySpace      &space)
    : n_cells(space.n_cells())
  {
    const std::vector<Curve>           &curves = space.get_curves();
    std::vector<std::vector<OuterEdge>> on_curves(curves.size());
    for (const auto &loop : outermost_loops(*discretisation.layout))
      for (OuterEdge &edge : edges_of(discretisation, loop))
        {
          place_on_curve(curves, edge);
          on_curves[edge.range.curve].push_back(edge);
          for (const ShapeTerm &term : edge.trace->terms(edge.cell))
            dofs.push_back(term.dof);
        }
    std::sort(dofs.begin(), dofs.end());
    dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());

    std::vector<SparseRows::Triplet> cell_terms;
    std::vector<SparseRows::Triplet> hat_terms;
    for (unsigned int c = 0; c < curves.size(); ++c)
      {
        tile(curves[c], on_curves[c]);
        vertices.emplace_back();
        for (const OuterEdge &edge : on_curves[c])
          vertices.back().push_back(edge.range.begin);
        for (const OuterEdge &edge : on_curves[c])
          integrate(
            edge,
            curves[c],
            n_cells,
            [&](const unsigned int         cell,
                const double               x,
                const double               weight,
                const std::vector<double> &shapes) {
              for (const ShapeTerm &term : edge.trace->terms(edge.cell))
                {
                  const double       shape = term.weight * shapes[term.shape];
                  const unsigned int column =
                    std::lower_bound(dofs.begin(), dofs.end(), term.dof) -
                    dofs.begin();
                  const unsigned int row = c * n_cells + cell;
                  cell_terms.push_back({row, column, weight * shape});
                  hat_terms.push_back({row, column, (1 - x) * weight * shape});
                  hat_terms.push_back({c * n_cells + (cell + 1) % n_cells,
                                       column,
                                       x * weight * shape});
                }
            });
      }
    on_cells = SparseRows(space.n_dofs(), dofs.size(), cell_terms);
    on_hats  = SparseRows(space.n_dofs(), dofs.size(), hat_terms);
  }

  bool
  BoundaryTrace::is_in_sliver(const std::vector<Curve> &curves,
                              const unsigned int        curve,
                              const Point<2>           &point) const
  {
    const std::vector<double> &all = vertices[curve];
    const std::size_t          next =
      std::upper_bound(all.begin(),
                       all.end(),
                       curves[curve].closest_parameter(point)) -
      all.begin();
    const Point<2> from =
      curves[curve].point(all[(next + all.size() - 1) % all.size()]);
    const Tensor<1, 2> edge =
      curves[curve].point(all[next % all.size()]) - from;
    return cross_product_2d(edge) * (point - from) >
           -curve_tolerance * curves[curve].length() * edge.norm();
  }

  TraceData
  BoundaryTrace::apply(const Vector<double> &values) const
  {
    TraceData data{Vector<double>(on_hats.m()), Vector<double>(on_cells.m())};
    on_hats.vmult(data.trace.data(), values.data());
    apply_inverse_mass(n_cells, data.trace);
    on_cells.vmult(data.integrals.data(), values.data());
    return data;
  }

  Vector<double>
  BoundaryTrace::apply_transpose(TraceData functional) const
  {
    Vector<double> result(dofs.size());
    apply_inverse_mass(n_cells, functional.trace);
    for (unsigned int i = 0; i < on_cells.m(); ++i)
      {
        on_hats.add_row_to(i, functional.trace[i], result.data());
        on_cells.add_row_to(i, functional.integrals[i], result.data());
      }
    return result;
  }
} // namespace dealii::Wavelets::internal
