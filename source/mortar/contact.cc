#include "mortar/contact.h"

namespace dealii::Wavelets::internal
{
  double
  interpolate_polynomial(const std::vector<double> &nodes,
                         const std::vector<double> &values,
                         const double               x)
  {
    // Relative to the first value, so that a constant part adds no rounding.
    double sum = 0;
    for (unsigned int i = 1; i < nodes.size(); ++i)
      {
        double term = values[i] - values[0];
        for (unsigned int j = 0; j < nodes.size(); ++j)
          if (j != i)
            term *= (x - nodes[j]) / (nodes[i] - nodes[j]);
        sum += term;
      }
    return values[0] + sum;
  }

  double
  Contact::across(const unsigned int from, const double t) const
  {
    return interpolate_polynomial(parameters[from], parameters[1 - from], t);
  }

  void
  Contact::move_end(const unsigned int which,
                    const double       from,
                    const double       to)
  {
    (parameters[which].front() == from ? parameters[which].front() :
                                         parameters[which].back()) = to;
  }

  namespace
  {
    /** The parameter of the foot of the perpendicular from a point. */
    double
    project(const Side          &side,
            const Side::Segment &segment,
            const Point<2>      &point)
    {
      const auto [t0, t1] = segment.parameters;
      const Tensor<1, 2> chord =
        (segment.points[1] - segment.points[0]) / (t1 - t0);
      double t = t0 + (point - segment.points[0]) * chord / chord.norm_square();
      for (unsigned int iteration = 0; !segment.is_affine && iteration < 20;
           ++iteration)
        {
          // Beyond its ends, the segment goes on along its tangents.
          const double inside = std::clamp(t, t0, t1);
          const double step =
            (inside < (t0 + t1) / 2 ? 1e-5 : -1e-5) * (t1 - t0);
          const Point<2>     foot = side.curve(inside);
          const Tensor<1, 2> tangent =
            (side.curve(inside + step) - foot) / step;
          const double previous = std::exchange(
            t, inside + (point - foot) * tangent / tangent.norm_square());
          if (std::abs(t - previous) < 1e-13 * (t1 - t0))
            break;
        }
      return t;
    }
  } // namespace

  std::optional<Contact>
  find_contact(const std::array<const Side *, 2>          &sides,
               const std::array<const Side::Segment *, 2> &segments,
               const double                                distance,
               const double                                tolerance)
  {
    if (std::abs(sides[0]->outer_normal(*segments[0]) *
                 sides[1]->outer_normal(*segments[1])) < 0.9)
      return std::nullopt;

    // The ends of the contact are ends of segments that face the other segment.
    std::vector<std::array<double, 2>> ends;
    for (unsigned int a = 0; a < 2; ++a)
      for (unsigned int end = 0; end < 2; ++end)
        {
          const Side &other   = *sides[1 - a];
          const auto [t0, t1] = segments[1 - a]->parameters;
          const double t =
            project(other, *segments[1 - a], segments[a]->points[end]);
          const double inside = std::clamp(t, t0, t1);
          if (std::abs(t - inside) * other.speed((t0 + t1) / 2) <= tolerance &&
              other.position(inside).distance(segments[a]->points[end]) <=
                distance)
            {
              auto &pair  = ends.emplace_back();
              pair[a]     = segments[a]->parameters[end];
              pair[1 - a] = inside;
            }
        }
    if (ends.empty())
      return std::nullopt;
    const auto [first, last] = std::minmax_element(ends.begin(), ends.end());
    const double length =
      sides[0]->position((*first)[0]).distance(sides[0]->position((*last)[0]));
    if (length <= 2 * tolerance)
      return std::nullopt;

    // Points of a curve are projected to a straight partner, as the ends were.
    const unsigned int a = segments[0]->is_affine ? 1 : 0;
    const bool         is_affine =
      segments[a]->is_affine || length < 1e-3 * segments[a]->length();
    const unsigned int n_points = is_affine ? 2 : 6;
    Contact            contact{};
    for (unsigned int i = 0; i < n_points; ++i)
      {
        const double x = (1 - std::cos(numbers::PI * i / (n_points - 1))) / 2;
        std::array<double, 2> pair = i == 0 ? *first : *last;
        if (i > 0 && i + 1 < n_points)
          {
            pair[a]     = (1 - x) * (*first)[a] + x * (*last)[a];
            pair[1 - a] = project(*sides[1 - a],
                                  *segments[1 - a],
                                  sides[a]->position(pair[a]));
            if (sides[0]->position(pair[0]).distance(
                  sides[1]->position(pair[1])) > distance)
              return std::nullopt;
          }
        contact.parameters[0].push_back(pair[0]);
        contact.parameters[1].push_back(pair[1]);
      }
    return contact;
  }
} // namespace dealii::Wavelets::internal
