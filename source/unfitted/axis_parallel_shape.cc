#include <dealii_wavelets/base/exceptions.h>

#include <set>

#include "base/format.h"
#include "unfitted/axis_parallel_shape.h"

namespace dealii::Wavelets::internal
{
  namespace
  {
    /** The first of some numbers that is near x. If none is, x joins them. */
    double
    find_or_insert(std::set<double> &numbers,
                   const double      x,
                   const double      tolerance)
    {
      const auto near = numbers.lower_bound(x - tolerance);
      return near != numbers.end() && *near <= x + tolerance ?
               *near :
               *numbers.insert(x).first;
    }
  } // namespace

  template <int dim>
  AxisParallelShape<dim>::AxisParallelShape(
    const DomainShape<dim>                            &shape,
    const std::vector<CutQuadrature<dim>>             &quadratures,
    const BoundingBox<dim>                            &box,
    const std::function<double(unsigned int, double)> &snap)
  {
    std::array<std::set<double>, dim> found;
    const auto add_line = [&](const unsigned int d, const double x) {
      return find_or_insert(found[d], snap(d, x), 1e-13 * box.side_length(d));
    };
    for (unsigned int d = 0; d < dim; ++d)
      found[d] = {box.lower_bound(d), box.upper_bound(d)};
    for (const Point<dim> &vertex : shape.vertices())
      for (unsigned int d = 0; d < dim; ++d)
        add_line(d, vertex[d]);

    // A level set's corners are rounded on a scale that does not count.
    const double negligible = dim == 1 ? 0 : 1e-8 * box.side_length(0);
    for (const CutQuadrature<dim> &quadrature : quadratures)
      for (const auto &[position, weight, normal, id] : quadrature.boundary)
        if (weight > negligible)
          {
            const unsigned int d = std::abs(normal[0]) > 0.7 ? 0 : dim - 1;
            AssertThrow(
              dim == 1 || std::abs(normal[dim - 1 - d]) < 1e-6,
              ExcInvalidInput(
                "Near ",
                describe(position),
                " the boundary is not parallel to an axis, and Daubechies "
                "functions are too rough to be integrated there. Use "
                "splines."));
            const double line = find_or_insert(found[d],
                                               snap(d, position[d]),
                                               1e-11 * box.side_length(d));
            ids[{2 * d + (normal[d] > 0), line}][position[dim - 1 - d]] = id;
          }

    // The id of a level set may change anywhere along a line.
    for (const auto &[side_and_line, along] : ids)
      for (auto a = along.begin(), b = std::next(a);
           dim > 1 && b != along.end();
           a = b++)
        if (const unsigned int d = dim - 1 - side_and_line.first / 2;
            a->second != b->second &&
            found[d].upper_bound(a->first) == found[d].lower_bound(b->first))
          add_line(d, (a->first + b->first) / 2);

    for (unsigned int d = 0; d < dim; ++d)
      {
        lines[d].assign(found[d].begin(), found[d].end());
        extents[d] = lines[d].size() - 1;
      }
    for_each_index(extents, [&](const Index<dim> &index) {
      std::pair<Point<dim>, Point<dim>> middle;
      for (unsigned int d = 0; d < dim; ++d)
        {
          const double length = lines[d][index[d] + 1] - lines[d][index[d]];
          middle.first[d]     = lines[d][index[d]] + length / 4;
          middle.second[d]    = lines[d][index[d] + 1] - length / 4;
        }
      // Unlike contains(), this has no tolerance that a thin one could fall in.
      const BoundingBox<dim> core(middle);
      const Location         location = shape.locate(core);
      is_inside.push_back(location == Location::cut ?
                            shape.contains(core.center()) :
                            location == Location::inside);
    });
  }

  template <int dim>
  unsigned int
  AxisParallelShape<dim>::interval_of(const unsigned int d,
                                      const double       x) const
  {
    return std::upper_bound(lines[d].begin() + 1, lines[d].end() - 1, x) -
           (lines[d].begin() + 1);
  }

  template <int dim>
  types::boundary_id
  AxisParallelShape<dim>::id_of(const Index<dim>  &rectangle,
                                const unsigned int side) const
  {
    const unsigned int d     = side / 2;
    const unsigned int other = dim - 1 - d;
    const auto along = ids.find({side, lines[d][rectangle[d] + side % 2]});
    if (along == ids.end())
      return 0;
    const double centre =
      (lines[other][rectangle[other]] + lines[other][rectangle[other] + 1]) / 2;
    auto nearest = along->second.lower_bound(centre);
    if (nearest == along->second.end() ||
        (nearest != along->second.begin() &&
         centre - std::prev(nearest)->first < nearest->first - centre))
      --nearest;
    return nearest->second;
  }

  template <int dim>
  bool
  AxisParallelShape<dim>::contains(const Point<dim> &point) const
  {
    Index<dim> index;
    for (unsigned int d = 0; d < dim; ++d)
      index[d] = interval_of(d, point[d]);
    return is_inside[flatten(index, extents)];
  }

  template <int dim>
  auto
  AxisParallelShape<dim>::parts(const BoundingBox<dim> &box) const
    -> std::vector<Part>
  {
    Index<dim> first;
    Index<dim> counts;
    for (unsigned int d = 0; d < dim; ++d)
      {
        first[d]                = interval_of(d, box.lower_bound(d));
        const unsigned int last = interval_of(d, box.upper_bound(d));
        counts[d] =
          last - first[d] + (lines[d][last] < box.upper_bound(d) ? 1 : 0);
      }

    std::vector<Part> result;
    for_each_index(counts, [&](Index<dim> index) {
      Part whole;
      for (unsigned int d = 0; d < dim; ++d)
        {
          index[d] += first[d];
          whole.lower[d] = std::max(lines[d][index[d]], box.lower_bound(d));
          whole.upper[d] = std::min(lines[d][index[d] + 1], box.upper_bound(d));
        }
      if (!is_inside[flatten(index, extents)])
        return;
      result.push_back(whole);
      for (unsigned int side = 0; side < 2 * dim; ++side)
        {
          const unsigned int d        = side / 2;
          const bool         is_upper = side % 2 == 1;
          const double       line     = lines[d][index[d] + side % 2];
          Index<dim>         beyond   = index;
          beyond[d]                   = is_upper ? index[d] + 1 : index[d] - 1;
          if (line != (is_upper ? whole.upper : whole.lower)[d] ||
              (beyond[d] < extents[d] && is_inside[flatten(beyond, extents)]))
            continue;
          Part &face    = result.emplace_back(whole);
          face.lower[d] = face.upper[d] = line;
          face.normal[d]                = is_upper ? 1 : -1;
          face.id                       = id_of(index, side);
        }
    });
    return result;
  }

  template <int dim>
  Location
  AxisParallelShape<dim>::locate(const BoundingBox<dim> &box) const
  {
    const std::vector<Part> all = parts(box);
    for (const Part &part : all)
      if (part.normal.norm_square() > 0)
        return Location::cut;
    return all.empty() ? Location::outside : Location::inside;
  }

  template <int dim>
  CutQuadrature<dim>
  AxisParallelShape<dim>::quadrature(const BoundingBox<dim> &box,
                                     const Quadrature<1>    &rule) const
  {
    CutQuadrature<dim> result;
    for (const Part &part : parts(box))
      {
        Index<dim> n_points;
        for (unsigned int d = 0; d < dim; ++d)
          n_points[d] = part.normal[d] == 0 ? rule.size() : 1;
        for_each_index(n_points, [&](const Index<dim> &q) {
          Point<dim> position = part.lower;
          double     weight   = 1;
          for (unsigned int d = 0; d < dim; ++d)
            if (part.normal[d] == 0)
              {
                const double length = part.upper[d] - part.lower[d];
                position[d] += length * rule.point(q[d])[0];
                weight *= length * rule.weight(q[d]);
              }
          if (part.normal.norm_square() > 0)
            result.boundary.push_back({position, weight, part.normal, part.id});
          else
            result.volume.push_back({position, weight});
        });
      }
    return result;
  }

  template class AxisParallelShape<1>;
  template class AxisParallelShape<2>;
} // namespace dealii::Wavelets::internal
